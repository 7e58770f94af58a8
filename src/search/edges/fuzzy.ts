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
import type { Node, Profile } from '../../model/profile.js';
import { SLACK, scoredAs } from '../leaders.js';
import type { Measure, Ranking, RankQuery, Scorer } from '../measure.js';
import { rankByBounds } from '../rank-by-bounds.js';
import { rankByIndex } from '../rank-by-index.js';
import { boundsForCandidate, boundsForRequest, scoreBound, sharedBound } from './fuzzy-bounds.js';

export function fuzzyMeasure(name: 'fuzzy' | 'fuzzy-balanced', weights: Weights): Measure {
  const { lattice } = weights;
  const balanced = name === 'fuzzy-balanced';

  function requestSide(request: Profile) {
    const layers = gradedLayers(lattice, request);
    const asked = askedWeight(weights, layers);
    const value = (nodes: Node[]) => {
      const grades = gradesOf(lattice, nodes);
      return fuzzyValue(weights, grades, layers, asked, balanced ? sharedWeight(weights, listed(grades)) : undefined);
    };
    return { layers, asked, value };
  }

  function requestScorer(request: Profile): Scorer {
    const { layers, asked, value } = requestSide(request);
    return {
      bounds: (part) => boundsForRequest(weights, layers, asked, part, balanced),
      score: ({ nodes }) => roundedScore(value(nodes)),
    };
  }

  /** The index skips the candidates whose bound is too low, and the others are expanded. */
  function rankCandidates(query: RankQuery): Ranking {
    const { layers, asked, value } = requestSide(query.anchor);
    return rankByIndex(lattice, query, (part) => {
      const { terms, amounts, credit } = sharedBound(weights, layers, part);
      const boundOf = scoreBound(weights, layers, asked, part, balanced);
      const total = amounts.reduce((sum, amount) => sum + amount, 0);
      return {
        bounding: { terms, amounts, factor: 1, rooted: false },
        score(_, first, sum, least) {
          if (boundOf(sum + credit, first) < least) return undefined;
          const exact = value(part.segment.nodes(first));
          return exact < least ? undefined : scoredAs(roundedScore(exact));
        },
        // As a share of the amounts. The balanced form is at most the root of the plain one.
        floor: (least) =>
          total && Math.max(0, Math.min(1, ((least ** (balanced ? 2 : 1) * asked) / SLACK - credit) / total)),
      };
    });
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
    rank: (query) =>
      query.anchor.kind === 'requested' ? rankCandidates(query) : rankByBounds(lattice, scorer(query.anchor), query),
  };
}
