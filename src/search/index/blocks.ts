/** Searches the layout of block-layout.ts, in the memory of a kernel of its own. */
import { type Sections, viewOf } from '../../model/columns.js';
import { chunksFor, directoryWords, isListed, MOST_BYTES } from './block-layout.js';
import { type Kernel, type Memory, PAGE, startKernel } from './kernel.js';
import type { Amounts, Postings, Search } from './postings.js';

// As in ../kernel/state.ts.
const RECORD = 304;
const [ENDS_REQUIRED, ENDS_EXCLUDED, COMMON, SLIGHT] = [1, 2, 3, 4];

/** A term that this share of the blocks holds gets room for the kernel's finer bitmaps. */
const FREQUENT = 0.15;
const NORM_SLOTS = 4;
/** Runs are copied one by one, which spares a single command the wait, until this many have been asked for. */
const COPIED_SINGLY = 1000;
/** The kernel's own variables lie below. */
const RUNS = 2 ** 14;

export class BlockPostings implements Postings {
  private readonly size: number;
  private readonly chunks: number;
  private readonly directory: Sections;
  private readonly holderCounts: Uint32Array;
  private readonly blocks: Uint32Array;
  private readonly starts: Uint32Array;
  /** Addresses. Pages that are never written take no memory. */
  private readonly at: Record<'levels' | 'allowed' | 'sums' | 'norms' | 'records', number>;
  private readonly planes: Uint32Array;
  private readonly kernel: Kernel;
  private readonly memory: Memory;
  private words: Uint32Array;
  private doubles: Float64Array;
  private pending?: { runs: Uint32Array; copied: Set<number> };
  private readonly normSlots: (Float32Array | undefined)[] = [];
  private normsLoaded = 0;
  private offer?: Search['offer'];

  constructor(size: number, sections: Sections) {
    const [holders, blocks, starts, runs] = sections.map((section) => viewOf(section, 4));
    this.size = size;
    this.chunks = chunksFor(size);
    this.directory = sections.slice(0, 3);
    [this.holderCounts, this.blocks, this.starts] = [holders, blocks, starts];
    this.pending = { runs, copied: new Set() };
    const levels = RUNS + 64 * Math.ceil(runs.byteLength / 64);
    const allowed = levels + 4 * 128 * this.chunks;
    const sums = allowed + 512 * this.chunks;
    const norms = sums + 8 * 4096 * this.chunks;
    let records = norms + NORM_SLOTS * this.normBytes;
    this.planes = new Uint32Array(blocks.length);
    for (let term = 0; term < blocks.length && records < MOST_BYTES; term++) {
      if (this.presence(term) <= FREQUENT) continue;
      this.planes[term] = records;
      records += 16 + 8 * 16 * this.chunks;
    }
    this.at = { levels, allowed, sums, norms, records };
    ({ kernel: this.kernel, memory: this.memory } = startKernel(this.at.records + PAGE, (entry, sum) =>
      (this.offer as Search['offer'])(entry, sum),
    ));
    this.words = new Uint32Array(this.memory.buffer);
    this.doubles = new Float64Array(this.memory.buffer);
    this.kernel.configure(size, this.chunks, levels);
  }

  holders(term: number): number {
    return this.holderCounts[term];
  }

  sums({ terms, amounts }: Amounts): Float64Array {
    this.reserve(1);
    const sums = this.doubles.subarray(this.at.sums / 8, this.at.sums / 8 + this.size).fill(0);
    for (const [at, term] of terms.entries()) {
      if (this.blocks[term] === 0) continue;
      this.record(0, 1, term, amounts[at], 0);
      this.kernel.accumulate(this.at.records, this.at.sums);
    }
    return sums;
  }

  entriesWith(term: number): Uint32Array {
    this.reserve(1);
    this.record(0, 1, term, 0, 0);
    const { words } = this;
    const [presence, first] = [words[this.at.records / 4] / 4, this.at.sums / 4];
    let masks = words[this.at.records / 4 + 2] / 4;
    let end = first;
    for (let word = 0; word < 4 * this.chunks; word++) {
      for (let blocks = words[presence + word] | 0; blocks !== 0; blocks &= blocks - 1) {
        const entry = 32 * (32 * word + lowestBit(blocks));
        for (let mask = words[masks++] | 0; mask !== 0; mask &= mask - 1) words[end++] = entry + lowestBit(mask);
      }
    }
    return words.subarray(first, end);
  }

