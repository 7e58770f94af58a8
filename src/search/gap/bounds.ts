/** Lower bounds on what winning a target costs. Targets that are dearer than a known answer stay out of the program. */
import { decimalsOf, gcd, scaled } from '../../matching/fraction.js';
import type { Clock } from './clock.js';
import { deficit, type Item, NEAR, type Problem, type Target } from './problem.js';

/** A number of which every cost is a multiple, or 0 if there is none worth using. */
export function grainOf(items: readonly Item[]): number {
  const costs = [...new Set(items.map(({ cost }) => cost))];
  const decimals = costs.reduce((most, cost) => Math.max(most, decimalsOf(cost)), 0);
  if (decimals > 6) return 0;
  const grain = Number(costs.reduce((divisor, cost) => gcd(divisor, scaled(cost, decimals)), 0n)) / 10 ** decimals;
  return costs.every((cost) => cost <= grain * 1e7) ? grain : 0;
}

/** The least cost that a change can have, given a bound that rounding may have lifted a little. */
export function roundUp(bound: number, grain: number): number {
  const safe = Math.max(0, bound * (1 - 1e-9));
  return grain > 0 ? Math.max(0, Math.ceil(safe / grain - 1e-6)) * grain : safe;
}

/** Sets each target's bound, drops those that cannot be won, and sorts the rest by it. */
export async function boundTargets(problem: Problem, clock: Clock): Promise<void> {
  const grain = grainOf(problem.items);
  const bound = bounder(problem);
  for (const target of problem.targets) {
    if (clock.due) await clock.pause();
    target.bound = roundUp(bound(target), grain);
  }
  problem.targets = problem.targets.filter((target) => target.bound < Infinity).sort((a, b) => a.bound - b.bound);
}

/**
 * The linear relaxation of one target's knapsack, in which each item keeps only its dearest need. The needs then
 * form a forest, where the best set at a price for each unit of gain is found in one pass from the leaves.
 */
function bounder(problem: Problem): (target: Target) => number {
  const { items } = problem;
  const [depth, gain, sumGain, sumCost] = Array.from({ length: 4 }, () => new Float64Array(items.length));
  const parent = new Int32Array(items.length).fill(-1);
  items.forEach(({ cost, needs, derived }, item) => {
    for (const need of derived ? [] : needs) {
      if (need < item && !items[need].derived && (parent[item] < 0 || depth[need] > depth[parent[item]]))
        parent[item] = need;
    }
    depth[item] = cost + (depth[parent[item]] ?? 0);
  });

  function bestAt(price: number, order: Int32Array): Point {
    const best = { gain: 0, cost: 0 };
    for (const item of order) {
      sumGain[item] = gain[item];
      sumCost[item] = items[item].cost;
    }
    for (let at = order.length - 1; at >= 0; at--) {
      const item = order[at];
      if (price * sumGain[item] <= sumCost[item]) continue;
      if (parent[item] >= 0 && gain[parent[item]] > 0) {
        sumGain[parent[item]] += sumGain[item];
        sumCost[parent[item]] += sumCost[item];
      } else {
        best.gain += sumGain[item];
        best.cost += sumCost[item];
      }
    }
    return best;
  }

  return (target) => {
    const musts = target.clauses.flatMap(({ on, off }) =>
      on.length === 1 && off.length === 0 && !items[on[0]].derived ? on : [],
    );
    const forced = musts.length > 0 ? problem.change(musts) : undefined;
    const entry = target.clauses.reduce(
      (most, { on, off }) => (off.length > 0 ? most : Math.max(most, cheapest(problem, on))),
      0,
    );
    let need = deficit(target, forced);
    const options: number[] = [];
    for (const [item, margin] of need > 0 ? problem.helpful(target) : []) {
      if (forced?.has[item]) continue;
      // A raised importance can come with thousands of items, so it counts as free.
      if (items[item].derived && items[item].growth > 0) need -= margin;
      else {
        for (const option of problem.suppliers(item)) {
          if (gain[option] === 0) options.push(option);
          gain[option] += margin;
        }
      }
    }
    const order = Int32Array.from(options).sort();
    const all = { gain: 0, cost: 0 };
    for (const item of order) {
      all.gain += gain[item];
      all.cost += items[item].cost;
    }
    const rest = need <= 0 ? 0 : all.gain < need ? Infinity : costAt(need, all, (price) => bestAt(price, order));
    for (const item of order) gain[item] = 0;
    return Math.max(entry, (forced?.cost ?? 0) + rest);
  };
}

interface Point {
  gain: number;
  cost: number;
}

function cheapest(problem: Problem, some: number[]): number {
  let least = Infinity;
  for (const item of some)
    for (const option of problem.suppliers(item)) least = Math.min(least, problem.items[option].cost);
  return least;
}

/** Walks the lower convex hull of (gain, cost) towards `need`. Every price on the way gives a valid bound. */
function costAt(need: number, all: Point, bestAt: (price: number) => Point): number {
  let [low, high, bound] = [{ gain: 0, cost: 0 }, all, 0];
  for (let step = 0; step < 12; step++) {
    const price = (high.cost - low.cost) / (high.gain - low.gain);
    const point = bestAt(price);
    const [ceiling, here] = [low, point].map(({ gain, cost }) => cost + price * (need - gain));
    bound = Math.max(bound, here - NEAR * price * all.gain);
    if (here >= ceiling * (1 - 1e-9)) break;
    if (point.gain < need) low = point;
    else high = point;
  }
  return bound;
}
