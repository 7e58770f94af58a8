/** Weights that keep every ranking, by a linear program whose answer is checked in integers; or a proof that none do. */
import type { Program, Row } from '../solver/program.js';
import { findCertificate, type Solve, type Terms } from './certificate.js';
import { type Chain, type Inequality, inequalitiesOf, type Link } from './chains.js';
import { difference, exactWeigher, type Forms, weightOf } from './forms.js';
import type { Pause } from './judgments.js';
import { shortProof } from './short-proof.js';

export type Step = Inequality & { times: bigint };

export type Decision =
  | { feasible: true; weights: Float64Array }
  | { feasible: false; certificate: Step[] }
  | { feasible: null; reason: string; timedOut: boolean };

export interface ExactOptions {
  solve: Solve;
  pause: Pause;
  /** Whether the time limit has passed. */
  expired(): boolean;
  /** The weights to change as little as possible. Without them, the total is least and each weight at least 1. */
  from?: Float64Array;
}

/** Between two levels with more pairs than this, an inequality enters the program only once it is broken. */
const EAGER_PAIRS = 6;
/** With `from`, the margin is this share of a typical weight. */
const FINE_MARGIN = 1e-3;
const OUT_OF_TIME: Decision = { feasible: null, reason: 'it reached its time limit', timedOut: true };

/** For chains without `selfDefeating` inequalities, which need no solver. */
export async function decide(forms: Forms, chains: readonly Chain[], options: ExactOptions): Promise<Decision> {
  const { solve, pause, expired, from } = options;
  let weights = from ?? new Float64Array(forms.lattice.size).fill(1);
  if (from && (await keepsAll(chains, from, pause))) return { feasible: true, weights };

  const margin = from ? FINE_MARGIN * typicalWeight(chains, from) : 1;
  // What already holds by less than the margin need not be pushed further apart, unless rounding could undo it.
  const needed = ({ light, heavy }: Inequality) => {
    const gap = from ? weightOf(heavy.form, from) - weightOf(light.form, from) : 0;
    return gap > 1e-9 * margin ? Math.min(margin, Math.max(gap, margin / 100)) : margin;
  };
  const active: Inequality[] = [];
  const terms: Terms[] = [];
  const known = new Set<string>();
  const add = (inequality: Inequality) => {
    const key = `${inequality.light.form.id} ${inequality.heavy.form.id}`;
    if (known.has(key)) return;
    known.add(key);
    active.push(inequality);
    terms.push(difference(inequality.heavy.form, inequality.light.form));
  };
  for (const chain of chains) {
    await pause();
    for (let at = 1; at < chain.levels.length && !from; at++) {
      const pairs = chain.levels[at - 1].length * chain.levels[at].length;
      if (pairs <= EAGER_PAIRS) for (const inequality of inequalitiesOf(chain, at, at + 1)) add(inequality);
    }
  }

  for (let solved = 0; ; solved = active.length) {
    for (const chain of chains) {
      await pause();
      for (const inequality of tightest(chain, weights)) {
        const gap = weightOf(inequality.heavy.form, weights) - weightOf(inequality.light.form, weights);
        if (gap < needed(inequality) * (1 - 1e-6)) add(inequality);
      }
    }
    if (active.length === solved) break;
    const margins = active.map((inequality) => needed(inequality) / margin);
    const { program, weightsOf } = programOf(forms, terms, margins, margin, from);
    const { status, values, ray, reason } = await solve(program);
    if (status === 'time-limit') return OUT_OF_TIME;
    if (status === 'optimal' && values) {
      weights = weightsOf(values);
      continue;
    }
    const hint = ray && active.flatMap((_, row) => (Math.abs(ray[row]) > 1e-12 ? row : []));
    const found = await findCertificate(terms, forms.unit, { solve, pause, expired, hint });
    if (!found && expired()) return OUT_OF_TIME;
    if (!found) return { feasible: null, reason: reason ?? 'it found neither weights nor a proof', timedOut: false };
    const steps = Array.from(found, ([row, times]) => ({ ...active[row], times }));
    const certificate = shortened(steps);
    const total = certificate.reduce((sum, { times }) => sum + times, 0n);
    const short = total > 2n ? await shortProof(chains, pause) : undefined;
    if (!short || short.length >= total) return { feasible: false, certificate };
    return { feasible: false, certificate: short.map((inequality) => ({ ...inequality, times: 1n })) };
  }
  if (await keepsAll(chains, weights, pause)) return { feasible: true, weights };
  return { feasible: null, reason: 'its weights failed the exact check', timedOut: false };
}

