/** s(a, c): how far having a suggests c, by their texts or by an extra edge, unless the pair was struck. */
import type { Lattice } from '../lattice/lattice.js';
import { DEGREE_UNIT, type Neighbours } from './neighbours.js';

/** Each concept once. */
export interface Similar {
  concepts: Uint32Array;
  degrees: Float64Array;
}

type Changes = Map<number, Map<number, number>>;

export class Similarities {
  readonly lattice: Lattice;
  private readonly text?: Neighbours;
  private readonly edges: [out: Changes, into: Changes] = [new Map(), new Map()];
  private readonly struck: Changes = new Map();
  private readonly lists: [out: Similar[], into: Similar[]];

  /** Without `text`, nothing is similar to anything. */
  constructor(lattice: Lattice, text?: Neighbours, struck: readonly (readonly [number, number])[] = []) {
    this.lattice = lattice;
    this.text = text;
    this.lists = [new Array(lattice.size), new Array(lattice.size)];
    for (const [from, to, degree] of text ? lattice.compiled.edges : []) {
      raise(this.edges[0], from, to, degree);
      raise(this.edges[1], to, from, degree);
    }
    for (const [a, b] of struck) {
      raise(this.struck, a, b, 1);
      raise(this.struck, b, a, 1);
    }
  }

  /** What having the concept suggests. */
  from(concept: number): Similar {
    return this.lists[0][concept] ?? this.list(0, concept);
  }

  /** What suggests the concept. */
  to(concept: number): Similar {
    return this.lists[1][concept] ?? this.list(1, concept);
  }

  /** The degree of the extra edge, or 0. */
  edge(from: number, to: number): number {
    return this.edges[0].get(from)?.get(to) ?? 0;
  }

  private list(direction: 0 | 1, concept: number): Similar {
    const [start, end] = [this.text?.starts[concept], this.text?.starts[concept + 1]];
    const concepts = this.text?.concepts.subarray(start, end) ?? new Uint32Array();
    const degrees = new Float64Array(this.text?.degrees.subarray(start, end) ?? []).map((part) => part / DEGREE_UNIT);
    let list: Similar = { concepts, degrees };
    const [edges, struck] = [this.edges[direction].get(concept), this.struck.get(concept)];
    if (edges || struck) {
      const merged = new Map(Array.from(concepts, (other, at) => [other, degrees[at]]));
      for (const [other, degree] of edges ?? []) merged.set(other, Math.max(degree, merged.get(other) ?? 0));
      for (const other of [concept, ...(struck?.keys() ?? [])]) merged.delete(other);
      list = { concepts: Uint32Array.from(merged.keys()), degrees: Float64Array.from(merged.values()) };
    }
    this.lists[direction][concept] = list;
    if (!edges && !this.edges[1 - direction].has(concept)) this.lists[1 - direction][concept] = list;
    return list;
  }
}

function raise(changes: Changes, a: number, b: number, degree: number): void {
  const own = changes.get(a) ?? new Map<number, number>();
  changes.set(a, own.set(b, Math.max(degree, own.get(b) ?? 0)));
}
