/** Exact top-k for any measure that can bound its scores: only those whose bound could matter are scored. */
import { filterOf } from '../lattice/filter.js';
import type { Lattice } from '../lattice/lattice.js';
import { hasConditions, meetsConditions } from '../matching/conditions.js';
import { compareScores, NO_SCORE, reaches, type Score } from '../matching/score.js';
import type { Profile } from '../model/profile.js';
import { compareText } from '../model/text.js';
import type { Segment } from '../profiles/segment.js';
import type { Ranked, Ranking, RankQuery, Scorer } from './measure.js';

/** Far more than the error of a sum of doubles, or of rounding to 12 digits. */
const SLACK = 1 + 1e-9;
/** The bound of a row that is scored, or out. */
const DONE = -1;

export interface Entry {
  segment: Segment;
  row: number;
  score: Score;
}

export function rankByBounds(lattice: Lattice, scorer: Scorer, query: RankQuery): Ranking {
  const { k, min, where } = query;
  const eligible = eligibility(lattice, query.anchor);
  const lists = query.pools.flatMap(({ parts }) =>
    parts.map((part) => {
      const bounds = scorer.bounds(part);
      for (const row of part.dead) bounds[row] = DONE;
      const matches = where && part.segment.matcher(where);
      if (matches) for (let row = 0; row < bounds.length; row++) if (!matches(row)) bounds[row] = DONE;
      return { segment: part.segment, bounds };
    }),
  );

  let entries: Entry[] = [];
  let floor = min === undefined ? Number.MIN_VALUE : min / SLACK;
  for (let batch = 2 * k + 16, more = true; more; batch *= 4) {
    const threshold = Math.max(floor, nthLargest(lists, batch, floor));
    for (const { segment, bounds } of lists) {
      for (let row = 0; row < bounds.length; row++) {
        if (bounds[row] < threshold) continue;
        const score = !eligible(segment, row)
          ? undefined
          : bounds[row] > 0
            ? scorer.score(segment.profile(row))
            : NO_SCORE;
        bounds[row] = DONE;
        if (score && (min === undefined ? score.value > 0 : reaches(score, min))) entries.push({ segment, row, score });
      }
    }
    entries = leading(entries, k);
    if (entries.length >= k) floor = Math.max(floor, entries[k - 1].score.value / SLACK);
    more = threshold > floor;
  }
  return pageOf(entries, query);
}

/** Tests rows of the other kind against the conditions of whichever of the two is the request. */
export function eligibility(lattice: Lattice, anchor: Profile): (segment: Segment, row: number) => boolean {
  if (anchor.kind === 'requested') {
    if (!hasConditions(anchor)) return () => true;
    return (segment, row) => meetsConditions(lattice, filterOf(lattice, segment.nodes(row)), anchor);
  }
  const filter = filterOf(lattice, anchor.nodes);
  return (segment, row) => !segment.extras(row) || meetsConditions(lattice, filter, segment.profile(row));
}

/** Sorts by score and id, and keeps those with fewer than k strictly better. */
export function leading(entries: Entry[], k: number): Entry[] {
  entries.sort(
    (a, b) =>
      compareScores(b.score, a.score) ||
      (a.segment === b.segment ? a.row - b.row : compareText(a.segment.id(a.row), b.segment.id(b.row))),
  );
  let end = Math.min(k, entries.length);
  while (end < entries.length && compareScores(entries[end].score, entries[end - 1].score) === 0) end++;
  return entries.slice(0, end);
}

/** The page of a sorted answer. */
export function pageOf(entries: Entry[], { offset, limit }: Pick<RankQuery, 'offset' | 'limit'>): Ranking {
  const results: Ranked[] = [];
  for (let at = 0, rank = 1; at < Math.min(entries.length, offset + limit); at++) {
    const { segment, row, score } = entries[at];
    if (at > 0 && compareScores(score, entries[at - 1].score) !== 0) rank = at + 1;
    if (at < offset) continue;
    const label = segment.label(row);
    const lapsed = segment.extras(row)?.lapsed;
    results.push({ id: segment.id(row), ...(label && { label }), score: score.value, rank, ...(lapsed && { lapsed }) });
  }
  return { results, total: entries.length };
}

/** The n-th largest of the bounds above `floor`, or `floor` if there are fewer. */
function nthLargest(lists: { bounds: Float64Array }[], n: number, floor: number): number {
  const rows = lists.reduce((sum, { bounds }) => sum + bounds.length, 0);
  if (n >= rows) return floor;
  const kept = new Float64Array(2 * n);
  let count = 0;
  let least = floor;
  for (const { bounds } of lists) {
    for (let row = 0; row < bounds.length; row++) {
      if (bounds[row] <= least) continue;
      kept[count++] = bounds[row];
      if (count < kept.length) continue;
      least = kept.sort().copyWithin(0, n)[0];
      count = n;
    }
  }
  return count < n ? floor : kept.subarray(0, count).sort()[count - n];
}
