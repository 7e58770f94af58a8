/** The surface of any other measure: linear, with slopes that are found by scoring again under changed weights. */
import { Weights } from '../matching/weights.js';
import type { Measure } from '../search/measure.js';
import { SMOOTHING } from '../search/related/blend.js';
import type { Example } from './examples.js';
import { grouped, type Pause } from './judgments.js';
import type { Surface } from './surface.js';

/** Each concept is probed alone while that takes no more scores than this. Beyond it, concepts are probed by group. */
const MOST_SCORES = 300_000;
const STEP = 2;

export async function probedSurface(
  examples: readonly Example[],
  concepts: readonly number[],
  setting: { weights: Weights; measureWith(weights: Weights): Promise<Measure>; groupOf(concept: number): string },
  pause: Pause,
): Promise<Surface> {
  const { lattice, values } = setting.weights;
  const pairCount = examples.reduce((sum, { judgments }) => sum + judgments.length, 0);
  const alone = concepts.length * pairCount <= MOST_SCORES;
  const units = [...grouped(concepts, (concept) => (alone ? concept : setting.groupOf(concept))).values()];

  async function utilitiesWith(unit: number[]): Promise<Float64Array> {
    const changed = values.slice();
    for (const concept of unit) changed[concept] *= STEP;
    const measure = await setting.measureWith(new Weights(lattice, `probe ${crypto.randomUUID()}`, changed));
    const utilities = new Float64Array(pairCount);
    for (const { requested, first, judgments } of examples) {
      const scorer = measure.scorer(requested);
      for (const [at, { given }] of judgments.entries()) {
        await pause();
        utilities[first + at] = Math.log(scorer.score(given).value + SMOOTHING);
      }
    }
    return utilities;
  }
  const base = await utilitiesWith([]);
  const slopesOf: Float64Array[] = [];
  for (const unit of units)
    slopesOf.push((await utilitiesWith(unit)).map((own, pair) => (own - base[pair]) / Math.log(STEP)));
  // Scaling all weights changes no score, so each pair's slopes add up to 0. Finite steps miss that a little.
  for (let pair = 0; pair < pairCount; pair++) {
    const excess = slopesOf.reduce((sum, slopes) => sum + slopes[pair], 0);
    const size = slopesOf.reduce((sum, slopes) => sum + Math.abs(slopes[pair]), 0) || 1;
    for (const slopes of slopesOf) slopes[pair] -= (excess * Math.abs(slopes[pair])) / size;
  }

  return {
    units,
    knobs: [],
    pairCount,
    over(own) {
      const pairs = own.flatMap(({ first, judgments }) => judgments.map((_, at) => first + at));
      return {
        forward(logFactors, _, utilities) {
          for (const pair of pairs) utilities[pair] = base[pair];
          slopesOf.forEach((slopes, unit) => {
            for (const pair of pairs) utilities[pair] += slopes[pair] * logFactors[unit];
          });
        },
        backward(byUtility, byFactor) {
          slopesOf.forEach((slopes, unit) => {
            for (const pair of pairs) byFactor[unit] += slopes[pair] * byUtility[pair];
          });
        },
      };
    },
  };
}
