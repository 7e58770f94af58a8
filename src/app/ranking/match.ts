import { close } from '../../matching/closed.js';
import type { Explanation } from '../../matching/explain.js';
import { formatFraction, toNumber } from '../../matching/fraction.js';
import type { FuzzyExplanation } from '../../matching/fuzzy/explain.js';
import type { MaxentExplanation } from '../../matching/maxent/explain.js';
import { overlap, weigh } from '../../matching/overlap.js';
import type { Problem } from '../../model/errors.js';
import { findProfile, type ProfileRef } from '../profiles/find.js';
import type { Session } from '../session.js';
import { loadMeasure, type MeasureOptions } from './measures.js';

/** `fuzzy` and `maxent` add fields of their own. */
type EdgeFields = Partial<Omit<FuzzyExplanation & MaxentExplanation, keyof Explanation | 'warnings'>>;

export interface MatchResult extends Explanation, EdgeFields {
  given: { id: string; label?: string };
  requested: { id: string; label?: string };
  measure: string;
  weights: string;
  score: number;
  /** The score as a fraction, where it is one. */
  exact?: string;
  /** Whatever the measure: how much of the request is met, and how much of the candidate is asked for. */
  fit: number;
  inverse: number;
  warnings: Problem[];
}

export function match(
  session: Session,
  givenRef: ProfileRef,
  requestedRef: ProfileRef,
  options: MeasureOptions = {},
): Promise<MatchResult> {
  return session.read(async (snapshot) => {
    const found = [
      await findProfile(snapshot, givenRef, 'given'),
      await findProfile(snapshot, requestedRef, 'requested'),
    ];
    const [given, requested] = found.map(({ profile }) => profile);
    const { measure, weights } = await loadMeasure(snapshot, options);
    const score = measure.score(given, requested);
    const [f, g] = [given, requested].map((profile) => weigh(weights, close(weights.lattice, profile)));
    const { fit, inverse } = overlap(weights, f, g);
    const explanation: Explanation & { warnings?: Problem[] } = measure.explain(given, requested);
    return {
      given: { id: given.id, label: given.label },
      requested: { id: requested.id, label: requested.label },
      measure: measure.name,
      weights: weights.name,
      score: score.value,
      exact: score.exact && !score.squared ? formatFraction(score.exact) : undefined,
      fit: toNumber(fit),
      inverse: toNumber(inverse),
      ...explanation,
      warnings: [...found.flatMap(({ warnings }) => warnings), ...(explanation.warnings ?? [])],
    };
  });
}
