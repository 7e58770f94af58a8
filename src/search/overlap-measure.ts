/** `fit`, `inverse` and `balanced` as measures. */
import { cellsAt } from '../lattice/filter.js';
import { close, requestedMass } from '../matching/closed.js';
import { explain } from '../matching/explain.js';
import { type OverlapMeasure, overlapScore, weigh } from '../matching/overlap.js';
import type { Weights } from '../matching/weights.js';
import type { Profile } from '../model/profile.js';
import type { Measure, Scorer } from './measure.js';
import { rankByBounds } from './rank-by-bounds.js';

export function overlapMeasure(name: OverlapMeasure, weights: Weights): Measure {
  const { lattice } = weights;
  const weighed = (profile: Profile) => weigh(weights, close(lattice, profile));
  const score = (given: Profile, requested: Profile) => overlapScore(name, weights, weighed(given), weighed(requested));

  function scorer(anchor: Profile): Scorer {
    const own = weighed(anchor);
    const requested = anchor.kind === 'requested';
    const masses = Array.from(own.filter.concepts, (concept) =>
      requested ? requestedMass(weights, own, concept) : weights.mass(concept, cellsAt(own.filter, concept)),
    );
    const total = masses.reduce((sum, mass) => sum + mass, 0);
    return {
      bounds({ segment, index }) {
        const shares = new Float64Array(segment.size);
        for (const [at, concept] of own.filter.concepts.entries()) index.addTo(shares, concept, masses[at] / total);
        if (requested && name === 'fit') return shares;
        return shares.map((share) => (requested && name === 'balanced' ? Math.sqrt(share) : Math.sign(share)));
      },
      score: (other) =>
        requested ? overlapScore(name, weights, weighed(other), own) : overlapScore(name, weights, own, weighed(other)),
    };
  }

  return {
    name,
    score,
    explain: (given, requested) => explain(weights, weighed(given), weighed(requested), score(given, requested).value),
    scorer,
    rank: (query) => rankByBounds(lattice, scorer(query.anchor), query),
  };
}
