import { cellsAt, commonCells, type Filter } from '../lattice/filter.js';
import type { Grid } from '../lattice/grid.js';
import type { Lattice } from '../lattice/lattice.js';
import type { Node } from '../model/profile.js';
import { decimalsOf, gcd, scaled } from './fraction.js';

/** The blow-ups of a concept that restrict several roles share its weight divided by this. */
const MIXED_DIVISOR = 10;

/**
 * A positive weight for every node. The blow-ups of C that restrict one role share w(C) for each role, and those
 * that restrict several share a tenth of it; in a `flat` set each weighs as much as C.
 * The `exact…` methods give integers in one common unit, `unit` of them to a weight of 1.
 */
export class Weights {
  readonly lattice: Lattice;
  readonly name: string;
  /** By base concept. Each means the decimal that it prints as. */
  readonly values: Float64Array;
  readonly flat: boolean;
  private readonly decimals: number;
  /** A multiple of every number that a base weight is divided by. */
  private readonly parts: bigint;
  private readonly units: (bigint | undefined)[];

  /** Pass `decimals`, the most that any value has, where it is known. */
  constructor(
    lattice: Lattice,
    name: string,
    values: Float64Array,
    options: { flat?: boolean; decimals?: number } = {},
  ) {
    this.lattice = lattice;
    this.name = name;
    this.values = values;
    this.flat = options.flat ?? false;
    this.decimals = options.decimals ?? values.reduce((most, value) => Math.max(most, decimalsOf(value)), 0);
    const divisors = this.flat ? [] : lattice.grids.flatMap(divisorsOf);
    this.parts = divisors.reduce((multiple, n) => (multiple * n) / gcd(multiple, n), 1n);
    this.units = new Array(values.length);
  }

  get unit(): bigint {
    return this.parts * 10n ** BigInt(this.decimals);
  }

  /** The weight of one node. */
  of(node: Node): number {
    return this.values[this.lattice.conceptOf(node)] / this.divisor(node);
  }

  exactOf(node: Node): bigint {
    return this.exactBase(this.lattice.conceptOf(node)) / BigInt(this.divisor(node));
  }

  /** The weight of a concept together with all its blow-ups that the cells imply. */
  mass(concept: number, cells: readonly number[]): number {
    return cells.length === 0
      ? this.values[concept]
      : this.values[concept] * this.share(this.lattice.gridOf(concept), cells);
  }

  /** `mass` for a base weight of 1. */
  share(grid: Grid, cells: readonly number[]): number {
    const { all, single } = grid.count(cells);
    if (this.flat) return all;
    let [share, mixed] = [1, all - 1];
    single.forEach((count, axis) => {
      if (count > 0) share += count / (grid.axes[axis].size - 1);
      mixed -= count;
    });
    return mixed > 0 ? share + mixed / (MIXED_DIVISOR * grid.mixed) : share;
  }

  exactMass(concept: number, cells: readonly number[]): bigint {
    const base = this.exactBase(concept);
    if (cells.length === 0) return base;
    const grid = this.lattice.gridOf(concept);
    const { all, single } = grid.count(cells);
    if (this.flat) return base * BigInt(all);
    let [mass, mixed] = [base, all - 1];
    single.forEach((count, axis) => {
      if (count > 0) mass += (base * BigInt(count)) / BigInt(grid.axes[axis].size - 1);
      mixed -= count;
    });
    return mixed > 0 ? mass + (base * BigInt(mixed)) / (BigInt(MIXED_DIVISOR) * BigInt(grid.mixed)) : mass;
  }

  /** w(F). */
  exactTotal(filter: Filter): bigint {
    let total = 0n;
    for (const concept of filter.concepts) total += this.exactMass(concept, cellsAt(filter, concept));
    return total;
  }

  /** w(F ∩ G). */
  exactOverlap(f: Filter, g: Filter): bigint {
    const plain = f.cells.size === 0 || g.cells.size === 0;
    let total = 0n;
    for (let i = 0, j = 0; i < f.concepts.length && j < g.concepts.length; ) {
      const concept = f.concepts[i];
      if (concept < g.concepts[j]) i++;
      else if (concept > g.concepts[j]) j++;
      else {
        total += plain
          ? this.exactBase(concept)
          : this.exactMass(
              concept,
              commonCells(this.lattice.gridOf(concept), cellsAt(f, concept), cellsAt(g, concept)),
            );
        i++;
        j++;
      }
    }
    return total;
  }

  private exactBase(concept: number): bigint {
    this.units[concept] ??= scaled(this.values[concept], this.decimals) * this.parts;
    return this.units[concept];
  }

  /** What the weight of its concept is divided by. */
  divisor(node: Node): number {
    if (this.flat || node < this.lattice.size) return 1;
    const grid = this.lattice.gridOf(this.lattice.conceptOf(node));
    const restricted = grid.digits(this.lattice.cellOf(node)).flatMap((digit, axis) => (digit > 0 ? axis : []));
    return restricted.length === 1 ? grid.axes[restricted[0]].size - 1 : MIXED_DIVISOR * grid.mixed;
  }
}

function divisorsOf(grid: Grid): bigint[] {
  const divisors = [...grid.axes.map(({ size }) => BigInt(size - 1)), BigInt(MIXED_DIVISOR) * BigInt(grid.mixed)];
  return divisors.filter((divisor) => divisor > 0n);
}

export function uniformWeights(lattice: Lattice): Weights {
  return new Weights(lattice, 'uniform', new Float64Array(lattice.size).fill(1), { flat: true, decimals: 0 });
}

/** How many profiles there were, and how many held each concept, when the counts were taken. */
export interface Holders {
  total: number;
  counts: ArrayLike<number>;
}

/** The smoothed inverse document frequency, of which `rarity` is the cube. */
export function inverseFrequency({ total, counts }: Holders, concept: number): number {
  return 0.1 + Math.log((total + 1) / (counts[concept] + 1));
}

/** Rounded to six decimals, which leaves the lowest weight four digits and hides how a platform rounds logarithms. */
export function rarityWeights(lattice: Lattice, holders: Holders): Weights {
  const values = new Float64Array(lattice.size).map(
    (_, c) => Math.round(inverseFrequency(holders, c) ** 3 * 1e6) / 1e6,
  );
  return new Weights(lattice, 'rarity', values, { decimals: 6 });
}
