/** The blow-ups of one concept: a product of axes, one for each role. A cell is a point in it, and cell 0 the base. */
import type { Value } from '../model/profile.js';
import type { BlowUpRole, CompiledAxis } from './compiled.js';

export interface Axis {
  role: BlowUpRole;
  values: Value[];
  /** On an ordered axis digit d means "at least `values[d]`". On another, 0 means any and d means `values[d - 1]`. */
  ordered: boolean;
  /** The number of digits. It is 1 where the concept leaves only one value, which the base then implies. */
  size: number;
  stride: number;
}

/** How many cells some set holds: in all (the base too), and on each axis those that restrict that role alone. */
export interface CellCount {
  all: number;
  single: number[];
}

export class Grid {
  readonly axes: Axis[] = [];
  /** The number of cells, the base included. */
  readonly size: number;
  /** The number of cells that restrict several roles. */
  readonly mixed: number;

  constructor(axes: CompiledAxis[], roles: BlowUpRole[]) {
    let stride = 1;
    for (const { role: index, values } of axes) {
      const role = roles[index];
      const ordered = isOrdered(role);
      const size = ordered || values.length === 1 ? values.length : values.length + 1;
      this.axes.push({ role, values, ordered, size, stride });
      stride *= size;
    }
    this.size = stride;
    this.mixed = this.axes.reduce((left, axis) => left - (axis.size - 1), stride - 1);
  }

  digits(cell: number): number[] {
    return this.axes.map((axis) => digitOf(axis, cell));
  }

  /** Whether having cell `a` implies having cell `b`. */
  implies(a: number, b: number): boolean {
    for (const axis of this.axes) {
      const wanted = digitOf(axis, b);
      if (wanted > 0 && (axis.ordered ? digitOf(axis, a) < wanted : digitOf(axis, a) !== wanted)) return false;
    }
    return true;
  }

  /** The tightest cell that both imply. */
  common(a: number, b: number): number {
    let cell = 0;
    for (const axis of this.axes) {
      const first = digitOf(axis, a);
      const second = digitOf(axis, b);
      cell += axis.stride * (axis.ordered ? Math.min(first, second) : first === second ? first : 0);
    }
    return cell;
  }

  /** The cells one step looser. */
  looser(cell: number): number[] {
    return this.axes.flatMap((axis) => {
      const digit = digitOf(axis, cell);
      return digit === 0 ? [] : cell - axis.stride * (axis.ordered ? 1 : digit);
    });
  }

  /** The cells one step tighter. */
  tighter(cell: number): number[] {
    return this.axes.flatMap((axis) => {
      const digit = digitOf(axis, cell);
      if (axis.ordered) return digit + 1 < axis.size ? cell + axis.stride : [];
      return digit > 0 ? [] : Array.from({ length: axis.size - 1 }, (_, index) => cell + axis.stride * (index + 1));
    });
  }

  /** Every cell that one of these implies, ascending. The base is always among them. */
  implied(cells: readonly number[]): number[] {
    const found = new Set([0, ...cells]);
    for (const cell of found) for (const looser of this.looser(cell)) found.add(looser);
    return [...found].sort((a, b) => a - b);
  }

  /** Counts what `implied` would list, without listing it. */
  count(cells: readonly number[]): CellCount {
    const points = cells.length === 0 ? [0] : cells;
    const single = this.axes.map((axis) => {
      const digits = points.map((cell) => digitOf(axis, cell));
      return axis.ordered ? Math.max(...digits) : new Set(digits.filter(Boolean)).size;
    });
    return { all: this.volume(points, 0), single };
  }

  /** The tightest cell of another concept's grid that this cell's values imply. */
  lift(cell: number, to: Grid): number {
    if (to === this) return cell;
    let lifted = 0;
    for (const target of to.axes) {
      const axis = this.axes.find(({ role }) => role === target.role);
      const value = axis && valueAt(axis, cell);
      if (value !== undefined) lifted += target.stride * digitFor(target, value);
    }
    return lifted;
  }

  private volume(cells: readonly number[], from: number): number {
    const axis = this.axes[from];
    if (!axis) return 1;
    if (cells.length === 1) {
      const digit = digitOf(axis, cells[0]);
      return (1 + (axis.ordered ? digit : Math.sign(digit))) * this.volume(cells, from + 1);
    }
    let total = this.volume(cells, from + 1);
    let previous = 0;
    for (const digit of [...new Set(cells.map((cell) => digitOf(axis, cell)))].sort((a, b) => a - b)) {
      if (digit === 0) continue;
      const reaching = cells.filter((c) => (axis.ordered ? digitOf(axis, c) >= digit : digitOf(axis, c) === digit));
      total += (axis.ordered ? digit - previous : 1) * this.volume(reaching, from + 1);
      previous = digit;
    }
    return total;
  }
}

export function isOrdered(role: BlowUpRole): boolean {
  return role.numeric || role.order !== undefined;
}

/** A number by which the values of an ordered role compare. */
export function rankOf(role: BlowUpRole, value: Value): number {
  return role.order ? role.order.indexOf(value) : Number(value);
}

export function digitOf(axis: Axis, cell: number): number {
  return Math.floor(cell / axis.stride) % axis.size;
}

/** The value that a cell guarantees on an axis; none where an unordered axis is left open. */
export function valueAt(axis: Axis, cell: number): Value | undefined {
  const digit = digitOf(axis, cell);
  return axis.values[axis.ordered || axis.size === 1 ? digit : digit - 1];
}

/** The tightest digit that having this value implies. */
export function digitFor(axis: Axis, value: Value): number {
  if (!axis.ordered) return axis.size === 1 ? 0 : axis.values.indexOf(value) + 1;
  const rank = rankOf(axis.role, value);
  return Math.max(
    0,
    axis.values.findLastIndex((other) => rankOf(axis.role, other) <= rank),
  );
}

/** Adds a cell to a list in which none implies another. The base is never listed. */
export function addCell(grid: Grid, cells: number[], cell: number): void {
  if (cell === 0) return;
  for (const other of cells) if (grid.implies(other, cell)) return;
  let kept = 0;
  for (const other of cells) if (!grid.implies(cell, other)) cells[kept++] = other;
  cells[kept] = cell;
  cells.length = kept + 1;
}
