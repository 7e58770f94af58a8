/** Scores, and when two of them tie. */
import { compareFractions, type Fraction, fractionOf, toNumber, ZERO } from './fraction.js';

export interface Score {
  value: number;
  /** The value, or with `squared` its square. Without it, scores tie when their values are equal. */
  exact?: Fraction;
  squared?: boolean;
}

export const NO_SCORE: Score = { value: 0, exact: ZERO };

export function exactScore(exact: Fraction, squared = false): Score {
  return { value: squared ? Math.sqrt(toNumber(exact)) : toNumber(exact), exact, squared };
}

/** For measures without an exact form, which tie at 12 digits. */
export function roundedScore(value: number): Score {
  return { value: Number(value.toPrecision(12)) };
}

/** For two scores of one measure. Rounding is monotonic, so only equal values need the fractions. */
export function compareScores(a: Score, b: Score): number {
  return a.value - b.value || (a.exact && b.exact ? compareFractions(a.exact, b.exact) : 0);
}

/** Whether a score is at least the decimal `min`, or the very number that it prints as. */
export function reaches({ value, exact, squared }: Score, min: number): boolean {
  if (value >= min) return true;
  if (!exact || !squared || value < min * (1 - 1e-12)) return false;
  const { num, den } = fractionOf(min);
  return compareFractions(exact, { num: num * num, den: den * den }) >= 0;
}
