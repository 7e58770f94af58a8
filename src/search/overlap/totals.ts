/** What each entry of an index weighs. It is worked out when a weight set first needs it, and is not stored. */
import { close } from '../../matching/closed.js';
import { type OverlapMeasure, weigh } from '../../matching/overlap.js';
import type { SegmentIndex } from '../index/index.js';
import type { Part } from '../pool.js';
import type { Units } from './units.js';

export interface Totals {
  /** In units, importances included. */
  weights: Float64Array;
  /** For requests: the highest importance, or 0 where none is stated. */
  peaks?: Float64Array;
  norms: Partial<Record<OverlapMeasure, Float32Array>>;
}

const known = new WeakMap<Units, WeakMap<SegmentIndex, Totals>>();

/** Makes sure that rounding to single precision does not raise a norm. */
const DOWN = 1 - 1e-6;

export function totalsOf(units: Units, part: Part): Totals {
  const byIndex = known.get(units) ?? new WeakMap<SegmentIndex, Totals>();
  const totals = byIndex.get(part.index) ?? weighEntries(units, part);
  known.set(units, byIndex.set(part.index, totals));
  return totals;
}

/** The entry's own side of a bound: see `Probe.factor` for the other. */
export function normsOf(units: Units, totals: Totals, measure: OverlapMeasure): Float32Array {
  const { weights, peaks } = totals;
  let norms = totals.norms[measure];
  if (norms) return norms;
  norms = new Float32Array(weights.length);
  for (let entry = 0; entry < norms.length; entry++) {
    const weight = weights[entry] / units.unit;
    // A request's importances raise what it shares with a candidate by their peak at most.
    const peak = peaks?.[entry] || 1;
    const fit = peaks ? weight / peak : 1;
    const inverse = peaks ? 1 / Math.max(1, peak) : weight;
    norms[entry] = DOWN * (measure === 'fit' ? fit : measure === 'inverse' ? inverse : Math.sqrt(fit * inverse));
  }
  totals.norms[measure] = norms;
  return norms;
}

function weighEntries(units: Units, { segment, index }: Part): Totals {
  const { reader } = units;
  const { lattice, found, bits, words } = reader;
  const { starts, rows } = index.entries;
  const size = starts.length - 1;
  const peaks = segment.columns.kind === 'requested' ? new Float64Array(size) : undefined;
  const byPostings = !lattice.blowsUp && index.layout === 'blocks';
  const weights = byPostings ? plainTotals(units, index) : new Float64Array(size);
  for (let entry = 0; entry < size && (peaks || !byPostings); entry++) {
    const row = rows[starts[entry]];
    const importances = peaks && segment.extras(row)?.importances;
    if (importances || (lattice.blowsUp && words === 0)) {
      const { total, scale } = weigh(units.weights, close(lattice, segment.profile(row)));
      weights[entry] = Number(total) / Number(scale);
      if (peaks && importances) peaks[entry] = importances.reduce((a, b) => Math.max(a, b));
    } else if (!byPostings) {
      for (let at = reader.read(segment.columns, row) - 1; at >= 0; at--) {
        const concept = found[at];
        weights[entry] += units.base(concept) + units.common(concept, bits, concept * words, bits, concept * words);
      }
    }
  }
  return { weights, peaks, norms: {} };
}

function plainTotals(units: Units, index: SegmentIndex): Float64Array {
  const terms = Array.from(units.weights.values.keys()).filter((concept) => index.holders(concept) > 0);
  return index.postings.sums({ terms, amounts: terms.map((concept) => units.base(concept)) }).slice();
}
