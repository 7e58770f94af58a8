/** For each concept, the rows that name it. Unlike the main index, it leaves out what lies above. Built at first use. */
import type { Weights } from '../../matching/weights.js';
import type { Segment } from '../../profiles/segment.js';

export interface Postings {
  /** Concept c's rows are at `starts[c]` up to `starts[c + 1]`, each once. */
  starts: Uint32Array;
  rows: Uint32Array;
  /** The rows with importances or inferred concepts, whose weight is not the plain sum. */
  irregular: number[];
  totals: WeakMap<Weights, Float64Array>;
}

const BUILT = new WeakMap<Segment, Postings>();

export function postingsOf(segment: Segment): Postings {
  const postings = BUILT.get(segment) ?? build(segment);
  BUILT.set(segment, postings);
  return postings;
}

function build(segment: Segment): Postings {
  const { concepts, nodeStart, conceptCount } = segment.columns;
  const starts = new Uint32Array(conceptCount + 1);
  const lastRow = new Int32Array(conceptCount).fill(-1);
  const irregular: number[] = [];
  for (let row = 0; row < segment.size; row++) {
    const extras = segment.extras(row);
    if (extras?.importances || extras?.stated !== undefined) irregular.push(row);
    for (let at = nodeStart[row]; at < nodeStart[row + 1]; at++) {
      if (lastRow[concepts[at]] !== row) starts[concepts[at] + 1]++;
      lastRow[concepts[at]] = row;
    }
  }
  for (let concept = 0; concept < conceptCount; concept++) starts[concept + 1] += starts[concept];
  const rows = new Uint32Array(starts[conceptCount]);
  const next = starts.slice();
  lastRow.fill(-1);
  for (let row = 0; row < segment.size; row++) {
    for (let at = nodeStart[row]; at < nodeStart[row + 1]; at++) {
      if (lastRow[concepts[at]] !== row) rows[next[concepts[at]]++] = row;
      lastRow[concepts[at]] = row;
    }
  }
  return { starts, rows, irregular, totals: new WeakMap() };
}

/**
 * For each row, a number that turns its credited weight into at least its mean credit: 1 over its weight. For an
 * irregular row, that is the highest importance over the weight of its stated concepts, with their own importances.
 */
export function scalesOf(segment: Segment, weights: Weights): Float64Array {
  const { starts, rows, irregular, totals } = postingsOf(segment);
  const known = totals.get(weights);
  if (known) return known;
  const { values, lattice } = weights;
  const sums = new Float64Array(segment.size);
  for (let concept = 0; concept < values.length; concept++)
    for (let at = starts[concept]; at < starts[concept + 1]; at++) sums[rows[at]] += values[concept];
  for (const row of irregular) {
    const { nodes, stated, importances } = segment.profile(row);
    const masses = nodes.slice(0, stated).map((node, at) => [lattice.conceptOf(node), importances?.[at] ?? 1] as const);
    const least = [...new Map(masses)].reduce((sum, [concept, importance]) => sum + values[concept] * importance, 0);
    sums[row] = least / (importances?.reduce((most, importance) => Math.max(most, importance)) ?? 1);
  }
  const scales = sums.map((sum) => (sum > 0 ? 1 / sum : 0));
  totals.set(weights, scales);
  return scales;
}
