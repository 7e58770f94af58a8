/**
 * Families of integer lists and sets, each family in one typed array, so that a million small collections cost the
 * garbage collector nothing. Keys are small dense integers. Additions can be taken back through a `Trail`.
 */

interface Undoable {
  undo(key: number, value: number): void;
}

/** Records the additions made under an assumption. */
export class Trail {
  private depth = 0;
  private readonly owners: Undoable[] = [];
  private readonly entries: number[] = [];

  record(owner: Undoable, key: number, value: number): void {
    if (this.depth === 0) return;
    this.owners.push(owner);
    this.entries.push(key, value);
  }

  /** Runs `work`, and then takes back all that it added. Calls may nest. */
  tentatively<T>(work: () => T): T {
    const mark = this.owners.length;
    this.depth++;
    try {
      return work();
    } finally {
      this.depth--;
      for (let at = this.owners.length - 1; at >= mark; at--)
        this.owners[at].undo(this.entries[2 * at], this.entries[2 * at + 1]);
      this.owners.length = mark;
      this.entries.length = 2 * mark;
    }
  }
}

function grown(array: Int32Array, needed: number): Int32Array {
  const larger = new Int32Array(Math.max(needed, 2 * array.length));
  larger.set(array);
  return larger;
}

/** One block of `data` for each key. A block's capacity is a power of two, and outgrown blocks are used again. */
class Blocks {
  data: Int32Array = new Int32Array(16);
  /** Start, size and capacity of each key's block. */
  protected heads: Int32Array = new Int32Array(12);
  private used = 0;
  private readonly free: number[][] = [];

  constructor(protected readonly trail?: Trail) {}

  from(key: number): number {
    return 3 * key < this.heads.length ? this.heads[3 * key] : 0;
  }

  size(key: number): number {
    return 3 * key < this.heads.length ? this.heads[3 * key + 1] : 0;
  }

  protected capacity(key: number): number {
    return 3 * key < this.heads.length ? this.heads[3 * key + 2] : 0;
  }

  /** Gives the key an empty block. Its old one stays readable until the next call. */
  protected move(key: number, capacity: number): number {
    if (3 * key >= this.heads.length) this.heads = grown(this.heads, 3 * key + 3);
    let start = this.free[Math.clz32(capacity)]?.pop();
    if (start === undefined) {
      start = this.used;
      this.used += capacity;
      if (this.used > this.data.length) this.data = grown(this.data, this.used);
    } else this.data.fill(0, start, start + capacity);
    if (this.capacity(key) > 0) {
      const order = Math.clz32(this.capacity(key));
      this.free[order] ??= [];
      this.free[order].push(this.from(key));
    }
    this.heads[3 * key] = start;
    this.heads[3 * key + 2] = capacity;
    return start;
  }
}

/** The list of a key is `data` between `from(key)` and `to(key)`. */
export class IntLists extends Blocks {
  to(key: number): number {
    return this.from(key) + this.size(key);
  }

  push(key: number, value: number): void {
    const size = this.size(key);
    if (size === this.capacity(key)) {
      const old = this.from(key);
      const start = this.move(key, size === 0 ? 2 : 2 * size);
      for (let at = 0; at < size; at++) this.data[start + at] = this.data[old + at];
    }
    this.data[this.from(key) + size] = value;
    this.heads[3 * key + 1]++;
    this.trail?.record(this, key, value);
  }

  undo(key: number): void {
    this.heads[3 * key + 1]--;
  }

  values(key: number): number[] {
    const values: number[] = [];
    for (let at = this.from(key), end = this.to(key); at < end; at++) values.push(this.data[at]);
    return values;
  }
}

const scatter = (value: number): number => Math.imul(value, 0x9e3779b1) >>> 7;

/** Sets of positive integers, by linear probing. A key's set is what is not 0 between `from(key)` and `to(key)`. */
export class IntSets extends Blocks {
  to(key: number): number {
    return this.from(key) + this.capacity(key);
  }