/** The exact check. */
export async function keepsAll(chains: readonly Chain[], weights: Float64Array, pause: Pause): Promise<boolean> {
  const weigh = exactWeigher(weights);
  for (const { levels } of chains) {
    await pause();
    let floor = -1n;
    for (const level of levels) {
      const totals = level.map(({ form }) => weigh(form));
      if (totals.some((total) => total <= floor)) return false;
      for (const total of totals) if (total > floor) floor = total;
    }
  }
  return weights.every((weight) => weight > 0);
}

/** Each link against the heaviest of the level below and the lightest of the level above. */
function* tightest(chain: Chain, weights: Float64Array): Generator<Inequality> {
  const sorted = chain.levels.map((level) =>
    level
      .map((link) => ({ link, weight: weightOf(link.form, weights) }))
      .sort((a, b) => a.weight - b.weight)
      .map(({ link }) => link),
  );
  for (let at = 1; at < sorted.length; at++) {
    for (const light of sorted[at - 1]) yield { chain, light, heavy: sorted[at][0] };
    for (const heavy of sorted[at]) yield { chain, light: sorted[at - 1].at(-1) as Link, heavy };
  }
}

function typicalWeight(chains: readonly Chain[], weights: Float64Array): number {
  const concepts = new Set(chains.flatMap(({ levels }) => levels.flat().flatMap(({ form }) => form.concepts)));
  const sorted = Float64Array.from(concepts, (concept) => weights[concept]).sort();
  return sorted[(sorted.length - 1) >> 1];
}

/** Each weight is its start, plus a rise, minus (with `from`) a fall. The variables count in margins. */
function programOf(forms: Forms, terms: readonly Terms[], margins: number[], margin: number, from?: Float64Array) {
  const start = from ?? new Float64Array(forms.lattice.size).fill(1);
  const width = from ? 2 : 1;
  const columns = new Map<number, number>();
  const rows = terms.map((own, at): Row => {
    const [variables, coefficients]: number[][] = [[], []];
    let lower = margins[at];
    for (const [concept, amount] of own) {
      const column = columns.get(concept) ?? width * columns.size;
      const coefficient = Number(amount) / Number(forms.unit);
      columns.set(concept, column);
      lower -= (coefficient * start[concept]) / margin;
      variables.push(column);
      coefficients.push(coefficient);
      if (!from) continue;
      variables.push(column + 1);
      coefficients.push(-coefficient);
    }
    return { variables, coefficients, lower };
  });
  // A fall costs a hair more, so that of two equal changes the one that takes no weight towards 0 wins.
  const variables = [...columns.keys()].flatMap((concept) =>
    from ? [{ cost: 1 }, { cost: 1.0001, upper: Math.max(0, from[concept] / margin - 1) }] : [{ cost: 1 }],
  );
  const decimals = Math.min(100, Math.max(0, 8 - Math.floor(Math.log10(margin))));
  const weightsOf = (values: Float64Array) => {
    const weights = start.slice();
    for (const [concept, column] of columns) {
      const change = values[column] - (from ? values[column + 1] : 0);
      if (Math.abs(change) > 1e-9) weights[concept] = Number((start[concept] + change * margin).toFixed(decimals));
    }
    return weights;
  };
  return { program: { variables, rows } satisfies Program, weightsOf };
}

/** Joins a < b and b < c of one chain into a < c, which has the same sum and names one judgment less. */
function shortened(steps: Step[]): Step[] {
  for (const first of steps) {
    const second = steps.find(({ light, times }) => light === first.heavy && times === first.times);
    if (!second) continue;
    return shortened([...steps.filter((step) => step !== first && step !== second), { ...first, heavy: second.heavy }]);
  }
  return steps;
}
