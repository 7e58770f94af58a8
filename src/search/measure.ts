/** What every measure offers, and the shape of a top-k query. */
import type { Explanation } from '../matching/explain.js';
import type { Score } from '../matching/score.js';
import type { Problem } from '../model/errors.js';
import type { Profile } from '../model/profile.js';
import type { Where } from '../profiles/segment.js';
import type { Part, Pool } from './pool.js';

export interface RankQuery {
  /** The profile for which those of the other kind are ranked. */
  anchor: Profile;
  pools: readonly Pool[];
  /** Everyone with fewer than k strictly better ones is in the answer. */
  k: number;
  /** Without it, a score of 0 is left out. */
  min?: number;
  where?: Where;
  offset: number;
  limit: number;
  /** Asks only how many are above this score and how many have it, whatever k is. The page must be empty. */
  against?: Score;
}

export interface Ranked {
  id: string;
  label?: string;
  score: number;
  /** One more than the number of strictly better ones. */
  rank: number;
  /** What the profile states and the ontology can no longer use. */
  lapsed?: string[];
}

export interface Ranking {
  /** The page, by score and then id. */
  results: Ranked[];
  /** The size of the whole answer. */
  total: number;
  /** The answer to `against`, among those that `min` lets in. */
  counts?: { better: number; equal: number };
  warnings?: Problem[];
}

/** Scores one profile against many. */
export interface Scorer {
  /** For each row, a number that its score does not exceed by more than rounding. The caller may change the array. */
  bounds(part: Part): Float64Array;
  score(other: Profile): Score;
}

/** A way to score, bound to one lattice and its weights. Conditions are no part of a score. */
export interface Measure {
  name: string;
  score(given: Profile, requested: Profile): Score;
  explain(given: Profile, requested: Profile): Explanation;
  scorer(anchor: Profile): Scorer;
  rank(query: RankQuery): Ranking;
}
