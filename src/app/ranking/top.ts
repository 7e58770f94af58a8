import type { Problem } from '../../model/errors.js';
import type { Kind } from '../../model/profile.js';
import type { Ranked } from '../../search/measure.js';
import { numberBetween, oneOf, wholeNumber } from '../options.js';
import { findProfile, type ProfileRef } from '../profiles/find.js';
import type { Session } from '../session.js';
import { loadMeasure, type MeasureOptions } from './measures.js';
import { type Among, checkRankable, otherKind, type ScopeOptions, scopeOf } from './scope.js';

/** Without a limit, a page ends this far into a tie at the k-th place. */
const TIE_SHOWN = 1000;

export interface TopOptions extends MeasureOptions, ScopeOptions {
  /** 10 by default. Ties at the k-th place are all in the answer. */
  k?: number;
  /** The lowest score to include. A score of 0 is included only with 0 here. */
  min?: number;
  limit?: number;
  offset?: number;
  /** `cypher` ranks inside Neo4j, by `fit` only, with the same answers. */
  engine?: 'index' | 'cypher';
}

export interface TopResult {
  profile: { id: string; kind: Kind; label?: string };
  measure: string;
  weights: string;
  among: Among;
  k: number;
  offset: number;
  /** One page, by score and then id. */
  results: Ranked[];
  /** The size of the whole answer. */
  total: number;
  version: number;
  revision: number;
  warnings: Problem[];
}

export async function top(session: Session, ref: ProfileRef, options: TopOptions = {}): Promise<TopResult> {
  const cypher =
    oneOf('engine', options.engine, ['index', 'cypher']) === 'cypher' &&
    (await import('../graph/engine.js')).cypherEngine(session, options.measure);
  return session.read(async (snapshot) => {
    const k = wholeNumber('k', options.k, 10);
    const offset = wholeNumber('offset', options.offset, 0, 0);
    const limit = wholeNumber('limit', options.limit, k + TIE_SHOWN, 0);
    const min = numberBetween('min', options.min, 0, 1);
    const found = await findProfile(snapshot, ref);
    const anchor = found.profile;
    checkRankable(anchor);
    const { pools, among, where, warnings } = scopeOf(await snapshot.population(), otherKind(anchor), options);
    const { measure, weights } = await loadMeasure(snapshot, options);
    const query = { anchor, pools, k, min, where, offset, limit };
    const ranking = cypher ? await cypher(snapshot, measure, weights, query) : measure.rank(query);
    const { results, total } = ranking;
    if (options.limit === undefined && offset + results.length < total) {
      const message = `With ties the answer has ${total.toLocaleString('en')} profiles; this page has ${results.length}.`;
      warnings.push({ code: 'answer-paged', message, remedy: 'Use --offset and --limit for the rest.' });
    }
    const { version, revision } = snapshot.head;
    return {
      profile: { id: anchor.id, kind: anchor.kind, label: anchor.label },
      measure: measure.name,
      weights: weights.name,
      among,
      k,
      offset,
      results,
      total,
      version,
      revision,
      warnings: [...found.warnings, ...warnings, ...(ranking.warnings ?? [])],
    };
  });
}
