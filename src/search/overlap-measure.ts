/** `fit`, `inverse` and `balanced` as measures. */
import { close } from '../matching/closed.js';
import { explain } from '../matching/explain.js';
import { type OverlapMeasure, overlapScore, weigh } from '../matching/overlap.js';
import type { Weights } from '../matching/weights.js';
import type { Profile } from '../model/profile.js';
import type { Measure } from './measure.js';
import { OverlapScorer } from './overlap/scoring.js';
import { rankByIndex } from './rank-by-index.js';

export function overlapMeasure(name: OverlapMeasure, weights: Weights): Measure {
  const { lattice } = weights;
  const weighed = (profile: Profile) => weigh(weights, close(lattice, profile));
  const score = (given: Profile, requested: Profile) => overlapScore(name, weights, weighed(given), weighed(requested));
  const scorer = (anchor: Profile) => new OverlapScorer(name, weights, anchor);
  return {
    name,
    score,
    explain: (given, requested) => explain(weights, weighed(given), weighed(requested), score(given, requested).value),
    scorer,
    rank(query) {
      const own = scorer(query.anchor);
      return rankByIndex(lattice, query, (part) => ({ score: own.entryScorer(part), bounding: own.bounding(part) }));
    },
  };
}
