/** What the two layouts of the index have in common. */
import type { Sections } from '../../model/columns.js';

/** Terms, each with an amount above 0 that an entry gains by holding it. */
export interface Amounts {
  terms: number[];
  amounts: number[];
}

/** An entry must hold one of the terms, or with `excluded` none. */
export interface Clause {
  terms: number[];
  excluded: boolean;
}

/** An entry's bound is `factor` times its share of all the amounts, over its norm. */
export interface Search extends Amounts {
  factor: number;
  /** By entry; 1 without. The index may keep a copy for as long as the array lives, so it must not change. */
  norms?: Float32Array;
  /** Whether the root of the share is a bound too. */
  rooted: boolean;
  clauses: Clause[];
  /** A bit for each entry that may be offered. */
  allowed?: Int32Array;
  floor: number;
  /** Takes each entry whose bound reaches the floor, in any order, with its sum of amounts. Returns the new floor. */
  offer(entry: number, sum: number): number;
}

export interface Postings {
  /** How many rows hold the term. */
  holders(term: number): number;
  /** The sum for each entry. It is valid until the next call. */
  sums(amounts: Amounts): Float64Array;
  /** The entries that hold the term. It is valid until the next call. */
  entriesWith(term: number): Uint32Array;
  search(search: Search): void;
  serialize(): Sections;
}

/** The position of a value in an ascending list, or -1. */
export function positionOf(sorted: Uint32Array, value: number): number {
  let low = 0;
  for (let high = sorted.length; low < high; ) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low < sorted.length && sorted[low] === value ? low : -1;
}
