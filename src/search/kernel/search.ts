/**
 * The inner loops of the block index, in AssemblyScript with SIMD. index/blocks.ts owns the memory and its layout.
 *
 * Entries lie in blocks of 32, and blocks in chunks of 128. For each term there is a bitmap of the blocks in which
 * some entry holds it, and for each of those blocks a mask of the entries that do. Every rounding here errs towards
 * a higher bound, so nothing that could reach the floor is dropped.
 */

/** Hands an entry over, with the sum of the amounts of the terms that it holds. Returns the new floor. */
declare function offer(entry: u32, sum: f64): f64;

// The fields of a term's record.
const RECORD: usize = 304;
const PRESENCE: usize = 0;
const RANKS: usize = 4;
const MASKS: usize = 8;
const ROLE: usize = 12;
const AMOUNT: usize = 16;
const PLANES: usize = 28;
const LOSS: usize = 32;
/** The term's mask for each block of the batch. */
const GATHERED: usize = 48;

/** A term of a clause that ends it: one of its terms must be held, or none may be. */
const ENDS_REQUIRED: u32 = 1;
const ENDS_EXCLUDED: u32 = 2;
/** A scored term that nearly every block holds, and one that weighs next to nothing. Neither says much of a block. */
const COMMON: u32 = 3;
const SLIGHT: u32 = 4;

/** How many blocks of a chunk may be left to search before it pays to bound them again, more finely. */
const REFINE_FROM: u32 = 4;
/** How many blocks are searched first, to find a floor by which to decide that. */
const TRIAL_BLOCKS: u32 = 48;

const DOWN: f64 = 1 - 1e-9;

let entries: u32 = 0;
let chunks: u32 = 0;
/** One byte for each block: its bound in 255ths. Within a chunk, block 8i + j is at 16j + i. Three more such arrays follow. */
let levels: usize = 0;

let scored: usize = 0;
let conditions: usize = 0;
let end: usize = 0;
let allowed: usize = 0;
let norms: usize = 0;
let total: f64 = 0;
let factor: f64 = 0;
let floor: f64 = 0;
let searched: u32 = 0;

/** The blocks that are searched together: for each slot its block and 32 slacks, and the slots that are left. */
const BATCH: u32 = 64;
const BLOCKS = memory.data(4 * BATCH, 16);
const SLACKS = memory.data(64 * BATCH, 16);
const LIVE = memory.data(4 * BATCH, 16);
let queued: u32 = 0;

