/** Exact arithmetic, so that a tie is a tie in every store and engine. */

/** Not reduced. The denominator is positive. */
export interface Fraction {
  num: bigint;
  den: bigint;
}

export const ZERO: Fraction = { num: 0n, den: 1n };

export function compareFractions(a: Fraction, b: Fraction): number {
  const difference = a.den === b.den ? a.num - b.num : a.num * b.den - b.num * a.den;
  return difference < 0n ? -1 : difference > 0n ? 1 : 0;
}

const SAFE = BigInt(Number.MAX_SAFE_INTEGER);

/** The nearest double, so equal fractions give equal numbers. For fractions that are not negative. */
export function toNumber({ num, den }: Fraction): number {
  if (num <= SAFE && den <= SAFE) return Number(num) / Number(den);
  const shift = Math.max(0, 4 * (den.toString(16).length - num.toString(16).length) + 72);
  const scaled = num << BigInt(shift);
  // The lowest bit records a remainder, which decides a rounding that would otherwise look half way.
  return Number((scaled / den) | (scaled % den === 0n ? 0n : 1n)) / 2 ** shift;
}

export function gcd(a: bigint, b: bigint): bigint {
  let [x, y] = [a, b];
  while (y !== 0n) [x, y] = [y, x % y];
  return x < 0n ? -x : x;
}

/** "3/5", or "1". */
export function formatFraction({ num, den }: Fraction): string {
  const divisor = gcd(num, den);
  return den === divisor ? String(num / divisor) : `${num / divisor}/${den / divisor}`;
}

/** How many decimals the number's shortest spelling has. A weight of 0.1 means a tenth, not the double near it. */
export function decimalsOf(value: number): number {
  if (Number.isInteger(value)) return 0;
  const [mantissa, exponent] = value.toExponential().split('e');
  return Math.max(0, (mantissa.split('.')[1]?.length ?? 0) - Number(exponent));
}

/** The number times 10^decimals, exactly. It must not have more decimals than that. */
export function scaled(value: number, decimals: number): bigint {
  const near = value * 10 ** decimals;
  if (Math.abs(near) < 1e15 && decimals <= 22) return BigInt(Math.round(near));
  const [mantissa, exponent] = value.toExponential().split('e');
  const places = mantissa.split('.')[1]?.length ?? 0;
  return BigInt(mantissa.replace('.', '')) * 10n ** BigInt(decimals + Number(exponent) - places);
}

export function fractionOf(value: number): Fraction {
  const decimals = decimalsOf(value);
  return { num: scaled(value, decimals), den: 10n ** BigInt(decimals) };
}
