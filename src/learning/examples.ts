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
  counts: Float64Array;
  /** Each one's lead over the lowest value, scaled so that a list counts by the square root of how many lead. */
  leads: Float64Array;
}

/** How many unlisted candidates are used in all, and at least and at most for one request. */
const UNLISTED = { budget: 24_000, least: 20, most: 120 };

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
  const counts = Float64Array.from(kept, ({ count }) => count);
  const leads = Float64Array.from(kept, ({ judgment }) => judgment.value - kept[0].judgment.value);
  const total = leads.reduce((sum, lead, at) => sum + counts[at] * lead, 0);
  const leaders = leads.reduce((sum, lead, at) => sum + counts[at] * Math.sign(lead), 0);
  return {
    requested: list.requested,
    judge: list.judge,
    first,
    judgments: kept.map(({ judgment }) => judgment),
    counts,
    leads: leads.map((lead) => (lead * Math.sqrt(leaders)) / (total || 1)),
  };
}

let [odds, pressure] = [new Float64Array(), new Float64Array()];

/**
 * Each candidate should beat all those that were judged lower: the negative log-likelihood of that under a softmax of
 * `sharpness` times the utilities, weighted by the candidate's lead.
 * It writes the derivative by each logit to `slopes`.
 */
export function listLoss(example: Example, utilities: Float64Array, sharpness: number, slopes: Float64Array): number {
  const { first, counts, leads } = example;
  const size = leads.length;
  if (odds.length < size) [odds, pressure] = [new Float64Array(size), new Float64Array(size)];
  let top = -Infinity;
  for (let at = 0; at < size; at++) top = Math.max(top, utilities[first + at]);
  let loss = 0;
  let below = 0;
  let level = 0;
  for (let at = 0; at < size; at++) {
    if (at > 0 && leads[at] !== leads[at - 1]) {
      below += level;
      level = 0;
    }
    odds[at] = Math.exp(Math.max(-600, sharpness * (utilities[first + at] - top)));
    level += counts[at] * odds[at];
    if (leads[at] > 0) loss += counts[at] * leads[at] * Math.log1p(below / odds[at]);
    pressure[at] = (counts[at] * leads[at]) / (odds[at] + below);
    slopes[first + at] = -pressure[at] * below;
  }
  for (let at = size - 1, above = 0, same = 0; at >= 0; at--) {
    if (at < size - 1 && leads[at] !== leads[at + 1]) {
      above += same;
      same = 0;
    }
    same += pressure[at];
    slopes[first + at] += above * counts[at] * odds[at];
  }
  return loss;
}
