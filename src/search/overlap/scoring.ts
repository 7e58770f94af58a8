/** Scores entries by `fit`, `inverse` or `balanced`: in doubles where those are exact, and otherwise from filters. */
import { close } from '../../matching/closed.js';
import { type OverlapMeasure, overlapScore, type Weighed, weigh } from '../../matching/overlap.js';
import { exactScore, NO_SCORE, type Score } from '../../matching/score.js';
import type { Weights } from '../../matching/weights.js';
import type { Profile } from '../../model/profile.js';
import type { Search } from '../index/postings.js';
import { type Scored, scoredAs } from '../leaders.js';
import type { Scorer } from '../measure.js';
import type { Part } from '../pool.js';
import { Probe } from './probe.js';
import { normsOf, type Totals, totalsOf } from './totals.js';
import { Units } from './units.js';

export type Bounding = Pick<Search, 'terms' | 'amounts' | 'factor' | 'norms' | 'rooted'>;

/** Gives the score of an entry, by one of its rows and its sum of amounts; nothing if that is below the floor. */
export type EntryScorer = (entry: number, row: number, sum: number, floor: number) => Scored | undefined;

const NOTHING: Scored = scoredAs(NO_SCORE);

/** The last profile that was weighed. A write meets every standing request in turn. */
const lastWeighed = new WeakMap<Weights, Weighed>();

export class OverlapScorer implements Scorer {
  private readonly measure: OverlapMeasure;
  private readonly units: Units;
  private readonly probe: Probe;
  private readonly requested: boolean;
  private own?: Weighed;

  constructor(measure: OverlapMeasure, weights: Weights, anchor: Profile) {
    this.measure = measure;
    this.units = Units.of(weights);
    this.probe = new Probe(this.units, anchor);
    this.requested = anchor.kind === 'requested';
  }

  score(profile: Profile): Score {
    const { weights } = this.units;
    this.own ??= weigh(weights, this.probe.closed);
    const last = lastWeighed.get(weights);
    const other = last?.profile === profile ? last : weigh(weights, close(weights.lattice, profile));
    lastWeighed.set(weights, other);
    return this.requested
      ? overlapScore(this.measure, weights, other, this.own)
      : overlapScore(this.measure, weights, this.own, other);
  }

  bounds(part: Part): Float64Array {
    const { starts, rows } = part.index.entries;
    const { factor, norms, rooted } = this.bounding(part);
    const sums = part.index.postings.sums(this.probe);
    const bounds = new Float64Array(rows.length);
    for (let entry = 0; entry < sums.length; entry++) {
      if (sums[entry] === 0) continue;
      const share = sums[entry] / this.probe.total;
      const bound = Math.min(rooted ? Math.sqrt(share) : 1, (factor * share) / (norms ? norms[entry] : 1));
      for (let at = starts[entry]; at < starts[entry + 1]; at++) bounds[rows[at]] = bound;
    }
    return bounds;
  }

  bounding(part: Part): Bounding {
    const { measure, probe } = this;
    const totals = this.totals(part);
    return {
      terms: probe.terms,
      amounts: probe.amounts,
      factor: probe.factor(measure),
      norms: totals && normsOf(this.units, totals, measure),
      rooted: this.requested && measure === 'balanced',
    };
  }

  entryScorer(part: Part): EntryScorer {
    const { measure, probe, requested } = this;
    const { columns } = part.segment;
    const totals = this.totals(part);
    const readable = !probe.graded || this.units.reader.words > 0;
    const safe = readable && probe.total <= Number.MAX_SAFE_INTEGER;
    // Only a surplus needs what is shared without importances too.
    const summed = !(probe.closed.profile.importances && totals);
    const fromFilters = this.filterScorer(part, readable, totals);
    return (entry, row, sum, floor) => {
      if (sum === 0) return NOTHING;
      const weight = totals ? totals.weights[entry] : 0;
      if (!safe || weight > Number.MAX_SAFE_INTEGER || totals?.peaks?.[entry]) return fromFilters(entry, row);
      if (!summed) probe.meet(columns, row);
      const shared = !summed ? probe.shared : probe.graded ? probe.correct(columns, row, sum) : sum;
      const asked = measure === 'inverse' ? shared : requested ? probe.total : weight;
      const surplus = measure === 'fit' ? 0 : (requested ? weight : probe.total) - (summed ? shared : probe.plain);
      // A side that the measure ignores is now 1.
      const product = (shared / asked) * (shared / (shared + surplus * probe.scale));
      const value = measure === 'balanced' ? Math.sqrt(product) : product;
      if (value < floor) return undefined;
      return {
        value,
        key: totals ? `${shared} ${asked} ${surplus}` : shared,
        exact: () => this.exactly(BigInt(shared), BigInt(asked), BigInt(surplus)),
      };
    };
  }

  private exactly(shared: bigint, asked: bigint, surplus: bigint): Score {
    const offered = shared + surplus * this.probe.closed.scale;
    if (this.measure === 'balanced') return exactScore({ num: shared * shared, den: asked * offered }, true);
    return exactScore({ num: shared, den: this.measure === 'fit' ? asked : offered });
  }

  private filterScorer({ segment }: Part, readable: boolean, totals?: Totals): (entry: number, row: number) => Scored {
    const known = new Map<string, Scored>();
    const score = (row: number) => scoredAs(this.score(segment.profile(row)));
    return (entry, row) => {
      // Unless the row's own weight counts, rows that hold the same tie, and a wide tie is scored once.
      if (!readable || (totals && (this.requested || this.measure !== 'inverse' || totals.peaks?.[entry])))
        return score(row);
      const signature = this.probe.signature(segment.columns, row);
      const scored = known.get(signature) ?? score(row);
      known.set(signature, scored);
      return scored;
    };
  }

  /** How much of a request is met does not depend on what else a candidate has. */
  private totals(part: Part): Totals | undefined {
    return this.requested && this.measure === 'fit' ? undefined : totalsOf(this.units, part);
  }
}
