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
import { conditionsOf, hasBit, selectionOf } from '../eligible.js';
import { Leaders, SLACK, scoredAs } from '../leaders.js';
import type { Measure, Ranking, RankQuery, Scorer } from '../measure.js';
import { rankByBounds } from '../rank-by-bounds.js';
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
    const parts = query.pools.flatMap((pool) => pool.parts).filter(({ segment, dead }) => segment.size > dead.size);
    const { clauses, rest } = conditionsOf(lattice, query.anchor);
    const leaders = new Leaders(
      query,
      parts.map(({ segment }) => segment),
    );
    for (const [position, part] of parts.entries()) {
      const { segment, index, dead } = part;
      const { starts, rows } = index.entries;
      const selection = query.where && selectionOf(part, query.where);
      const { terms, amounts, credit } = sharedBound(weights, layers, part);
      const boundOf = scoreBound(weights, layers, asked, part, balanced);
      const total = amounts.reduce((sum, amount) => sum + amount, 0);
      // As a share of the amounts. The balanced form is at most the root of the plain one.
      const floor = () =>
        total && Math.max(0, Math.min(1, ((leaders.floor ** (balanced ? 2 : 1) * asked) / SLACK - credit) / total));
      const offer = (entry: number, sum: number): number => {
        const first = rows[starts[entry]];
        if (boundOf(sum + credit, first) < leaders.floor) return floor();
        const exact = value(segment.nodes(first));
        if (exact < leaders.floor || (rest && !rest(segment, first))) return floor();
        const scored = scoredAs(roundedScore(exact));
        for (const row of rows.subarray(starts[entry], starts[entry + 1])) {
          if (!dead.has(row) && (!selection || hasBit(selection.rows, row))) leaders.add(scored, position, row);
        }
        return floor();
      };
      index.postings.search({
        terms,
        amounts,
        factor: 1,
        rooted: false,
        clauses,
        allowed: selection?.entries,
        floor: floor(),
        offer,
      });
    }
    return leaders.ranking();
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
