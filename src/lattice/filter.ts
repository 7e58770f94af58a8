/** Upward-closed sets of nodes, kept factored so that their size does not grow with the grids. */
import type { Node } from '../model/profile.js';
import { addCell, type Grid } from './grid.js';
import type { Lattice } from './lattice.js';

export interface Filter {
  /** The base concepts, ascending. */
  concepts: Uint32Array;
  /** For the concepts of which it holds blow-ups, the tightest of those. */
  cells: ReadonlyMap<number, readonly number[]>;
}

const NO_CELLS: Filter['cells'] = new Map();
const NONE: readonly number[] = [];

export function filterOf(lattice: Lattice, nodes: readonly Node[]): Filter {
  const concepts = lattice.above(nodes);
  if (!lattice.blowsUp) return { concepts, cells: NO_CELLS };
  const cells = new Map<number, number[]>();
  const add = (concept: number, cell: number): void => {
    if (cell === 0) return;
    const held = cells.get(concept);
    if (held) addCell(lattice.gridOf(concept), held, cell);
    else cells.set(concept, [cell]);
  };
  for (const node of nodes) add(lattice.conceptOf(node), lattice.cellOf(node));
  for (let at = concepts.length - 1; at >= 0; at--) {
    const grid = lattice.gridOf(concepts[at]);
    const held = cells.get(concepts[at]);
    for (const parent of lattice.parents[concepts[at]]) {
      const above = lattice.gridOf(parent);
      // Even a base can imply a parent's blow-up: a senior developer has at least five years of developing.
      if (!held) add(parent, grid.lift(0, above));
      else for (const cell of held) add(parent, grid.lift(cell, above));
    }
  }
  return { concepts, cells };
}

export function cellsAt(filter: Filter, concept: number): readonly number[] {
  return filter.cells.get(concept) ?? NONE;
}

export function holdsConcept({ concepts }: Filter, concept: number): boolean {
  let low = 0;
  for (let high = concepts.length; low < high; ) {
    const middle = (low + high) >>> 1;
    if (concepts[middle] < concept) low = middle + 1;
    else high = middle;
  }
  return concepts[low] === concept;
}

export function holds(lattice: Lattice, filter: Filter, node: Node): boolean {
  if (node < lattice.size) return holdsConcept(filter, node);
  const concept = lattice.conceptOf(node);
  return cellsAt(filter, concept).some((cell) => lattice.gridOf(concept).implies(cell, lattice.cellOf(node)));
}

/** Whether having `a` implies having `b`. */
export function implies(lattice: Lattice, a: Node, b: Node): boolean {
  return holds(lattice, filterOf(lattice, [a]), b);
}

/** The tightest cells that both lists imply. */
export function commonCells(grid: Grid, a: readonly number[], b: readonly number[]): number[] {
  const cells: number[] = [];
  for (const first of a) for (const second of b) addCell(grid, cells, grid.common(first, second));
  return cells;
}

/** The number of nodes in the filter. */
export function filterSize(lattice: Lattice, filter: Filter): number {
  let size = filter.concepts.length;
  for (const [concept, cells] of filter.cells) size += lattice.gridOf(concept).count(cells).all - 1;
  return size;
}

/** Every node of the filter. Ask `filterSize` first where grids may be huge. */
export function expand(lattice: Lattice, filter: Filter): Node[] {
  if (filter.cells.size === 0) return [...filter.concepts];
  return [...filter.concepts].flatMap((concept) =>
    lattice
      .gridOf(concept)
      .implied(cellsAt(filter, concept))
      .map((cell) => lattice.node(concept, cell)),
  );
}

/** Those of the nodes that no other of them implies, once each. */
export function mostSpecific(lattice: Lattice, nodes: readonly Node[]): Node[] {
  const distinct = [...new Set(nodes)];
  const strictlyAbove = filterOf(
    lattice,
    distinct.flatMap((node) => stepsUp(lattice, node)),
  );
  return distinct.filter((node) => !holds(lattice, strictlyAbove, node));
}

/** The direct parents of a node in the fully expanded lattice. */
export function nodeParents(lattice: Lattice, node: Node): Node[] {
  const steps = stepsUp(lattice, node);
  if (!lattice.blowsUp) return steps;
  const concept = lattice.conceptOf(node);
  const uniform = lattice.parents[concept].every((parent) => lattice.gridOf(parent) === lattice.gridOf(concept));
  return uniform ? steps : mostSpecific(lattice, steps);
}

/** The direct children of a node in the fully expanded lattice. */
export function nodeChildren(lattice: Lattice, node: Node): Node[] {
  const concept = lattice.conceptOf(node);
  const grid = lattice.gridOf(concept);
  const cell = lattice.cellOf(node);
  const candidates = [
    ...lattice.children(concept).map((child) => lattice.node(child, grid.lift(cell, lattice.gridOf(child)))),
    ...grid.tighter(cell).map((tighter) => lattice.node(concept, tighter)),
  ];
  return candidates.filter((candidate) => nodeParents(lattice, candidate).includes(node));
}

/** Nodes whose upward closure is all that lies strictly above this one. */
function stepsUp(lattice: Lattice, node: Node): Node[] {
  const concept = lattice.conceptOf(node);
  if (!lattice.blowsUp) return [...lattice.parents[concept]];
  const grid = lattice.gridOf(concept);
  const cell = lattice.cellOf(node);
  return [
    ...lattice.parents[concept].map((parent) => lattice.node(parent, grid.lift(cell, lattice.gridOf(parent)))),
    ...grid.looser(cell).map((looser) => lattice.node(concept, looser)),
  ];
}
