/**
 * The inner loops of the block index, in AssemblyScript with SIMD. index/blocks.ts owns the memory and its layout.
 *
 * Entries lie in blocks of 32, and blocks in chunks of 128. For each term there is a bitmap of the blocks in which
 * some entry holds it, and for each of those blocks a mask of the entries that do. Every rounding here errs towards
 * a higher bound, so nothing that could reach the floor is dropped.
 */
import { begin, enqueue, floor, searchBatch, searched } from './batch';
import { boundBlocks, refine } from './bounds';
import { AMOUNT, blockAt, chunks, end, levels, MASKS, PRESENCE, prepare } from './state';

export { summarise } from './bounds';
export { configure } from './state';

/** How many blocks of a chunk may be left to search before it pays to bound them again, more finely. */
const REFINE_FROM: u32 = 4;
/** How many blocks are searched first, to find a floor by which to decide that. */
const TRIAL_BLOCKS: u32 = 48;

/** Offers every entry whose bound, `scale` times its share of the amounts over its norm, reaches the floor. */
export function search(
  terms: usize,
  scoredCount: usize,
  count: usize,
  allowedAt: usize,
  normsAt: usize,
  scale: f64,
  rooted: bool,
  firstFloor: f64,
): void {
  prepare(terms, scoredCount, count, allowedAt, normsAt, scale);
  begin(firstFloor);
  boundBlocks(rooted);
  // The best blocks first, in widening bands, so that the floor rises early.
  for (let high = highestLevel(), width = 4, decided = false; high >= lowestLevel(); width += width >> 1) {
    const low = max(high - width + 1, lowestLevel());
    if (!decided && lowestLevel() > 0) {
      // Until there is a floor to trust, only the band that comes next is known to be searched.
      const trusted = searched >= TRIAL_BLOCKS;
      const many = countBand(trusted ? lowestLevel() : low, high) >= REFINE_FROM * chunks + TRIAL_BLOCKS;
      if (many) refine(high, rooted);
      decided = many || trusted;
    }
    searchBand(low, high);
    high = low - 1;
  }
}

/** Turns a list of blocks into a bitmap at `into`, followed by the number of blocks before each 64. */
export function expand(list: usize, count: u32, into: usize): void {
  memory.fill(into, 0, chunks << 4);
  for (let at: u32 = 0; at < count; at++) {
    const block = load<u32>(list + (at << 2));
    store<u8>(into + (block >> 3), load<u8>(into + (block >> 3)) | (1 << (<u8>(block & 7))));
  }
  const ranks = into + (chunks << 4);
  for (let word: u32 = 0, before: u32 = 0; word < chunks << 1; word++) {
    store<u32>(ranks + (word << 2), before);
    before += <u32>popcnt(load<u64>(into + (word << 3)));
  }
}

/** Adds a term's amount to the sum of each entry that holds it. */
export function accumulate(term: usize, sums: usize): void {
  const amount = load<f64>(term, AMOUNT);
  let masks = load<usize>(term, MASKS);
  for (let word: u32 = 0; word < chunks << 1; word++) {
    for (let blocks = load<u64>(load<usize>(term, PRESENCE) + (word << 3)); blocks; blocks &= blocks - 1) {
      const first = sums + (((word << 6) + <u32>ctz(blocks)) << 8);
      for (let mask = load<u32>(masks); mask; mask &= mask - 1) {
        const sum = first + (ctz(mask) << 3);
        store<f64>(sum, load<f64>(sum) + amount);
      }
      masks += 4;
    }
  }
}

function lowestLevel(): i32 {
  return <i32>Math.ceil(floor * 255);
}

function highestLevel(): i32 {
  let highest = i8x16.splat(0);
  for (let at = levels, last = levels + (chunks << 7); at < last; at += 16)
    highest = i8x16.max_u(highest, v128.load(at));
  v128.store(end, highest);
  let level = 0;
  for (let lane = 0; lane < 16; lane++) level = max(level, <i32>load<u8>(end + lane));
  return level;
}

function inBand(at: u32, lowest: v128, width: v128): i32 {
  return i8x16.bitmask(i8x16.le_u(i8x16.sub(v128.load(levels + at), lowest), width));
}

function countBand(low: i32, high: i32): u32 {
  let count = 0;
  for (let at: u32 = 0, last = chunks << 7; at < last; at += 16)
    count += popcnt(inline.always(inBand(at, i8x16.splat(<i8>low), i8x16.splat(<i8>(high - low)))));
  return count;
}

function searchBand(low: i32, high: i32): void {
  const lowest = i8x16.splat(<i8>low);
  const width = i8x16.splat(<i8>(high - low));
  for (let at: u32 = 0, last = chunks << 7; at < last; at += 16) {
    for (let found = inline.always(inBand(at, lowest, width)); found; found &= found - 1) {
      const position = at + ctz(found);
      if (<f64>load<u8>(levels + position) >= floor * 255) enqueue(blockAt(position));
    }
  }
  searchBatch();
}
