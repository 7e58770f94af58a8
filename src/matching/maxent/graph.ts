/** The variables and constraints of one model. Variables count from 0, and a world says which of them hold. */
import { expand, filterOf, filterSize, holds, holdsConcept, nodeParents } from '../../lattice/filter.js';
import type { Lattice } from '../../lattice/lattice.js';
import type { Node } from '../../model/profile.js';

export interface SoftEdge {
  from: number;
  to: number;
  /** Below 1. */
  degree: number;
}

/** Worlds that are ruled out beyond the order. Bit i of a state is the value of `variables[i]`. */
export interface Ban {
  variables: number[];
  allows(state: number): boolean;
}

export interface Graph {
  nodes: Node[];
  variableOf: Map<Node, number>;
  /** What each variable implies directly: its parents, and the ends of its edges of degree 1. */
  implies: number[][];
  edges: SoftEdge[];
}

const MOST_VARIABLES = 5000;

/**
 * The nodes, and for each hop the sources of the extra edges that end among them, closed upward. None if too many.
 * A `coarse` graph has no blow-ups but those among the nodes.
 */
export function localGraph(lattice: Lattice, nodes: readonly Node[], hops: number, coarse: boolean): Graph | undefined {
  let filter = filterOf(lattice, nodes);
  const seeds = [...nodes];
  for (let hop = 0, size = 0; hop < hops && size < filter.concepts.length; hop++) {
    size = filter.concepts.length;
    for (const [from, to] of lattice.compiled.edges)
      if (holdsConcept(filter, to) && !holdsConcept(filter, from)) seeds.push(from);
    filter = filterOf(lattice, seeds);
  }
  if ((coarse ? filter.concepts.length : filterSize(lattice, filter)) > MOST_VARIABLES) return undefined;
  const stated = [...new Set(nodes)].filter((node) => node >= lattice.size);
  const scope = coarse ? [...filter.concepts, ...stated] : expand(lattice, filter);
  const variableOf = new Map(scope.map((node, at) => [node, at]));
  const above = (node: Node): Node[] => {
    if (!coarse) return nodeParents(lattice, node);
    const own = filterOf(lattice, [node]);
    const bases = node < lattice.size ? lattice.parents[node] : [lattice.conceptOf(node)];
    return [...bases, ...stated.filter((other) => other !== node && holds(lattice, own, other))];
  };
  const implies = scope.map((node) => above(node).map((parent) => variableOf.get(parent) as number));
  const edges: SoftEdge[] = [];
  for (const [source, end, degree] of lattice.compiled.edges) {
    const [from, to] = [variableOf.get(source), variableOf.get(end)];
    if (from === undefined || to === undefined) continue;
    if (degree === 1) implies[from].push(to);
    else edges.push({ from, to, degree });
  }
  return { nodes: scope, variableOf, implies, edges };
}

/** Tells whether one variable implies another, by any number of steps. */
export function entailment({ implies }: Graph): (a: number, b: number) => boolean {
  const closures: Set<number>[] = [];
  return (a, b) => {
    if (!closures[a]) {
      closures[a] = new Set([a]);
      for (const next of closures[a]) for (const above of implies[next]) closures[a].add(above);
    }
    return closures[a].has(b);
  };
}

/** The states of some variables that keep the order. */
export function orderedStates(variables: number[], entails: (a: number, b: number) => boolean): number[] {
  let states = [0];
  variables.forEach((variable, bit) => {
    let [needs, neededBy] = [0, 0];
    for (let other = 0; other < bit; other++) {
      if (entails(variable, variables[other])) needs |= 1 << other;
      if (entails(variables[other], variable)) neededBy |= 1 << other;
    }
    const next = states.filter((state) => (state & neededBy) === 0);
    for (const state of states) if ((state & needs) === needs) next.push(state | (1 << bit));
    states = next;
  });
  return states;
}
