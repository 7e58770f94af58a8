/** The inverted index of one segment: for each term, the entries whose filter holds it. It knows no weights. */
import type { Lattice } from '../../lattice/lattice.js';
import { bytesOf, jsonSection, parseSection, type Sections, viewOf } from '../../model/columns.js';
import type { Segment } from '../../profiles/segment.js';
import { buildBlocks } from './block-layout.js';
import { BlockPostings } from './blocks.js';
import { similarityOrder } from './clusters.js';
import { distinctRows, type Entries, entriesOf } from './entries.js';
import { buildLists, openLists } from './lists.js';
import type { Postings } from './postings.js';
import { RowReader } from './row-reader.js';

/** An index stored under another number is built again from its segment. */
export const INDEX_FORMAT = 1;

/** With fewer entries, adding up plain lists is as quick as pruning. */
const BLOCKS_FROM = 4096;

export type Layout = 'lists' | 'blocks';

export interface SegmentIndex {
  layout: Layout;
  entries: Entries;
  postings: Postings;
  /** How many rows hold the concept. */
  holders(concept: number): number;
  /** Adds `amount` to `sums[row]` for each row that holds the concept. */
  addTo(sums: Float64Array, concept: number, amount: number): void;
  serialize(): Sections;
}

/** The layout follows from the size, unless one is asked for. */
export function buildIndex(lattice: Lattice, segment: Segment, wanted?: Layout): SegmentIndex {
  const reader = RowReader.of(lattice);
  const { columns } = segment;
  const holders = (wanted ? wanted === 'blocks' : segment.size >= BLOCKS_FROM)
    ? new Uint32Array(reader.termCount)
    : undefined;
  const distinct = distinctRows(lattice, segment, holders);
  const blocked = holders && distinct.firsts.length >= (wanted ? 1 : BLOCKS_FROM);
  const entries = entriesOf(distinct, blocked ? similarityOrder(columns, distinct) : undefined);
  const postings = blocked ? buildBlocks(reader, columns, entries, holders) : buildLists(reader, columns, entries);
  return indexOf(blocked ? 'blocks' : 'lists', entries, postings);
}

export function openIndex([header, starts, rows, ...postings]: Sections): SegmentIndex {
  return indexOf(parseSection<Layout>(header), { starts: viewOf(starts, 4), rows: viewOf(rows, 4) }, postings);
}

function indexOf(layout: Layout, entries: Entries, sections: Sections): SegmentIndex {
  const { starts, rows } = entries;
  const size = starts.length - 1;
  const postings = layout === 'blocks' ? new BlockPostings(size, sections) : openLists(size, sections);
  return {
    layout,
    entries,
    postings,
    holders: (concept) => postings.holders(concept),
    addTo(sums, concept, amount) {
      if (postings.holders(concept) === 0) return;
      const list = postings.entriesWith(concept);
      if (size === rows.length) for (let at = 0; at < list.length; at++) sums[rows[list[at]]] += amount;
      else
        for (const entry of list) for (let at = starts[entry]; at < starts[entry + 1]; at++) sums[rows[at]] += amount;
    },
    serialize: () => [jsonSection(layout), bytesOf(starts), bytesOf(rows), ...postings.serialize()],
  };
}
