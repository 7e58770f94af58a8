/** A measure with two sides: how much of the request is met, and how much of the candidate is asked for. */
import { Anchor, type Relatedness } from '../../matching/related.js';
import type { Profile } from '../../model/profile.js';
import type { Part } from '../pool.js';
import { postingsOf, scalesOf } from './postings.js';

export interface Sides {
  /** The request's side, then the candidate's. */
  of(other: Profile): [number, number];
  /** For each row, numbers that the two do not exceed by more than rounding. The caller may change them. */
  bounds(part: Part): [Float64Array, Float64Array];
}

export function relatedSides(relatedness: Relatedness, profile: Profile): Sides {
  const { weights } = relatedness;
  const anchor = new Anchor(relatedness, profile);
  const { concepts, importances } = anchor.stated;
  const masses = concepts.map((concept, at) => weights.values[concept] * (importances?.[at] ?? 1));
  const total = masses.reduce((sum, mass) => sum + mass, 0) || 1;
  return {
    of: (other) => anchor.shares(other),
    // The row's side is summed as it is. The anchor's takes the sum of the credits where the score takes the highest.
    bounds({ segment }) {
      const { starts, rows } = postingsOf(segment);
      const [own, theirs] = [new Float64Array(segment.size), new Float64Array(segment.size)];
      const { touched, gives } = anchor;
      for (let place = 1; place <= touched.length; place++) {
        const concept = touched[place - 1];
        const [start, end] = [starts[concept], starts[concept + 1]];
        if (start === end) continue;
        const gain = anchor.gain(place, masses) / total;
        const credited = weights.values[concept] * gives[place];
        for (let at = start; at < end; at++) {
          own[rows[at]] += gain;
          theirs[rows[at]] += credited;
        }
      }
      const scales = scalesOf(segment, weights);
      for (let row = 0; row < own.length; row++) {
        own[row] = Math.min(1, own[row]);
        theirs[row] = Math.min(1, theirs[row] * scales[row]);
      }
      return profile.kind === 'requested' ? [own, theirs] : [theirs, own];
    },
  };
}

export function sidesNote(met: number, asked: number): string {
  const percent = (share: number) => `${(100 * share).toFixed(1)}%`;
  return `By weight, ${percent(met)} of the request is met, and ${percent(asked)} of what the candidate has is asked for.`;
}
