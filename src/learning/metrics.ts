/** Ranking quality. Where scores tie, each figure is its mean over all orders of the tied. */
import { grouped, type JudgedList, levelsOf, randomNumbers } from './judgments.js';

export interface Figures {
  ndcg10: number;
  map: number;
  pairwise: number;
}

export const FIGURES = ['ndcg10', 'map', 'pairwise'] as const;
const RESAMPLES = 1000;

/** Positions with equal scores, the best first. */
export function tiesOf(scores: ArrayLike<number>): number[][] {
  const order = Array.from(scores, (_, at) => at).sort((a, b) => (scores[a] === scores[b] ? 0 : scores[b] - scores[a]));
  const groups: number[][] = [];
  for (const at of order) {
    const last = groups.at(-1);
    if (last && scores[last[0]] === scores[at]) last.push(at);
    else groups.push([at]);
  }
  return groups;
}

/**
 * The values are not all equal. `lowest` is the lowest value that the judge gives: whoever is above it is relevant for MAP.
 * A value is its own gain, unless some are negative, when all are raised alike.
 */
export function figuresOf(values: readonly number[], scores: ArrayLike<number>, lowest: number): Figures {
  const raise = Math.max(0, -lowest);
  const ties = tiesOf(scores).map((group) => group.map((at) => values[at] + raise));
  const { kept, tied, all } = pairCounts(ties);
  return { ndcg10: ndcg(ties), map: averagePrecision(ties, lowest + raise), pairwise: (kept + tied / 2) / all };
}

function ndcg(ties: number[][]): number {
  const discounted = (gains: number[]) =>
    gains.slice(0, 10).reduce((sum, gain, at) => sum + gain / Math.log2(at + 2), 0);
  const shared = ties.slice(0, 10).flatMap((group) => {
    const mean = group.reduce((sum, gain) => sum + gain, 0) / group.length;
    return group.slice(0, 10).map(() => mean);
  });
  return discounted(shared) / discounted(ties.flat().sort((a, b) => b - a));
}

function averagePrecision(ties: number[][], irrelevant: number): number {
  let [sum, before, found] = [0, 0, 0];
  for (const group of ties) {
    const size = group.length;
    const relevant = group.filter((gain) => gain > irrelevant).length;
    // Given that a place holds a relevant one, each earlier place of the tie does with this chance.
    const chance = size > 1 ? (relevant - 1) / (size - 1) : 0;
    for (let at = 0; at < size && relevant > 0; at++)
      sum += ((relevant / size) * (found + 1 + at * chance)) / (before + at + 1);
    before += size;
    found += relevant;
  }
  return sum / found;
}

/** Of `all` pairs with different gains, how many are in the right order and how many tie. In O(n log n). */
export function pairCounts(ties: number[][]): { kept: number; tied: number; all: number } {
  const gains = ties.flat();
  const places = new Map([...new Set(gains)].sort((a, b) => b - a).map((gain, at) => [gain, at + 1]));
  const seen = new Uint32Array(places.size + 1);
  let [kept, tied] = [0, 0];
  for (const group of ties) {
    for (const gain of group) for (let at = (places.get(gain) as number) - 1; at > 0; at -= at & -at) kept += seen[at];
    for (const gain of group) for (let at = places.get(gain) as number; at < seen.length; at += at & -at) seen[at]++;
    if (group.length > 1) tied += unequalPairs(group);
  }
  return { kept, tied, all: unequalPairs(gains) };
}

export function unequalPairs(values: readonly number[]): number {
  const same = levelsOf(values, (value) => value).reduce((sum, { length }) => sum + length * length, 0);
  return (values.length ** 2 - same) / 2;
}

export function mean(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

export function meanFigures(all: readonly Figures[]): Figures {
  const [ndcg10, map, pairwise] = FIGURES.map((name) => mean(all.map((figures) => figures[name])));
  return { ndcg10, map, pairwise };
}

/** The 95% percentile bootstrap interval of the mean. It is the same in every run. */
export function intervalOf(values: readonly number[]): [number, number] {
  const random = randomNumbers(values.length);
  const means = new Float64Array(RESAMPLES).map(() => {
    let sum = 0;
    for (let draw = 0; draw < values.length; draw++) sum += values[Math.floor(random() * values.length)];
    return sum / values.length;
  });
  means.sort();
  return [means[RESAMPLES * 0.025], means[RESAMPLES * 0.975 - 1]];
}

export function withIntervals(all: readonly Figures[]) {
  const [ndcg10, map, pairwise] = FIGURES.map((name) => intervalOf(all.map((figures) => figures[name])));
  return { ...meanFigures(all), intervals: { ndcg10, map, pairwise } };
}

/** The lead of one ranking over another in nDCG@10, compared request by request. */
export function gainOver(own: readonly Figures[], other: readonly Figures[]) {
  const leads = own.map(({ ndcg10 }, at) => ndcg10 - other[at].ndcg10);
  return { value: mean(leads), interval: intervalOf(leads) };
}

/** From figures for each list to figures for each request: the mean over its judges. */
export function byRequest(lists: readonly Pick<JudgedList, 'requested'>[], figures: readonly Figures[]): Figures[] {
  const places = grouped(lists.keys(), (at) => lists[at].requested.id);
  return Array.from(places.values(), (own) => meanFigures(own.map((at) => figures[at])));
}
