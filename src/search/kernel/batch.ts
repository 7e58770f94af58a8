/** Searches the entries of a few blocks at a time. */
import {
  AMOUNT,
  allowed,
  conditions,
  ENDS_EXCLUDED,
  ENDS_REQUIRED,
  end,
  entries,
  factor,
  GATHERED,
  LOSS,
  MASKS,
  norms,
  PRESENCE,
  RANKS,
  RECORD,
  ROLE,
  scored,
  total,
} from './state';

/** Hands an entry over, with the sum of the amounts of the terms that it holds. Returns the new floor. */
declare function offer(entry: u32, sum: f64): f64;

export let floor: f64 = 0;
/** How many blocks this query has searched. */
export let searched: u32 = 0;

/** The blocks that are searched together: for each slot its block and 32 slacks, and the slots that are left. */
const BATCH: u32 = 64;
const BLOCKS = memory.data(4 * BATCH, 16);
const SLACKS = memory.data(64 * BATCH, 16);
const LIVE = memory.data(4 * BATCH, 16);
let queued: u32 = 0;

export function begin(firstFloor: f64): void {
  floor = firstFloor;
  searched = 0;
  queued = 0;
}

/** Adds a block to the batch, with the slack of each of its entries; 0 is an entry that is out. */
export function enqueue(block: u32): void {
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
export function searchBatch(): void {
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

function maskOf(presence: usize, ranks: usize, masks: usize, block: u32): u32 {
  const word = block >> 6;
  // The block's own bit ends up on top, and all that come before it below.
  const upTo = load<u64>(presence + (word << 3)) << (<u64>~block);
  const held = <u32>(<i64>upTo >> 63);
  // An absent term reads its first mask, which is likely to be in the cache.
  const index = (load<u32>(ranks + (word << 2)) + <u32>popcnt(upTo << 1)) & held;
  return load<u32>(masks + (index << 2)) & held;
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
