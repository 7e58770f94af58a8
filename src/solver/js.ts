import { createRequire } from 'node:module';
import type { ConstraintBound, Model, SolveResult, SolverAPI } from 'javascript-lp-solver';
import { isFeasible, pointOf, type Task } from './packed.js';
import type { Solution } from './program.js';

const solver: SolverAPI = createRequire(import.meta.url)('javascript-lp-solver');

export function solveWithJs({ program, deadline }: Task): Solution {
  const variables = Array.from(program.cost, (cost): Record<string, number> => ({ cost }));
  const constraints: Record<string, ConstraintBound> = {};
  const between = (min: number, max: number) => ({ ...(min > -Infinity && { min }), ...(max < Infinity && { max }) });
  program.rowLower.forEach((lower, r) => {
    constraints[`r${r}`] = between(lower, program.rowUpper[r]);
    for (let i = program.starts[r]; i < program.starts[r + 1]; i++) {
      variables[program.columns[i]][`r${r}`] = program.coefficients[i];
    }
  });
  // Its variables know no bounds but 0 from below, so the others are rows.
  variables.forEach((variable, i) => {
    if (program.lower[i] === 0 && program.upper[i] === Infinity) return;
    constraints[`b${i}`] = between(program.lower[i] === 0 ? -Infinity : program.lower[i], program.upper[i]);
    variable[`b${i}`] = 1;
  });
  const those = (test: (i: number) => boolean) =>
    Object.fromEntries(variables.flatMap((_, i) => (test(i) ? [[`x${i}`, true]] : [])));
  const model: Model = {
    optimize: 'cost',
    opType: 'min',
    constraints,
    variables: Object.fromEntries(variables.map((variable, i) => [`x${i}`, variable])),
    ints: those((i) => program.integer[i] === 1),
    unrestricted: those((i) => program.lower[i] < 0),
    options: { presolve: false, timeout: deadline === Infinity ? undefined : Math.max(1, deadline - Date.now()) },
  };
  const result = solver.Solve(model, 1e-9) as SolveResult;
  const late = Date.now() >= deadline;
  if (result.bounded === false) return { status: 'unbounded', bound: -Infinity };
  if (!result.feasible)
    return late ? { status: 'time-limit', bound: -Infinity } : { status: 'infeasible', bound: Infinity };
  const point = pointOf(
    program,
    variables.map((_, i) => Number(result[`x${i}`] ?? 0)),
  );
  if (!isFeasible(program, point.values)) {
    if (late) return { status: 'time-limit', bound: -Infinity };
    return { status: 'failed', bound: -Infinity, reason: 'javascript-lp-solver returned a point that breaks a row' };
  }
  return late
    ? { status: 'time-limit', ...point, bound: -Infinity }
    : { status: 'optimal', ...point, bound: point.objective };
}
