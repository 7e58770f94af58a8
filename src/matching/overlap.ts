/** The measures that depend only on the weight that two filters share. */
import type { Closed } from './closed.js';
import { type Fraction, ZERO } from './fraction.js';
import { exactScore, type Score } from './score.js';
import type { Weights } from './weights.js';

export const OVERLAP_MEASURES = ['fit', 'inverse', 'balanced'] as const;
export type OverlapMeasure = (typeof OVERLAP_MEASURES)[number];

/** A closed profile with its total weight, which is worth keeping while it meets many others. */
export interface Weighed extends Closed {
  /** With importances, times `scale`. */
  total: bigint;
}

export function weigh(weights: Weights, closed: Closed): Weighed {
  const total = closed.layers.reduce((sum, layer) => sum + layer.exactStep * weights.exactTotal(layer.filter), 0n);
  return { ...closed, total };
}

/** `fit` and `inverse`. Importances apply in both, to the concepts of the request. */
export function overlap(weights: Weights, given: Weighed, requested: Weighed): Record<'fit' | 'inverse', Fraction> {
  let shared = 0n;
  let plain = 0n;
  for (const layer of requested.layers) {
    plain = weights.exactOverlap(given.filter, layer.filter);
    shared += layer.exactStep * plain;
  }
  if (shared === 0n) return { fit: ZERO, inverse: ZERO };
  const surplus = (given.total / given.scale - plain) * requested.scale;
  return { fit: { num: shared, den: requested.total }, inverse: { num: shared, den: shared + surplus } };
}

export function overlapScore(measure: OverlapMeasure, weights: Weights, given: Weighed, requested: Weighed): Score {
  const { fit, inverse } = overlap(weights, given, requested);
  if (measure === 'balanced') return exactScore({ num: fit.num * inverse.num, den: fit.den * inverse.den }, true);
  return exactScore(measure === 'fit' ? fit : inverse);
}
