/** The integer program of a gap. It errs towards accepting, and what the exact check rejects is then cut off. */
import { type Row, type SolverName, solve, type Variable } from '../../solver/index.js';
import type { Clock } from './clock.js';
import { type Change, type Clause, deficit, type Problem, reachable, type Target } from './problem.js';

export interface Request {
  targets: Target[];
  /** Whether two targets cost too much together. */
  clash?(a: number, b: number): boolean;
  /** Only a change that costs at most this is of interest. */
  cutoff: number;
  /** Sets of picks of which no answer may hold all. */
  forbidden: number[][];
  /** If given, the answer is the smallest part of this change, whatever it costs. */
  inside?: Change;
  /** A number of which every cost is a multiple, or 0. */
  grain: number;
  solver?: SolverName;
}

export interface Outcome {
  /** It wins l of the targets, exactly. */
  change?: Change;
  /** Whether the solver showed that nothing is better. */
  finished: boolean;
  /** The costs were too far apart for the solver to tell its change from a slightly cheaper one, so ask again. */
  rough?: boolean;
  bound: number;
  failure?: string;
}

/** Rows are this much too generous, which is more than the solver's tolerance. */
const SLACK = 4e-6;
const NEGLIGIBLE = 1e-8;
/** Up to this l, the greedy answer is nearly always the best or close to it. */
const FEW_TARGETS = 4;
/** The solver's tolerances blur the last grain of a cost that has more grains than this. */
const SHARP = 1e5;
const BASE = 1000;

export async function solveProgram(problem: Problem, request: Request, clock: Clock): Promise<Outcome> {
  const { targets, cutoff, inside, grain, solver } = request;
  const chosen = await usableItems(problem, request, clock);
  const column = new Map(chosen.map((item, at) => [item, at]));
  const columns = (items: number[]) => items.flatMap((item) => column.get(item) ?? []);
  const dearest = inside ? 0 : chosen.reduce((most, item) => Math.max(most, problem.items[item].cost), 0);
  const sharp = dearest <= SHARP * grain;
  const unit = Math.max(grain || dearest / 1e6, dearest / 1e9) || 1;
  const costs = chosen.map((item) => (inside ? Number(!problem.items[item].derived) : problem.items[item].cost / unit));
  const variables = [...costs, ...targets.map(() => 0)].map((cost): Variable => ({ cost, upper: 1, integer: true }));
  const winner = (at: number) => chosen.length + at;
  const rows: Row[] = [];
  /** Σ plus − Σ minus ≥ lower. */
  const count = (plus: number[], minus: number[], lower: number) =>
    rows.push({ variables: [...plus, ...minus], coefficients: [...plus.map(() => 1), ...minus.map(() => -1)], lower });
  const demand = (at: number, { on, off }: Clause) => {
    if (off.every((item) => column.has(item))) count(columns(on), [...columns(off), winner(at)], -off.length);
  };

  chosen.forEach((item, at) => {
    for (const need of columns(problem.items[item].needs)) count([need], [at], 0);
    if (problem.items[item].derived) count(columns(problem.suppliers(item)), [at], 0);
  });
  count([...targets.keys()].map(winner), [], problem.l);
  for (const picks of request.forbidden)
    if (picks.every((item) => column.has(item))) count([], columns(picks), 1 - picks.length);
  if (grain && !sharp && cutoff < Infinity) {
    const grains = chosen.map((item) => Math.round(problem.items[item].cost / grain));
    limitByDigits({ variables, rows }, grains, Math.floor(cutoff / grain));
  } else if (cutoff < Infinity) rows.push({ variables: [...costs.keys()], coefficients: costs, upper: cutoff / unit });
  for (const [at, target] of targets.entries()) {
    if (clock.due) await clock.pause();
    if (clock.past()) return { finished: false, bound: 0 };
    for (const clause of target.clauses) demand(at, clause);
    // Whichever target is won needs l - 1 of those that it does not clash with.
    const partners = request.clash
      ? [...targets.keys()].filter((other) => other !== at && !request.clash?.(at, other))
      : undefined;
    if (partners && partners.length < targets.length - 1) {
      rows.push({
        variables: [at, ...partners].map(winner),
        coefficients: [1 - problem.l, ...partners.map(() => 1)],
        lower: 0,
      });
    }
    const reach = problem.monotone ? target.items.filter((item) => column.has(item)) : chosen;
    const row = scoreRow(problem, target, reach, cutoff);
    if (row) rows.push({ ...row, variables: [...columns(row.items), winner(at)] });
  }

  const prove = cutoff < Infinity && problem.l <= FEW_TARGETS;
  for (let bound = 0; ; ) {
    const solution = await solve({ variables, rows }, { solver, prove, timeLimit: clock.secondsLeft });
    const { status, values, reason } = solution;
    const least = solution.bound * unit - (sharp ? 0 : dearest * 1e-6);
    if (least > bound) bound = least;
    const failure = status === 'failed' || status === 'unbounded' ? (reason ?? status) : undefined;
    if (!values) return { finished: status === 'infeasible', bound, failure };
    const change = problem.change(chosen.filter((item, at) => values[at] === 1 && !problem.items[item].derived));
    const rough = status === 'optimal' && change.cost <= cutoff && (grain ? !sharp : dearest > change.cost);
    if (problem.succeeds(change, targets))
      return { change, finished: status === 'optimal' && !rough, rough, bound, failure };
    if (status !== 'optimal' || clock.past()) return { finished: false, bound, failure };
    for (const [at, target] of targets.entries()) {
      if (values[winner(at)] === 0 || problem.wins(target, change)) continue;
      const marginOf = problem.margins(target);
      const on = chosen.filter((item) => !change.has[item] && marginOf(item) > 0);
      demand(at, { on, off: change.items.filter((item) => marginOf(item) < 0) });
    }
  }
}

