/** Closes rows of a segment upward without allocating. `filterOf` is the plain way to the same result. */
import { filterOf } from '../../lattice/filter.js';
import type { Lattice } from '../../lattice/lattice.js';
import type { SegmentColumns } from '../../profiles/segment.js';
import { impliedBits, LARGEST_GRID, MOST_TIERS, popcount, tierCuts } from './cell-bits.js';

const readers = new WeakMap<Lattice, RowReader>();

/** What is remembered of ancestors is dropped past these sizes, which only a very deep order reaches. */
const POOL_LIMIT = 2 ** 24;
const LIFTED_LIMIT = 2 ** 16;

/** A term is a concept, or `concept + tier * lattice.size` for a tier of its blow-ups. Each call overwrites the last. */
export class RowReader {
  readonly lattice: Lattice;
  /** The words in a set of cells. It is 0 where there are no blow-ups, or too many for bits. */
  readonly words: number;
  readonly termCount: number;
  readonly found: Int32Array;
  /** By concept: the cells that the row holds. */
  readonly bits: Int32Array;
  /** By concept: an index into the lattice's grids. */
  readonly gridOf: Int32Array;
  /** By grid. */
  readonly cuts: number[][];
  private readonly implied: Int32Array[];
  /** Whether every ancestor has the concept's own grid or none, so that a cell means the same all the way up. */
  private readonly even: Uint8Array;
  private readonly lifted = new Map<number, [concept: number, cells: readonly number[]][]>();
  private readonly seen: Int32Array;
  private stamp = 0;
  private readonly slots: Int32Array;
  private slotted: Uint32Array = new Uint32Array(0);
  /** Where in `pool` a concept has the number of its ancestors, followed by them; 0 until asked for. */
  private readonly listAt: Int32Array;
  private pool = new Int32Array(1024);
  private used = 1;

  static of(lattice: Lattice): RowReader {
    const reader = readers.get(lattice) ?? new RowReader(lattice);
    readers.set(lattice, reader);
    return reader;
  }

  private constructor(lattice: Lattice) {
    const { size, grids, parents } = lattice;
    const largest = grids.reduce((most, grid) => Math.max(most, grid.size), 1);
    this.lattice = lattice;
    this.words = largest > 1 && largest <= LARGEST_GRID ? Math.ceil(largest / 32) : 0;
    this.termCount = this.words > 0 ? size * (1 + MOST_TIERS) : size;
    this.found = new Int32Array(this.termCount);
    this.bits = new Int32Array(size * this.words);
    this.seen = new Int32Array(size);
    this.slots = new Int32Array(size);
    this.listAt = new Int32Array(size);
    this.gridOf = Int32Array.from(this.words > 0 ? lattice.compiled.gridOf : []);
    this.cuts = grids.map(tierCuts);
    this.implied = this.words > 0 ? grids.map((grid) => impliedBits(grid, this.words)) : [];
    const { gridOf } = this;
    this.even = new Uint8Array(gridOf.length);
    for (let concept = 0; concept < gridOf.length; concept++) {
      const alike = (parent: number) =>
        this.even[parent] && (gridOf[parent] === 0 || gridOf[parent] === gridOf[concept]);
      this.even[concept] = Number(parents[concept].every(alike));
    }
  }

  /**
   * Puts the row's concepts into `found` and their cells into `bits`. With `only`, those that are not 0 there.
   * With `forCells`, concepts of which the row has no blow-up may be left out.
   */
  read({ nodeStart, concepts, cells }: SegmentColumns, row: number, only?: Int32Array, forCells = false): number {
    const { found, seen, listAt, words, bits, gridOf } = this;
    if (this.stamp === 2 ** 30) seen.fill(0);
    this.stamp = (this.stamp % 2 ** 30) + 1;
    const { stamp } = this;
    const last = nodeStart[row + 1];
    // These reads do not wait for each other, as those below would, and leave the lists in the cache.
    let ahead = 0;
    for (let at = nodeStart[row]; only !== undefined && at < last; at++)
      ahead |= this.pool[listAt[forCells && !cells[at] ? 0 : concepts[at]]];
    this.pool[0] = ahead;
    let count = 0;
    for (let at = nodeStart[row]; at < last; at++) {
      const own = concepts[at];
      const cell = cells.length > 0 ? cells[at] : 0;
      if (forCells && cell === 0 && this.even[own]) continue;
      const list = listAt[own] || this.list(own);
      const { pool } = this;
      const implied = words > 0 && cell > 0 && this.even[own] ? this.implied[gridOf[own]] : undefined;
      for (let next = list + 1, end = next + pool[list]; next < end; next++) {
        const concept = pool[next];
        if (only !== undefined && only[concept] === 0) continue;
        if (seen[concept] !== stamp) {
          seen[concept] = stamp;
          found[count++] = concept;
          for (let word = 0; word < words; word++) bits[concept * words + word] = 0;
        }
        if (implied === undefined || gridOf[concept] === 0) continue;
        for (let word = 0; word < words; word++) bits[concept * words + word] |= implied[cell * words + word];
      }
      if (words > 0 && !this.even[own]) this.lift(this.lattice.node(own, cell));
    }
    return count;
  }

  /** For each concept of the list, one more than its position there; 0 for all others. */
  slotsOf(concepts: Uint32Array): Int32Array {
    if (concepts === this.slotted) return this.slots;
    for (const concept of this.slotted) this.slots[concept] = 0;
    for (let slot = 0; slot < concepts.length; slot++) this.slots[concepts[slot]] = slot + 1;
    this.slotted = concepts;
    return this.slots;
  }

  /** Puts the row's terms into `found`. */
  terms(columns: SegmentColumns, row: number): number {
    const { found, words, lattice } = this;
    const concepts = this.read(columns, row);
    let count = concepts;
    for (let at = 0; words > 0 && at < concepts; at++)
      for (let tier = this.tierOf(found[at]); tier > 0; tier--) found[count++] = found[at] + tier * lattice.size;
    return count;
  }

  /** The highest tier that the last row holds of a concept that was found. */
  tierOf(concept: number): number {
    const { words, bits } = this;
    let cells = 0;
    for (let word = 0; word < words; word++) cells += popcount(bits[concept * words + word]);
    const cuts = this.cuts[this.gridOf[concept]];
    let tier = 0;
    while (tier < cuts.length && cells > cuts[tier]) tier++;
    return tier;
  }

  /** Sets the bits of all that these cells of a concept imply, from `into[at]` on. */
  addCells(into: Int32Array, at: number, concept: number, cells: readonly number[]): void {
    const { words } = this;
    const implied = this.implied[this.gridOf[concept]];
    for (const cell of cells) for (let word = 0; word < words; word++) into[at + word] |= implied[cell * words + word];
  }

  private lift(node: number): void {
    if (this.lifted.size > LIFTED_LIMIT) this.lifted.clear();
    const above = this.lifted.get(node) ?? [...filterOf(this.lattice, [node]).cells];
    this.lifted.set(node, above);
    for (const [concept, cells] of above) this.addCells(this.bits, concept * this.words, concept, cells);
  }

  private list(concept: number): number {
    const above = this.lattice.reach([concept]);
    if (this.used > POOL_LIMIT) {
      this.listAt.fill(0);
      this.used = 1;
    }
    const at = this.used;
    this.used += 1 + above.length;
    if (this.used > this.pool.length) {
      const pool = new Int32Array(2 * this.used);
      pool.set(this.pool);
      this.pool = pool;
    }
    this.pool[at] = above.length;
    this.pool.set(above, at + 1);
    this.listAt[concept] = at;
    return at;
  }
}
