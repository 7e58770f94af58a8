/** `top --all`: ranks the candidates for every request, and keeps those rankings standing. */
import type { Problem } from '../../model/errors.js';
import type { OnProgress } from '../../model/progress.js';
import { compareText, counted } from '../../model/text.js';
import type { Ranked } from '../../search/measure.js';
import { wholeNumber } from '../options.js';
import { type Among, type ScopeOptions, scopeOf } from '../ranking/scope.js';
import type { Session } from '../session.js';
import { type Answer, answerAll } from './parallel.js';
import { prepare, type QueryOptions, queryOf, TIE_KEPT } from './query.js';
import { seenNow } from './watch.js';
import { queryKey, type WatchQuery, watchesChange, watchesOf } from './watches.js';

export interface TopAllOptions extends QueryOptions, ScopeOptions {
  /** By default one for each core, as far as memory allows and the work is worth it. */
  threads?: number;
  onProgress?: OnProgress;
}

export interface TopAllResult {
  measure: string;
  weights: string;
  among: Among;
  k: number;
  /** By id. `cut` means that the tie at the last place goes on past the results. */
  requests: { profile: { id: string; label?: string }; results: Ranked[]; total: number; cut: boolean }[];
  /** How many threads answered. */
  threads: number;
  version: number;
  revision: number;
  warnings: Problem[];
}

export async function topAll(session: Session, options: TopAllOptions = {}): Promise<TopAllResult> {
  const threads = options.threads === undefined ? undefined : wholeNumber('threads', options.threads, 1);
  const { query, result } = await session.read(async (snapshot) => {
    const query = await queryOf(snapshot, options);
    const prepared = await prepare(snapshot, query);
    const { pools, among, warnings } = scopeOf(await snapshot.population(), 'requested', { among: options.among });
    const ids = pools
      .flatMap(({ parts }) => parts)
      .flatMap(({ segment, dead }) =>
        Array.from({ length: segment.size }, (_, row) => (dead.has(row) ? [] : segment.id(row))).flat(),
      )
      .sort(compareText);
    const done = await answerAll(snapshot, query, ids, { threads, onProgress: options.onProgress });
    const requests = done.answers.flatMap(({ profile, ranking }) =>
      ranking
        ? { profile, results: ranking.results, total: ranking.total, cut: ranking.results.length < ranking.total }
        : [],
    );
    const result: TopAllResult = {
      measure: prepared.measure.name,
      weights: prepared.weights,
      among,
      k: query.k,
      requests,
      threads: done.threads,
      version: snapshot.head.version,
      revision: snapshot.head.revision,
      warnings: [...warnings, ...prepared.warnings, ...problemsOf(done.answers), ...cutWarning(requests)],
    };
    return { query, result };
  });
  await keepStanding(session, query, result);
  return result;
}

/** A watch that was set by name stays as it is, and so does the record of who was seen where the query is the same. */
function keepStanding(session: Session, query: WatchQuery, { requests }: TopAllResult): Promise<void> {
  return session.update(async (snapshot) => {
    const population = await snapshot.population();
    const watches = new Map((await watchesOf(snapshot)).map((watch) => [watch.id, watch]));
    const key = queryKey(query);
    let changed = false;
    for (const { profile, results } of requests) {
      const { id } = profile;
      const old = watches.get(id);
      if (old && (!old.bulk || queryKey(old.query) === key)) continue;
      // Someone may have been erased since the ranking was made.
      if (!population.requested.locate(id) && !population.occupations.locate(id)) continue;
      const stored = results.filter((result) => population.given.locate(result.id));
      watches.set(id, seenNow({ id, query, bulk: true }, { results: stored }));
      changed = true;
    }
    return { change: changed ? watchesChange([...watches.values()]) : undefined, result: undefined };
  });
}

function problemsOf(answers: Answer[]): Problem[] {
  return answers.flatMap(({ profile, problems }) => problems.map((problem) => ({ ...problem, id: profile.id })));
}

function cutWarning(requests: TopAllResult['requests']): Problem[] {
  const count = requests.filter(({ cut }) => cut).length;
  if (count === 0) return [];
  const message = `For ${counted(count, 'request')} the tie at the last place is cut, ${TIE_KEPT} past k.`;
  return [{ code: 'tie-cut', message, remedy: 'Page through such a tie with "top" and the id of the request.' }];
}
