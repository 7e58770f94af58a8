/** The jobs about which advice is worth giving to one candidate. */
import { compareText } from '../../model/text.js';
import { wholeNumber } from '../options.js';
import { findProfile, type ProfileRef } from '../profiles/find.js';
import { loadMeasure } from '../ranking/measures.js';
import { checkRankable, scopeOf } from '../ranking/scope.js';
import type { Session } from '../session.js';

/** A job that fits less than this share as well as the best one is in another field. */
const SHARE_OF_BEST = 1 / 3;
const AT_LEAST = 3;

/** The best by `fit`. Unlike a ranking it ignores conditions, since a missing must-have can be learned. */
export function nearJobs(session: Session, ref: ProfileRef, options: { weights?: string; limit?: number } = {}) {
  return session.read(async (snapshot) => {
    const limit = wholeNumber('limit', options.limit, 60);
    const { profile } = await findProfile(snapshot, ref, 'given');
    checkRankable(profile);
    const scorer = (await loadMeasure(snapshot, { weights: options.weights })).measure.scorer(profile);
    const rows = scopeOf(await snapshot.population(), 'requested', {})
      .pools.flatMap(({ parts }) => parts)
      .flatMap((part) => Array.from(scorer.bounds(part), (bound, row) => ({ part, row, bound })))
      .filter(({ part, row }) => !part.dead.has(row))
      .sort((a, b) => b.bound - a.bound);
    const best: { id: string; score: number }[] = [];
    for (const { part, row, bound } of rows) {
      if (best.length === limit && bound < best[limit - 1].score) break;
      best.push({ id: part.segment.id(row), score: scorer.score(part.segment.profile(row)).value });
      best.sort((a, b) => b.score - a.score || compareText(a.id, b.id)).splice(limit);
    }
    return { jobs: best.filter(({ score }, at) => at < AT_LEAST || score >= best[0].score * SHARE_OF_BEST) };
  });
}
