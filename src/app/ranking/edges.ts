/** Loads `maxent` with its options. */
import { EDGE_MODES, type EdgeMode } from '../../matching/maxent/fit.js';
import type { Weights } from '../../matching/weights.js';
import { maxentMeasure } from '../../search/edges/maxent.js';
import type { Measure } from '../../search/measure.js';
import { numberBetween, oneOf, wholeNumber } from '../options.js';

export interface EdgeOptions {
  /** For `maxent`: whether a degree is a lower bound (the default) or exact. */
  edges?: EdgeMode;
  /** For `maxent`: how many extra edges away from the request its model reaches. 1 by default. */
  hops?: number;
  /** For `top` with `maxent`: how many of the best by `fuzzy` are scored. */
  rerank?: number;
}

const MOST_HOPS = 10;

export async function loadMaxent(weights: Weights, options: EdgeOptions): Promise<Measure> {
  const mode = oneOf('edges', options.edges, EDGE_MODES) ?? 'lower';
  const hops = wholeNumber('hops', numberBetween('hops', options.hops, 0, MOST_HOPS), 1, 0);
  const rerank = options.rerank === undefined ? undefined : wholeNumber('rerank', options.rerank, 1);
  const support = mode === 'exact' ? await (await import('../../search/edges/support.js')).loadSupport() : undefined;
  return maxentMeasure(weights, { mode, hops, rerank, support });
}
