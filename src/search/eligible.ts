/** Who may be in a ranking: rows that are live, match `where`, and meet the request's conditions. */
import { filterOf } from '../lattice/filter.js';
import type { Lattice } from '../lattice/lattice.js';
import { hasConditions, meetsConditions } from '../matching/conditions.js';
import type { Node, Profile } from '../model/profile.js';
import type { Segment, Where } from '../profiles/segment.js';
import type { SegmentIndex } from './index/index.js';
import type { Clause } from './index/postings.js';
import type { Part, Pool } from './pool.js';

type RowTest = (segment: Segment, row: number) => boolean;

/** Tests rows of the other kind against the conditions of whichever of the two is the request. */
export function eligibility(lattice: Lattice, anchor: Profile): RowTest {
  if (anchor.kind === 'requested') {
    if (!hasConditions(anchor)) return () => true;
    return (segment, row) => meetsConditions(lattice, filterOf(lattice, segment.nodes(row)), anchor);
  }
  const filter = filterOf(lattice, anchor.nodes);
  return (segment, row) => !segment.extras(row) || meetsConditions(lattice, filter, segment.profile(row));
}

/** The conditions as far as the index can test them, and a test for the rest if there is one. */
export function conditionsOf(lattice: Lattice, anchor: Profile): { clauses: Clause[]; rest?: RowTest } {
  if (anchor.kind === 'given') return { clauses: [], rest: eligibility(lattice, anchor) };
  if (!hasConditions(anchor)) return { clauses: [] };
  const { must = [], anyOf = [], exclude = [] } = anchor;
  const plain = (node: Node) => node < lattice.size;
  const required = [...must.map((node) => [node]), ...anyOf];
  const clauses = required.map((nodes) => ({ terms: nodes.map((node) => lattice.conceptOf(node)), excluded: false }));
  if (exclude.some(plain)) clauses.push({ terms: exclude.filter(plain), excluded: true });
  return { clauses, rest: [...required.flat(), ...exclude].every(plain) ? undefined : eligibility(lattice, anchor) };
}

/** Bits for the rows that match a `where`, and for the entries that have such a row. */
export interface Selection {
  rows: Int32Array;
  entries: Int32Array;
}

const SELECTIONS_KEPT = 64;
const selections = new WeakMap<SegmentIndex, Map<string, Selection>>();

export function selectionOf({ segment, index }: Part, where: Where): Selection {
  const kept = selections.get(index) ?? new Map<string, Selection>();
  const key = JSON.stringify([...where]);
  const selection = kept.get(key) ?? select(segment.matcher(where), index);
  kept.delete(key);
  selections.set(index, kept.set(key, selection));
  if (kept.size > SELECTIONS_KEPT) kept.delete(kept.keys().next().value as string);
  return selection;
}

export function hasBit(bits: Int32Array, at: number): boolean {
  return (bits[at >> 5] & (1 << at)) !== 0;
}

function select(matches: (row: number) => boolean, index: SegmentIndex): Selection {
  const { starts, rows } = index.entries;
  const bits = (count: number) => new Int32Array(Math.ceil(count / 32));
  const selection = { rows: bits(rows.length), entries: bits(starts.length - 1) };
  for (let row = 0; row < rows.length; row++) if (matches(row)) selection.rows[row >> 5] |= 1 << row;
  for (let entry = 0; entry < starts.length - 1; entry++) {
    for (let at = starts[entry]; at < starts[entry + 1]; at++)
      if (hasBit(selection.rows, rows[at])) selection.entries[entry >> 5] |= 1 << entry;
  }
  return selection;
}

/** How many a ranking would hold with no k and with scores of 0. */
export function countEligible(lattice: Lattice, anchor: Profile, pools: readonly Pool[], where?: Where): number {
  const { clauses, rest } = conditionsOf(lattice, anchor);
  if (clauses.length === 0 && !rest && !where) return pools.reduce((sum, pool) => sum + pool.size, 0);
  let count = 0;
  for (const part of pools.flatMap(({ parts }) => parts)) {
    const { starts, rows } = part.index.entries;
    const selection = where && selectionOf(part, where);
    const offer = (entry: number) => {
      if (rest && !rest(part.segment, rows[starts[entry]])) return 0;
      for (let at = starts[entry]; at < starts[entry + 1]; at++)
        if (!part.dead.has(rows[at]) && (!selection || hasBit(selection.rows, rows[at]))) count++;
      return 0;
    };
    const allowed = selection?.entries;
    part.index.postings.search({ terms: [], amounts: [], factor: 1, rooted: false, clauses, allowed, floor: 0, offer });
  }
  return count;
}
