/** How the scores of the examples depend on what is learned. */
import type { Example } from './examples.js';

/** A parameter with a normal prior around 0. */
export interface Knob {
  name: string;
  spread: number;
}

export interface Surface {
  /** Each unit is some concepts whose weights share one factor. */
  units: number[][];
  /** The parameters of the measure itself. */
  knobs: Knob[];
  pairCount: number;
  /** For some examples only. */
  over(examples: readonly Example[]): View;
}

export interface View {
  /** Writes each pair's ln(score + SMOOTHING), given the logarithm of each unit's factor. */
  forward(logFactors: Float64Array, knobs: Float64Array, utilities: Float64Array): void;
  /** At the point of the last `forward`: from the derivatives by the utilities, adds those by factors and knobs. */
  backward(slopes: Float64Array, byFactor: Float64Array, byKnob: Float64Array): void;
}

/** Rows of sums over units, each term an amount times a degree to some power. */
export class SparseRows {
  private readonly starts = [0];
  private units = new Uint32Array(1024);
  private amounts = new Float64Array(1024);
  private kinds = new Uint32Array(1024);
  private length = 0;
  /** The distinct degrees. The first is 1. */
  private readonly degrees = new Map([[1, 0]]);

  get size(): number {
    return this.starts.length - 1;
  }

  add(unit: number, amount: number, degree = 1): void {
    if (amount === 0 || degree === 0) return;
    if (this.length === this.units.length) {
      this.units = doubled(this.units, new Uint32Array(2 * this.length));
      this.amounts = doubled(this.amounts, new Float64Array(2 * this.length));
      this.kinds = doubled(this.kinds, new Uint32Array(2 * this.length));
    }
    if (degree !== 1 && !this.degrees.has(degree)) this.degrees.set(degree, this.degrees.size);
    this.units[this.length] = unit;
    this.amounts[this.length] = amount;
    this.kinds[this.length++] = degree === 1 ? 0 : (this.degrees.get(degree) as number);
  }

  /** Closes the row that was being added to, and returns its number. */
  end(): number {
    return this.starts.push(this.length) - 2;
  }

  sum(rows: Uint32Array, factors: Float64Array, power: number, sums: Float64Array): void {
    const { starts, units, amounts, kinds } = this;
    const raised = Float64Array.from(this.degrees.keys(), (degree) => degree ** power);
    for (let index = 0; index < rows.length; index++) {
      const row = rows[index];
      let sum = 0;
      for (let at = starts[row], end = starts[row + 1]; at < end; at++)
        sum += amounts[at] * raised[kinds[at]] * factors[units[at]];
      sums[row] = sum;
    }
  }

  /** Adds the derivatives by the factors' logarithms, and returns that by the power's. */
  spread(
    rows: Uint32Array,
    factors: Float64Array,
    power: number,
    slopes: Float64Array,
    byFactor: Float64Array,
  ): number {
    const { starts, units, amounts, kinds } = this;
    const raised = Float64Array.from(this.degrees.keys(), (degree) => degree ** power);
    const logarithms = Float64Array.from(this.degrees.keys(), Math.log);
    let byPower = 0;
    for (let index = 0; index < rows.length; index++) {
      const row = rows[index];
      const slope = slopes[row];
      for (let at = starts[row], end = starts[row + 1]; at < end; at++) {
        const term = slope * amounts[at] * raised[kinds[at]] * factors[units[at]];
        byFactor[units[at]] += term;
        byPower += term * logarithms[kinds[at]];
      }
    }
    return byPower * power;
  }
}

function doubled<T extends Uint32Array | Float64Array>(old: T, larger: T): T {
  larger.set(old);
  return larger;
}
