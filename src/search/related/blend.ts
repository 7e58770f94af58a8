/** A learned measure: the two sides of `related` or `balanced` in learned shares, corrected for hubs. */
import { close } from '../../matching/closed.js';
import { type Explanation, explain } from '../../matching/explain.js';
import { toNumber } from '../../matching/fraction.js';
import { overlap, type Weighed, weigh } from '../../matching/overlap.js';
import { explainRelated } from '../../matching/related-explain.js';
import { roundedScore } from '../../matching/score.js';
import type { Weights } from '../../matching/weights.js';
import type { Problem } from '../../model/errors.js';
import type { Profile } from '../../model/profile.js';
import type { Similarities } from '../../similarity/similarities.js';
import type { Measure, Scorer } from '../measure.js';
import { overlapMeasure } from '../overlap-measure.js';
import { rankByBounds } from '../rank-by-bounds.js';
import { type Hubs, requestKey } from './hubs.js';
import { relatedSides, type Sides, sidesNote } from './sides.js';

export interface Blend {
  /** The share of the candidate's side, from 0 to 1. */
  inverseShare: number;
  /** Each degree of similarity is raised to this power. */
  similarityPower: number;
  /** 0 leaves hubs alone. */
  hubStrength: number;
  /** The hub score that changes nothing. */
  typicalHub: number;
}

/** Added to each side, so that one side at 0 does not hide the other. */
export const SMOOTHING = 0.05;
/** The hub correction multiplies the odds of a score by at most this, which keeps the bounds of top-k useful. */
export const MOST_LIFT = 3;

/** From 0, where both sides are 0, to 1, where both are 1. It rises with each. */
export function blended(met: number, asked: number, inverseShare: number): number {
  if (met === asked) return met;
  return (met + SMOOTHING) * ((asked + SMOOTHING) / (met + SMOOTHING)) ** inverseShare - SMOOTHING;
}

/** What the odds of a score are multiplied by. */
export function hubLift(hub: number, { hubStrength, typicalHub }: Pick<Blend, 'hubStrength' | 'typicalHub'>): number {
  return Math.min(MOST_LIFT, ((typicalHub + SMOOTHING) / (hub + SMOOTHING)) ** hubStrength);
}

export function lifted(score: number, lift: number): number {
  return (score * lift) / (score * lift + 1 - score);
}

export interface BlendParts {
  weights: Weights;
  /** Without them, the sides are `fit` and `inverse`. */
  similarities?: Similarities;
  hubs?: Hubs;
  warnings?: Problem[];
}

export function blendMeasure(
  name: string,
  blend: Blend,
  { weights, similarities, warnings, ...parts }: BlendParts,
): Measure {
  const { lattice } = weights;
  const hubs = blend.hubStrength > 0 ? parts.hubs : undefined;
  const relatedness = similarities && { weights, similarities, power: blend.similarityPower };
  const sidesOf = relatedness ? (anchor: Profile) => relatedSides(relatedness, anchor) : overlapSides(weights);

  function scorer(anchor: Profile): Scorer {
    const sides = sidesOf(anchor);
    const ownHub = anchor.kind === 'given' ? hubs?.(anchor) : undefined;
    const ownKey = requestKey({ weights }, anchor);
    const hubWith = (other: Profile) => (ownHub ? ownHub(requestKey({ weights }, other)) : hubs?.(other)(ownKey));
    const mostLift = hubs ? hubLift(0, blend) : 1;
    return {
      bounds(part) {
        const [a, b] = sides.bounds(part);
        for (let row = 0; row < a.length; row++) {
          // The smoothing is subtracted again, which costs a small score some of its digits.
          const bound = blended(Math.min(1, a[row]), Math.min(1, b[row]), blend.inverseShare);
          a[row] = a[row] + b[row] > 0 ? lifted(Math.min(1, bound + 1e-15), mostLift) : 0;
        }
        return a;
      },
      score(other) {
        const plain = Math.max(0, blended(...sides.of(other), blend.inverseShare));
        const hub = plain > 0 ? hubWith(other) : undefined;
        return roundedScore(hub === undefined ? plain : lifted(plain, hubLift(hub, blend)));
      },
    };
  }
  const score = (given: Profile, requested: Profile) => scorer(requested).score(given);

  function explainPair(given: Profile, requested: Profile): Explanation & { warnings?: Problem[]; notes: string[] } {
    const { value } = score(given, requested);
    const [met, asked] = sidesOf(requested).of(given);
    const hub = hubs?.(given)(requestKey({ weights }, requested));
    return {
      ...(relatedness
        ? explainRelated(relatedness, given, requested, value)
        : explain(weights, close(lattice, given), close(lattice, requested), value)),
      sides: { met, asked },
      hub: hub === undefined ? undefined : { score: hub, typical: blend.typicalHub, lift: hubLift(hub, blend) },
      notes: [sidesNote(met, asked), ...(hub === undefined ? [] : [hubNote(hub, blend)])],
      warnings,
    };
  }

  return {
    name,
    score,
    explain: explainPair,
    scorer,
    rank: (query) => ({ ...rankByBounds(lattice, scorer(query.anchor), query), warnings }),
  };
}

function hubNote(hub: number, blend: Blend): string {
  const [own, typical, lift] = [hub, blend.typicalHub, hubLift(hub, blend)].map((value) => value.toFixed(2));
  return `The candidate's best scores for other jobs average ${own} (typically ${typical}), which multiplies the odds of this score by ${lift}.`;
}

function overlapSides(weights: Weights): (anchor: Profile) => Sides {
  const known = new WeakMap<Profile, Weighed>();
  const weighed = (profile: Profile) => {
    const found = known.get(profile) ?? weigh(weights, close(weights.lattice, profile));
    known.set(profile, found);
    return found;
  };
  const measures = [overlapMeasure('fit', weights), overlapMeasure('inverse', weights)];
  return (anchor) => ({
    of(other) {
      const [given, requested] = anchor.kind === 'given' ? [anchor, other] : [other, anchor];
      const { fit, inverse } = overlap(weights, weighed(given), weighed(requested));
      return [toNumber(fit), toNumber(inverse)];
    },
    bounds: (part) => [measures[0].scorer(anchor).bounds(part), measures[1].scorer(anchor).bounds(part)],
  });
}
