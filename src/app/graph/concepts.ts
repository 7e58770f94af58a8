/** Which concepts the graph needs, and in what order they can be written. */
import { filterOf, filterSize, nodeParents } from '../../lattice/filter.js';
import type { Lattice } from '../../lattice/lattice.js';
import type { Weights } from '../../matching/weights.js';
import { LatticematchError } from '../../model/errors.js';
import type { Node } from '../../model/profile.js';
import type { GraphEdge, GraphNode } from '../../store/graph.js';
import { FULL_BLOW_UP_LIMIT } from '../ontology/guards.js';
import type { Drawing } from './nodes.js';

/** Adds the nodes and all above them to an upward-closed set, and returns what is new, parents first. */
export function extend(lattice: Lattice, closed: Set<Node>, nodes: Iterable<Node>): Node[] {
  const added: Node[] = [];
  const add = (node: Node) => {
    if (closed.has(node)) return;
    closed.add(node);
    added.push(node);
    if (closed.size - lattice.size > FULL_BLOW_UP_LIMIT) throw tooManyBlowUps();
  };
  const unbounded = lattice.blowUpCount > FULL_BLOW_UP_LIMIT;
  for (const node of nodes) {
    if (unbounded && !closed.has(node) && filterSize(lattice, filterOf(lattice, [node])) > FULL_BLOW_UP_LIMIT)
      throw tooManyBlowUps();
    add(node);
  }
  for (const node of added) for (const parent of nodeParents(lattice, node)) add(parent);
  return added.sort((a, b) => lattice.conceptOf(a) - lattice.conceptOf(b) || a - b);
}

/** Every base concept, and with `full` every blow-up. */
export function* standingNodes(lattice: Lattice, mode: 'used' | 'full'): Generator<Node> {
  for (let concept = 0; concept < lattice.size; concept++) {
    const cells = mode === 'full' ? lattice.gridOf(concept).size : 1;
    for (let cell = 0; cell < cells; cell++) yield lattice.node(concept, cell);
  }
}

export function* drawConcepts(drawing: Drawing, weights: Weights, nodes: Iterable<Node>): Generator<GraphNode> {
  for (const node of nodes) yield drawing.concept(node, weights);
}

/** A SUGGESTS edge can lead to a concept that is neither in the graph yet nor among the nodes before it. */
export function* withLateEdges(
  nodes: Iterable<GraphNode>,
  present: ReadonlyMap<string, unknown>,
): Generator<GraphNode> {
  const earlier = new Set<string>();
  const isLate = ({ type, other }: GraphEdge) => type === 'SUGGESTS' && !present.has(other) && !earlier.has(other);
  for (const node of nodes) {
    if (!node.label) earlier.add(node.key);
    const late = node.edges.filter(isLate);
    yield late.length > 0 ? { ...node, edges: node.edges.filter((edge) => !isLate(edge)), late } : node;
  }
}

function tooManyBlowUps(): LatticematchError {
  return new LatticematchError(
    'too-many-blow-ups',
    `The profiles hold more than ${FULL_BLOW_UP_LIMIT.toLocaleString('en')} blow-ups, which is more than the graph takes.`,
    { remedy: 'Give the roles fewer values in the ontology, or use the embedded store, which lists no blow-ups.' },
  );
}
