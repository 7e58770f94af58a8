/** Fits noisy judgments: first the shared parameters, then a correction for each unit, as far as held-out requests allow. */
import { type Example, listLoss } from './examples.js';
import type { Feature } from './features.js';
import { foldsOf, type Pause } from './judgments.js';
import { mean } from './metrics.js';
import { addTo, dot, minimise, type Objective } from './minimise.js';
import type { Surface } from './surface.js';

export interface Fit {
  /** By unit. */
  logFactors: Float64Array;
  knobs: Float64Array;
  /** By feature. */
  shared: Float64Array;
  /** The spread of the prior of the corrections' logarithms. 0 means that none were kept. */
  correctionSpread: number;
}

/** From cautious to bold. */
const SPREADS = [0.1, 0.3, 0.8, 2];
/** Where too few requests are judged to hold any out. */
const UNTESTED_SPREAD = 0.3;
const INNER_FOLDS = 3;
const SHARPNESS = { usual: 4, spread: 1 };

export async function fitSurface(
  surface: Surface,
  features: readonly Feature[],
  examples: readonly Example[],
  pause: Pause,
): Promise<Fit> {
  const model = modelOf(surface, features, examples);
  const all = model.over(examples);
  const shared = await minimise(all.objective(0), new Float64Array(model.sharedCount), pause);
  const spread = await chooseSpread(model, examples, shared, pause);
  const point = spread > 0 ? await minimise(all.objective(spread), model.widened(shared, 0, spread), pause) : shared;
  return { ...model.read(point, spread), correctionSpread: spread };
}

/** The spread with the least loss on held-out requests, if it beats no corrections by a standard error. */
async function chooseSpread(
  model: ReturnType<typeof modelOf>,
  examples: readonly Example[],
  start: Float64Array,
  pause: Pause,
): Promise<number> {
  const folds = foldsOf(examples, INNER_FOLDS);
  if (folds.size < INNER_FOLDS) return UNTESTED_SPREAD;
  const splits = Array.from({ length: INNER_FOLDS }, (_, fold) => ({
    train: model.over(examples.filter(({ requested }) => folds.get(requested.id) !== fold)),
    test: model.over(examples.filter(({ requested }) => folds.get(requested.id) === fold)),
    point: start,
  }));
  async function heldOutLosses(before: number, spread: number): Promise<number[]> {
    for (const split of splits)
      split.point = await minimise(split.train.objective(spread), model.widened(split.point, before, spread), pause);
    return splits.flatMap(({ test, point }) => test.losses(point, spread));
  }
  const plain = await heldOutLosses(0, 0);
  let best = { spread: 0, gain: 0 };
  for (const [at, spread] of SPREADS.entries()) {
    const gains = (await heldOutLosses(SPREADS[at - 1] ?? 0, spread)).map((loss, list) => plain[list] - loss);
    const gain = mean(gains);
    if (!(gain > best.gain)) break;
    const error = Math.sqrt(mean(gains.map((own) => (own - gain) ** 2)) / (gains.length - 1));
    if (gain > error) best = { spread, gain };
  }
  return best.spread;
}

/** A point holds the sharpness, the knobs, the features' parameters and then the corrections, in units of their priors. */
function modelOf(surface: Surface, features: readonly Feature[], all: readonly Example[]) {
  const { units, pairCount } = surface;
  // All lists bear on a shared parameter, and few on a correction. Smaller units for the first even out the curvature.
  const evidence = all.reduce((sum, { leads }) => sum + leads.reduce((own, lead) => own + lead, 0), 0);
  const stiffness = 1 + evidence / 20;
  const priors = [SHARPNESS.spread, ...[...surface.knobs, ...features].map(({ spread }) => spread)];
  const spreads = priors.map((spread) => spread / Math.sqrt(stiffness));
  const [firstFeature, sharedCount] = [1 + surface.knobs.length, spreads.length];
  const columns = features.map(({ valueAt }) => {
    const values = units.map((unit) => mean(unit.map(valueAt)));
    const centre = mean(values);
    return Float64Array.from(values, (value) => value - centre);
  });
  const [utilities, slopes] = [new Float64Array(pairCount), new Float64Array(pairCount)];

  function read(point: Float64Array, spread: number) {
    const parameters = point.slice(0, sharedCount).map((value, at) => value * spreads[at]);
    const logFactors =
      spread > 0 ? point.slice(sharedCount).map((value) => value * spread) : new Float64Array(units.length);
    for (const [at, column] of columns.entries()) addTo(logFactors, column, parameters[firstFeature + at]);
    return {
      logFactors,
      sharpness: SHARPNESS.usual * Math.exp(parameters[0]),
      knobs: parameters.slice(1, firstFeature),
      shared: parameters.slice(firstFeature),
    };
  }

  function over(examples: readonly Example[]) {
    const view = surface.over(examples);
    const losses = (point: Float64Array, spread: number) => {
      const { logFactors, knobs, sharpness } = read(point, spread);
      view.forward(logFactors, knobs, utilities);
      return examples.map((example) => listLoss(example, utilities, sharpness, slopes));
    };
    const objective =
      (spread: number): Objective =>
      (point, gradient) => {
        let value = losses(point, spread).reduce((sum, loss) => sum + loss, 0);
        const sharpness = SHARPNESS.usual * Math.exp(point[0] * spreads[0]);
        const byFactor = new Float64Array(units.length);
        gradient.fill(0);
        for (const { first, judgments } of examples) {
          for (let pair = first; pair < first + judgments.length; pair++) {
            slopes[pair] *= sharpness;
            gradient[0] += slopes[pair] * utilities[pair];
          }
        }
        view.backward(slopes, byFactor, gradient.subarray(1, firstFeature));
        for (const [at, column] of columns.entries()) gradient[firstFeature + at] = dot(column, byFactor);
        if (spread > 0) gradient.set(byFactor, sharedCount);
        for (let at = 0; at < point.length; at++) {
          const pull = at < sharedCount ? point[at] / stiffness : point[at];
          gradient[at] = gradient[at] * (at < sharedCount ? spreads[at] : spread) + pull;
          value += (pull * point[at]) / 2;
        }
        return value;
      };
    return { losses, objective };
  }

  /** The same point, for another spread of the corrections. */
  function widened(point: Float64Array, before: number, spread: number): Float64Array {
    const wider = new Float64Array(sharedCount + (spread > 0 ? units.length : 0));
    wider.set(point);
    return wider.map((value, at) => (at < sharedCount ? value : (value * before) / spread));
  }

  return { sharedCount, read, over, widened };
}
