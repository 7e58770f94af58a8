import { IriTable } from '../model/iri-table.js';
import type { Node } from '../model/profile.js';
import type { Iri } from '../model/vocabulary.js';
import type { CompiledLattice, Retired } from './compiled.js';
import { Grid } from './grid.js';

/**
 * One version's order of concepts, numbered from 0 with parents before children. `owl:Thing` and `owl:Nothing`
 * bound it and have no number. Blow-ups are never listed: a `Node` names one by its concept and cell.
 */
export class Lattice {
  readonly compiled: CompiledLattice;
  /** The number of concepts, without blow-ups. */
  readonly size: number;
  readonly iris: readonly Iri[];
  readonly labels: readonly string[];
  /** Direct parents, between base concepts. */
  readonly parents: readonly (readonly number[])[];
  readonly grids: readonly Grid[];
  /** False where every node is a base concept. */
  readonly blowsUp: boolean;

  private readonly parentStart: Uint32Array;
  private readonly parentList: Uint32Array;
  private readonly seen: Uint8Array;
  private readonly found: Uint32Array;
  private byIri?: IriTable;
  private childLists?: number[][];

  constructor(compiled: CompiledLattice) {
    this.compiled = compiled;
    this.size = compiled.iris.length;
    this.iris = compiled.iris;
    this.labels = compiled.labels;
    this.parents = compiled.parents;
    this.grids = compiled.grids.map((axes) => new Grid(axes, compiled.roles));
    this.blowsUp = this.grids.length > 1;
    this.parentStart = new Uint32Array(this.size + 1);
    for (let c = 0; c < this.size; c++) this.parentStart[c + 1] = this.parentStart[c] + this.parents[c].length;
    this.parentList = new Uint32Array(this.parentStart[this.size]);
    for (let c = 0, at = 0; c < this.size; c++) for (const parent of this.parents[c]) this.parentList[at++] = parent;
    this.seen = new Uint8Array(this.size);
    this.found = new Uint32Array(this.size);
  }

  /** A base concept is its own node. */
  node(concept: number, cell: number): Node {
    return concept + cell * this.size;
  }

  conceptOf(node: Node): number {
    return node < this.size ? node : node % this.size;
  }

  cellOf(node: Node): number {
    return node < this.size ? 0 : Math.floor(node / this.size);
  }

  gridOf(concept: number): Grid {
    return this.grids[this.blowsUp ? this.compiled.gridOf[concept] : 0];
  }

  /** The concept that has this IRI in this version. */
  find(iri: Iri): number | undefined {
    const { aliases } = this.compiled;
    this.byIri ??= new IriTable(this.iris);
    return this.byIri.get(iri) ?? (Object.hasOwn(aliases, iri) ? aliases[iri] : undefined);
  }

  /** The IRI if `find` knows it, as the lattice's own string where it has one: that compares with itself at once. */
  own(iri: Iri): Iri | undefined {
    this.byIri ??= new IriTable(this.iris);
    const concept = this.byIri.get(iri);
    if (concept !== undefined) return this.iris[concept];
    return Object.hasOwn(this.compiled.aliases, iri) ? iri : undefined;
  }

  /** Like `find`, but a retired concept leads to its successor if it has exactly one. */
  follow(iri: Iri): number | undefined {
    const concept = this.find(iri);
    if (concept !== undefined) return concept;
    const successors = this.successors(iri);
    return successors.length === 1 ? successors[0] : undefined;
  }

  successors(iri: Iri): number[] {
    const live = new Set<number>();
    const chain = new Set([iri]);
    for (const next of chain) {
      const concept = this.find(next);
      if (concept !== undefined) live.add(concept);
      else for (const successor of this.retired(next)?.replacedBy ?? []) chain.add(successor);
    }
    return [...live];
  }

  retired(iri: Iri): Retired | undefined {
    return Object.hasOwn(this.compiled.retired, iri) ? this.compiled.retired[iri] : undefined;
  }

  /** Direct children, between base concepts. */
  children(concept: number): readonly number[] {
    if (!this.childLists) {
      const lists: number[][] = this.parents.map(() => []);
      for (let child = 0; child < this.size; child++)
        for (const parent of this.parents[child]) lists[parent].push(child);
      this.childLists = lists;
    }
    return this.childLists[concept];
  }

  /** The base concepts at or above the nodes, in no order. The next call overwrites the result. */
  reach(nodes: ArrayLike<Node>, from = 0, to = nodes.length): Uint32Array {
    const { seen, found, parentStart, parentList } = this;
    let count = 0;
    for (let at = from; at < to; at++) {
      const concept = this.conceptOf(nodes[at]);
      if (seen[concept]) continue;
      seen[concept] = 1;
      found[count++] = concept;
    }
    for (let at = 0; at < count; at++) {
      for (let edge = parentStart[found[at]], end = parentStart[found[at] + 1]; edge < end; edge++) {
        const parent = parentList[edge];
        if (seen[parent]) continue;
        seen[parent] = 1;
        found[count++] = parent;
      }
    }
    for (let at = 0; at < count; at++) seen[found[at]] = 0;
    return found.subarray(0, count);
  }

  /** The base concepts at or above the nodes, ascending. */
  above(nodes: ArrayLike<Node>): Uint32Array {
    return this.reach(nodes).slice().sort();
  }

  /** The base concepts at or below the concepts, ascending. */
  below(concepts: Iterable<number>): Uint32Array {
    const found = new Set(concepts);
    for (const concept of found) for (const child of this.children(concept)) found.add(child);
    return Uint32Array.from(found).sort();
  }

  /** The least upper bounds of two concepts. None means `owl:Thing`. */
  join(a: number, b: number): number[] {
    const shared = intersection(this.above([a]), this.above([b]));
    return [...shared].filter((concept) => !this.children(concept).some((child) => shared.has(child)));
  }

  /** The greatest lower bounds of two concepts. None means `owl:Nothing`. */
  meet(a: number, b: number): number[] {
    const shared = intersection(this.below([a]), this.below([b]));
    return [...shared].filter((concept) => !this.parents[concept].some((parent) => shared.has(parent)));
  }

  /** How many blow-ups are defined, stored or not. */
  get blowUpCount(): number {
    return this.compiled.gridOf.reduce((sum, grid) => sum + this.grids[grid].size - 1, 0);
  }
}

function intersection(a: Uint32Array, b: Uint32Array): Set<number> {
  const second = new Set(b);
  return new Set(a.filter((concept) => second.has(concept)));
}
