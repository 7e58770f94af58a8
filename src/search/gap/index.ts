/** The (k, l)-gap: the cheapest change that puts a profile in the top k of l targets. */
import type { Weighed } from '../../matching/overlap.js';
import { compareScores, type Score } from '../../matching/score.js';
import type { Node } from '../../model/profile.js';
import type { OnProgress } from '../../model/progress.js';
import { compareText } from '../../model/text.js';
import type { Segment } from '../../profiles/segment.js';
import type { SolverName } from '../../solver/index.js';
import type { Part, Pool } from '../pool.js';
import { boundTargets } from './bounds.js';
import { Clock } from './clock.js';
import { type Form, formOf, type Setting } from './forms.js';
import { type Change, deficit, Problem, type Target } from './problem.js';
import { type Place, Rivals } from './rivals.js';
import { cheapestChanges } from './search.js';
import { bestSingles } from './singles.js';

export interface GapQuery extends Setting {
  rivals: readonly Pool[];
  targets: { part: Part; rows: number[] }[];
  k: number;
  l: number;
  /** How many gaps to find. */
  count: number;
  /** In seconds. */
  timeLimit: number;
  solver?: SolverName;
  onProgress?: OnProgress;
}

export interface Position {
  score: number;
  /** Null where it is not ranked: it scores 0 or breaks a condition. */
  rank: number | null;
}

export interface Standing {
  id: string;
  label?: string;
  before: Position;
  after: Position;
  /** Whether it takes the change to win this target. */
  opened: boolean;
}

export interface Changed {
  nodes: Node[];
  courses: number[];
  cost: number;
}

export interface FoundGap extends Changed {
  proven: boolean;
  lowerBound: number;
  targets: string[];
  lost: string[];
  standings: Standing[];
}

export interface FoundSingle extends Changed {
  node?: Node;
  opened: { id: string; label?: string }[];
  lost: string[];
}

export interface GapSearch {
  gaps: FoundGap[];
  /** Whether the search ended by itself, and not at the time limit. */
  finished: boolean;
  /** How many targets were looked at in the time. */
  surveyed: number;
  failure?: string;
  /** Undefined if there was no time for them. */
  singles?: FoundSingle[];
}

const STANDINGS = 20;
const SINGLES = 5;
/** A threshold is multiplied by new weight, which can dwarf the old. Rounded up, it would then rule out a tie. */
const UNDERSTATED = 1 - 1e-13;
/** The shares of the time by which the survey ends, or ends if nothing needs changing, and the singles end. */
const [SURVEY, SURVEY_IF_WON, SINGLES_END] = [0.6, 0.25, 0.7];

interface Located extends Target {
  segment: Segment;
  row: number;
  rival?: Place;
  exact?: { weighed: Weighed; threshold: Score };
}

export async function findGaps(query: GapQuery): Promise<GapSearch> {
  const clock = new Clock(query.timeLimit);
  const form = formOf(query);
  const rivals = new Rivals(query.weights, query.rivals, query.own, query.k);
  const judge = judgeOf(form, rivals);
  const { targets, surveyed, complete } = await survey(query, form, rivals, clock);
  const problem = new Problem(form.items, targets, query.l, judge.wins);
  await boundTargets(problem, clock);
  const singles = await bestSingles(problem, singlePicks(query, form), SINGLES, clock, SINGLES_END);
  query.onProgress?.({ step: 'searching for the cheapest change' });
  const answers = await cheapestChanges(problem, query.count, clock, query.solver);

  const ids = (some: Target[]) => some.map(({ id }) => id).sort(compareText);
  const changed = (change: Change): Changed => ({
    nodes: form.nodes(change),
    courses: change.items.flatMap((item) => form.items[item].course ?? []).sort((a, b) => a - b),
    cost: tidy(change.cost),
  });
  const nothing = problem.change([]);
  const before = new Set(await checkedWins(problem, nothing, clock));
  const gaps: FoundGap[] = [];
  for (const { change, proven, lowerBound } of answers) {
    if (!change) continue;
    const won = new Set(await checkedWins(problem, change, clock));
    if (won.size < query.l) throw new Error(`A gap failed its exact check: it wins ${won.size} of ${query.l} targets`);
    const shown = [...won].sort((a, b) => Number(before.has(a)) - Number(before.has(b)) || compareText(a.id, b.id));
    const standings: Standing[] = [];
    for (const target of shown.slice(0, STANDINGS)) {
      if (clock.due) await clock.pause();
      const [from, to] = [nothing, change].map((state) => judge.position(target, state));
      standings.push({ ...reference(target), before: from, after: to, opened: !before.has(target) });
    }
    const settled = change.items.length === 0 || complete;
    gaps.push({
      ...changed(change),
      proven: proven && settled,
      lowerBound: settled ? tidy(lowerBound) : 0,
      targets: ids([...won]),
      lost: ids([...before].filter((target) => !won.has(target))),
      standings,
    });
  }
  return {
    gaps,
    finished: answers.every(({ proven }) => proven) && (complete || gaps[0]?.proven === true),
    surveyed,
    failure: answers.at(-1)?.failure,
    singles: singles?.map(({ pick, change, opened, lost }) => ({
      ...changed(change),
      node: form.items[pick].node,
      opened: opened.map(reference).sort((a, b) => compareText(a.id, b.id)),
      lost: ids(lost),
    })),
  };
}

