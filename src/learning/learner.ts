/** Turns a fit into weights and a measure. */
import { type Holders, Weights } from '../matching/weights.js';
import type { Measure } from '../search/measure.js';
import { type Blend, blendMeasure } from '../search/related/blend.js';
import type { Hubs } from '../search/related/hubs.js';
import type { Similarities } from '../similarity/similarities.js';
import type { Example } from './examples.js';
import { featuresOf, groupOf } from './features.js';
import { fitSurface } from './fit.js';
import type { Pause } from './judgments.js';
import { probedSurface } from './probed-surface.js';
import { ratioSurface } from './ratio-surface.js';

export interface Setting {
  /** The name of a built-in measure. */
  base: string;
  prior: Weights;
  holders: Holders;
  measureWith(weights: Weights): Promise<Measure>;
  /** For `related`. */
  similarities?: Similarities;
  hubs?: Hubs;
}

export interface Learned {
  weights: Weights;
  /** The concepts that the judged profiles hold. All others keep their prior weight. */
  judged: number[];
  /** Absent where only weights were learned. */
  blend?: Blend;
  measure: Measure;
  parameters?: Record<string, number>;
}

/** The measures that have parameters of their own, and those that are one side alone. */
export const BLENDED = ['related', 'balanced'];
const ONE_SIDED = new Map([
  ['fit', 0],
  ['inverse', 1],
]);
/** No weight moves by more than e to this power. */
const FURTHEST = 8;

/** Prepares all examples once. Nothing of that depends on their values, so the result can learn from any part of them. */
export async function learnerOf(setting: Setting, examples: readonly Example[], pause: Pause) {
  const { base, prior, similarities, hubs } = setting;
  const { lattice } = prior;
  const concepts = judgedConcepts(prior, examples);
  const features = featuresOf(lattice, setting.holders, concepts);
  const ratio =
    BLENDED.includes(base) || ONE_SIDED.has(base)
      ? await ratioSurface(
          examples,
          concepts,
          { weights: prior, similarities, hubs, inverseShare: ONE_SIDED.get(base) },
          pause,
        )
      : undefined;
  const probing = { ...setting, weights: prior, groupOf: (concept: number) => groupOf(features, concept) };
  const surface = ratio ?? (await probedSurface(examples, concepts, probing, pause));

  return async (training: readonly Example[]): Promise<Learned> => {
    const fit = await fitSurface(surface, features, training, pause);
    const logFactors = new Float64Array(lattice.size);
    for (const [at, unit] of surface.units.entries())
      for (const concept of unit) logFactors[concept] = fit.logFactors[at];
    // The judgments cannot tell the scale. It is set so that the judged concepts stand to the others as they did.
    const judged = judgedConcepts(prior, training);
    const total = (of: (concept: number) => number) => judged.reduce((sum, c) => sum + prior.values[c] * of(c), 0);
    const centre = total((concept) => logFactors[concept]) / total(() => 1);
    const values = prior.values.slice();
    for (const concept of judged)
      values[concept] = rounded(
        values[concept] * Math.exp(Math.max(-FURTHEST, Math.min(FURTHEST, logFactors[concept] - centre))),
      );
    const weights = new Weights(lattice, `learned ${crypto.randomUUID()}`, values);

    const found = BLENDED.includes(base) ? ratio?.blendOf(fit.knobs) : undefined;
    const blend = found && mapValues(found, rounded);
    const parameters = {
      ...Object.fromEntries(features.map(({ name, shown }, at) => [name, shown(fit.shared[at])])),
      ...(blend && { inverseShare: blend.inverseShare }),
      ...(blend && similarities && { similarityPower: blend.similarityPower }),
      ...(blend && hubs && { hubStrength: blend.hubStrength }),
      correctionSpread: fit.correctionSpread,
    };
    const measure = blend
      ? blendMeasure(base, blend, { weights, similarities, hubs })
      : await setting.measureWith(weights);
    return { weights, judged, blend, measure, parameters: mapValues(parameters, rounded) };
  };
}

export function judgedConcepts(
  { lattice }: Weights,
  lists: readonly Pick<Example, 'requested' | 'judgments'>[],
): number[] {
  const profiles = new Set(
    lists.flatMap(({ requested, judgments }) => [requested, ...judgments.map(({ given }) => given)]),
  );
  return [...lattice.above([...profiles].flatMap(({ nodes }) => nodes))];
}

function rounded(value: number): number {
  return Number(value.toPrecision(5));
}

function mapValues<T extends object>(record: T, change: (value: number) => number): T {
  return Object.fromEntries(Object.entries(record).map(([key, value]) => [key, change(value)])) as T;
}
