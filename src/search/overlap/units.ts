/**
 * Weights as whole numbers in doubles, in the unit of `Weights`. A sum of them that stays at or below
 * `Number.MAX_SAFE_INTEGER` is exact, and a larger one is still good for a bound.
 */
import type { Weights } from '../../matching/weights.js';
import { popcount } from '../index/cell-bits.js';
import { RowReader } from '../index/row-reader.js';

const known = new WeakMap<Weights, Units>();

/** The cells of a grid that each weigh the base weight over `divisor`. */
interface CellClass {
  divisor: number;
  bits: Int32Array;
}

export class Units {
  readonly weights: Weights;
  readonly reader: RowReader;
  /** How many make a weight of 1. */
  readonly unit: number;
  private readonly bases: Float64Array;
  private readonly classes: CellClass[][] = [];

  static of(weights: Weights): Units {
    const units = known.get(weights) ?? new Units(weights);
    known.set(weights, units);
    return units;
  }

  private constructor(weights: Weights) {
    this.weights = weights;
    this.reader = RowReader.of(weights.lattice);
    this.unit = Number(weights.unit);
    this.bases = new Float64Array(weights.lattice.size).fill(-1);
  }

  base(concept: number): number {
    if (this.bases[concept] < 0) this.bases[concept] = Number(this.weights.exactOf(concept));
    return this.bases[concept];
  }

  /** The weight of the concept's blow-ups that are in both sets, which start at `a[aAt]` and `b[bAt]`. */
  common(concept: number, a: Int32Array, aAt: number, b: Int32Array, bAt: number): number {
    const { words } = this.reader;
    let any = 0;
    for (let word = 0; word < words; word++) any |= a[aAt + word] & b[bAt + word];
    if (any === 0) return 0;
    const base = this.base(concept);
    const classes = this.classesOf(concept);
    let mass = 0;
    for (let at = 0; at < classes.length; at++) {
      const { bits, divisor } = classes[at];
      let count = 0;
      for (let word = 0; word < words; word++) count += popcount(a[aAt + word] & b[bAt + word] & bits[word]);
      mass += count * (base / divisor);
    }
    return mass;
  }

  /** The most that `count` blow-ups of a set can weigh. */
  heaviest(concept: number, set: Int32Array, at: number, count: number): number {
    let [mass, left] = [0, count];
    for (const { bits, divisor } of this.classesOf(concept)) {
      let held = 0;
      for (let word = 0; word < bits.length; word++) held += popcount(set[at + word] & bits[word]);
      mass += Math.min(left, held) * (this.base(concept) / divisor);
      left -= Math.min(left, held);
    }
    return mass;
  }

  /** The heaviest first. */
  private classesOf(concept: number): CellClass[] {
    const grid = this.reader.gridOf[concept];
    this.classes[grid] ??= this.findClasses(concept);
    return this.classes[grid];
  }

  private findClasses(concept: number): CellClass[] {
    const { lattice } = this.weights;
    const byDivisor = new Map<number, Int32Array>();
    for (let cell = 1; cell < lattice.gridOf(concept).size; cell++) {
      const divisor = this.weights.divisor(lattice.node(concept, cell));
      const bits = byDivisor.get(divisor) ?? new Int32Array(this.reader.words);
      bits[cell >> 5] |= 1 << cell;
      byDivisor.set(divisor, bits);
    }
    return Array.from(byDivisor, ([divisor, bits]) => ({ divisor, bits })).sort((a, b) => a.divisor - b.divisor);
  }
}
