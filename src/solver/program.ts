/** A variable of a program. Left alone, it is continuous, at least 0 and free of cost. */
export interface Variable {
  cost?: number;
  /** 0 by default; `-Infinity` for none. */
  lower?: number;
  upper?: number;
  integer?: boolean;
}

/** `lower ≤ Σ coefficients[i] · x[variables[i]] ≤ upper`. A variable that is named twice counts with the sum. */
export interface Row {
  variables: ArrayLike<number>;
  coefficients: ArrayLike<number>;
  lower?: number;
  upper?: number;
}

/** A linear program, or a mixed-integer one if some variable is `integer`. The cost is minimised. */
export interface Program {
  variables: readonly Variable[];
  rows: readonly Row[];
  /** A feasible point from which the search of an integer program starts. */
  start?: ArrayLike<number>;
}

export const SOLVERS = ['highs', 'js'] as const;
export type SolverName = (typeof SOLVERS)[number];

export interface SolveOptions {
  /** `js` is pure JavaScript, for small programs. It has been seen to call a worse point optimal. */
  solver?: SolverName;
  /** In seconds from the call, waiting for a worker included. None by default. */
  timeLimit?: number;
  /** For linear programs under `highs`. `pdlp` suits very large ones, and is less accurate. */
  method?: 'simplex' | 'pdlp';
  /** For integer programs under `highs`: a better point is unlikely, so spend the time on showing there is none. */
  prove?: boolean;
  /** How far a row or an integer may be off under `highs`. */
  tolerance?: number;
}

/** What a solver found, in floating point: check it exactly before showing it. */
export interface Solution {
  /** `failed`: the solver gave up or broke down, and `reason` says how. */
  status: 'optimal' | 'infeasible' | 'unbounded' | 'time-limit' | 'failed';
  /** The best feasible point found, if any. Integer variables are whole. */
  values?: Float64Array;
  objective?: number;
  /** No feasible point costs less. `-Infinity` if nothing is known. */
  bound: number;
  /** For each row of an optimal linear program under `highs`: positive where `lower` binds, negative for `upper`. */
  duals?: Float64Array;
  /** For each row of an infeasible linear program under `highs`: multipliers that prove it, signed like `duals`. */
  ray?: Float64Array;
  reason?: string;
}
