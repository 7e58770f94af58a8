/** `rank`: where one candidate stands for one request, and why not higher. */
import type { Condition } from '../../matching/conditions.js';
import type { Requirement } from '../../matching/explain.js';
import { reaches, type Score } from '../../matching/score.js';
import type { Problem } from '../../model/errors.js';
import type { Profile } from '../../model/profile.js';
import { counted, listed } from '../../model/text.js';
import type { Where } from '../../profiles/segment.js';
import { countEligible } from '../../search/eligible.js';
import { SLACK } from '../../search/leaders.js';
import { findProfile, type ProfileRef } from '../profiles/find.js';
import { checkRankable } from '../ranking/scope.js';
import type { Session } from '../session.js';
import { type Prepared, prepare, type QueryOptions, queryOf } from './query.js';

export interface RankResult {
  given: { id: string; label?: string };
  requested: { id: string; label?: string };
  measure: string;
  weights: string;
  score: number;
  /** One more than `better`. Null for someone whom a condition or `where` leaves out. */
  rank: number | null;
  /** Among the stored, eligible candidates, who may include this one. They add up to `total`. */
  better: number;
  equal: number;
  worse: number;
  total: number;
  k: number;
  inTop: boolean;
  /** The score at the k-th place, if that many qualify. */
  cutoff?: number;
  /** Why they are not in the top k. */
  reasons: { code: 'condition' | 'where' | 'no-score' | 'below-min' | 'outscored'; text: string }[];
  missing: Requirement[];
  conditions: Condition[];
  warnings: Problem[];
}

export function rank(
  session: Session,
  givenRef: ProfileRef,
  requestedRef: ProfileRef,
  options: QueryOptions = {},
): Promise<RankResult> {
  return session.read(async (snapshot) => {
    const found = [
      await findProfile(snapshot, givenRef, 'given'),
      await findProfile(snapshot, requestedRef, 'requested'),
    ];
    const [given, requested] = found.map(({ profile }) => profile);
    checkRankable(requested);
    const query = await queryOf(snapshot, options);
    const { k, min } = query;
    const prepared = await prepare(snapshot, query);
    const { measure, scope } = prepared;
    const score = measure.score(given, requested);
    const { missing, conditions } = measure.explain(given, requested);
    const total = countEligible(await snapshot.lattice(), requested, scope.pools, scope.where);
    const { better, equal } = countsAgainst(prepared, requested, score, k, total);
    const kth = prepared.rank(requested, { offset: k - 1, limit: 1 });
    const cutoff = kth.results.at(0)?.score;

    const reasons = exclusions(given, conditions, scope.where);
    const ranked = reasons.length === 0;
    if (min === undefined && score.value === 0) reasons.push({ code: 'no-score', text: 'Scores 0 for this request.' });
    else if (min !== undefined && !reaches(score, min))
      reasons.push({ code: 'below-min', text: `Scores less than ${min}.` });
    if (better >= k) reasons.push({ code: 'outscored', text: outscored(better, k, score.value, cutoff) });
    return {
      given: { id: given.id, label: given.label },
      requested: { id: requested.id, label: requested.label },
      measure: measure.name,
      weights: prepared.weights,
      score: score.value,
      rank: ranked ? better + 1 : null,
      better,
      equal,
      worse: total - better - equal,
      total,
      k,
      inTop: reasons.length === 0,
      cutoff,
      reasons,
      missing,
      conditions,
      warnings: [...found.flatMap(({ warnings }) => warnings), ...prepared.warnings, ...(kth.warnings ?? [])],
    };
  });
}

function countsAgainst({ measure, scope }: Prepared, anchor: Profile, against: Score, k: number, total: number) {
  const min = against.value > 0 ? against.value / SLACK : undefined;
  const { counts } = measure.rank({ ...scope, anchor, against, min, k, offset: 0, limit: 0 });
  if (!counts) throw new Error(`The measure ${measure.name} does not count against a score.`);
  return against.value > 0 ? counts : { better: counts.better, equal: total - counts.better };
}

function exclusions({ attributes = {} }: Profile, conditions: Condition[], where?: Where): RankResult['reasons'] {
  const unmatched = [...(where ?? [])].filter(
    ([key, values]) => !(Object.hasOwn(attributes, key) && values.includes(attributes[key])),
  );
  return [
    ...conditions
      .filter(({ met }) => !met)
      .map(({ text }) => ({ code: 'condition' as const, text: `Fails a condition: ${text}.` })),
    ...unmatched.map(([key, values]) => ({
      code: 'where' as const,
      text: `The attribute ${key} is not ${values.length > 1 ? 'one of ' : ''}${listed(values)}.`,
    })),
  ];
}

function outscored(better: number, k: number, score: number, cutoff?: number): string {
  const higher = `${counted(better, 'candidate scores', 'candidates score')} higher.`;
  if (cutoff === undefined) return higher;
  return `${higher} The score at place ${k} is ${Number(cutoff.toPrecision(3))}, which is ${Number((cutoff - score).toPrecision(3))} more.`;
}
