import type { Program, Solution, SolveOptions } from './program.js';

/** A program in flat arrays, row by row, which cross to a worker cheaply. */
export interface Packed {
  cost: Float64Array;
  lower: Float64Array;
  upper: Float64Array;
  integer: Int32Array;
  rowLower: Float64Array;
  rowUpper: Float64Array;
  starts: Int32Array;
  columns: Int32Array;
  coefficients: Float64Array;
  start?: Float64Array;
}

export interface Task {
  program: Packed;
  options: SolveOptions;
  /** As `Date.now()` counts. */
  deadline: number;
}

/** A worker reports each better answer, so that ending it by force loses none. */
export interface Report {
  final: boolean;
  solution: Solution;
}

export function pack({ variables, rows, start }: Program): Packed {
  const starts = new Int32Array(rows.length + 1);
  const columns: number[] = [];
  const coefficients: number[] = [];
  const position = new Int32Array(variables.length).fill(-1);
  rows.forEach((row, r) => {
    for (let i = 0; i < row.variables.length; i++) {
      const column = row.variables[i];
      const coefficient = row.coefficients[i];
      if (position[column] === undefined || !Number.isFinite(coefficient)) {
        throw new RangeError(`Row ${r} has the term ${coefficient} · x[${column}]`);
      }
      if (position[column] >= starts[r]) coefficients[position[column]] += coefficient;
      else if (coefficient !== 0) {
        position[column] = columns.push(column) - 1;
        coefficients.push(coefficient);
      }
    }
    starts[r + 1] = columns.length;
  });
  return {
    cost: Float64Array.from(variables, (v) => v.cost ?? 0),
    lower: Float64Array.from(variables, (v) => v.lower ?? 0),
    upper: Float64Array.from(variables, (v) => v.upper ?? Infinity),
    integer: Int32Array.from(variables, (v) => (v.integer ? 1 : 0)),
    rowLower: Float64Array.from(rows, (row) => row.lower ?? -Infinity),
    rowUpper: Float64Array.from(rows, (row) => row.upper ?? Infinity),
    starts,
    columns: Int32Array.from(columns),
    coefficients: Float64Array.from(coefficients),
    start: start && Float64Array.from(start),
  };
}

/** A solver's point with its integers made whole, and its cost. */
export function pointOf(program: Packed, raw: ArrayLike<number>): { values: Float64Array; objective: number } {
  const values = Float64Array.from(raw, (x, i) => (program.integer[i] ? Math.round(x) : x) + 0);
  return { values, objective: values.reduce((sum, x, i) => sum + x * program.cost[i], 0) };
}

/** Whether a point keeps every bound and row, but for rounding. */
export function isFeasible(program: Packed, values: Float64Array): boolean {
  const within = (x: number, lower: number, upper: number, size: number) =>
    x >= lower - 1e-6 * size && x <= upper + 1e-6 * size;
  if (!values.every((x, i) => within(x, program.lower[i], program.upper[i], 1))) return false;
  return program.rowLower.every((lower, r) => {
    let sum = 0;
    let size = 1;
    for (let i = program.starts[r]; i < program.starts[r + 1]; i++) {
      const term = program.coefficients[i] * values[program.columns[i]];
      sum += term;
      size += Math.abs(term);
    }
    return within(sum, lower, program.rowUpper[r], size);
  });
}
