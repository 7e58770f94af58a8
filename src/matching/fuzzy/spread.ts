/** Grades by best-product paths: up the hierarchy at degree 1, and along extra edges at theirs. */
import type { Lattice } from '../../lattice/lattice.js';

export type Edge = readonly [from: number, to: number, degree: number];

const spreads = new WeakMap<Lattice, Spread>();

export function spreadOf(lattice: Lattice): Spread {
  const spread = spreads.get(lattice) ?? new Spread(lattice);
  spreads.set(lattice, spread);
  return spread;
}

/** Dijkstra's search with products, over base concepts. Each run overwrites the last. */
export class Spread {
  readonly lattice: Lattice;
  readonly edges: readonly Edge[];
  /** The edges out of concept c are those from `starts[c]` up to `starts[c + 1]`. */
  readonly starts: Uint32Array;
  /** By concept; 0 where it was not reached. */
  readonly grade: Float64Array;
  /** The last extra edge on the best path to each concept that was reached, or -1. */
  readonly lastEdge: Int32Array;
  private readonly order: Uint32Array;
  private readonly heads: Uint32Array;
  private readonly degrees: Float64Array;
  /** A heap of edges, with the best grade that one would give on top. */
  private readonly heap: Uint32Array;
  private readonly offer: Float64Array;
  private waiting = 0;
  private count = 0;

  constructor(lattice: Lattice) {
    this.lattice = lattice;
    this.edges = lattice.compiled.edges.toSorted((a, b) => a[0] - b[0] || a[1] - b[1]);
    this.starts = new Uint32Array(lattice.size + 1);
    for (const [from] of this.edges) this.starts[from + 1]++;
    for (let concept = 0; concept < lattice.size; concept++) this.starts[concept + 1] += this.starts[concept];
    this.heads = Uint32Array.from(this.edges, (edge) => edge[1]);
    this.degrees = Float64Array.from(this.edges, (edge) => edge[2]);
    this.grade = new Float64Array(lattice.size);
    this.lastEdge = new Int32Array(lattice.size);
    this.order = new Uint32Array(lattice.size);
    this.heap = new Uint32Array(this.edges.length);
    this.offer = new Float64Array(this.edges.length);
  }

  /** The concepts that the nodes reach, by falling grade. Those that they imply come first. */
  run(nodes: ArrayLike<number>): Uint32Array {
    const { grade, order, heads, offer, lastEdge } = this;
    for (let at = 0; at < this.count; at++) grade[order[at]] = 0;
    const own = this.lattice.reach(nodes);
    order.set(own);
    this.count = own.length;
    for (let at = 0; at < own.length; at++) {
      grade[own[at]] = 1;
      lastEdge[own[at]] = -1;
    }
    this.offerFrom(0);
    while (this.waiting > 0) {
      const edge = this.pop();
      if (grade[heads[edge]] > 0) continue;
      const first = this.count;
      this.settle(heads[edge], offer[edge], edge);
      for (let at = first; at < this.count; at++) {
        for (const parent of this.lattice.parents[order[at]])
          if (grade[parent] === 0) this.settle(parent, offer[edge], edge);
      }
      this.offerFrom(first);
    }
    return order.subarray(0, this.count);
  }

  /** The extra edges on the best path to a concept of the last run. */
  path(concept: number): Edge[] {
    const path: Edge[] = [];
    for (let edge = this.lastEdge[concept]; edge >= 0; edge = this.lastEdge[this.edges[edge][0]])
      path.push(this.edges[edge]);
    return path.reverse();
  }

  private settle(concept: number, grade: number, edge: number): void {
    this.grade[concept] = grade;
    this.lastEdge[concept] = edge;
    this.order[this.count++] = concept;
  }

  private offerFrom(first: number): void {
    const { grade, order, starts, heads, degrees, heap, offer } = this;
    for (let at = first; at < this.count; at++) {
      const concept = order[at];
      for (let edge = starts[concept]; edge < starts[concept + 1]; edge++) {
        const value = grade[concept] * degrees[edge];
        if (grade[heads[edge]] > 0 || value === 0) continue;
        offer[edge] = value;
        let slot = this.waiting++;
        for (; slot > 0 && offer[heap[(slot - 1) >> 1]] < value; slot = (slot - 1) >> 1)
          heap[slot] = heap[(slot - 1) >> 1];
        heap[slot] = edge;
      }
    }
  }

  private pop(): number {
    const { heap, offer } = this;
    const best = heap[0];
    const size = --this.waiting;
    const last = heap[size];
    let slot = 0;
    for (let child = 1; child < size; child = 2 * slot + 1) {
      if (child + 1 < size && offer[heap[child + 1]] > offer[heap[child]]) child++;
      if (offer[heap[child]] <= offer[last]) break;
      heap[slot] = heap[child];
      slot = child;
    }
    heap[slot] = last;
    return best;
  }
}
