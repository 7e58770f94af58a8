/**
 * Upper bounds on fuzzy scores from the plain index. A profile has a concept's grade because it holds that concept,
 * or holds a source of edges that leads there; the sum over all that it holds is at least the best of them.
 */
import type { Lattice } from '../../lattice/lattice.js';
import {
  askedWeight,
  type Graded,
  type GradedLayer,
  gradedLayers,
  sharedBlowUps,
} from '../../matching/fuzzy/graded.js';
import { spreadOf } from '../../matching/fuzzy/spread.js';
import type { Weights } from '../../matching/weights.js';
import type { Segment } from '../../profiles/segment.js';
import type { Part } from '../pool.js';

/** For each concept, the sources that lead to it and with what grade. A source's own ancestors are left out. */
type Suggestions = ({ sources: number[]; grades: number[] } | undefined)[];

/** Beyond this many pairs, any source counts as leading anywhere. */
const MOST_PAIRS = 8_000_000;
/** Everyone is credited with this share of the weight, chosen to spare the longest lists. */
const CREDITED = 0.02;
/** Up to this many requests are expanded to learn their weight. For more, that of the plain filter is a lower bound. */
const MOST_EXPANDED = 20_000;

const suggestions = new WeakMap<Lattice, Suggestions | null>();
const totals = new WeakMap<Weights, WeakMap<Segment, Float64Array>>();

function suggestionsOf(lattice: Lattice): Suggestions | null {
  if (!suggestions.has(lattice)) suggestions.set(lattice, findSuggestions(lattice));
  return suggestions.get(lattice) ?? null;
}

function findSuggestions(lattice: Lattice): Suggestions | null {
  const spread = spreadOf(lattice);
  const into: Suggestions = new Array(lattice.size);
  const origin = new Int32Array(lattice.size);
  let pairs = 0;
  for (const source of new Set(spread.edges.map(([from]) => from))) {
    for (const concept of spread.run([source])) {
      const edge = spread.lastEdge[concept];
      const from = spread.edges[edge]?.[0];
      origin[concept] = edge < 0 ? -1 : origin[from] < 0 ? from : origin[from];
      // A path that starts at an ancestor is listed with that ancestor.
      if (origin[concept] !== source) continue;
      into[concept] ??= { sources: [], grades: [] };
      into[concept].sources.push(source);
      into[concept].grades.push(spread.grade[concept]);
      if (++pairs > MOST_PAIRS) return null;
    }
  }
  return into;
}

/** For each row, at least the weight that it shares with the layers. */
function sharedBounds(weights: Weights, layers: GradedLayer[], { segment, index }: Part): Float64Array {
  const { lattice } = weights;
  const into = suggestionsOf(lattice);
  const parts = layers.flatMap(({ concepts, grades, cells, step }) =>
    Array.from(concepts, (concept, at) => {
      const blowUps = step * sharedBlowUps(weights, concept, cells, cells);
      const base = step * weights.values[concept];
      const mass = base * grades[at] + blowUps;
      const work = index.holders(concept) + 100 * (into?.[concept]?.sources.length ?? 0);
      return { concept, grade: grades[at], base, blowUps, mass, worth: mass / (work + 1) };
    }),
  );
  const total = parts.reduce((sum, { mass }) => sum + mass, 0);
  const terms = new Map<number, number>();
  const add = (concept: number, amount: number) => terms.set(concept, (terms.get(concept) ?? 0) + amount);
  let credit = 0;
  for (const { concept, grade, base, blowUps, mass } of parts.sort((a, b) => a.worth - b.worth)) {
    if (credit + mass <= CREDITED * total) {
      credit += mass;
      continue;
    }
    add(concept, mass);
    const { sources, grades } = into?.[concept] ?? { sources: [], grades: [] };
    for (let at = 0; at < sources.length; at++) add(sources[at], base * Math.min(grade, grades[at]) + blowUps);
  }
  if (!into) for (const [from] of lattice.compiled.edges) terms.set(from, total);
  const sums = new Float64Array(segment.size).fill(credit);
  for (const [concept, amount] of terms) if (amount > 0) index.addTo(sums, concept, amount);
  return sums;
}

/** For each row, at most its expanded weight, with a request's importances scaled so that the greatest is 1. */
function leastTotals(weights: Weights, { segment, index }: Part): Float64Array {
  const known = totals.get(weights) ?? new WeakMap<Segment, Float64Array>();
  totals.set(weights, known);
  let sums = known.get(segment);
  if (sums) return sums;
  sums = new Float64Array(segment.size);
  if (segment.size <= MOST_EXPANDED) {
    for (let row = 0; row < sums.length; row++) {
      const profile = segment.profile(row);
      sums[row] = askedWeight(weights, gradedLayers(weights.lattice, profile)) / greatest(profile.importances);
    }
  } else {
    for (const [concept, weight] of weights.values.entries())
      if (index.holders(concept) > 0) index.addTo(sums, concept, weight);
    for (let row = 0; row < sums.length; row++) {
      const importances = segment.extras(row)?.importances;
      if (importances) sums[row] *= importances.reduce((a, b) => Math.min(a, b)) / greatest(importances);
    }
  }
  known.set(segment, sums);
  return sums;
}

function greatest(importances: number[] = [1]): number {
  return importances.reduce((a, b) => Math.max(a, b), Number.MIN_VALUE);
}

export function boundsForRequest(
  weights: Weights,
  layers: GradedLayer[],
  asked: number,
  part: Part,
  balanced: boolean,
): Float64Array {
  const bounds = sharedBounds(weights, layers, part);
  const offered = balanced ? leastTotals(weights, part) : undefined;
  const leastImportance = layers[layers.length - 1].step;
  for (let row = 0; row < bounds.length; row++) {
    const shared = Math.min(asked, bounds[row]);
    if (shared === 0 || !offered) bounds[row] = shared && shared / asked;
    else {
      const surplus = Math.max(0, offered[row] - shared / leastImportance);
      bounds[row] = shared / Math.sqrt(asked * (shared + surplus));
    }
  }
  return bounds;
}

/** With `offered`, the candidate's whole weight, for the balanced form. */
export function boundsForCandidate(weights: Weights, graded: Graded, part: Part, offered?: number): Float64Array {
  const bounds = sharedBounds(weights, [{ ...graded, step: 1 }], part);
  const asked = leastTotals(weights, part);
  for (let row = 0; row < bounds.length; row++) {
    const shared = bounds[row];
    if (shared === 0) continue;
    const fit = Math.min(1, shared / asked[row]);
    const inverse = offered === undefined || part.segment.extras(row) ? 1 : Math.min(1, shared / offered);
    bounds[row] = offered === undefined ? fit : Math.sqrt(fit * inverse);
  }
  return bounds;
}
