/** Gathers the leading entries of a search as ties, and pages them. No profile is read unless it is on the page. */
import { compareScores, reaches, type Score } from '../matching/score.js';
import type { Segment } from '../profiles/segment.js';
import type { Ranked, Ranking, RankQuery } from './measure.js';

/** Far more than the error of a sum of doubles, or of rounding to 12 digits. */
export const SLACK = 1 + 1e-9;

export interface Scored {
  /** Within `SLACK` of the score. */
  value: number;
  /** Equal keys mean equal scores. Equal scores may have different keys. */
  key: number | string;
  exact(): Score;
}

export function scoredAs(score: Score): Scored {
  const { value, exact } = score;
  return { value, key: exact ? `${exact.num}/${exact.den}` : value, exact: () => score };
}

interface Tie {
  scored: Scored;
  score?: Score;
  size: number;
  /** For each segment, rows in any order. */
  rows: number[][];
}

export class Leaders {
  /** What scores less than this cannot be in the answer. */
  floor: number;
  private readonly query: RankQuery;
  private readonly segments: Segment[];
  private readonly ties = new Map<number | string, Tie>();
  /** A heap of the best ties, the lowest on top, and no more of them than it takes to hold k rows. */
  private readonly best: Tie[] = [];
  private readonly inBest = new Set<Tie>();
  private held = 0;
  /** How many are clearly above `against`. They are counted, and not kept. */
  private above = 0;

  constructor(query: RankQuery, segments: Segment[]) {
    this.query = query.against ? { ...query, k: Infinity } : query;
    this.segments = segments;
    this.floor = query.min === undefined ? Number.MIN_VALUE : query.min / SLACK;
  }

  add(scored: Scored, segment: number, row: number): void {
    if (scored.value < this.floor) return;
    if (this.query.against && scored.value > this.query.against.value * SLACK) {
      this.above++;
      return;
    }
    let tie = this.ties.get(scored.key);
    if (!tie) {
      tie = { scored, size: 0, rows: [] };
      this.ties.set(scored.key, tie);
      if (this.query.k < Infinity) this.push(tie);
    }
    tie.rows[segment] ??= [];
    tie.rows[segment].push(row);
    tie.size++;
    if (!this.inBest.has(tie)) return;
    const { best } = this;
    this.held++;
    while (this.held - best[0].size >= this.query.k) this.pop();
    if (this.held >= this.query.k) this.floor = Math.max(this.floor, best[0].scored.value / SLACK);
  }

  ranking(): Ranking {
    const { k, min, offset, limit, against } = this.query;
    const ties = [...this.ties.values()]
      .filter(({ scored }) => scored.value >= this.floor)
      .filter((tie) => min === undefined || tie.scored.value > min * SLACK || reaches(scoreOf(tie), min))
      .sort((a, b) => compareTies(b, a));
    const ranking: Ranking = { results: [], total: this.above };
    if (against) {
      const count = (sign: number) =>
        ties.reduce((sum, tie) => sum + (Math.sign(compareScores(scoreOf(tie), against)) === sign ? tie.size : 0), 0);
      ranking.counts = { better: this.above + count(1), equal: count(0) };
    }
    for (let first = 0, end = 0; first < ties.length && ranking.total < k; first = end) {
      let size = 0;
      do size += ties[end++].size;
      while (end < ties.length && compareTies(ties[first], ties[end]) === 0);
      const better = ranking.total;
      const equal = ties.slice(first, end);
      const [from, to] = [Math.max(0, offset - better), Math.min(size, offset + limit - better)];
      if (from < to) this.page(equal, from, to, better + 1, ranking.results);
      ranking.total += size;
    }
    return ranking;
  }

  /** Rows are in the order of their ids, so the page is a merge of the segments' rows. */
  private page(equal: Tie[], from: number, to: number, rank: number, into: Ranked[]): void {
    const score = scoreOf(equal[0]).value;
    const cursors: { segment: Segment; rows: ArrayLike<number>; at: number; id: string }[] = [];
    for (const [at, segment] of this.segments.entries()) {
      const listed = equal.length === 1 ? equal[0].rows[at] : equal.flatMap(({ rows }) => rows[at] ?? []);
      if (!listed?.length) continue;
      const rows = listed.length === 1 ? listed : new Uint32Array(listed).sort();
      cursors.push({ segment, rows, at: 0, id: segment.id(rows[0]) });
    }
    for (let position = 0; position < to; position++) {
      const next = cursors.reduce((least, cursor) => (cursor.id < least.id ? cursor : least));
      const { segment, rows } = next;
      if (position >= from) into.push(rankedRow(segment, rows[next.at], next.id, score, rank));
      const skipped = cursors.length === 1 ? Math.max(0, from - position - 1) : 0;
      position += skipped;
      next.at += 1 + skipped;
      if (next.at < rows.length) next.id = segment.id(rows[next.at]);
      else cursors.splice(cursors.indexOf(next), 1);
    }
  }

  private push(tie: Tie): void {
    const { best } = this;
    let at = best.length;
    for (; at > 0 && best[(at - 1) >> 1].scored.value > tie.scored.value; at = (at - 1) >> 1)
      best[at] = best[(at - 1) >> 1];
    best[at] = tie;
    this.inBest.add(tie);
  }

  private pop(): void {
    const { best } = this;
    this.held -= best[0].size;
    this.inBest.delete(best[0]);
    const last = best.pop() as Tie;
    let at = 0;
    for (let child = 1; child < best.length; at = child, child = 2 * at + 1) {
      if (child + 1 < best.length && best[child + 1].scored.value < best[child].scored.value) child++;
      if (best[child].scored.value >= last.scored.value) break;
      best[at] = best[child];
    }
    best[at] = last;
  }
}

function scoreOf(tie: Tie): Score {
  tie.score ??= tie.scored.exact();
  return tie.score;
}

/** Only near ties need the exact scores. */
function compareTies(a: Tie, b: Tie): number {
  const [x, y] = [a.scored.value, b.scored.value];
  return x > y * SLACK || y > x * SLACK ? x - y : compareScores(scoreOf(a), scoreOf(b));
}

function rankedRow(segment: Segment, row: number, id: string, score: number, rank: number): Ranked {
  const label = segment.label(row);
  const lapsed = segment.extras(row)?.lapsed;
  const ranked: Ranked = label ? { id, label, score, rank } : { id, score, rank };
  if (lapsed) ranked.lapsed = lapsed;
  return ranked;
}
