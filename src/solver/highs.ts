import { createRequire } from 'node:module';
import type { Highs, Model } from 'highs';
import { type Packed, pointOf, type Task } from './packed.js';
import type { Solution } from './program.js';

/** No heuristics, and no trial branching, which on small programs cost more than the search itself. */
const PROVING = {
  mip_heuristic_effort: 0,
  mip_heuristic_run_rins: false,
  mip_heuristic_run_rens: false,
  mip_heuristic_run_root_reduced_cost: false,
  mip_heuristic_run_feasibility_jump: false,
  mip_detect_symmetry: false,
  mip_pscost_minreliable: 0,
};

let loading: Promise<Highs> | undefined;

export function loadHighs(): Promise<Highs> {
  // Some of its methods print whatever the options say, and standard output is for results.
  const silent = () => {};
  loading ??= createRequire(import.meta.url)('highs')({ print: silent, printErr: silent }) as Promise<Highs>;
  return loading;
}

export function solveWithHighs(highs: Highs, task: Task, improved: (solution: Solution) => void): Solution {
  const { program, options, deadline } = task;
  const mixed = program.integer.includes(1);
  const size = { numCols: program.cost.length, numRows: program.rowLower.length };
  const model = highs.createModel({
    ...size,
    colCost: program.cost,
    colLower: program.lower,
    colUpper: program.upper,
    rowLower: program.rowLower,
    rowUpper: program.rowUpper,
    matrix: { format: 'csr', ...size, starts: program.starts, indices: program.columns, values: program.coefficients },
    ...(mixed && { integrality: program.integer }),
  });
  const limit = () => {
    if (deadline === Infinity) return;
    model.zeroAllClocks();
    model.options.set('time_limit', Math.max(0.001, (deadline - Date.now()) / 1000));
  };
  try {
    // By default it stops within 0.01% of the optimum, and calls that optimal.
    model.options.set({ output_flag: false, mip_rel_gap: 0, mip_abs_gap: 1e-9 });
    const { tolerance, method } = options;
    if (tolerance) model.options.set({ primal_feasibility_tolerance: tolerance, mip_feasibility_tolerance: tolerance });
    // Naming a method makes it ignore integers, and left to choose it may take `ipm`, which aborts in this build.
    if (mixed) model.options.set('mip_lp_solver', 'simplex');
    else model.options.set('solver', method ?? 'simplex');
    if (options.prove) model.options.set(PROVING);
    if (mixed && program.start) model.setSolution({ colValue: program.start });
    const run = () => {
      limit();
      return model.run({
        [highs.constants.callbackType.mipImprovingSolution]({
          data,
        }: {
          data: { mip_solution?: Float64Array; mip_dual_bound?: number };
        }) {
          if (data.mip_solution?.length === size.numCols) {
            improved({
              status: 'time-limit',
              ...pointOf(program, data.mip_solution),
              bound: data.mip_dual_bound ?? -Infinity,
            });
          }
          return undefined;
        },
      }).modelStatus;
    };
    if (run() === highs.constants.modelStatus.unboundedOrInfeasible) {
      // Presolve cannot tell the two apart.
      model.options.set('presolve', 'off');
      run();
    }
    limit();
    return outcome(highs, model, program, mixed);
  } finally {
    model.dispose();
  }
}

function outcome(highs: Highs, model: Model, program: Packed, mixed: boolean): Solution {
  const codes = highs.constants.modelStatus;
  const code = model.getModelStatus();
  if (code === codes.infeasible) {
    return { status: 'infeasible', bound: Infinity, ray: mixed ? undefined : model.getDualRay()?.values };
  }
  if (code === codes.unbounded) return { status: 'unbounded', bound: -Infinity };
  const feasible = model.info.get('primal_solution_status') === highs.constants.solutionStatus.feasible;
  if (code === codes.optimal) {
    const { colValue, rowDual } = model.getSolution();
    const point = pointOf(program, colValue);
    return { status: 'optimal', ...point, bound: point.objective, duals: mixed ? undefined : rowDual };
  }
  const point = feasible ? pointOf(program, model.getSolution().colValue) : {};
  if (code === codes.timeLimit) {
    return { status: 'time-limit', ...point, bound: mixed ? Number(model.info.get('mip_dual_bound')) : -Infinity };
  }
  const name = Object.entries(codes).find(([, value]) => value === code)?.[0];
  return { status: 'failed', ...point, bound: -Infinity, reason: `HiGHS ended with the status ${name ?? code}` };
}
