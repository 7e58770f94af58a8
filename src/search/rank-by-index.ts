/** Exact top-k through the index: it offers what its bounds cannot rule out, and those are scored exactly. */
import type { Lattice } from '../lattice/lattice.js';
import { conditionsOf, hasBit, selectionOf } from './eligible.js';
import { Leaders, type Scored } from './leaders.js';
import type { Ranking, RankQuery } from './measure.js';
import type { Part } from './pool.js';

type Search = Parameters<Part['index']['postings']['search']>[0];

/** How a measure searches one part. `least` is the lowest score that can still be in the answer. */
export interface PartSearch {
  bounding: Pick<Search, 'terms' | 'amounts' | 'factor' | 'norms' | 'rooted'>;
  /** `first` is one of the entry's rows. It may give nothing for a score below `least`. */
  score(entry: number, first: number, sum: number, least: number): Scored | undefined;
  /** `least` on the scale of the bounds, where that is another. */
  floor?(least: number): number;
}

export function rankByIndex(lattice: Lattice, query: RankQuery, searchOf: (part: Part) => PartSearch): Ranking {
  const parts = query.pools.flatMap((pool) => pool.parts).filter(({ segment, dead }) => segment.size > dead.size);
  const { clauses, rest } = conditionsOf(lattice, query.anchor);
  const leaders = new Leaders(
    query,
    parts.map(({ segment }) => segment),
  );
  for (const [position, part] of parts.entries()) {
    const { segment, index, dead } = part;
    const { starts, rows } = index.entries;
    const selection = query.where && selectionOf(part, query.where);
    const search = searchOf(part);
    const floor = () => search.floor?.(leaders.floor) ?? leaders.floor;
    const offer = (entry: number, sum: number): number => {
      const first = rows[starts[entry]];
      const scored = search.score(entry, first, sum, leaders.floor);
      if (!scored || scored.value < leaders.floor || (rest && !rest(segment, first))) return floor();
      for (let at = starts[entry]; at < starts[entry + 1]; at++) {
        const row = rows[at];
        if (!dead.has(row) && (!selection || hasBit(selection.rows, row))) leaders.add(scored, position, row);
      }
      return floor();
    };
    const { terms, amounts, factor, norms, rooted } = search.bounding;
    const allowed = selection?.entries;
    index.postings.search({ terms, amounts, factor, norms, rooted, clauses, allowed, floor: floor(), offer });
  }
  return leaders.ranking();
}
