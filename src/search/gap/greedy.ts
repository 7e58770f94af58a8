/** Good answers without a solver, and the removal of what an answer does not need. */
import type { Clock } from './clock.js';
import { type Change, deficit, type Problem, reachable, satisfies, type Target } from './problem.js';

/** How many targets are tried as the first, and how many as each next one. */
const STARTS = 8;
const CHOICES = 40;
const MOST_FAILURES = 400;
/** Further starts get this share of the time that is left. */
const STARTS_SHARE = 0.25;
/** Once this share of all the time has gone, the first target that can be won is the next. */
const HURRY = 0.8;

/** Changes that succeed, cheapest first. There may be none even though a gap exists. */
export async function greedyAnswers(problem: Problem, clock: Clock, wantMany: boolean): Promise<Change[]> {
  const { targets, l } = problem;
  const answers: Change[] = [];
  const nothing = problem.change([]);
  const firsts = targets.slice(0, l + STARTS).filter((target) => !problem.wins(target, nothing));
  const secondsLeft = clock.secondsLeft;
  for (const first of firsts.slice(0, STARTS)) {
    const change = await grow(problem, first, clock);
    if (change) answers.push(await trim(problem, change, clock));
    answers.sort((a, b) => a.cost - b.cost);
    const late = clock.secondsLeft <= secondsLeft * (1 - STARTS_SHARE);
    if (answers.length > 0 && (late || (!wantMany && answers[0].cost <= targets[l - 1].bound))) break;
  }
  if (answers.length > 0 || !problem.shrinks) return answers;
  const change = barest(problem);
  return problem.succeeds(change, targets) ? [await trim(problem, change, clock)] : [];
}

/** Wins one target after another, each time the one that adds the least. */
async function grow(problem: Problem, first: Target, clock: Clock): Promise<Change | undefined> {
  let change = complete(problem, first, problem.change([]));
  const won = new Set([first]);
  while (change && won.size < problem.l) {
    for (const target of problem.within(change.cost)) {
      if (clock.due) await clock.pause();
      if (problem.wins(target, change) && won.add(target).size === problem.l) return change;
    }
    let best: { target: Target; change: Change } | undefined;
    let [tried, failed] = [0, 0];
    for (const target of problem.targets) {
      if (won.has(target)) continue;
      if (clock.due) await clock.pause();
      const next = complete(problem, target, change);
      const safe = next && (problem.monotone || [...won].every((other) => problem.wins(other, next)));
      if (!safe) failed++;
      else if (tried++ === 0 || next.cost < (best?.change.cost ?? 0)) best = { target, change: next };
      if (tried >= CHOICES || failed >= MOST_FAILURES || (best && clock.past(HURRY))) break;
    }
    if (best) won.add(best.target);
    change = best?.change;
  }
  return change;
}

/** Extends a change until it wins the target, always by what gains most for its cost. */
function complete(problem: Problem, target: Target, base: Change): Change | undefined {
  if (problem.wins(target, base)) return base;
  const change = problem.change([], base);
  const marginOf = problem.margins(target);
  const barred = new Set(target.clauses.flatMap(({ on, off }) => (on.length === 0 && off.length === 1 ? off : [])));
  const offers = (options: number[]) =>
    options.flatMap((option) => {
      let [cost, gain] = [0, 0];
      for (const item of problem.closure(option)) {
        if (change.has[item]) continue;
        if (barred.has(item)) return [];
        cost += problem.items[item].cost;
        gain += marginOf(item);
      }
      return { option, cost, gain };
    });
  const optionsFor = (items: Iterable<number>) => [...new Set([...items].flatMap((item) => problem.suppliers(item)))];

  for (const clause of target.clauses) {
    if (satisfies(change, clause)) continue;
    const [best] = offers(optionsFor(clause.on)).sort((a, b) => a.cost - b.cost || b.gain - a.gain);
    if (!best) return undefined;
    problem.extend(change, best.option);
  }
  let options = optionsFor(problem.helpful(target));
  while (!problem.wins(target, change)) {
    const need = Math.max(deficit(target, change), 1e-200);
    const price = ({ cost, gain }: { cost: number; gain: number }) => cost / Math.min(gain, need);
    const ranked = offers(options)
      .filter(({ gain }) => gain > 0)
      .sort((a, b) => price(a) - price(b) || b.gain - a.gain);
    if (ranked.length === 0) return undefined;
    // Blow-ups make for thousands of options, too many to rate again after each step.
    for (const { option } of ranked.slice(0, ranked.length > 200 ? ranked.length / 10 : 1)) {
      problem.extend(change, option);
      if (deficit(target, change) <= 0) break;
    }
    options = ranked.map(({ option }) => option).filter((option) => !change.has[option]);
  }
  return change;
}

/** A request that keeps only the concept that most targets have: they all fit it fully. */
function barest(problem: Problem): Change {
  const holders = problem.items.map(() => 0);
  for (const { items } of problem.targets) for (const item of items) holders[item]++;
  const kept = holders.lastIndexOf(holders.reduce((a, b) => Math.max(a, b)));
  return problem.change([...holders.keys()].filter((item) => item !== kept));
}

/** Takes out each pick, with those that need it, unless the change then fails. The change must succeed. */
export async function trim(problem: Problem, start: Change, clock: Clock): Promise<Change> {
  let change = start;
  for (let shrunk = true; shrunk; ) {
    shrunk = false;
    const near = problem.within(change.cost);
    const won = new Set(near.filter((target) => problem.wins(target, change)));
    const among = problem.monotone ? [...won] : [...won, ...near.filter((target) => !won.has(target))];
    const { items, neededBy } = problem;
    for (const pick of problem.picks(change).sort((a, b) => items[b].cost - items[a].cost || a - b)) {
      if (!change.has[pick]) continue;
      if (clock.due) await clock.pause();
      const { has } = change;
      const gone = new Set(reachable([pick], (item) => neededBy[item].filter((other) => has[other])));
      const smaller = problem.change(problem.picks(change).filter((item) => !gone.has(item)));
      if (!problem.succeeds(smaller, among)) continue;
      change = smaller;
      // Where more never hurts, what was needed once stays needed.
      shrunk = !problem.monotone;
    }
  }
  return change;
}
