/** What each pick achieves alone: the skill that opens most jobs, the requirement that costs most candidates. */
import type { Clock } from './clock.js';
import { type Change, deficit, NEAR, type Problem, type Target } from './problem.js';

export interface Single {
  pick: number;
  change: Change;
  opened: Target[];
  lost: Target[];
}

/** The best few by targets gained on balance, then by cost. None if `share` of the time goes first. */
export async function bestSingles(
  problem: Problem,
  picks: number[],
  count: number,
  clock: Clock,
  share: number,
): Promise<Single[] | undefined> {
  const { items, targets } = problem;
  const nothing = problem.change([]);
  const deficits = Float64Array.from(targets, (target) => deficit(target));
  const wonAlready = new Uint8Array(targets.length);
  // For each item, the targets that it bears on and its gain for each.
  const lists = items.map(() => ({ at: [] as number[], gains: [] as number[] }));
  const note = (item: number, at: number, gain: number) => {
    lists[item].at.push(at);
    lists[item].gains.push(gain);
  };
  for (const [at, target] of targets.entries()) {
    if (clock.due) await clock.pause();
    wonAlready[at] = Number(problem.wins(target, nothing));
    if (wonAlready[at]) continue;
    for (let i = 0; i < target.items.length; i++) note(target.items[i], at, target.gains[i]);
    for (const { on } of target.clauses) if (on !== target.items) for (const item of on) note(item, at, 0);
  }
  const held = problem.monotone ? [] : targets.filter((_, at) => wonAlready[at]);
  const everyone = problem.shrinks ? [...targets.keys()].filter((at) => !wonAlready[at]) : undefined;

  const sums = new Float64Array(targets.length);
  const seen = new Int32Array(targets.length).fill(-1);
  const change = problem.change([]);
  const found: Omit<Single, 'change'>[] = [];
  const costs = new Map<number, number>();
  for (const pick of picks) {
    if (clock.due) {
      await clock.pause();
      if (clock.past(share)) return undefined;
    }
    // The exact check remembers a change by its identity, so only the marks are reused.
    const single: Change = { items: [], has: change.has, cost: 0, growth: 0 };
    problem.extend(single, pick);
    const touched: number[] = [];
    const affordable = single.cost * (1 + NEAR);
    for (const item of single.items) {
      const { at, gains } = lists[item];
      // Targets are in the order of their bounds.
      for (let i = 0; i < at.length && targets[at[i]].bound <= affordable; i++) {
        if (seen[at[i]] !== pick) {
          seen[at[i]] = pick;
          touched.push(at[i]);
        }
        sums[at[i]] += gains[i];
      }
    }
    const opened: Target[] = [];
    for (const at of everyone ?? touched) {
      if (targets[at].bound > affordable) break;
      const lead = sums[at] * (1 + NEAR) - (everyone ? targets[at].threshold * single.growth : 0);
      sums[at] = 0;
      if (lead >= deficits[at] * (1 - NEAR) && problem.wins(targets[at], single)) opened.push(targets[at]);
    }
    const lost = opened.length > 0 ? held.filter((target) => !problem.wins(target, single)) : [];
    if (opened.length > lost.length) found.push({ pick, opened, lost });
    costs.set(pick, single.cost);
    for (const item of single.items) single.has[item] = 0;
  }

  const net = ({ opened, lost }: (typeof found)[0]) => opened.length - lost.length;
  found.sort((a, b) => net(b) - net(a) || (costs.get(a.pick) ?? 0) - (costs.get(b.pick) ?? 0) || a.pick - b.pick);
  const best: Single[] = [];
  for (const single of found) {
    if (best.length === count) break;
    const own = problem.change([single.pick]);
    // More of the same that opens no more is not worth a line.
    if (!best.some(({ pick }) => own.has[pick])) best.push({ ...single, change: own });
  }
  return best;
}
