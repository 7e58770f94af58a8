/** A query that is kept, and asked of one request after another. */
import type { Problem } from '../../model/errors.js';
import type { Profile } from '../../model/profile.js';
import type { Measure, Ranking, RankQuery } from '../../search/measure.js';
import { numberBetween, usageError, wholeNumber } from '../options.js';
import { loadMeasure, type MeasureOptions } from '../ranking/measures.js';
import { type ScopeOptions, scopeOf } from '../ranking/scope.js';
import type { Snapshot } from '../snapshot.js';
import type { WatchQuery } from './watches.js';

/** A standing result ends this far into a tie at the k-th place. */
export const TIE_KEPT = 100;

export interface QueryOptions extends MeasureOptions, Pick<ScopeOptions, 'where'> {
  /** 10 by default. */
  k?: number;
  min?: number;
}

export interface Prepared {
  measure: Measure;
  weights: string;
  scope: Pick<RankQuery, 'pools' | 'where'>;
  warnings: Problem[];
  rank(request: Profile, page?: { offset: number; limit: number }): Ranking;
}

/** Checks the options, and keeps those that define a ranking. */
export async function queryOf(snapshot: Snapshot, options: QueryOptions): Promise<WatchQuery> {
  const k = wholeNumber('k', options.k, 10);
  if (k === Infinity) throw usageError('A standing result needs a finite k.', 'Use "top" for the whole ranking.');
  const { where } = scopeOf(await snapshot.population(), 'given', options);
  const pairs = where && [...where].flatMap(([key, values]) => values.map((value) => `${key}=${value}`)).sort();
  const { measure, weights, edges, hops, rerank } = options;
  return { k, min: numberBetween('min', options.min, 0, 1), measure, weights, edges, hops, rerank, where: pairs };
}

export async function prepare(snapshot: Snapshot, query: WatchQuery): Promise<Prepared> {
  const { pools, where, warnings } = scopeOf(await snapshot.population(), 'given', query);
  const { measure, weights } = await loadMeasure(snapshot, query);
  const { k, min } = query;
  return {
    measure,
    weights: weights.name,
    scope: { pools, where },
    warnings,
    rank: (anchor, page = { offset: 0, limit: k + TIE_KEPT }) =>
      measure.rank({ anchor, pools, where, k, min, ...page }),
  };
}
