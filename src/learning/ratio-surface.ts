/** The surface of the measures whose two sides are each a ratio of sums of weights. Its derivatives are exact. */
import { cellsAt, commonCells, filterOf } from '../lattice/filter.js';
import { close, requestedMass } from '../matching/closed.js';
import { Anchor, type Credit } from '../matching/related.js';
import type { Weights } from '../matching/weights.js';
import type { Profile } from '../model/profile.js';
import { type Blend, MOST_LIFT, SMOOTHING } from '../search/related/blend.js';
import { type Hubs, requestKey } from '../search/related/hubs.js';
import type { Similarities } from '../similarity/similarities.js';
import type { Example } from './examples.js';
import type { Pause } from './judgments.js';
import { SparseRows, type Surface, type View } from './surface.js';

export interface RatioSetting {
  /** The prior. */
  weights: Weights;
  similarities?: Similarities;
  hubs?: Hubs;
  /** Fixes the share of the candidate's side. */
  inverseShare?: number;
}

const KNOBS = [
  { name: 'inverseShare', spread: 1 },
  { name: 'similarityPower', spread: 0.3 },
  { name: 'hubStrength', spread: 1 },
];

/** A pair is five rows: met / wanted is the request's side, and asked / (held + surplus) the candidate's. */
const MET = 0;
const WANTED = 1;
const ASKED = 2;
const HELD = 3;
const SURPLUS = 4;
const WIDTH = 5;

export async function ratioSurface(
  examples: readonly Example[],
  concepts: readonly number[],
  setting: RatioSetting,
  pause: Pause,
): Promise<Surface & { blendOf(knobs: Float64Array): Blend }> {
  const { weights, similarities, hubs } = setting;
  const unitOf = new Uint32Array(weights.lattice.size);
  for (const [unit, concept] of concepts.entries()) unitOf[concept] = unit;
  const matrix = new SparseRows();
  const rowsFor = similarities
    ? relatedRows(matrix, unitOf, weights, similarities)
    : overlapRows(matrix, unitOf, weights);
  const pairCount = examples.reduce((sum, { judgments }) => sum + judgments.length, 0);
  const pairs = new Uint32Array(WIDTH * pairCount);
  const hubScores = new Float64Array(pairCount);
  for (const { requested, first, judgments } of examples) {
    const [rowsOf, key] = [rowsFor(requested), requestKey(setting, requested)];
    for (const [at, { given }] of judgments.entries()) {
      await pause();
      pairs.set(rowsOf(given), WIDTH * (first + at));
      hubScores[first + at] = hubs?.(given)(key) ?? 0;
    }
  }
  const typicalHub = hubScores.slice().sort()[pairCount >> 1];
  const blendOf = ([share, power, hub]: Float64Array): Blend => ({
    inverseShare: setting.inverseShare ?? 1 / (1 + Math.exp(-share)),
    similarityPower: Math.exp(power),
    hubStrength: hubs ? Math.max(0, hub) : 0,
    typicalHub,
  });

  const logHubs = hubScores.map((hub) => Math.log((typicalHub + SMOOTHING) / (hub + SMOOTHING)));
  const scratch = { sums: new Float64Array(matrix.size), bySum: new Float64Array(matrix.size) };
  const partials = new Float64Array(PARTIALS * pairCount);

  function over(own: readonly Example[]): View {
    const numbers = Uint32Array.from(own.flatMap(({ first, judgments }) => judgments.map((_, at) => first + at)));
    const needed = new Uint8Array(matrix.size);
    for (const pair of numbers) for (let at = 0; at < WIDTH; at++) needed[pairs[WIDTH * pair + at]] = 1;
    const rows = new Uint32Array(matrix.size).map((_, row) => row).filter((row) => needed[row]);
    const data = { numbers, pairs, logHubs, partials, ...scratch };
    let factors: Float64Array = new Float64Array();
    let power = 1;
    return {
      forward(logFactors, knobs, utilities) {
        const blend = blendOf(knobs);
        factors = logFactors.map(Math.exp);
        power = blend.similarityPower;
        matrix.sum(rows, factors, power, data.sums);
        scorePairs(data, blend, hubs !== undefined && knobs[2] >= 0, utilities);
      },
      backward(slopes, byFactor, byKnob) {
        spreadPairs(data, slopes, byKnob);
        byKnob[1] += matrix.spread(rows, factors, power, data.bySum, byFactor);
      },
    };
  }
  return { units: concepts.map((concept) => [concept]), knobs: KNOBS, pairCount, over, blendOf };
}

interface PairData {
  numbers: Uint32Array;
  pairs: Uint32Array;
  /** The logarithm of each pair's hub lift at a strength of 1. */
  logHubs: Float64Array;
  sums: Float64Array;
  bySum: Float64Array;
  /** For each pair, its utility's derivatives by met, wanted, asked, held, the share's knob and the hubs' knob. */
  partials: Float64Array;
}

const PARTIALS = 6;

