/** The surface of the measures whose two sides are each a ratio of sums of weights. Its derivatives are exact. */
import { cellsAt, commonCells, filterOf } from '../lattice/filter.js';
import { close, requestedMass } from '../matching/closed.js';
import { Anchor, type Credit } from '../matching/related.js';
import type { Weights } from '../matching/weights.js';
import type { Profile } from '../model/profile.js';
import { type Blend, blended, hubLift, lifted, MOST_LIFT, SMOOTHING } from '../search/related/blend.js';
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
const [MET, WANTED, ASKED, HELD, SURPLUS, WIDTH] = [0, 1, 2, 3, 4, 5];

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

  function over(own: readonly Example[]): View {
    const numbers = own.flatMap(({ first, judgments }) => judgments.map((_, at) => first + at));
    const needed = new Uint8Array(matrix.size);
    for (const pair of numbers) for (let at = 0; at < WIDTH; at++) needed[pairs[WIDTH * pair + at]] = 1;
    const rows = Uint32Array.from(needed.keys()).filter((row) => needed[row]);
    const [sums, bySum] = [new Float64Array(matrix.size), new Float64Array(matrix.size)];
    const [plains, lifts] = [new Float64Array(pairCount), new Float64Array(pairCount)];
    let [factors, blend, hubKnob]: [Float64Array, Blend, number] = [
      new Float64Array(),
      blendOf(new Float64Array(3)),
      0,
    ];
    return {
      forward(logFactors, knobs, utilities) {
        [factors, blend, hubKnob] = [logFactors.map(Math.exp), blendOf(knobs), knobs[2]];
        matrix.sum(rows, factors, blend.similarityPower, sums);
        for (const pair of numbers) {
          const at = WIDTH * pair;
          const met = sums[pairs[at + MET]] / sums[pairs[at + WANTED]];
          const asked = sums[pairs[at + ASKED]] / (sums[pairs[at + HELD]] + sums[pairs[at + SURPLUS]]);
          plains[pair] = blended(met, asked, blend.inverseShare);
          lifts[pair] = blend.hubStrength > 0 ? hubLift(hubScores[pair], blend) : 1;
          utilities[pair] = Math.log(lifted(plains[pair], lifts[pair]) + SMOOTHING);
        }
      },
      backward(slopes, byFactor, byKnob) {
        const share = blend.inverseShare;
        bySum.fill(0);
        for (const pair of numbers) {
          const [at, plain, lift] = [WIDTH * pair, plains[pair], lifts[pair]];
          const [wanted, held] = [sums[pairs[at + WANTED]], sums[pairs[at + HELD]] + sums[pairs[at + SURPLUS]]];
          const [met, asked] = [sums[pairs[at + MET]] / wanted, sums[pairs[at + ASKED]] / held];
          const score = lifted(plain, lift);
          const byScore = slopes[pair] / (score + SMOOTHING);
          const byLogBlend = ((byScore * lift) / (plain * lift + 1 - plain) ** 2) * (plain + SMOOTHING);
          const byMet = (byLogBlend * (1 - share)) / (met + SMOOTHING) / wanted;
          const byAsked = (byLogBlend * share) / (asked + SMOOTHING) / held;
          bySum[pairs[at + MET]] += byMet;
          bySum[pairs[at + WANTED]] -= byMet * met;
          bySum[pairs[at + ASKED]] += byAsked;
          bySum[pairs[at + HELD]] -= byAsked * asked;
          bySum[pairs[at + SURPLUS]] -= byAsked * asked;
          byKnob[0] += byLogBlend * Math.log((asked + SMOOTHING) / (met + SMOOTHING)) * share * (1 - share);
          if (hubs && hubKnob >= 0 && lift < MOST_LIFT)
            byKnob[2] +=
              byScore * score * (1 - score) * Math.log((typicalHub + SMOOTHING) / (hubScores[pair] + SMOOTHING));
        }
        byKnob[1] += matrix.spread(rows, factors, blend.similarityPower, bySum, byFactor);
      },
    };
  }
  return { units: concepts.map((concept) => [concept]), knobs: KNOBS, pairCount, over, blendOf };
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
