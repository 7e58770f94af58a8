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
import type { Amounts } from '../index/postings.js';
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

/** A row shares at most `credit` and the amounts of the terms that it holds. */
export interface SharedBound extends Amounts {
  credit: number;
}

export function sharedBound(weights: Weights, layers: GradedLayer[], { index }: Part): SharedBound {
  const { lattice } = weights;
  const into = suggestionsOf(lattice);
  const parts: { concept: number; grade: number; base: number; blowUps: number; mass: number; worth: number }[] = [];
  let total = 0;
  for (const { concepts, grades, cells, step } of layers) {
    for (let at = 0; at < concepts.length; at++) {
      const concept = concepts[at];
      const blowUps = cells.size === 0 ? 0 : step * sharedBlowUps(weights, concept, cells, cells);
      const base = step * weights.values[concept];
      const mass = base * grades[at] + blowUps;
      const worth = mass / (1 + (into?.[concept]?.sources.length ?? 0));
      parts.push({ concept, grade: grades[at], base, blowUps, mass, worth });
      total += mass;
    }
  }
  const terms = new Map<number, number>();
  const add = (concept: number, amount: number) => amount > 0 && terms.set(concept, (terms.get(concept) ?? 0) + amount);
  let credit = 0;
  for (const { concept, grade, base, blowUps, mass } of parts.sort((a, b) => a.worth - b.worth)) {
    if (credit + mass <= CREDITED * total) {
      credit += mass;
      continue;
    }
    add(concept, mass);
    const found = into?.[concept];
    for (let at = 0; found && at < found.sources.length; at++)
      add(found.sources[at], base * Math.min(grade, found.grades[at]) + blowUps);
  }
  if (!into) for (const [from] of lattice.compiled.edges) add(from, total);
  const held = [...terms.keys()].filter((term) => index.holders(term) > 0);
  return { terms: held, amounts: held.map((term) => terms.get(term) as number), credit };
}

function sharedBounds(weights: Weights, layers: GradedLayer[], part: Part): Float64Array {
  const { entries, postings } = part.index;
  const bound = sharedBound(weights, layers, part);
  const sums = postings.sums(bound);
  const bounds = new Float64Array(entries.rows.length);
  for (let entry = 0; entry < sums.length; entry++) {
    for (let at = entries.starts[entry]; at < entries.starts[entry + 1]; at++)
      bounds[entries.rows[at]] = sums[entry] + bound.credit;
  }
  return bounds;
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

/** Turns a bound on the weight that a candidate shares with a request into one on the score. */
export function scoreBound(weights: Weights, layers: GradedLayer[], asked: number, part: Part, balanced: boolean) {
  const offered = balanced ? leastTotals(weights, part) : undefined;
  const leastImportance = layers[layers.length - 1].step;
  return (bound: number, row: number): number => {
    const shared = Math.min(asked, bound);
    if (shared === 0 || !offered) return shared && shared / asked;
    return shared / Math.sqrt(asked * (shared + Math.max(0, offered[row] - shared / leastImportance)));
  };
}

export function boundsForRequest(
  weights: Weights,
  layers: GradedLayer[],
  asked: number,
  part: Part,
  balanced: boolean,
): Float64Array {
  return sharedBounds(weights, layers, part).map(scoreBound(weights, layers, asked, part, balanced));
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
