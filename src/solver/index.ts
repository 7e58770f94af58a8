import { pack } from './packed.js';
import type { Program, Solution, SolveOptions } from './program.js';
import { runInWorker } from './workers.js';

export type { Program, Row, Solution, SolveOptions, SolverName, Variable } from './program.js';
export { SOLVERS } from './program.js';

/**
 * Minimises a linear or mixed-integer program in a worker, which is kept for the next call but does not keep the
 * process alive. At the time limit the answer is the best point so far, with a bound.
 *
 * @example
 * const { values } = await solve({
 *   variables: [{ cost: 2 }, { cost: 3, integer: true }],
 *   rows: [{ variables: [0, 1], coefficients: [1, 2], lower: 3 }],
 * });
 */
export async function solve(program: Program, options: SolveOptions = {}): Promise<Solution> {
  const deadline = Date.now() + (options.timeLimit ?? Infinity) * 1000;
  const packed = pack(program);
  if (packed.cost.length === 0) {
    const holds = packed.rowLower.every((lower, r) => lower <= 0 && packed.rowUpper[r] >= 0);
    if (!holds) return { status: 'infeasible', bound: Infinity };
    return {
      status: 'optimal',
      values: new Float64Array(),
      objective: 0,
      bound: 0,
      duals: new Float64Array(program.rows.length),
    };
  }
  const { solver, method, prove, tolerance } = options;
  return runInWorker({ program: packed, options: { solver, method, prove, tolerance }, deadline });
}
