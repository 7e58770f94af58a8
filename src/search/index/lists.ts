/** The layout for a small segment: a plain list of entries for each term that occurs. It is quick to build. */
import { bytesOf, type Sections, viewOf } from '../../model/columns.js';
import type { SegmentColumns } from '../../profiles/segment.js';
import type { Entries } from './entries.js';
import { type Amounts, type Postings, positionOf, type Search } from './postings.js';
import type { RowReader } from './row-reader.js';

/** Zeros by term, kept so that the index of one profile costs nothing in the size of the lattice. */
const scratch = new WeakMap<RowReader, Uint32Array>();

export function buildLists(reader: RowReader, columns: SegmentColumns, entries: Entries): Sections {
  const { found } = reader;
  const size = entries.starts.length - 1;
  const next = scratch.get(reader) ?? new Uint32Array(reader.termCount);
  scratch.set(reader, next);
  const occurring: number[] = [];
  for (let entry = 0; entry < size; entry++) {
    const count = reader.terms(columns, entries.rows[entries.starts[entry]]);
    for (let at = 0; at < count; at++) if (next[found[at]]++ === 0) occurring.push(found[at]);
  }
  const terms = Uint32Array.from(occurring).sort();
  const starts = new Uint32Array(terms.length + 1);
  for (let at = 0; at < terms.length; at++) {
    starts[at + 1] = starts[at] + next[terms[at]];
    next[terms[at]] = at;
  }
  const lists = new Uint32Array(starts[terms.length]);
  const holders = new Uint32Array(terms.length);
  const ends = starts.slice();
  for (let entry = 0; entry < size; entry++) {
    const count = reader.terms(columns, entries.rows[entries.starts[entry]]);
    for (let at = 0; at < count; at++) {
      lists[ends[next[found[at]]]++] = entry;
      holders[next[found[at]]] += entries.starts[entry + 1] - entries.starts[entry];
    }
  }
  for (const term of occurring) next[term] = 0;
  return [terms, holders, starts, lists].map(bytesOf);
}

export function openLists(size: number, sections: Sections): Postings {
  const [terms, holders, starts, lists] = sections.map((section) => viewOf(section, 4));
  const sums = new Float64Array(size);

  function entriesWith(term: number): Uint32Array {
    const at = positionOf(terms, term);
    return at < 0 ? lists.subarray(0, 0) : lists.subarray(starts[at], starts[at + 1]);
  }

  function sumsOf(query: Amounts): Float64Array {
    sums.fill(0);
    for (let next = 0; next < query.terms.length && size > 0; next++) {
      const list = positionOf(terms, query.terms[next]);
      if (list < 0) continue;
      const amount = query.amounts[next];
      for (let at = starts[list], end = starts[list + 1]; at < end; at++) sums[lists[at]] += amount;
    }
    return sums;
  }

  function search(query: Search): void {
    const { norms, allowed, factor } = query;
    const total = query.amounts.reduce((sum, amount) => sum + amount, 0);
    sumsOf(query);
    for (const clause of query.clauses) {
      const held = new Uint8Array(size);
      for (const term of clause.terms) for (const entry of entriesWith(term)) held[entry] = 1;
      for (let entry = 0; entry < size; entry++) if (held[entry] === Number(clause.excluded)) sums[entry] = -1;
    }
    for (let entry = 0, { floor } = query; entry < size; entry++) {
      const sum = sums[entry];
      if (sum < 0 || (floor > 0 && (sum === 0 || sum * factor < floor * total * (norms ? norms[entry] : 1)))) continue;
      if (!allowed || allowed[entry >> 5] & (1 << entry)) floor = query.offer(entry, sum);
    }
  }

  return {
    holders(term) {
      const at = positionOf(terms, term);
      return at < 0 ? 0 : holders[at];
    },
    sums: sumsOf,
    entriesWith,
    search,
    serialize: () => sections,
  };
}
