/** `related`: the geometric mean of both sides, with partial credit for similar skills. */
import type { Relatedness } from '../../matching/related.js';
import { explainRelated } from '../../matching/related-explain.js';
import { roundedScore } from '../../matching/score.js';
import type { Problem } from '../../model/errors.js';
import type { Profile } from '../../model/profile.js';
import type { Measure, Scorer } from '../measure.js';
import { rankByBounds } from '../rank-by-bounds.js';
import { relatedSides, sidesNote } from './sides.js';

const ONE_SIDED: Problem = {
  code: 'one-sided-match',
  message: 'The candidate meets requirements, but nothing that they state is asked for or similar to what is.',
  remedy: '"related" needs both sides, and is 0 here. "fit" looks at the request alone.',
};

/** `warnings` go with every answer. */
export function relatedMeasure(relatedness: Relatedness, warnings: Problem[] = []): Measure {
  function scorer(anchor: Profile): Scorer {
    const sides = relatedSides(relatedness, anchor);
    return {
      bounds(part) {
        const [a, b] = sides.bounds(part);
        for (let row = 0; row < a.length; row++) a[row] = Math.sqrt(a[row] * b[row]);
        return a;
      },
      score(other) {
        const [a, b] = sides.of(other);
        return roundedScore(Math.sqrt(a * b));
      },
    };
  }
  const score = (given: Profile, requested: Profile) => scorer(requested).score(given);
  return {
    name: 'related',
    score,
    explain(given, requested) {
      const [met, asked] = relatedSides(relatedness, requested).of(given);
      return {
        ...explainRelated(relatedness, given, requested, score(given, requested).value),
        sides: { met, asked },
        notes: [sidesNote(met, asked)],
        warnings: met > 0 && asked === 0 ? [...warnings, ONE_SIDED] : warnings,
      };
    },
    scorer,
    rank: (query) => ({ ...rankByBounds(relatedness.weights.lattice, scorer(query.anchor), query), warnings }),
  };
}
