/** The inverted index of one segment: for each concept, the rows whose filter holds it. */
import type { Lattice } from '../../lattice/lattice.js';
import { bytesOf, type Sections, viewOf } from '../../model/columns.js';
import type { Segment } from '../../profiles/segment.js';

/** An index stored under another number is built again from its segment. */
export const INDEX_FORMAT = 0;

export interface SegmentIndex {
  /** How many rows hold the concept. */
  holders(concept: number): number;
  /** Adds `amount` to `sums[row]` for each row that holds the concept. */
  addTo(sums: Float64Array, concept: number, amount: number): void;
  serialize(): Sections;
}

export function buildIndex(lattice: Lattice, segment: Segment): SegmentIndex {
  const { concepts, nodeStart } = segment.columns;
  const starts = new Uint32Array(lattice.size + 1);
  for (let row = 0; row < segment.size; row++) {
    for (const concept of lattice.reach(concepts, nodeStart[row], nodeStart[row + 1])) starts[concept + 1]++;
  }
  for (let concept = 0; concept < lattice.size; concept++) starts[concept + 1] += starts[concept];
  const rows = new Uint32Array(starts[lattice.size]);
  const next = starts.slice();
  for (let row = 0; row < segment.size; row++) {
    for (const concept of lattice.reach(concepts, nodeStart[row], nodeStart[row + 1])) rows[next[concept]++] = row;
  }
  return openIndex(lattice, segment, [bytesOf(starts), bytesOf(rows)]);
}

export function openIndex(_lattice: Lattice, _segment: Segment, sections: Sections): SegmentIndex {
  const [starts, rows] = sections.map((section) => viewOf(section, 4));
  return {
    holders: (concept) => starts[concept + 1] - starts[concept],
    addTo(sums, concept, amount) {
      for (let at = starts[concept]; at < starts[concept + 1]; at++) sums[rows[at]] += amount;
    },
    serialize: () => sections,
  };
}
