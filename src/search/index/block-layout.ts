/**
 * The layout for a large segment. Entries lie in blocks of 32, and blocks in chunks of 128. Each term has one run of
 * words: first which blocks hold it, then for each of those a mask of its entries that do. The blocks are a list for
 * a rare term, and otherwise a bitmap followed by the number of blocks before each 64.
 */
import { bytesOf, type Sections } from '../../model/columns.js';
import { LatticematchError } from '../../model/errors.js';
import type { SegmentColumns } from '../../profiles/segment.js';
import { popcount } from './cell-bits.js';
import type { Entries } from './entries.js';
import type { RowReader } from './row-reader.js';

/** The kernel addresses 4 GB, and needs some of it for itself. */
export const MOST_BYTES = 2 ** 32 - 2 ** 26;
const WORKING_BYTES_PER_ENTRY = 25;

export function chunksFor(entries: number): number {
  return Math.ceil(entries / 4096);
}

export function isListed(blocks: number, chunks: number): boolean {
  return blocks < 2 * chunks;
}

/** The words before a term's masks. */
export function directoryWords(blocks: number, chunks: number): number {
  return isListed(blocks, chunks) ? blocks : 6 * chunks;
}

/** The sections are, by term, the holders, the number of blocks and the start of its run; and then the runs. */
export function buildBlocks(
  reader: RowReader,
  columns: SegmentColumns,
  entries: Entries,
  holders: Uint32Array,
): Sections {
  const size = entries.starts.length - 1;
  const chunks = chunksFor(size);
  const blocks = new Uint32Array(reader.termCount);
  const log = new MaskLog();
  const masks = new Int32Array(reader.termCount);
  const touched = new Int32Array(reader.termCount);
  const { found } = reader;
  for (let first = 0; first < size; first += 32) {
    let count = 0;
    for (let entry = first; entry < Math.min(size, first + 32); entry++) {
      const terms = reader.terms(columns, entries.rows[entries.starts[entry]]);
      for (let at = 0; at < terms; at++) {
        const term = found[at];
        if (masks[term] === 0) touched[count++] = term;
        masks[term] |= 1 << entry;
      }
    }
    const pairs = log.reserve(2 * count);
    for (let at = 0; at < count; at++) {
      const term = touched[at];
      pairs[2 * at] = term;
      pairs[2 * at + 1] = masks[term];
      masks[term] = 0;
      blocks[term]++;
    }
  }

  const words = blocks.reduce((sum, count) => sum + directoryWords(count, chunks) + count, 0);
  if (4 * words + WORKING_BYTES_PER_ENTRY * size > MOST_BYTES) throw tooLarge(size);
  const starts = new Uint32Array(blocks.length + 1);
  for (const [term, count] of blocks.entries()) starts[term + 1] = starts[term] + directoryWords(count, chunks) + count;
  const runs = new Int32Array(words);
  const written = new Uint32Array(blocks.length);
  for (const [block, pairs] of log.blocks.entries()) {
    for (let at = 0; at < pairs.length; at += 2) {
      const term = pairs[at];
      const index = written[term]++;
      if (isListed(blocks[term], chunks)) runs[starts[term] + index] = block;
      else runs[starts[term] + (block >> 5)] |= 1 << block;
      runs[starts[term + 1] - blocks[term] + index] = pairs[at + 1];
    }
  }
  for (const [term, count] of blocks.entries()) if (!isListed(count, chunks)) addRanks(runs, starts[term], chunks);
  return [holders, blocks, starts, runs].map(bytesOf);
}

function addRanks(runs: Int32Array, start: number, chunks: number): void {
  for (let at = 0, before = 0; at < 2 * chunks; at++) {
    runs[start + 4 * chunks + at] = before;
    before += popcount(runs[start + 2 * at]) + popcount(runs[start + 2 * at + 1]);
  }
}

/** The terms and masks of each block, until the length of each run is known. */
class MaskLog {
  readonly blocks: Int32Array[] = [];
  private free = new Int32Array(0);

  reserve(length: number): Int32Array {
    if (length > this.free.length) this.free = new Int32Array(Math.max(length, 2 ** 20));
    const pairs = this.free.subarray(0, length);
    this.free = this.free.subarray(length);
    this.blocks.push(pairs);
    return pairs;
  }
}

function tooLarge(size: number): LatticematchError {
  return new LatticematchError(
    'index-too-large',
    `The index of ${size.toLocaleString('en')} distinct profiles would pass 4 GB. Nothing was stored.`,
    { remedy: 'Split the profiles over several stores.' },
  );
}