/** The arithmetic of `blendMeasure`, with its derivatives. */
function scorePairs(
  data: PairData,
  { inverseShare: share, hubStrength }: Blend,
  hubsCount: boolean,
  utilities: Float64Array,
) {
  const { numbers, pairs, logHubs, sums, partials } = data;
  for (let index = 0; index < numbers.length; index++) {
    const pair = numbers[index];
    const at = WIDTH * pair;
    const wanted = sums[pairs[at + WANTED]];
    const held = sums[pairs[at + HELD]] + sums[pairs[at + SURPLUS]];
    const met = sums[pairs[at + MET]] / wanted;
    const asked = sums[pairs[at + ASKED]] / held;
    const logRatio = Math.log((asked + SMOOTHING) / (met + SMOOTHING));
    const smoothed = (met + SMOOTHING) * Math.exp(share * logRatio);
    const plain = smoothed - SMOOTHING;
    const lift = hubStrength > 0 ? Math.min(MOST_LIFT, Math.exp(hubStrength * logHubs[pair])) : 1;
    const divisor = plain * lift + 1 - plain;
    const score = (plain * lift) / divisor;
    utilities[pair] = Math.log(score + SMOOTHING);
    const byLogSmoothed = (lift * smoothed) / (divisor * divisor * (score + SMOOTHING));
    const byMet = (byLogSmoothed * (1 - share)) / ((met + SMOOTHING) * wanted);
    const byAsked = (byLogSmoothed * share) / ((asked + SMOOTHING) * held);
    const own = PARTIALS * pair;
    partials[own] = byMet;
    partials[own + 1] = -byMet * met;
    partials[own + 2] = byAsked;
    partials[own + 3] = -byAsked * asked;
    partials[own + 4] = byLogSmoothed * logRatio * share * (1 - share);
    partials[own + 5] = hubsCount && lift < MOST_LIFT ? (score * (1 - score) * logHubs[pair]) / (score + SMOOTHING) : 0;
  }
}

function spreadPairs({ numbers, pairs, bySum, partials }: PairData, slopes: Float64Array, byKnob: Float64Array) {
  bySum.fill(0);
  for (let index = 0; index < numbers.length; index++) {
    const slope = slopes[numbers[index]];
    const at = WIDTH * numbers[index];
    const own = PARTIALS * numbers[index];
    bySum[pairs[at + MET]] += slope * partials[own];
    bySum[pairs[at + WANTED]] += slope * partials[own + 1];
    bySum[pairs[at + ASKED]] += slope * partials[own + 2];
    bySum[pairs[at + HELD]] += slope * partials[own + 3];
    bySum[pairs[at + SURPLUS]] += slope * partials[own + 3];
    byKnob[0] += slope * partials[own + 4];
    byKnob[2] += slope * partials[own + 5];
  }
}

type RowsFor = (requested: Profile) => (given: Profile) => number[];

function relatedRows(matrix: SparseRows, unitOf: Uint32Array, weights: Weights, similarities: Similarities): RowsFor {
  const none = matrix.end();
  const row = (credits: Credit[], earned: boolean) => {
    for (const { concept, importance, degree, share } of credits)
      matrix.add(unitOf[concept], weights.values[concept] * importance * (earned ? share : 1), earned ? degree : 1);
    return matrix.end();
  };
  const totals = new Map<Profile, number>();
  const total = (profile: Profile, credits: Credit[]) => {
    if (!totals.has(profile)) totals.set(profile, row(credits, false));
    return totals.get(profile) as number;
  };
  return (requested) => {
    const anchor = new Anchor({ weights, similarities, power: 1 }, requested);
    return (given) => {
      const { requested: wanted, given: held } = anchor.credits(given);
      return [row(wanted, true), total(requested, wanted), row(held, true), total(given, held), none];
    };
  };
}

function overlapRows(matrix: SparseRows, unitOf: Uint32Array, weights: Weights): RowsFor {
  const { lattice } = weights;
  const none = matrix.end();
  const row = (concepts: Iterable<number>, massOf: (concept: number) => number) => {
    for (const concept of concepts) matrix.add(unitOf[concept], massOf(concept));
    return matrix.end();
  };
  const totals = new Map<Profile, number>();
  return (requested) => {
    const request = close(lattice, requested);
    const asked = new Set(request.filter.concepts);
    const wanted = row(asked, (concept) => requestedMass(weights, request, concept));
    return (given) => {
      const filter = filterOf(lattice, given.nodes);
      const held =
        totals.get(given) ?? row(filter.concepts, (concept) => weights.mass(concept, cellsAt(filter, concept)));
      totals.set(given, held);
      const shared = filter.concepts.filter((concept) => asked.has(concept));
      const metOf = (concept: number) => requestedMass(weights, request, concept, cellsAt(filter, concept));
      const plainOf = (concept: number) =>
        weights.mass(
          concept,
          commonCells(lattice.gridOf(concept), cellsAt(filter, concept), cellsAt(request.filter, concept)),
        );
      const met = row(shared, metOf);
      const surplus = requested.importances ? row(shared, (concept) => metOf(concept) - plainOf(concept)) : none;
      return [met, wanted, met, held, surplus];
    };
  };
}