  search(search: Search): void {
    const { terms, amounts, clauses, allowed, norms } = search;
    const count = clauses.reduce((sum, clause) => sum + clause.terms.length, terms.length);
    this.reserve(count);
    const total = amounts.reduce((sum, amount) => sum + amount, 0);
    const slight = total * Math.min(0.004, 0.3 / terms.length);
    // What a typical entry loses most by comes first, so that a hopeless block is left early.
    const order = new Float64Array(terms.length);
    for (let at = 0; at < terms.length; at++) {
      const loss = (amounts[at] / total) * (1.1 - this.presence(terms[at]));
      order[at] = Math.floor((2 - loss) * 2 ** 20) * terms.length + at;
    }
    let next = 0;
    for (const key of order.sort()) {
      const at = key % terms.length;
      const role = amounts[at] < slight ? SLIGHT : this.presence(terms[at]) > 0.9 ? COMMON : 0;
      this.record(next++, count, terms[at], amounts[at], role);
    }
    for (const clause of clauses) {
      const ending = clause.excluded ? ENDS_EXCLUDED : ENDS_REQUIRED;
      for (const [at, term] of clause.terms.entries())
        this.record(next++, count, term, 0, at === clause.terms.length - 1 ? ending : 0);
    }
    if (allowed) new Int32Array(this.memory.buffer, this.at.allowed).set(allowed);
    this.offer = search.offer;
    const [allowedAt, normsAt] = [allowed ? this.at.allowed : 0, norms ? this.loadNorms(norms) : 0];
    const { factor, rooted, floor } = search;
    this.kernel.search(this.at.records, terms.length, count, allowedAt, normsAt, factor, rooted, floor);
    this.offer = undefined;
  }

  serialize(): Sections {
    const { buffer, byteOffset } = this.pending?.runs ?? { buffer: this.memory.buffer, byteOffset: RUNS };
    const runs = new Uint8Array(buffer, byteOffset, 4 * this.starts[this.blocks.length]);
    // A view of the kernel's memory would be lost if that grew.
    return [...this.directory, this.pending ? runs : runs.slice()];
  }

  /** The share of the blocks that hold the term. */
  private presence(term: number): number {
    return this.blocks[term] / Math.ceil(this.size / 32);
  }

  private get normBytes(): number {
    return 4 * (4096 + 128) * this.chunks;
  }

  /** Makes room for the records of `count` terms, a vector after them, and a bitmap for each. */
  private reserve(count: number): void {
    const lacking = this.at.records + (count + 1) * (RECORD + 24 * this.chunks) - this.words.byteLength;
    if (lacking <= 0) return;
    this.memory.grow(Math.ceil(lacking / PAGE) + 16);
    this.words = new Uint32Array(this.memory.buffer);
    this.doubles = new Float64Array(this.memory.buffer);
  }

  private record(index: number, count: number, term: number, amount: number, role: number): void {
    const { words, chunks } = this;
    if (this.pending) this.copy(term, this.pending);
    const blocks = this.blocks[term];
    const run = RUNS + 4 * this.starts[term];
    let presence = run;
    if (isListed(blocks, chunks)) {
      presence = this.at.records + (count + 1) * RECORD + index * 24 * chunks;
      this.kernel.expand(run, blocks, presence);
    }
    const record = (this.at.records + index * RECORD) / 4;
    words[record] = presence;
    words[record + 1] = presence + 16 * chunks;
    words[record + 2] = run + 4 * directoryWords(blocks, chunks);
    words[record + 3] = role;
    words[record + 7] = this.planes[term];
    this.doubles[record / 2 + 2] = amount;
  }

  private copy(term: number, { runs, copied }: NonNullable<BlockPostings['pending']>): void {
    if (copied.has(term)) return;
    const all = copied.add(term).size > COPIED_SINGLY;
    const [from, to] = all ? [0, runs.length] : [this.starts[term], this.starts[term + 1]];
    this.words.set(runs.subarray(from, to), RUNS / 4 + from);
    if (all) this.pending = undefined;
  }

  private loadNorms(norms: Float32Array): number {
    const known = this.normSlots.indexOf(norms);
    const slot = known >= 0 ? known : this.normsLoaded++ % NORM_SLOTS;
    const address = this.at.norms + slot * this.normBytes;
    if (known >= 0) return address;
    this.normSlots[slot] = norms;
    new Float32Array(this.memory.buffer, address, 4096 * this.chunks).fill(Infinity, this.size).set(norms);
    this.kernel.summarise(address);
    return address;
  }
}

function lowestBit(word: number): number {
  return 31 - Math.clz32(word & -word);
}
