/** Lower bounds on what winning a target costs. Targets that are dearer than a known answer stay out of the program. */
import { decimalsOf, gcd, scaled } from '../../matching/fraction.js';
import type { Clock } from './clock.js';
import { Knapsacks } from './knapsack.js';
import type { Clause, Item, Problem } from './problem.js';

/** A number of which every cost is a multiple, or 0 if there is none worth using. */
export function grainOf(items: readonly Item[]): number {
  const costs = [...new Set(items.map(({ cost }) => cost))];
  const decimals = costs.reduce((most, cost) => Math.max(most, decimalsOf(cost)), 0);
  if (decimals > 6) return 0;
  return Number(costs.reduce((divisor, cost) => gcd(divisor, scaled(cost, decimals)), 0n)) / 10 ** decimals;
}

/** The least cost that a change can have, given a bound that rounding may have lifted a little. */
export function roundUp(bound: number, grain: number): number {
  const safe = Math.max(0, bound * (1 - 1e-9));
  return grain > 0 ? Math.max(0, Math.ceil(safe / grain - 1e-6)) * grain : safe;
}

/** Sets each target's bound, drops those that cannot be won, and sorts the rest by it. */
export async function boundTargets(problem: Problem, clock: Clock): Promise<void> {
  const grain = grainOf(problem.items);
  const knapsacks = new Knapsacks(problem);
  for (const target of problem.targets) {
    if (clock.due) await clock.pause();
    const entry = target.clauses.reduce((most, clause) => Math.max(most, entryCost(problem, clause)), 0);
    target.bound = roundUp(Math.max(entry, knapsacks.bound(knapsacks.of(target))), grain);
  }
  problem.targets = problem.targets.filter((target) => target.bound < Infinity).sort((a, b) => a.bound - b.bound);
}

/** What it costs at least to meet the clause. */
function entryCost(problem: Problem, { on, off }: Clause): number {
  if (off.length > 0) return 0;
  let least = Infinity;
  for (const item of on) {
    for (const option of problem.suppliers(item)) least = Math.min(least, problem.items[option].cost);
  }
  return least;
}
