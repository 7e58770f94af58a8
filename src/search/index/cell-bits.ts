/** Sets of blow-ups as bits, one for each cell of a grid. The base, cell 0, is never set. */
import type { Grid } from '../../lattice/grid.js';

/** Beyond this, a set is too long to be quick, and blow-ups are scored from their filters. */
export const LARGEST_GRID = 1024;

export function popcount(word: number): number {
  const pairs = word - ((word >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/** For each cell in turn, `words` words with the cells that it implies. */
export function impliedBits(grid: Grid, words: number): Int32Array {
  const bits = new Int32Array(grid.size * words);
  for (let cell = 1; cell < grid.size; cell++) {
    bits[cell * words + (cell >> 5)] = 1 << cell;
    for (const looser of grid.looser(cell))
      for (let word = 0; word < words; word++) bits[cell * words + word] |= bits[looser * words + word];
  }
  return bits;
}

/**
 * The index knows of a row's blow-ups only how many it has of each concept: tier t is held by those with more than
 * the t-th of these numbers. So it does not grow with the grid.
 */
export function tierCuts({ size }: Grid): number[] {
  return size === 1 ? [] : size < 8 ? [0] : [0, Math.floor(size / 3)];
}

export const MOST_TIERS = 2;
