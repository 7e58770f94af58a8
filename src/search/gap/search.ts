/** The cheapest changes, one after another. */
import type { SolverName } from '../../solver/index.js';
import { grainOf, roundUp } from './bounds.js';
import type { Clock } from './clock.js';
import { greedyAnswers, trim } from './greedy.js';
import { type Prospect, prospects } from './partners.js';
import type { Change, Problem } from './problem.js';
import { solveProgram } from './program.js';

export interface Answer {
  /** None if no further gap was found. */
  change?: Change;
  /** Whether nothing is cheaper, or, without a change, whether there is none. */
  proven: boolean;
  lowerBound: number;
  failure?: string;
}

/** The first program has this many targets beyond l, and each next one three times as many. */
const FIRST_TARGETS = 24;

/** Up to `count` answers, of which none contains another. Only the last can be unproven or lack a change. */
export async function cheapestChanges(
  problem: Problem,
  count: number,
  clock: Clock,
  solver?: SolverName,
): Promise<Answer[]> {
  const nothing = problem.change([]);
  if (problem.targets.length < problem.l) return [{ proven: true, lowerBound: Infinity }];
  if (problem.succeeds(nothing, problem.within(0))) return [{ change: nothing, proven: true, lowerBound: 0 }];
  const known = await greedyAnswers(problem, clock, count > 1);
  const answers: Answer[] = [];
  const forbidden: number[][] = [];
  while (answers.length < count) {
    const start = known.find(({ has }) => !forbidden.some((picks) => picks.every((item) => has[item])));
    const lowerBound = answers.at(-1)?.lowerBound ?? problem.targets[problem.l - 1].bound;
    const answer = await improve(problem, { change: start, proven: false, lowerBound }, forbidden, clock, solver);
    answers.push(answer);
    if (!answer.change || !answer.proven) break;
    forbidden.push(problem.picks(answer.change));
  }
  return answers;
}

/** Solves for the most promising targets, and for more for as long as one that was left out could do better. */
async function improve(
  problem: Problem,
  start: Answer,
  forbidden: number[][],
  clock: Clock,
  solver?: SolverName,
): Promise<Answer> {
  const grain = grainOf(problem.items);
  const step = (cost: number) => (grain ? Math.max(grain / 2, cost * 1e-15) : cost * 1e-9 || 1);
  const cutoffOf = (change?: Change) => (change ? change.cost - step(change.cost) : Infinity);
  let { change, lowerBound } = start;
  let known: Prospect[] | undefined;
  for (let size = problem.l + FIRST_TARGETS; lowerBound < Infinity && lowerBound <= cutoffOf(change); ) {
    if (clock.past()) return { change, proven: false, lowerBound };
    const cutoff = cutoffOf(change);
    if (!known?.[0]?.partners) known = await prospects(problem, cutoff, grain, clock);
    const open = known.filter(({ bound }) => bound <= cutoff);
    if (open.length < problem.l) break;
    lowerBound = Math.max(lowerBound, open[problem.l - 1].bound);
    const targets = open.slice(0, open.length <= size * 1.5 ? undefined : size).map(({ target }) => target);
    const clash =
      open[0].partners && ((a: number, b: number) => (open[a].partners?.get(targets[b]) ?? Infinity) > cutoff);
    const outcome = await solveProgram(problem, { targets, clash, cutoff, forbidden, grain, solver }, clock);
    if (outcome.change && outcome.change.cost < (change?.cost ?? Infinity))
      change = await trim(problem, outcome.change, clock);
    if (outcome.rough) continue;
    size *= 3;
    const here = outcome.finished ? Infinity : roundUp(outcome.bound * (1 - 1e-6), grain);
    lowerBound = Math.max(
      lowerBound,
      Math.min(here, open[targets.length]?.bound ?? Infinity, change?.cost ?? Infinity),
    );
    if (!outcome.finished && lowerBound <= cutoffOf(change))
      return { change, proven: false, lowerBound, failure: outcome.failure };
  }
  if (!change) return { proven: true, lowerBound };

  // Where more can hurt, several free items may be needless only together, which `trim` does not see.
  if (!problem.monotone && problem.picks(change).some((item) => problem.items[item].cost === 0)) {
    const request = {
      targets: problem.within(change.cost),
      cutoff: Infinity,
      forbidden: [],
      inside: change,
      grain: 1,
      solver,
    };
    const smallest = await solveProgram(problem, request, clock);
    if (smallest.change) change = await trim(problem, smallest.change, clock);
  }
  return { change, proven: true, lowerBound: change.cost };
}
