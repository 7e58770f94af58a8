/**
 * A lower bound on what one target costs: the linear relaxation of its knapsack, in which each item keeps only its
 * dearest need. The needs then form a forest, where the best set at a price for gain is found in one pass.
 */
import { deficit, NEAR, type Problem, type Target } from './problem.js';

export interface Knapsack {
  /** What the target's conditions make unavoidable. */
  forced: number[];
  /** The gain that is still needed then. */
  need: number;
  /** What can be chosen, needs first, with at least what each gains and the position of its dearest need, or -1. */
  items: Int32Array;
  gains: Float64Array;
  parents: Int32Array;
}

interface Point {
  gain: number;
  cost: number;
}

export class Knapsacks {
  /** Each item's own cost. */
  readonly costs: Float64Array;
  private readonly problem: Problem;
  private readonly parent: Int32Array;
  private readonly position: Int32Array;
  private readonly sumGain: Float64Array;
  private readonly sumCost: Float64Array;

  constructor(problem: Problem) {
    const { items } = problem;
    this.problem = problem;
    this.costs = Float64Array.from(items, ({ cost }) => cost);
    this.position = new Int32Array(items.length).fill(-1);
    this.sumGain = new Float64Array(items.length);
    this.sumCost = new Float64Array(items.length);
    this.parent = this.position.slice();
    const depth = new Float64Array(items.length);
    items.forEach(({ cost, needs }, item) => {
      for (const need of needs) {
        if (need > item || items[need].derived || cost + depth[need] <= depth[item]) continue;
        this.parent[item] = need;
        depth[item] = cost + depth[need];
      }
      depth[item] ||= cost;
    });
  }

  of(target: Target): Knapsack {
    const { problem, position, sumGain } = this;
    const musts = target.clauses.flatMap(({ on, off }) =>
      on.length === 1 && off.length === 0 && !problem.items[on[0]].derived ? on : [],
    );
    const forced = musts.length > 0 ? problem.change(musts) : undefined;
    let need = deficit(target, forced);
    const options: number[] = [];
    const offer = (option: number, margin: number) => {
      if (position[option] < 0) {
        position[option] = options.push(option);
        sumGain[option] = 0;
      }
      sumGain[option] += margin;
    };
    if (need > 0) {
      problem.eachHelpful(target, (item, margin) => {
        const { derived, growth } = problem.items[item];
        if (forced?.has[item]) return;
        if (!derived) offer(item, margin);
        // A raised importance can come with thousands of items, so it counts as free.
        else if (growth > 0) need -= margin;
        else for (const option of problem.suppliers(item)) offer(option, margin);
      });
    }
    const items = new Int32Array(options).sort();
    const [gains, parents] = [new Float64Array(items.length), new Int32Array(items.length)];
    for (let at = 0; at < items.length; at++) {
      position[items[at]] = at;
      gains[at] = sumGain[items[at]];
      parents[at] = this.parent[items[at]] < 0 ? -1 : position[this.parent[items[at]]];
    }
    for (const item of options) position[item] = -1;
    return { forced: forced?.items ?? [], need, items, gains, parents };
  }

  /** Walks the lower convex hull of (gain, cost) towards the need. Every price on the way gives a valid bound. */
  bound(knapsack: Knapsack, costs = this.costs): number {
    const { forced, need, items, gains } = knapsack;
    const sunk = forced.reduce((sum, item) => sum + costs[item], 0);
    if (need <= 0) return sunk;
    const all = { gain: 0, cost: 0 };
    for (let at = 0; at < items.length; at++) {
      all.gain += gains[at];
      all.cost += costs[items[at]];
    }
    if (all.gain < need) return Infinity;
    let [low, high, bound] = [{ gain: 0, cost: 0 }, all, 0];
    for (let step = 0; step < 12; step++) {
      const price = (high.cost - low.cost) / (high.gain - low.gain);
      const point = this.bestAt(knapsack, costs, price);
      const here = point.cost + price * (need - point.gain);
      bound = Math.max(bound, here - NEAR * price * all.gain);
      if (here >= (low.cost + price * (need - low.gain)) * (1 - 1e-9)) break;
      if (point.gain < need) low = point;
      else high = point;
    }
    return sunk + bound;
  }

  private bestAt({ items, gains, parents }: Knapsack, costs: Float64Array, price: number): Point {
    const { sumGain, sumCost } = this;
    const best = { gain: 0, cost: 0 };
    for (let at = 0; at < items.length; at++) {
      sumGain[at] = gains[at];
      sumCost[at] = costs[items[at]];
    }
    for (let at = items.length - 1; at >= 0; at--) {
      if (price * sumGain[at] <= sumCost[at]) continue;
      if (parents[at] >= 0) {
        sumGain[parents[at]] += sumGain[at];
        sumCost[parents[at]] += sumCost[at];
      } else {
        best.gain += sumGain[at];
        best.cost += sumCost[at];
      }
    }
    return best;
  }
}
