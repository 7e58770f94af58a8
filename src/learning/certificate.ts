/**
 * Proofs that no weights exist: whole multiples of some inequalities whose sum has no concept more often on its heavy
 * side than on its light side. The solver only suggests them; they are made and checked in integers.
 */
import { gcd } from '../matching/fraction.js';
import type { Program, Solution } from '../solver/program.js';
import { append, type Pause } from './judgments.js';

/** `heavy - light` of one inequality, by concept. */
export type Terms = ReadonlyMap<number, bigint>;
export type Solve = (program: Program) => Promise<Solution>;

/** Multipliers by the index of the inequality. */
export type Certificate = Map<number, bigint>;

interface Clock {
  pause: Pause;
  expired(): boolean;
}

/** Up to this many inequalities, each is tried for whether the proof can do without it. */
const MINIMISED_UP_TO = 40;

export function proves(rows: readonly Terms[], certificate: Certificate): boolean {
  const sums = new Map<number, bigint>();
  for (const [row, times] of certificate) {
    if (times <= 0n) return false;
    for (const [concept, amount] of rows[row]) sums.set(concept, (sums.get(concept) ?? 0n) + times * amount);
  }
  return certificate.size > 0 && [...sums.values()].every((sum) => sum <= 0n);
}

/** Undefined if the solver finds none in time. `hint` names inequalities that are thought to suffice. */
export async function findCertificate(
  rows: readonly Terms[],
  unit: bigint,
  { solve, hint, ...clock }: Clock & { solve: Solve; hint?: number[] },
): Promise<Certificate | undefined> {
  const among = async (chosen: number[]): Promise<Certificate | undefined> => {
    const { values } = await solve(multiplierProgram(rows, chosen, unit));
    if (!values) return undefined;
    const largest = values.reduce((most, value) => Math.max(most, value), 0);
    const support = new Map(chosen.map((row, at) => [row, values[at] / largest] as const).filter(([, y]) => y > 1e-10));
    return bySmallMultiples(rows, support) ?? (await byElimination(rows, support, clock));
  };
  let best = (hint && (await among(hint))) ?? (await among(rows.map((_, row) => row)));
  for (const row of best && best.size <= MINIMISED_UP_TO ? [...best.keys()] : []) {
    if (!best?.has(row) || best.size === 1 || clock.expired()) continue;
    best = (await among([...best.keys()].filter((other) => other !== row))) ?? best;
  }
  return best;
}

/** The sum of the multipliers is 1. Short inequalities cost less, since they are easier to follow. */
function multiplierProgram(rows: readonly Terms[], chosen: number[], unit: bigint): Program {
  const byConcept = new Map<number, [number, number][]>();
  chosen.forEach((row, at) => {
    for (const [concept, amount] of rows[row]) append(byConcept, concept, [at, Number(amount) / Number(unit)]);
  });
  return {
    variables: chosen.map((row) => ({ cost: 1 + rows[row].size })),
    rows: [
      { variables: chosen.map((_, at) => at), coefficients: chosen.map(() => 1), lower: 1 },
      ...Array.from(byConcept.values(), (entries) => ({
        variables: entries.map(([at]) => at),
        coefficients: entries.map(([, amount]) => amount),
        upper: 0,
      })),
    ],
  };
}

function bySmallMultiples(rows: readonly Terms[], support: Map<number, number>): Certificate | undefined {
  const entries = [...support];
  const least = entries.reduce((low, [, y]) => Math.min(low, y), 1);
  for (let times = 1; times <= 1000; times++) {
    const scaled = entries.map(([, y]) => (times * y) / least);
    if (times > 12 && scaled.some((y) => Math.abs(y - Math.round(y)) > 1e-4)) continue;
    const certificate = new Map(entries.map(([row], at) => [row, BigInt(Math.round(scaled[at]))]));
    if (proves(rows, certificate)) return certificate;
  }
  return undefined;
}

/** Solves exactly for the multipliers under which the concepts that seem to cancel do cancel. */
async function byElimination(
  rows: readonly Terms[],
  support: Map<number, number>,
  { pause, expired }: Clock,
): Promise<Certificate | undefined> {
  const columns = new Map<number, [number, bigint][]>();
  for (const row of support.keys()) for (const [concept, amount] of rows[row]) append(columns, concept, [row, amount]);
  const cancels = (column: [number, bigint][]) => {
    const terms = column.map(([row, amount]) => (support.get(row) as number) * Number(amount));
    return terms.reduce((sum, term) => sum + term, 0) > -1e-7 * terms.reduce((sum, term) => sum + Math.abs(term), 0);
  };
  const pivots: [number, Map<number, bigint>][] = [];
  for (const column of [...columns.values()].filter(cancels).sort((a, b) => a.length - b.length)) {
    let equation = new Map(column);
    for (const [pivot, other] of pivots) {
      if (!equation.has(pivot)) continue;
      await pause();
      if (expired()) return undefined;
      equation = eliminated(equation, other, pivot);
    }
    for (const pivot of equation.keys()) {
      pivots.push([pivot, equation]);
      break;
    }
  }
  const bound = new Set(pivots.map(([pivot]) => pivot));
  const free = [...support].filter(([row]) => !bound.has(row));
  const times = new Map(free.map(([row, y]) => [row, free.length === 1 ? 1n : BigInt(Math.round(y * 1e12))]));
  for (const [pivot, equation] of pivots.reverse()) {
    await pause();
    let rest = 0n;
    for (const [row, amount] of equation) if (row !== pivot) rest -= amount * (times.get(row) as bigint);
    const own = equation.get(pivot) as bigint;
    const factor = (own < 0n ? -own : own) / gcd(own, rest);
    if (factor > 1n) for (const [row, value] of times) times.set(row, value * factor);
    times.set(pivot, (rest * factor) / own);
  }
  const certificate = reduced(times);
  return proves(rows, certificate) ? certificate : undefined;
}

function eliminated(equation: Map<number, bigint>, other: Map<number, bigint>, pivot: number): Map<number, bigint> {
  const [a, b] = [other.get(pivot) as bigint, equation.get(pivot) as bigint];
  const common = gcd(a, b);
  const [p, q] = [a / common, b / common];
  const sum = new Map(Array.from(equation, ([row, amount]) => [row, amount * p]));
  for (const [row, amount] of other) sum.set(row, (sum.get(row) ?? 0n) - amount * q);
  return reduced(sum);
}

/** Without zeros and without a common divisor. */
function reduced(values: Map<number, bigint>): Map<number, bigint> {
  const entries = [...values].filter(([, value]) => value !== 0n);
  const divisor = entries.reduce((common, [, value]) => gcd(value, common), 0n);
  return new Map(entries.map(([key, value]) => [key, value / divisor]));
}
