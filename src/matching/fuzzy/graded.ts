/** Profiles expanded along extra edges, and the weight that two of them share. */
import { commonCells, filterOf } from '../../lattice/filter.js';
import type { Lattice } from '../../lattice/lattice.js';
import type { Node, Profile } from '../../model/profile.js';
import type { Weights } from '../weights.js';
import { spreadOf } from './spread.js';

/** For a concept, the blow-ups that are held and at what grade. Edges join base concepts, so most have the grade 1. */
export type GradedCells = ReadonlyMap<number, { grade: number; cells: readonly number[] }[]>;

/** A profile's grades, to look up by concept. */
export interface Grades {
  grade: ArrayLike<number>;
  cells: GradedCells;
}

/** A profile's grades as a list, by ascending concept. */
export interface Graded {
  concepts: Uint32Array;
  grades: Float64Array;
  cells: GradedCells;
}

/** The expansion of the members of at least some importance, as in `Closed`. The last layer is the whole. */
export interface GradedLayer extends Graded {
  step: number;
}

const NO_CELLS: GradedCells = new Map();

/** The grades of some nodes. The next expansion in this lattice overwrites them. */
export function gradesOf(lattice: Lattice, nodes: readonly Node[]): Grades & { reached: Uint32Array } {
  const spread = spreadOf(lattice);
  const reached = spread.run(nodes);
  const { grade } = spread;
  if (!lattice.blowsUp) return { grade, cells: NO_CELLS, reached };
  const cells = new Map<number, { grade: number; cells: readonly number[] }[]>();
  const add = (some: readonly Node[], level: number) => {
    for (const [concept, held] of filterOf(lattice, some).cells) {
      cells.set(concept, [...(cells.get(concept) ?? []), { grade: level, cells: held }]);
    }
  };
  add(nodes, 1);
  for (const concept of reached) {
    // A suggested concept may imply a blow-up of its parent, as senior Java does five years of Java.
    const implies = (parent: number) => lattice.gridOf(concept).lift(0, lattice.gridOf(parent)) > 0;
    if (spread.lastEdge[concept] >= 0 && lattice.parents[concept].some(implies)) add([concept], grade[concept]);
  }
  return { grade, cells, reached };
}

export function listed({ grade, cells, reached }: ReturnType<typeof gradesOf>): Graded {
  const concepts = reached.slice().sort();
  const grades = new Float64Array(concepts.length);
  for (let at = 0; at < concepts.length; at++) grades[at] = grade[concepts[at]];
  return { concepts, grades, cells };
}

/** The same grades in an array of their own. */
export function kept({ grade, cells }: Grades): Grades {
  return { grade: Float64Array.from(grade), cells };
}

export function gradedLayers(lattice: Lattice, { nodes, importances }: Profile): GradedLayer[] {
  const levels = importances ? [...new Set(importances)].sort((a, b) => b - a) : [1];
  return levels.map((level, at) => ({
    ...listed(gradesOf(lattice, importances ? nodes.filter((_, i) => importances[i] >= level) : nodes)),
    step: level - (levels[at + 1] ?? 0),
  }));
}

/** Σ w · min(f, g). Without `f`, Σ w · g. The order of the sum depends on `g` alone, so equal grades tie. */
export function sharedWeight(weights: Weights, g: Graded, f?: Grades): number {
  const { values } = weights;
  const { concepts, grades } = g;
  let sum = 0;
  for (let at = 0; at < concepts.length; at++) {
    sum += values[concepts[at]] * (f ? Math.min(grades[at], f.grade[concepts[at]]) : grades[at]);
  }
  if (g.cells.size === 0 || f?.cells.size === 0) return sum;
  for (const concept of concepts) sum += sharedBlowUps(weights, concept, g.cells, (f ?? g).cells);
  return sum;
}

/** The same over one concept's blow-ups: the weight of what both hold at each grade, summed over the grades. */
export function sharedBlowUps(weights: Weights, concept: number, a: GradedCells, b: GradedCells): number {
  const [first, second] = [a.get(concept), b.get(concept)];
  if (!first || !second) return 0;
  const levels = [...new Set([...first, ...second].map(({ grade }) => grade))].sort((x, y) => y - x);
  return levels.reduce((sum, level, at) => {
    const [x, y] = [first, second].map((list) => list.flatMap(({ grade, cells }) => (grade >= level ? cells : [])));
    const mass = weights.mass(concept, commonCells(weights.lattice.gridOf(concept), x, y)) - weights.values[concept];
    return sum + mass * (level - (levels[at + 1] ?? 0));
  }, 0);
}

export function askedWeight(weights: Weights, layers: GradedLayer[]): number {
  return layers.reduce((sum, layer) => sum + layer.step * sharedWeight(weights, layer), 0);
}

/** `fuzzy`, or with `offered`, the candidate's whole weight, `fuzzy-balanced`. */
export function fuzzyValue(
  weights: Weights,
  given: Grades,
  layers: GradedLayer[],
  asked: number,
  offered?: number,
): number {
  let [shared, plain] = [0, 0];
  for (const layer of layers) {
    plain = sharedWeight(weights, layer, given);
    shared += layer.step * plain;
  }
  if (shared === 0) return 0;
  if (offered === undefined) return shared / asked;
  return Math.sqrt((shared / asked) * (shared / (shared + Math.max(0, offered - plain))));
}