/** Finds each target's goal and threshold. The best fits come first, in case time runs out. */
async function survey({ own, targets: parts, l, onProgress }: GapQuery, form: Form, rivals: Rivals, clock: Clock) {
  const BANDS = 100;
  const bands = Array.from({ length: BANDS + 1 }, () => parts.map((): number[] => []));
  const scorer = rivals.measure.scorer(own);
  parts.forEach(({ part, rows }, at) => {
    const fits = scorer.bounds(part);
    for (const row of rows) bands[Math.round(BANDS * (1 - Math.min(1, fits[row])))][at].push(row);
  });
  const total = parts.reduce((sum, { rows }) => sum + rows.length, 0);
  const targets: Located[] = [];
  let [surveyed, won] = [0, 0];
  for (const band of bands) {
    for (const [at, rows] of band.entries()) {
      const { segment } = parts[at].part;
      for (const row of rows) {
        if (clock.due) {
          onProgress?.({ step: 'ranking the rivals', done: surveyed, total, unit: 'targets' });
          await clock.pause();
          const enough = targets.length >= l && clock.past(won >= l ? SURVEY_IF_WON : SURVEY);
          if (enough) return { targets, surveyed, complete: false };
        }
        surveyed++;
        const profile = segment.profile(row);
        const goal = form.goal(profile);
        if (!goal) continue;
        const rival = rivals.toBeat(segment, row, profile, goal.shared / goal.total);
        const threshold = (rival?.score ?? 0) * UNDERSTATED;
        const target = { ...goal, id: profile.id, threshold, bound: 0, segment, row, rival };
        targets.push(target);
        if (deficit(target) <= 0 && goal.clauses.every(({ off }) => off.length > 0)) won++;
      }
    }
  }
  return { targets, surveyed, complete: true };
}

/** Scores the changed profile as `match` would, in exact arithmetic. It shares nothing with the program. */
function judgeOf(form: Form, rivals: Rivals) {
  const profiles = new WeakMap<Change, { size: number; weighed: Weighed }>();
  const after = (change: Change): Weighed => {
    let known = profiles.get(change);
    // A change may have been extended since.
    if (known?.size !== change.items.length)
      known = { size: change.items.length, weighed: rivals.weigh(form.apply(change)) };
    profiles.set(change, known);
    return known.weighed;
  };
  const meet = (plain: Target, change: Change) => {
    const target = plain as Located;
    if (!target.exact) {
      const weighed = rivals.weigh(target.segment.profile(target.row));
      target.exact = { weighed, threshold: rivals.exactScore(target.rival, weighed) };
    }
    const own = after(change);
    const score = rivals.score(own, target.exact.weighed);
    return {
      ...target.exact,
      score,
      ranked: score.value > 0 && rivals.eligible(own.profile, target.exact.weighed.profile),
    };
  };
  return {
    wins(target: Target, change: Change): boolean {
      const { ranked, score, threshold } = meet(target, change);
      return ranked && compareScores(score, threshold) >= 0;
    },
    position(target: Target, change: Change): Position {
      const { ranked, score, weighed } = meet(target, change);
      return { score: score.value, rank: ranked ? rivals.rank(weighed, score) : null };
    },
  };
}

async function checkedWins(problem: Problem, change: Change, clock: Clock): Promise<Target[]> {
  const won: Target[] = [];
  for (const target of problem.within(change.cost)) {
    if (clock.due) await clock.pause();
    if (problem.wins(target, change) && problem.winsExactly(target, change)) won.push(target);
  }
  return won;
}

/** Any skill or course, or a requirement that the request states. No one asks which requirement to add alone. */
function singlePicks({ form, own, weights: { lattice } }: GapQuery, { items }: Form): number[] {
  if (form === 'reverse') return [];
  const stated = new Set(own.nodes.slice(0, own.stated).map((node) => lattice.conceptOf(node)));
  return [...items.keys()].filter((item) =>
    form === 'relax' ? stated.has(items[item].node ?? -1) : !items[item].derived,
  );
}

function reference(target: Target): { id: string; label?: string } {
  const { id, segment, row } = target as Located;
  return { id, label: segment.label(row) };
}

/** Without the noise of a sum of decimals. */
function tidy(cost: number): number {
  return Number(cost.toPrecision(15));
}
