/** `watch` and `unwatch`. */
import { LatticematchError, type Problem } from '../../model/errors.js';
import { compareText, quoted } from '../../model/text.js';
import { countEligible } from '../../search/eligible.js';
import type { Ranked, Ranking } from '../../search/measure.js';
import { usageError } from '../options.js';
import { findProfile } from '../profiles/find.js';
import type { Session } from '../session.js';
import { type Current, Standings } from './current.js';
import { type QueryOptions, queryOf } from './query.js';
import { queryKey, type Watch, watchesChange, watchesOf } from './watches.js';

export interface WatchOptions extends QueryOptions {
  /** After reporting who is new, counts everyone in the answer as seen. */
  seen?: boolean;
}

export interface WatchSummary {
  profile: { id: string; label?: string };
  k: number;
  measure: string;
  weights: string;
  where?: string[];
  /** The size of the whole answer, and whether the tie at its last place is too wide to be listed in full. */
  total: number;
  cut: boolean;
  /** Who has entered the answer, and who has left it, since this time. */
  since: string;
  entered: Ranked[];
  left: string[];
}

/** The candidates with one score. The three counts add up to all who are eligible. */
export interface ScoreGroup {
  score: number;
  rank: number;
  better: number;
  equal: number;
  worse: number;
  ids: string[];
}

export interface WatchResult extends WatchSummary {
  /** Whether this call began the watch, or changed its query. */
  started: boolean;
  results: Ranked[];
  groups: ScoreGroup[];
  warnings: Problem[];
}

/** Starts to watch a request, or reports on one that is watched. Options that are left out stay as they were. */
export function watch(session: Session, name: string, options: WatchOptions = {}): Promise<WatchResult> {
  return session.update(async (snapshot) => {
    if (typeof name !== 'string') throw usageError('Only a stored request can be watched.', 'Name it by id or label.');
    const { profile, warnings } = await findProfile(snapshot, name, 'requested');
    const watches = await watchesOf(snapshot);
    const old = watches.find(({ id }) => id === profile.id);
    const stated = Object.entries(options).filter(([, value]) => value !== undefined);
    const query = await queryOf(snapshot, { ...old?.query, ...Object.fromEntries(stated) });
    const current = await (await Standings.of(snapshot)).current({ id: profile.id, query });
    const { request, ranking, prepared } = current;
    const fresh = seenNow({ id: profile.id, query }, ranking);
    const continued = old && queryKey(old.query) === queryKey(query) ? old : undefined;
    const next = continued && !options.seen ? { ...continued, bulk: undefined } : fresh;
    const unchanged = continued && !continued.bulk && !options.seen;
    const summary = summaryOf(continued ?? fresh, current);
    const eligible = countEligible(await snapshot.lattice(), request, prepared.scope.pools, prepared.scope.where);
    return {
      change: unchanged ? undefined : watchesChange([...watches.filter((other) => other !== old), next]),
      result: {
        ...summary,
        started: !continued,
        results: structuredClone(ranking.results),
        groups: groupsOf(ranking, eligible),
        warnings: [...warnings, ...prepared.warnings, ...(ranking.warnings ?? []), ...cutWarnings([summary])],
      },
    };
  });
}

/** Every watch, with who is new in it. */
export function listWatches(
  session: Session,
  options: Pick<WatchOptions, 'seen'> = {},
): Promise<{ watches: WatchSummary[]; warnings: Problem[] }> {
  return session.update(async (snapshot) => {
    const standings = await Standings.of(snapshot);
    const watches: WatchSummary[] = [];
    const warnings: Problem[] = [];
    const marked: Watch[] = [];
    for (const watch of (await watchesOf(snapshot)).toSorted((a, b) => compareText(a.id, b.id))) {
      const current = await standings.attempt(watch);
      if (current instanceof LatticematchError) {
        warnings.push({ ...current.toProblem(), id: watch.id });
        marked.push(watch);
      } else {
        watches.push(summaryOf(watch, current));
        marked.push(seenNow(watch, current.ranking));
      }
    }
    return {
      change: options.seen && watches.length > 0 ? watchesChange(marked) : undefined,
      result: { watches, warnings: [...warnings, ...cutWarnings(watches)] },
    };
  });
}

export function unwatch(
  session: Session,
  name?: string,
  options: { all?: boolean } = {},
): Promise<{ unwatched: string[] }> {
  return session.update(async (snapshot) => {
    if ((name === undefined) === !options.all)
      throw usageError('Say what to unwatch.', 'Name one request, or pass --all.');
    const watches = await watchesOf(snapshot);
    const isWatched = (id: string) => watches.some((watch) => watch.id === id);
    // A request that has been deleted still goes by its id.
    const id =
      name === undefined || isWatched(name) ? name : (await findProfile(snapshot, name, 'requested')).profile.id;
    if (id !== undefined && !isWatched(id)) {
      throw new LatticematchError('not-watched', `${quoted(id)} is not watched.`, {
        remedy: '"latticematch watch" lists those that are.',
      });
    }
    const unwatched = id === undefined ? watches.map((watch) => watch.id) : [id];
    const left = watches.filter((watch) => id !== undefined && watch.id !== id);
    return { change: unwatched.length > 0 ? watchesChange(left) : undefined, result: { unwatched } };
  });
}

export function seenNow(watch: Omit<Watch, 'seen' | 'since'>, { results }: Pick<Ranking, 'results'>): Watch {
  return { ...watch, seen: results.map(({ id }) => id), since: new Date().toISOString() };
}

function summaryOf({ query, seen, since }: Watch, { request, ranking, prepared }: Current): WatchSummary {
  const { results, total } = ranking;
  const [before, now] = [new Set(seen), new Set(results.map(({ id }) => id))];
  return {
    profile: { id: request.id, label: request.label },
    k: query.k,
    measure: prepared.measure.name,
    weights: prepared.weights,
    where: query.where?.slice(),
    total,
    cut: results.length < total,
    since,
    entered: structuredClone(results.filter(({ id }) => !before.has(id))),
    left: seen.filter((id) => !now.has(id)),
  };
}

function groupsOf({ results, total }: Ranking, eligible: number): ScoreGroup[] {
  const firsts = results.filter(({ rank }, at) => rank === at + 1);
  return firsts.map(({ score, rank }, at) => {
    const through = at + 1 < firsts.length ? firsts[at + 1].rank - 1 : total;
    const ids = results.slice(rank - 1, through).map(({ id }) => id);
    return { score, rank, better: rank - 1, equal: through - rank + 1, worse: eligible - through, ids };
  });
}

function cutWarnings(summaries: WatchSummary[]): Problem[] {
  const cut = summaries.filter((summary) => summary.cut);
  if (cut.length === 0) return [];
  const others = cut.length > 1 ? ` and ${cut.length - 1} more` : '';
  return [
    {
      code: 'tie-cut',
      message: `The tie at the last place is too wide to follow for ${quoted(cut[0].profile.id)}${others}. Who entered or left is told only of its first ids.`,
      remedy: 'Ask for more in the request, or page through the tie with "top".',
    },
  ];
}
