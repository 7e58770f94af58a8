/** Bounds the score of every block. */
import {
  AMOUNT,
  blockAt,
  COMMON,
  chunks,
  conditions,
  DOWN,
  end,
  factor,
  levels,
  MASKS,
  norms,
  PLANES,
  PRESENCE,
  RECORD,
  ROLE,
  SLIGHT,
  scored,
  total,
} from './state';

// Sets of the scored terms. The frequent ones have room for planes.
const SELECTIVE = 0;
const INFREQUENT = 1;
const FREQUENT = 2;

/** A block can gain no more than the terms that are present in it. */
export function boundBlocks(rooted: bool): void {
  memory.fill(levels, 255, chunks << 7);
  subtractAbsent(levels, SELECTIVE, 0);
  if (norms) divideByNorms(levels, rooted);
}

/**
 * A frequent term is in most blocks, but in few of their entries. So the bound is taken again for each eighth of a
 * block, and the highest counts. Blocks above `high` have been searched, and drop to 0.
 */
export function refine(high: i32, rooted: bool): void {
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

/** After the norms of the entries, writes for each block the inverse of its lowest, in the order of `levels`. */
export function summarise(at: usize): void {
  for (let position: u32 = 0; position < chunks << 7; position++) {
    const first = at + (blockAt(position) << 7);
    let lowest = load<f32>(first);
    for (let entry: u32 = 1; entry < 32; entry++) lowest = min(lowest, load<f32>(first + (entry << 2)));
    store<f32>(at + (chunks << 14) + (position << 2), 1 / lowest);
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
