/** Where a profile stands among its rivals, for one target at a time. Its own record is no rival. */
import { filterOf } from '../../lattice/filter.js';
import { close } from '../../matching/closed.js';
import { meetsConditions } from '../../matching/conditions.js';
import { overlapScore, type Weighed, weigh } from '../../matching/overlap.js';
import { compareScores, NO_SCORE, type Score } from '../../matching/score.js';
import type { Weights } from '../../matching/weights.js';
import type { Profile } from '../../model/profile.js';
import type { Segment } from '../../profiles/segment.js';
import type { Measure } from '../measure.js';
import { overlapMeasure } from '../overlap-measure.js';
import type { Pool } from '../pool.js';
import { NEAR } from './problem.js';

/** The rival in some place of a target's ranking. */
export interface Place {
  id: string;
  score: number;
}

/** For each row of a segment of targets, places k and k + 1, as far as anyone holds them. */
type Table = WeakMap<Segment, (Place[] | undefined)[]>;

interface Cached {
  pools: WeakRef<Pool>[];
  k: number;
  table: Table;
}

const KEPT_TABLES = 6;
/** Weights, pools and segments are immutable, so a table is right for as long as they live. */
const cache = new WeakMap<Weights, Cached[]>();

function tableFor(weights: Weights, pools: readonly Pool[], k: number): Table {
  const live = (cache.get(weights) ?? []).filter((entry) => entry.pools.every((pool) => pool.deref()));
  const found = live.find(
    (entry) =>
      entry.k === k &&
      entry.pools.length === pools.length &&
      entry.pools.every((pool, at) => pool.deref() === pools[at]),
  ) ?? { pools: pools.map((pool) => new WeakRef(pool)), k, table: new WeakMap() };
  cache.set(weights, [found, ...live.filter((entry) => entry !== found)].slice(0, KEPT_TABLES));
  return found.table;
}

export class Rivals {
  readonly measure: Measure;
  private readonly weights: Weights;
  private readonly pools: readonly Pool[];
  private readonly k: number;
  private readonly table: Table;
  /** The stored profile with the same id, which the rankings include. */
  private readonly record?: Weighed;
  private readonly unchanged: boolean;

  constructor(weights: Weights, pools: readonly Pool[], own: Profile, k: number) {
    this.measure = overlapMeasure('fit', weights);
    this.weights = weights;
    this.pools = pools;
    this.k = k;
    this.table = tableFor(weights, pools, k);
    const record = this.find(own.id);
    this.record = record && this.weigh(record);
    const substance = (profile?: Profile) => JSON.stringify([profile?.nodes, profile?.importances]);
    this.unchanged = substance(record) === substance(own);
  }

  weigh(profile: Profile): Weighed {
    return weigh(this.weights, close(this.weights.lattice, profile));
  }

  /** The fit of two profiles of different kinds, in either order. */
  score(a: Weighed, b: Weighed): Score {
    const [given, requested] = a.profile.kind === 'given' ? [a, b] : [b, a];
    return overlapScore('fit', this.weights, given, requested);
  }

  eligible(a: Profile, b: Profile): boolean {
    const [given, requested] = a.kind === 'given' ? [a, b] : [b, a];
    return meetsConditions(this.weights.lattice, filterOf(this.weights.lattice, given.nodes), requested);
  }

  /** The k-th best rival for a target, if there are k. `ownScore` is the profile's own, but for rounding. */
  toBeat(segment: Segment, row: number, target: Profile, ownScore: number): Place | undefined {
    const rows = this.table.get(segment) ?? new Array(segment.size);
    this.table.set(segment, rows);
    rows[row] ??= this.places(target);
    const [kth, next] = rows[row];
    if (!kth || !this.record || (this.unchanged && ownScore < kth.score - NEAR)) return kth;
    if (!this.eligible(this.record.profile, target)) return kth;
    if (this.unchanged && ownScore > kth.score + NEAR) return next;
    const weighed = this.weigh(target);
    return compareScores(this.score(this.record, weighed), this.exactScore(kth, weighed)) >= 0 ? next : kth;
  }

  exactScore(place: Place | undefined, target: Weighed): Score {
    return place ? this.score(this.weigh(this.find(place.id) as Profile), target) : NO_SCORE;
  }

  /** One more than the number of rivals that score more. */
  rank(target: Weighed, score: Score): number {
    if (score.value >= 1) return 1;
    const { pools, record } = this;
    const query = { anchor: target.profile, pools, k: 1, min: score.value, against: score, offset: 0, limit: 0 };
    const better = this.measure.rank(query).counts?.better ?? 0;
    const ownRecord =
      record && this.eligible(record.profile, target.profile) && compareScores(this.score(record, target), score) > 0;
    return ownRecord ? better : better + 1;
  }

  private places(anchor: Profile): Place[] {
    const { pools, k } = this;
    if (pools.reduce((sum, { size }) => sum + size, 0) < k) return [];
    return this.measure
      .rank({ anchor, pools, k: k + 1, offset: k - 1, limit: 2 })
      .results.map(({ id, score }) => ({ id, score }));
  }

  private find(id: string): Profile | undefined {
    return this.pools.flatMap((pool) => pool.get(id) ?? [])[0];
  }
}