  /** Where the value is, or else the empty slot where it belongs. */
  private slot(start: number, mask: number, value: number): number {
    const { data } = this;
    let at = scatter(value) & mask;
    while (data[start + at] !== value && data[start + at] !== 0) at = (at + 1) & mask;
    return start + at;
  }

  has(key: number, value: number): boolean {
    const capacity = this.capacity(key);
    return capacity > 0 && this.data[this.slot(this.heads[3 * key], capacity - 1, value)] !== 0;
  }

  /** Whether the value is new. */
  add(key: number, value: number): boolean {
    if (3 * this.size(key) >= 2 * this.capacity(key)) this.rehash(key);
    const slot = this.slot(this.heads[3 * key], this.heads[3 * key + 2] - 1, value);
    if (this.data[slot] !== 0) return false;
    this.data[slot] = value;
    this.heads[3 * key + 1]++;
    this.trail?.record(this, key, value);
    return true;
  }

  private rehash(key: number): void {
    const old = this.from(key);
    const length = this.capacity(key);
    const capacity = length === 0 ? 4 : 2 * length;
    const start = this.move(key, capacity);
    const { data } = this;
    for (let at = old; at < old + length; at++)
      if (data[at] !== 0) data[this.slot(start, capacity - 1, data[at])] = data[at];
  }

  undo(key: number, value: number): void {
    const { data } = this;
    const start = this.from(key);
    const mask = this.capacity(key) - 1;
    const hole = this.slot(start, mask, value);
    data[hole] = 0;
    this.heads[3 * key + 1]--;
    // Whatever was placed beyond the hole must be found again without crossing it.
    for (let at = (hole - start + 1) & mask; data[start + at] !== 0; at = (at + 1) & mask) {
      const displaced = data[start + at];
      data[start + at] = 0;
      data[this.slot(start, mask, displaced)] = displaced;
    }
  }

  values(key: number): number[] {
    const values: number[] = [];
    for (let at = this.from(key), end = this.to(key); at < end; at++)
      if (this.data[at] !== 0) values.push(this.data[at]);
    return values;
  }
}

/** From pairs of integers to positive integers. */
export class PairMap {
  private cells = new Int32Array(3 * 4);
  private mask = 3;
  private size = 0;

  private cell(first: number, second: number): number {
    const { cells, mask } = this;
    let at = scatter(Math.imul(first, 0x85ebca6b) ^ second) & mask;
    while (cells[3 * at + 2] !== 0 && (cells[3 * at] !== first || cells[3 * at + 1] !== second)) at = (at + 1) & mask;
    return 3 * at;
  }

  /** 0 where there is none. */
  get(first: number, second: number): number {
    return this.cells[this.cell(first, second) + 2];
  }

  /** The pair must be new. */
  set(first: number, second: number, value: number): void {
    if (2 * ++this.size > this.mask) {
      const old = this.cells;
      this.cells = new Int32Array(2 * old.length);
      this.mask = 2 * this.mask + 1;
      for (let at = 0; at < old.length; at += 3) if (old[at + 2] !== 0) this.write(old[at], old[at + 1], old[at + 2]);
    }
    this.write(first, second, value);
  }

  private write(first: number, second: number, value: number): void {
    const at = this.cell(first, second);
    this.cells[at] = first;
    this.cells[at + 1] = second;
    this.cells[at + 2] = value;
  }
}

/** Adds to the list that a map holds for a key. */
export function append<K, V>(map: Map<K, V[]>, key: K, value: V): void {
  const list = map.get(key);
  if (list) list.push(value);
  else map.set(key, [value]);
}

/** All that can be reached from the starts, these included, nearest first. */
export function reachable<T>(starts: Iterable<T>, next: (from: T) => Iterable<T> | undefined): Set<T> {
  const reached = new Set(starts);
  for (const from of reached) for (const to of next(from) ?? []) reached.add(to);
  return reached;
}
