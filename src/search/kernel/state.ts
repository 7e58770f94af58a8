/** The shape of the index, and the query that is being answered. */

// The fields of a term's record.
export const RECORD: usize = 304;
export const PRESENCE: usize = 0;
export const RANKS: usize = 4;
export const MASKS: usize = 8;
export const ROLE: usize = 12;
export const AMOUNT: usize = 16;
export const PLANES: usize = 28;
export const LOSS: usize = 32;
/** The term's mask for each block of the batch. */
export const GATHERED: usize = 48;

/** A term of a clause that ends it: one of its terms must be held, or none may be. */
export const ENDS_REQUIRED: u32 = 1;
export const ENDS_EXCLUDED: u32 = 2;
/** A scored term that nearly every block holds, and one that weighs next to nothing. Neither says much of a block. */
export const COMMON: u32 = 3;
export const SLIGHT: u32 = 4;

export const DOWN: f64 = 1 - 1e-9;

export let entries: u32 = 0;
export let chunks: u32 = 0;
/** One byte for each block: its bound in 255ths. Within a chunk, block 8i + j is at 16j + i. Three more such arrays follow. */
export let levels: usize = 0;

export let scored: usize = 0;
export let conditions: usize = 0;
export let end: usize = 0;
export let allowed: usize = 0;
export let norms: usize = 0;
export let total: f64 = 0;
export let factor: f64 = 0;

export function configure(entryCount: u32, chunkCount: u32, levelsAt: usize): void {
  entries = entryCount;
  chunks = chunkCount;
  levels = levelsAt;
}

export function prepare(
  terms: usize,
  scoredCount: usize,
  count: usize,
  allowedAt: usize,
  normsAt: usize,
  scale: f64,
): void {
  scored = terms;
  conditions = terms + scoredCount * RECORD;
  end = terms + count * RECORD;
  allowed = allowedAt;
  norms = normsAt;
  factor = scale;
  total = 0;
  for (let term = scored; term < conditions; term += RECORD) total += load<f64>(term, AMOUNT);
  for (let term = scored; term < conditions; term += RECORD)
    v128.store(term, i16x8.splat(<i16>(<u32>((65535 * DOWN * load<f64>(term, AMOUNT)) / total))), LOSS);
}

export function blockAt(position: u32): u32 {
  return (position & ~127) | ((position & 15) << 3) | ((position >> 4) & 7);
}
