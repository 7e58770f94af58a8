/** Exact top-k for any measure that can bound its scores: only those whose bound could matter are scored. */
import type { Lattice } from '../lattice/lattice.js';
import { NO_SCORE, type Score } from '../matching/score.js';
import type { Segment } from '../profiles/segment.js';
import { eligibility, hasBit, selectionOf } from './eligible.js';
import { Leaders, scoredAs } from './leaders.js';
import type { Ranking, RankQuery, Scorer } from './measure.js';

/** The bound of a row that is scored, or out. */
const DONE = -1;

export function rankByBounds(lattice: Lattice, scorer: Scorer, query: RankQuery): Ranking {
  const { k, where } = query;
  const eligible = eligibility(lattice, query.anchor);
  const parts = query.pools.flatMap((pool) => pool.parts);
  const lists = parts.map((part) => {
    const bounds = scorer.bounds(part);
    for (const row of part.dead) bounds[row] = DONE;
    const selected = where && selectionOf(part, where).rows;
    if (selected) for (let row = 0; row < bounds.length; row++) if (!hasBit(selected, row)) bounds[row] = DONE;
    return bounds;
  });

  const segments = parts.map(({ segment }) => segment);
  const leaders = new Leaders(query, segments);
  for (let batch = 2 * k + 16, more = true; more; batch *= 4) {
    const threshold = nthLargest(lists, batch, leaders.floor);
    for (const [position, bounds] of lists.entries()) {
      const segment = segments[position];
      for (let row = 0; row < bounds.length; row++) {
        const bound = bounds[row];
        if (bound < threshold) continue;
        bounds[row] = DONE;
        if (bound < leaders.floor || !eligible(segment, row)) continue;
        leaders.add(scoredAs(bound === 0 ? NO_SCORE : scorer.score(segment.profile(row))), position, row);
      }
    }
    more = threshold > leaders.floor;
  }
  return leaders.ranking();
}

export interface Entry {
  segment: Segment;
  row: number;
  score: Score;
}

/** The answer among rows that have been scored already. */
export function rankScored(entries: Entry[], query: RankQuery): Ranking {
  const segments = [...new Set(entries.map(({ segment }) => segment))];
  const leaders = new Leaders(query, segments);
  for (const { segment, row, score } of entries) leaders.add(scoredAs(score), segments.indexOf(segment), row);
  return leaders.ranking();
}

/** The n-th largest of the bounds above `floor`, or `floor` if there are fewer. */
function nthLargest(lists: Float64Array[], n: number, floor: number): number {
  const rows = lists.reduce((sum, bounds) => sum + bounds.length, 0);
  if (n >= rows) return floor;
  const kept = new Float64Array(2 * n);
  let count = 0;
  let least = floor;
  for (const bounds of lists) {
    for (let row = 0; row < bounds.length; row++) {
      if (!(bounds[row] > least)) continue;
      kept[count++] = bounds[row];
      if (count < kept.length) continue;
      least = kept.sort().copyWithin(0, n)[0];
      count = n;
    }
  }
  return count < n ? floor : kept.subarray(0, count).sort()[count - n];
}