export function configure(entryCount: u32, chunkCount: u32, levelsAt: usize): void {
  entries = entryCount;
  chunks = chunkCount;
  levels = levelsAt;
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

/** After the norms of the entries, writes for each block the inverse of its lowest, in the order of `levels`. */
export function summarise(at: usize): void {
  for (let position: u32 = 0; position < chunks << 7; position++) {
    const first = at + (blockAt(position) << 7);
    let lowest = load<f32>(first);
    for (let entry: u32 = 1; entry < 32; entry++) lowest = min(lowest, load<f32>(first + (entry << 2)));
    store<f32>(at + (chunks << 14) + (position << 2), 1 / lowest);
  }
}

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
  scored = terms;
  conditions = terms + scoredCount * RECORD;
  end = terms + count * RECORD;
  allowed = allowedAt;
  norms = normsAt;
  factor = scale;
  floor = firstFloor;
  total = 0;
  for (let term = scored; term < conditions; term += RECORD) total += load<f64>(term, AMOUNT);
  for (let term = scored; term < conditions; term += RECORD)
    v128.store(term, i16x8.splat(<i16>(<u32>((65535 * DOWN * load<f64>(term, AMOUNT)) / total))), LOSS);

  memory.fill(levels, 255, chunks << 7);
  subtractAbsent(levels, SELECTIVE, 0);
  if (norms) divideByNorms(levels, rooted);
  searched = 0;
  queued = 0;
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

function lowestLevel(): i32 {
  return <i32>Math.ceil(floor * 255);
}

function blockAt(position: u32): u32 {
  return (position & ~127) | ((position & 15) << 3) | ((position >> 4) & 7);
}

/**
 * A frequent term is in most blocks, but in few of their entries. So the bound is taken again for each eighth of a
 * block, and the highest counts. Blocks above `high` have been searched, and drop to 0.
 */
function refine(high: i32, rooted: bool): void {
  const size = chunks << 7;
  const coarse = levels + size;
  const fine = coarse + size;
  const best = fine + size;
  for (let term = scored; term < conditions; term += RECORD) if (belongs(term, FREQUENT)) makePlanes(term);
  memory.fill(coarse, 255, size);
  subtractAbsent(coarse, INFREQUENT, 0);
  memory.fill(best, 0, size);
  for (let plane: u32 = 0; plane < 8; plane++) {
    memory.copy(fine, coarse, size);
    subtractAbsent(fine, FREQUENT, 16 + plane * (chunks << 4));
    for (let at: u32 = 0; at < size; at += 16)
      v128.store(best + at, i8x16.max_u(v128.load(best + at), v128.load(fine + at)));
  }
  if (norms) divideByNorms(best, rooted);
  for (let at: u32 = 0; at < size; at += 16) {
    const old = v128.load(levels + at);
    v128.store(levels + at, v128.and(i8x16.min_u(old, v128.load(best + at)), i8x16.le_u(old, i8x16.splat(<i8>high))));
  }
}

/** A flag that they are made, and then for each eighth of a block a bitmap of the blocks that hold the term there. */
function makePlanes(term: usize): void {
  const planes = load<usize>(term, PLANES);
  if (load<u32>(planes)) return;
  store<u32>(planes, 1);
  for (let word: u32 = 0, masks = load<usize>(term, MASKS); word < chunks << 1; word++) {
    for (let blocks = load<u64>(load<usize>(term, PRESENCE) + (word << 3)); blocks; blocks &= blocks - 1) {
      const mask = load<u32>(masks);
      masks += 4;
      for (let plane: u32 = 0; plane < 8; plane++) {
        const at = planes + 16 + plane * (chunks << 4) + (word << 3);
        store<u64>(at, load<u64>(at) | ((<u64>((mask >> (plane << 2)) & 15 ? 1 : 0)) << ctz(blocks)));
      }
    }
  }
}

// Sets of the scored terms. The frequent ones have room for planes.
const SELECTIVE = 0;
const INFREQUENT = 1;
const FREQUENT = 2;

function belongs(term: usize, set: i32): bool {
  if (load<u32>(term, ROLE) === SLIGHT) return false;
  if (set === SELECTIVE) return load<u32>(term, ROLE) !== COMMON;
  return (load<usize>(term, PLANES) !== 0) === (set === FREQUENT);
}

function nextOf(set: i32, from: usize): usize {
  let term = from;
  while (term < conditions && !belongs(term, set)) term += RECORD;
  return term;
}

/** Lowers each level by the terms of a set that the block lacks; with `plane`, that an eighth of it lacks. */
function subtractAbsent(from: usize, set: i32, plane: usize): void {
  for (let a = nextOf(set, scored); a < conditions; ) {
    const b = nextOf(set, a + RECORD);
    const c = nextOf(set, b + RECORD);
    const d = nextOf(set, c + RECORD);
    // Four terms at a time: their presence bits make a nibble, and a table gives the loss for each nibble.
    for (let held = 0; held < 16; held++) {
      const loss = lossOf(a, held & 1) + lossOf(b, held & 2) + lossOf(c, held & 4) + lossOf(d, held & 8);
      store<u8>(end + held, <u8>((255 * DOWN * loss) / total));
    }
    subtractLosses(from, bitmapOf(a, plane), bitmapOf(b, plane), bitmapOf(c, plane), bitmapOf(d, plane));
    a = nextOf(set, d + RECORD);
  }
}

function lossOf(term: usize, held: i32): f64 {
  return held || term >= conditions ? 0 : load<f64>(term, AMOUNT);
}

/** Past the last term any bytes will do, since they lose nothing. */
function bitmapOf(term: usize, plane: usize): usize {
  if (term >= conditions) return levels;
  return plane ? load<usize>(term, PLANES) + plane : load<usize>(term, PRESENCE);
}

function subtractLosses(from: usize, first: usize, second: usize, third: usize, fourth: usize): void {
  const losses = v128.load(end);
  const bits = i8x16.splat(0x55);
  const pairs = i8x16.splat(0x33);
  const nibble = i8x16.splat(0x0f);
  for (let at: usize = 0, to = from, last = chunks << 4; at < last; at += 16, to += 128) {
    const a = v128.load(first + at);
    const b = v128.load(second + at);
    const c = v128.load(third + at);
    const d = v128.load(fourth + at);
    const abEven = v128.bitselect(a, i16x8.shl(b, 1), bits);
    const cdEven = v128.bitselect(c, i16x8.shl(d, 1), bits);
    inline.always(subtract(to, v128.bitselect(abEven, i16x8.shl(cdEven, 2), pairs), losses, nibble));
    inline.always(subtract(to + 32, v128.bitselect(i16x8.shr_u(abEven, 2), cdEven, pairs), losses, nibble));
    const abOdd = v128.bitselect(i16x8.shr_u(a, 1), b, bits);
    const cdOdd = v128.bitselect(i16x8.shr_u(c, 1), d, bits);
    inline.always(subtract(to + 16, v128.bitselect(abOdd, i16x8.shl(cdOdd, 2), pairs), losses, nibble));
    inline.always(subtract(to + 48, v128.bitselect(i16x8.shr_u(abOdd, 2), cdOdd, pairs), losses, nibble));
  }
}

function subtract(to: usize, held: v128, losses: v128, nibble: v128): void {
  v128.store(to, i8x16.sub_sat_u(v128.load(to), v128.swizzle(losses, v128.and(held, nibble))));
  v128.store(to, i8x16.sub_sat_u(v128.load(to, 64), v128.swizzle(losses, v128.and(i16x8.shr_u(held, 4), nibble))), 64);
}

function divideByNorms(into: usize, rooted: bool): void {
  const scale = f32x4.splat(<f32>(factor * 1.00001));
  const inverses = norms + (chunks << 14);
  for (let at: usize = 0, last = chunks << 7; at < last; at += 8) {
    const shares = v128.load8x8_u(into + at);
    const low = inline.always(
      divided(i32x4.extend_low_i16x8_u(shares), v128.load(inverses + (at << 2)), scale, rooted),
    );
    const high = inline.always(
      divided(i32x4.extend_high_i16x8_u(shares), v128.load(inverses + (at << 2), 16), scale, rooted),
    );
    const both = i16x8.narrow_i32x4_s(low, high);
    v128.store64_lane(into + at, i8x16.narrow_i16x8_u(both, both), 0);
  }
}

function divided(shares: v128, inverses: v128, scale: v128, rooted: bool): v128 {
  const share = f32x4.convert_i32x4_s(shares);
  const cap = rooted ? f32x4.sqrt(f32x4.mul(share, f32x4.splat(255.01))) : f32x4.splat(255);
  // Adding 2^23 + 1 leaves a whole number above the bound in the low bits.
  const level = f32x4.add(f32x4.pmin(cap, f32x4.mul(f32x4.mul(share, inverses), scale)), f32x4.splat(8388609));
  return v128.and(level, i32x4.splat(0x1ff));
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

function maskOf(presence: usize, ranks: usize, masks: usize, block: u32): u32 {
  const word = block >> 6;
  // The block's own bit ends up on top, and all that come before it below.
  const upTo = load<u64>(presence + (word << 3)) << (<u64>~block);
  const held = <u32>(<i64>upTo >> 63);
  // An absent term reads its first mask, which is likely to be in the cache.
  const index = (load<u32>(ranks + (word << 2)) + <u32>popcnt(upTo << 1)) & held;
  return load<u32>(masks + (index << 2)) & held;
}

function eligibleIn(block: u32): u32 {
  if (block << 5 >= entries) return 0;
  let alive: u32 = entries - (block << 5) >= 32 ? ~0 : (1 << (entries & 31)) - 1;
  if (allowed) alive &= load<u32>(allowed + (block << 2));
  for (let term = conditions, held: u32 = 0; term < end && alive; term += RECORD) {
    held |= maskOf(load<usize>(term, PRESENCE), load<usize>(term, RANKS), load<usize>(term, MASKS), block);
    const role = load<u32>(term, ROLE);
    if (role !== ENDS_REQUIRED && role !== ENDS_EXCLUDED) continue;
    alive &= role === ENDS_REQUIRED ? held : ~held;
    held = 0;
  }
  return alive;
}

function needFor(score: f64): v128 {
  return f32x4.splat(<f32>((score / factor) * 65535 * 0.99999));
}

/** For eight entries, one more than each may lose of 65,535 and still reach the floor. */
function slackOf(first: u32, need: v128): v128 {
  let low = need;
  let high = need;
  if (norms) {
    low = f32x4.mul(need, v128.load(norms + (first << 2)));
    high = f32x4.mul(need, v128.load(norms + (first << 2), 16));
  }
  const needed = i16x8.narrow_i32x4_u(i32x4.trunc_sat_f32x4_s(low), i32x4.trunc_sat_f32x4_s(high));
  return i16x8.add_sat_u(v128.not(needed), i16x8.splat(1));
}

function lacking(mask: v128, bits: v128): v128 {
  return i16x8.eq(v128.and(mask, bits), i16x8.splat(0));
}

/** Adds a block to the batch, with the slack of each of its entries; 0 is an entry that is out. */
function enqueue(block: u32): void {
  const alive = eligibleIn(block);
  if (!alive) return;
  const first = block << 5;
  const need = needFor(floor);
  const lowBits = i16x8(1, 2, 4, 8, 16, 32, 64, 128);
  for (let offset: u32 = 0; offset < 32; offset += 8) {
    const out = lacking(i16x8.splat(<i16>(alive >> offset)), lowBits);
    v128.store(SLACKS + (queued << 6) + (offset << 1), v128.andnot(inline.always(slackOf(first + offset, need)), out));
  }
  store<u32>(BLOCKS + (queued << 2), block);
  store<u32>(LIVE + (queued << 2), queued);
  // The first batches are small, since the floor rises only between them.
  if (++queued >= min(BATCH, 16 + searched)) searchBatch();
}

/** Goes term by term, so that the reads for one block need not wait for those of another. */
function searchBatch(): void {
  let live = queued;
  searched += queued;
  queued = 0;
  for (let term = scored; term < conditions && live > 0; ) {
    const last = min(term + 4 * RECORD, conditions);
    for (let next = term; next < last; next += RECORD) gather(next, live);
    live = deduct(term, last, live);
    term = last;
  }
  // The entries with the most slack first, so that the floor has risen past most of the others before their turn.
  for (let round = 4, charged = floor; round >= 0 && live > 0; round--) {
    const most = mostSlack(live, charged);
    if (most === 0) return;
    charged = floor;
    for (let at: u32 = 0; at < live; at++)
      offerBlock(load<u32>(LIVE + (at << 2)), most - ((most + (1 << round) - 1) >> round));
  }
}

/** Takes from each slack what the floor has risen by since it was `charged`, and finds the largest that is left. */
function mostSlack(live: u32, charged: f64): i32 {
  const before = needFor(charged);
  const now = needFor(floor);
  let most = i16x8.splat(0);
  for (let at: u32 = 0; at < live; at++) {
    const slot = load<u32>(LIVE + (at << 2));
    for (let offset: u32 = 0; offset < 32; offset += 8) {
      const first = (load<u32>(BLOCKS + (slot << 2)) << 5) + offset;
      const address = SLACKS + (slot << 6) + (offset << 1);
      let slack = v128.load(address);
      if (charged < floor) slack = i16x8.sub_sat_u(slack, i16x8.sub_sat_u(slackOf(first, before), slackOf(first, now)));
      v128.store(address, slack);
      most = i16x8.max_u(most, slack);
    }
  }
  v128.store(end, most);
  let highest = 0;
  for (let lane = 0; lane < 16; lane += 2) highest = max(highest, <i32>load<u16>(end + lane));
  return highest;
}

function gather(term: usize, live: u32): void {
  const presence = load<usize>(term, PRESENCE);
  const ranks = load<usize>(term, RANKS);
  const masks = load<usize>(term, MASKS);
  for (let at: u32 = 0; at < live; at++) {
    const slot = load<u32>(LIVE + (at << 2));
    const mask = inline.always(maskOf(presence, ranks, masks, load<u32>(BLOCKS + (slot << 2))));
    store<u32>(term + (slot << 2), mask, GATHERED);
  }
}

/** Takes what each entry lacks of some terms from its slack, and drops the blocks that have none left. */
function deduct(first: usize, last: usize, live: u32): u32 {
  const lowBits = i16x8(1, 2, 4, 8, 16, 32, 64, 128);
  const highBits = i16x8.shl(lowBits, 8);
  let kept: u32 = 0;
  for (let at: u32 = 0; at < live; at++) {
    const slot = load<u32>(LIVE + (at << 2));
    const slack = SLACKS + (slot << 6);
    let a = v128.load(slack);
    let b = v128.load(slack, 16);
    let c = v128.load(slack, 32);
    let d = v128.load(slack, 48);
    for (let term = first; term < last; term += RECORD) {
      const loss = v128.load(term, LOSS);
      const low = v128.load16_splat(term + (slot << 2), GATHERED);
      const high = v128.load16_splat(term + (slot << 2), GATHERED + 2);
      a = i16x8.sub_sat_u(a, v128.and(loss, lacking(low, lowBits)));
      b = i16x8.sub_sat_u(b, v128.and(loss, lacking(low, highBits)));
      c = i16x8.sub_sat_u(c, v128.and(loss, lacking(high, lowBits)));
      d = i16x8.sub_sat_u(d, v128.and(loss, lacking(high, highBits)));
    }
    v128.store(slack, a);
    v128.store(slack, b, 16);
    v128.store(slack, c, 32);
    v128.store(slack, d, 48);
    store<u32>(LIVE + (kept << 2), slot);
    kept += <u32>v128.any_true(v128.or(v128.or(a, b), v128.or(c, d)));
  }
  return kept;
}

/** A bit for each of 16 entries whose slack is above `least`. */
function above(slack: usize, least: v128): u32 {
  const low = i16x8.gt_u(v128.load(slack), least);
  return i8x16.bitmask(i8x16.narrow_i16x8_s(low, i16x8.gt_u(v128.load(slack, 16), least)));
}

function offerBlock(slot: u32, least: i32): void {
  const slacks = SLACKS + (slot << 6);
  let alive = above(slacks, i16x8.splat(<i16>least)) | (above(slacks + 32, i16x8.splat(<i16>least)) << 16);
  if (!alive) return;
  let any: u32 = 0;
  for (let term = scored; term < conditions; term += RECORD) any |= load<u32>(term + (slot << 2), GATHERED);
  if (floor > 0) alive &= any;
  for (; alive; alive &= alive - 1) {
    const bit = ctz(alive);
    store<u16>(slacks + (bit << 1), 0);
    const entry = (load<u32>(BLOCKS + (slot << 2)) << 5) + bit;
    let sum: f64 = 0;
    for (let term = scored, last = conditions; term < last; term += RECORD) {
      const held = <u64>((load<u32>(term + (slot << 2), GATHERED) >> bit) & 1);
      sum += reinterpret<f64>(load<u64>(term, AMOUNT) & -held);
    }
    const norm: f64 = norms ? load<f32>(norms + (entry << 2)) : 1;
    if (floor === 0 || sum * factor >= floor * total * norm) floor = offer(entry, sum);
  }
}
