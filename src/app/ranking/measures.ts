/** Finds the measure that a call names. */
import { OVERLAP_MEASURES, type OverlapMeasure } from '../../matching/overlap.js';
import type { Weights } from '../../matching/weights.js';
import { LatticematchError } from '../../model/errors.js';
import { listed, quoted } from '../../model/text.js';
import type { Measure } from '../../search/measure.js';
import { overlapMeasure } from '../../search/overlap-measure.js';
import type { Snapshot } from '../snapshot.js';
import { loadWeights } from '../weights/sets.js';
import type { EdgeOptions } from './edges.js';

export interface MeasureOptions extends EdgeOptions {
  /** `fit` by default. */
  measure?: string;
  /** The active set by default. */
  weights?: string;
}

type Loader = (snapshot: Snapshot, weights: Weights, options: MeasureOptions) => Measure | Promise<Measure>;

const overlap = (name: OverlapMeasure): [string, Loader] => [name, (_, weights) => overlapMeasure(name, weights)];

const fuzzy = (name: 'fuzzy' | 'fuzzy-balanced'): [string, Loader] => [
  name,
  async (_, weights) => (await import('../../search/edges/fuzzy.js')).fuzzyMeasure(name, weights),
];

const BUILT_IN = new Map<string, Loader>([
  ...OVERLAP_MEASURES.map(overlap),
  ['related', async (snapshot, weights) => (await import('../learning/learned.js')).loadRelated(snapshot, weights)],
  fuzzy('fuzzy'),
  fuzzy('fuzzy-balanced'),
  ['maxent', async (_, weights, options) => (await import('./edges.js')).loadMaxent(weights, options)],
]);

export function builtInMeasure(name: string): Loader | undefined {
  return BUILT_IN.get(name);
}

export function measureNames(snapshot: Snapshot): string[] {
  return [...BUILT_IN.keys(), ...snapshot.list('measures/'), ...snapshot.list('learned/')];
}

export async function loadMeasure(
  snapshot: Snapshot,
  options: MeasureOptions,
): Promise<{ measure: Measure; weights: Weights }> {
  const name = options.measure ?? 'fit';
  if (snapshot.has(`learned/${name}`))
    return (await import('../learning/learned.js')).loadLearned(snapshot, name, options);
  const weights = await loadWeights(snapshot, options.weights);
  const load = BUILT_IN.get(name);
  if (load) return { measure: await load(snapshot, weights, options), weights };
  if (snapshot.has(`measures/${name}`))
    return { measure: await (await import('../mixes/load.js')).loadMix(snapshot, name, weights, options), weights };
  throw new LatticematchError('unknown-measure', `No measure is called ${quoted(String(name))}.`, {
    remedy: `Use one of ${listed(measureNames(snapshot), 20)}.`,
  });
}
