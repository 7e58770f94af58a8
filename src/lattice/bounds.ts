/** Join and meet in the fully expanded lattice. No node stands for `owl:Thing` and `owl:Nothing`. */
import type { Node } from '../model/profile.js';
import { restrictionsOf } from './describe.js';
import { cellsAt, commonCells, filterOf, holds, holdsConcept, mostSpecific, nodeParents } from './filter.js';
import { digitFor, digitOf, rankOf } from './grid.js';
import type { Lattice } from './lattice.js';

/** The least upper bounds. */
export function joinOf(lattice: Lattice, a: Node, b: Node): Node[] {
  if (!lattice.blowsUp) return lattice.join(a, b);
  const [first, second] = [filterOf(lattice, [a]), filterOf(lattice, [b])];
  const shared = [...first.concepts].filter((concept) => holdsConcept(second, concept));
  const tightest = shared.flatMap((concept) => {
    const cells = commonCells(lattice.gridOf(concept), cellsAt(first, concept), cellsAt(second, concept));
    return [0, ...cells].map((cell) => lattice.node(concept, cell));
  });
  return mostSpecific(lattice, tightest);
}

/** The greatest lower bounds. */
export function meetOf(lattice: Lattice, a: Node, b: Node): Node[] {
  if (a < lattice.size && b < lattice.size) return lattice.meet(a, b);
  const isBound = (node: Node) => {
    const filter = filterOf(lattice, [node]);
    return holds(lattice, filter, a) && holds(lattice, filter, b);
  };
  const underB = new Set(lattice.below([lattice.conceptOf(b)]));
  return [...lattice.below([lattice.conceptOf(a)])]
    .filter((concept) => underB.has(concept))
    .map((concept) => loosestUnder(lattice, concept, [a, b]))
    .filter((node) => isBound(node) && !nodeParents(lattice, node).some(isBound));
}

/** The loosest node of a concept that lies under all the nodes, if any does. */
function loosestUnder(lattice: Lattice, concept: number, nodes: Node[]): Node {
  const implied = filterOf(lattice, [concept]);
  let cell = 0;
  for (const node of nodes) {
    for (const { axis: theirs, value } of restrictionsOf(lattice, node)) {
      const { role } = theirs;
      const axis = lattice.gridOf(concept).axes.find((candidate) => candidate.role === role);
      const alone = lattice.node(lattice.conceptOf(node), theirs.stride * digitFor(theirs, value));
      if (!axis || holds(lattice, implied, alone)) continue;
      const digit = axis.ordered
        ? axis.values.findIndex((own) => rankOf(role, own) >= rankOf(role, value))
        : digitFor(axis, value);
      cell += axis.stride * Math.max(0, digit - digitOf(axis, cell));
    }
  }
  return lattice.node(concept, cell);
}
