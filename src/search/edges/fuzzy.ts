/** `fuzzy` and `fuzzy-balanced` as measures. */
import { explainFuzzy } from '../../matching/fuzzy/explain.js';
import {
  askedWeight,
  fuzzyValue,
  gradedLayers,
  gradesOf,
  kept,
  listed,
  sharedWeight,
} from '../../matching/fuzzy/graded.js';
import { roundedScore } from '../../matching/score.js';
import type { Weights } from '../../matching/weights.js';
import type { Profile } from '../../model/profile.js';
import type { Measure, Scorer } from '../measure.js';
import { rankByBounds } from '../rank-by-bounds.js';
import { boundsForCandidate, boundsForRequest } from './fuzzy-bounds.js';

export function fuzzyMeasure(name: 'fuzzy' | 'fuzzy-balanced', weights: Weights): Measure {
  const { lattice } = weights;
  const balanced = name === 'fuzzy-balanced';

  function requestScorer(request: Profile): Scorer {
    const layers = gradedLayers(lattice, request);
    const asked = askedWeight(weights, layers);
    return {
      bounds: (part) => boundsForRequest(weights, layers, asked, part, balanced),
      score(candidate) {
        const grades = gradesOf(lattice, candidate.nodes);
        const offered = balanced ? sharedWeight(weights, listed(grades)) : undefined;
        return roundedScore(fuzzyValue(weights, grades, layers, asked, offered));
      },
    };
  }

  function candidateScorer(candidate: Profile): Scorer {
    const fresh = gradesOf(lattice, candidate.nodes);
    const [grades, graded] = [kept(fresh), listed(fresh)];
    const offered = balanced ? sharedWeight(weights, graded) : undefined;
    return {
      bounds: (part) => boundsForCandidate(weights, graded, part, offered),
      score(request) {
        const layers = gradedLayers(lattice, request);
        return roundedScore(fuzzyValue(weights, grades, layers, askedWeight(weights, layers), offered));
      },
    };
  }

  const scorer = (anchor: Profile) => (anchor.kind === 'requested' ? requestScorer(anchor) : candidateScorer(anchor));
  const score = (given: Profile, requested: Profile) => requestScorer(requested).score(given);
  return {
    name,
    score,
    explain: (given, requested) => explainFuzzy(weights, given, requested, score(given, requested).value),
    scorer,
    rank: (query) => rankByBounds(lattice, scorer(query.anchor), query),
  };
}
