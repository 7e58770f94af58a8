/** Exact top-k through the index: it offers what its bounds cannot rule out, and those are scored exactly. */
import type { Lattice } from '../../lattice/lattice.js';
import { conditionsOf, hasBit, selectionOf } from '../eligible.js';
import { Leaders } from '../leaders.js';
import type { Ranking, RankQuery } from '../measure.js';
import type { OverlapScorer } from './scoring.js';

export function rankByIndex(lattice: Lattice, scorer: OverlapScorer, query: RankQuery): Ranking {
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
    const scoreOf = scorer.entryScorer(part);
    const offer = (entry: number, sum: number): number => {
      const first = rows[starts[entry]];
      const scored = scoreOf(entry, first, sum, leaders.floor);
      if (!scored || scored.value < leaders.floor || (rest && !rest(segment, first))) return leaders.floor;
      for (let at = starts[entry]; at < starts[entry + 1]; at++) {
        const row = rows[at];
        if (!dead.has(row) && (!selection || hasBit(selection.rows, row))) leaders.add(scored, position, row);
      }
      return leaders.floor;
    };
    const { terms, amounts, factor, norms, rooted } = scorer.bounding(part);
    const allowed = selection?.entries;
    index.postings.search({ terms, amounts, factor, norms, rooted, clauses, allowed, floor: leaders.floor, offer });
  }
  return leaders.ranking();
}
