/**
 * A target is of use only together with l - 1 others. If each item's cost is split among the targets of a group
 * that could use it, the sum of their bounds is a bound for the group. Pairs and triples rule out most targets.
 */
import { roundUp } from './bounds.js';
import type { Clock } from './clock.js';
import { Knapsacks } from './knapsack.js';
import type { Problem, Target } from './problem.js';

export interface Prospect {
  target: Target;
  /** No cheaper change wins this target and l - 1 others. */
  bound: number;
  /** For the targets that it can be won with, what the two cost at least. Undefined if that is not known. */
  partners?: Map<Target, number>;
}

const MOST_TARGETS = 2000;
const MOST_TRIPLES = 60_000;

/** The targets that could be part of an answer that costs at most `cutoff`, by bound. */
export async function prospects(problem: Problem, cutoff: number, grain: number, clock: Clock): Promise<Prospect[]> {
  const { l } = problem;
  const targets = problem.within(cutoff);
  const alone = targets.map((target) => ({ target, bound: target.bound }));
  // Where a request drops requirements, every item helps with nearly every target, and splitting shows nothing.
  if (l === 1 || problem.shrinks || cutoff === Infinity || targets.length <= l || targets.length > MOST_TARGETS)
    return alone;

  const knapsacks = new Knapsacks(problem);
  const own = targets.map((target) => knapsacks.of(target));
  // All the items whose costs a target's own bound may count.
  const supports = own.map(({ forced, items }, at) => {
    const entries = targets[at].clauses.flatMap(({ on }) => on.flatMap((item) => problem.suppliers(item)));
    return [...new Set([...forced, ...items, ...entries])];
  });
  const [users, split] = [new Uint8Array(problem.items.length), new Float64Array(problem.items.length)];
  function boundOf(group: number[]): number {
    for (const at of group) for (const item of supports[at]) split[item] = knapsacks.costs[item] / ++users[item];
    const sum = group.reduce((total, at) => total + knapsacks.bound(own[at], split), 0);
    for (const at of group) for (const item of supports[at]) users[item] = 0;
    return roundUp(sum, grain);
  }

  const pairs = targets.map(() => new Map<number, number>());
  const marked = new Int32Array(problem.items.length).fill(-1);
  for (let j = 0; j < targets.length; j++) {
    if (clock.due) await clock.pause();
    if (clock.past()) return alone;
    for (const item of supports[j]) marked[item] = j;
    for (let i = 0; i < j; i++) {
      let common = 0;
      for (const item of supports[i]) if (marked[item] === j) common += knapsacks.costs[item];
      const rough = Math.max(targets[j].bound, roundUp(targets[i].bound + targets[j].bound - common, grain));
      const bound = rough > cutoff || targets[i].bound === 0 ? rough : Math.max(rough, boundOf([i, j]));
      if (bound > cutoff) continue;
      pairs[i].set(j, bound);
      pairs[j].set(i, bound);
    }
  }
  const bounds = pairs.map((partners) => [...partners.values()].sort((a, b) => a - b)[l - 2] ?? Infinity);
  const triples = l > 2 ? await cheapestTriples(pairs, boundOf, clock) : undefined;
  return targets
    .map((target, at) => ({
      target,
      bound: Math.max(bounds[at], triples?.[at] ?? 0),
      partners: new Map([...pairs[at]].map(([other, bound]) => [targets[other], bound])),
    }))
    .filter(({ bound }) => bound <= cutoff)
    .sort((a, b) => a.bound - b.bound);
}

/** For each target, the least bound of a triple that has it. Undefined if there are too many triples. */
async function cheapestTriples(pairs: Map<number, number>[], boundOf: (group: number[]) => number, clock: Clock) {
  const least = pairs.map(() => Infinity);
  let count = 0;
  for (const [k, partners] of pairs.entries()) {
    for (const [j, jk] of partners) {
      if (j > k) break;
      if (clock.due) await clock.pause();
      if (count > MOST_TRIPLES || clock.past()) return undefined;
      for (const [i, ij] of pairs[j]) {
        if (i > j) break;
        const rough = Math.max(ij, jk, partners.get(i) ?? Infinity);
        if (rough >= Math.max(least[i], least[j], least[k])) continue;
        count++;
        const bound = Math.max(rough, boundOf([i, j, k]));
        for (const at of [i, j, k]) least[at] = Math.min(least[at], bound);
      }
    }
  }
  return least;
}
