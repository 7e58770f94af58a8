/** Rows that no query can tell apart by score or eligibility share one entry of the index. */
import { cellsAt, filterOf } from '../../lattice/filter.js';
import type { Lattice } from '../../lattice/lattice.js';
import type { Segment } from '../../profiles/segment.js';
import { RowReader } from './row-reader.js';

export interface Entries {
  /** Entry e has the rows from `rows[starts[e]]` up to `rows[starts[e + 1]]`, ascending. */
  starts: Uint32Array;
  rows: Uint32Array;
}

export interface Distinct {
  /** For each row, its entry. */
  entryOf: Uint32Array;
  /** For each entry, its first row and the number of its terms. */
  firsts: Uint32Array;
  sizes: Uint32Array;
}

/** `holders` counts, for each term, the rows that hold it. */
export function distinctRows(lattice: Lattice, segment: Segment, holders?: Uint32Array): Distinct {
  const reader = RowReader.of(lattice);
  const { found } = reader;
  const { columns, size } = segment;
  const { nodeStart, concepts, cells, extras, kind } = columns;
  const mask = 2 ** Math.ceil(Math.log2(2 * size + 1)) - 1;
  const table = new Uint32Array(mask + 1);
  const hashes = new Int32Array(size);
  const [entryOf, firsts, sizes] = [0, 0, 0].map(() => new Uint32Array(size));
  let count = 0;
  for (let row = 0; row < size; row++) {
    const terms = reader.terms(columns, row);
    let hash = 0;
    for (let at = 0; at < terms; at++) hash = (hash + scatter(found[at])) | 0;
    if (holders) for (let at = 0; at < terms; at++) holders[found[at]]++;
    for (let at = nodeStart[row]; cells.length > 0 && at < nodeStart[row + 1]; at++)
      if (cells[at] > 0) hash = (hash + scatter(scatter(concepts[at]) ^ cells[at])) | 0;
    if (kind === 'requested' && !extras.isEmpty(row)) hash = textHash(hash, `${extras.at(row)}${segment.nodes(row)}`);
    let slot = hash & mask;
    while (table[slot] && !(hashes[table[slot] - 1] === hash && alike(lattice, segment, firsts[table[slot] - 1], row)))
      slot = (slot + 1) & mask;
    if (table[slot] === 0) {
      hashes[count] = hash;
      firsts[count] = row;
      sizes[count] = terms;
      table[slot] = ++count;
    }
    entryOf[row] = table[slot] - 1;
  }
  return { entryOf, firsts: firsts.subarray(0, count), sizes: sizes.subarray(0, count) };
}

/** Lays the entries out, in `order` if there is one. */
export function entriesOf({ entryOf, firsts }: Distinct, order?: Uint32Array): Entries {
  const place = new Uint32Array(firsts.length);
  for (let at = 0; at < place.length; at++) place[order ? order[at] : at] = at;
  const { starts, items } = groupBy(
    entryOf.map((entry) => place[entry]),
    place.length,
  );
  return { starts, rows: items };
}

/** A counting sort: the positions of each key, ascending. */
export function groupBy(keys: Uint32Array, keyCount: number): { starts: Uint32Array; items: Uint32Array } {
  const starts = new Uint32Array(keyCount + 1);
  for (let at = 0; at < keys.length; at++) starts[keys[at] + 1]++;
  for (let key = 0; key < keyCount; key++) starts[key + 1] += starts[key];
  const next = starts.slice();
  const items = new Uint32Array(keys.length);
  for (let at = 0; at < keys.length; at++) items[next[keys[at]]++] = at;
  return { starts, items };
}

export function scatter(value: number): number {
  const once = Math.imul((value + 0x9e3779b9) ^ (value >>> 16), 0x21f0aaad);
  const twice = Math.imul(once ^ (once >>> 15), 0x735a2d97);
  return twice ^ (twice >>> 15);
}

function textHash(seed: number, text: string): number {
  let hash = seed;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return scatter(hash);
}

function alike(lattice: Lattice, segment: Segment, a: number, b: number): boolean {
  const { extras, kind } = segment.columns;
  const [first, second] = [segment.nodes(a), segment.nodes(b)];
  // Importances go by position, so requests that have more than nodes must agree to the letter.
  if (kind === 'requested' && !(extras.isEmpty(a) && extras.isEmpty(b)))
    return extras.at(a) === extras.at(b) && sameItems(first, second);
  if (sameItems(first, second)) return true;
  const [f, g] = [filterOf(lattice, first), filterOf(lattice, second)];
  return (
    sameItems(f.concepts, g.concepts) &&
    f.cells.size === g.cells.size &&
    [...f.cells].every(([concept, cells]) => sameItems(cells.toSorted(), cellsAt(g, concept).toSorted()))
  );
}

function sameItems(a: ArrayLike<number>, b: ArrayLike<number>): boolean {
  for (let at = 0; at < a.length; at++) if (a[at] !== b[at]) return false;
  return a.length === b.length;
}