/**
 * Σ amount · x ≤ limit over the first variables, in whole numbers of any size. As in written addition there is a row
 * for each digit and a carry to the next, so that no coefficient is lost in the tolerance beside another.
 */
function limitByDigits({ variables, rows }: { variables: Variable[]; rows: Row[] }, amounts: number[], limit: number) {
  const largest = amounts.reduce((a, b) => Math.max(a, b), limit);
  let carry: number | undefined;
  for (let place = 1; place <= largest; place *= BASE) {
    const digit = (value: number) => Number((BigInt(value) / BigInt(place)) % BigInt(BASE));
    const terms = amounts.map((amount, at) => [at, digit(amount)]).filter(([, value]) => value > 0);
    if (carry !== undefined) terms.push([carry, 1]);
    if (place * BASE <= largest) {
      carry = variables.push({ cost: 0, upper: amounts.length + 1, integer: true }) - 1;
      terms.push([carry, -BASE]);
    }
    rows.push({ variables: terms.map(([at]) => at), coefficients: terms.map(([, by]) => by), upper: digit(limit) });
  }
}

/** What helps with some target and is not too dear, with all that it needs. */
async function usableItems(problem: Problem, { targets, cutoff, inside }: Request, clock: Clock): Promise<number[]> {
  const options = new Set<number>();
  for (const target of targets) {
    if (clock.due) await clock.pause();
    const wanted = [
      ...(target.threshold > 0 ? problem.helpful(target) : []),
      ...target.clauses.flatMap(({ on }) => on),
    ];
    for (const item of wanted) for (const option of problem.suppliers(item)) options.add(option);
  }
  const usable: number[] = [];
  for (const option of options) {
    if (clock.due) await clock.pause();
    const price = () => problem.closure(option).reduce((sum, item) => sum + problem.items[item].cost, 0);
    if (inside ? inside.has[option] : cutoff === Infinity || price() <= cutoff) usable.push(option);
  }
  return reachable(usable, (item) => problem.items[item].needs);
}

/** Σ margin · x ≥ deficit where the target is won, and no demand where it is not. The last coefficient is the target's. */
function scoreRow(problem: Problem, target: Target, reach: number[], cutoff: number) {
  if (target.threshold === 0) return undefined;
  const margins = reach.map(problem.margins(target));
  let [worst, steepest] = [0, 0];
  margins.forEach((margin, at) => {
    if (margin >= 0) return;
    worst -= margin;
    steepest = Math.max(steepest, -margin / problem.items[reach[at]].cost);
  });
  if (steepest * cutoff < worst) worst = steepest * cutoff;
  const span = deficit(target) + worst;
  if (span <= 0) return undefined;
  const row = { items: [] as number[], coefficients: [] as number[], lower: -worst / span };
  let slack = SLACK;
  margins.forEach((margin, at) => {
    const coefficient = Math.min(1, margin / span);
    if (Math.abs(coefficient) < NEGLIGIBLE) slack += Math.abs(coefficient);
    else {
      row.items.push(reach[at]);
      row.coefficients.push(coefficient);
    }
  });
  if (worst > 0) row.lower -= slack;
  row.coefficients.push(worst > 0 ? -1 : slack - 1);
  return row;
}
