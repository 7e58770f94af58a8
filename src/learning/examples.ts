/** The judgments as training examples, and the loss of scoring them one way or another. */
import type { Profile } from '../model/profile.js';
import { hashOf, type JudgedList, type Judgment, levelsOf, randomNumbers } from './judgments.js';
import { INELIGIBLE } from './scoring.js';

/** One list's pairs, which are numbered from `first`, the lowest value first. */
export interface Example {
  requested: Profile;
  judge?: string;
  first: number;
  judgments: Judgment[];
  /** How many candidates each stands for. */
  counts: number[];
}

/** How many unlisted candidates are used in all, and at least and at most for one request. */
const UNLISTED = { budget: 60_000, least: 20, most: 120 };

/**
 * Of the unlisted candidates, those that score highest are kept, with a sample that stands for the rest. Whoever
 * fails a condition is left out, since the condition already explains the judgment.
 */
export function exampleOf(list: JudgedList, scores: Float64Array, listCount: number, first: number): Example {
  const usable = list.judgments.map((judgment, at) => ({ judgment, score: scores[at], count: 1 }));
  const eligible = usable.filter(({ score }) => score !== INELIGIBLE);
  const unlisted = eligible.filter(({ judgment }) => judgment.line === undefined).sort((a, b) => b.score - a.score);
  const room = Math.max(UNLISTED.least, Math.min(UNLISTED.most, Math.floor(UNLISTED.budget / listCount)));

  if (unlisted.length > room) {
    const draws = Math.floor(room / 3);
    const rest = unlisted.splice(room - draws);
    const random = randomNumbers(hashOf(list.requested.id));
    const count = rest.length / draws;
    for (let draw = 0; draw < draws; draw++) unlisted.push({ ...rest[Math.floor((draw + random()) * count)], count });
  }
  const listed = eligible.filter(({ judgment }) => judgment.line !== undefined);
  const kept = levelsOf([...listed, ...unlisted], ({ judgment }) => judgment.value).flat();
  return {
    requested: list.requested,
    judge: list.judge,
    first,
    judgments: kept.map(({ judgment }) => judgment),
    counts: kept.map(({ count }) => count),
  };
}

/**
 * Each candidate should beat all those that were judged lower: the negative log-likelihood of that under a softmax of
 * `sharpness` times the utilities, weighted by the candidate's lead over the lowest. A list counts by the square root
 * of its length. It writes the derivative by each logit to `slopes`.
 */
export function listLoss(example: Example, utilities: Float64Array, sharpness: number, slopes: Float64Array): number {
  const { first, judgments, counts } = example;
  const size = judgments.length;
  const lowest = judgments[0].value;
  let [top, leads, leaders] = [-Infinity, 0, 0];
  for (let at = 0; at < size; at++) {
    top = Math.max(top, utilities[first + at]);
    leads += counts[at] * (judgments[at].value - lowest);
    if (judgments[at].value > lowest) leaders += counts[at];
  }
  const scale = Math.sqrt(leaders) / leads;
  const odds = new Float64Array(size);
  const pressure = new Float64Array(size);
  let [loss, below, level] = [0, 0, 0];
  for (let at = 0; at < size; at++) {
    if (at > 0 && judgments[at].value !== judgments[at - 1].value) [below, level] = [below + level, 0];
    odds[at] = Math.exp(Math.max(-600, sharpness * (utilities[first + at] - top)));
    level += counts[at] * odds[at];
    const weight = scale * counts[at] * (judgments[at].value - lowest);
    if (weight > 0) loss += weight * Math.log1p(below / odds[at]);
    pressure[at] = weight / (odds[at] + below);
    slopes[first + at] = -pressure[at] * below;
  }
  for (let at = size - 1, above = 0, same = 0; at >= 0; at--) {
    if (at < size - 1 && judgments[at].value !== judgments[at + 1].value) [above, same] = [above + same, 0];
    same += pressure[at];
    slopes[first + at] += above * counts[at] * odds[at];
  }
  return loss;
}
