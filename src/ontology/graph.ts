/** The triples of all sources as numbers, so that millions fit in memory and their order does not matter. */
import { detached } from '../io/text.js';
import type { Literal } from '../model/axioms.js';
import { type Iri, RDF } from '../model/vocabulary.js';
import { LiteralTable, literalOf } from './literal-table.js';
import { doubled, NameTable } from './name-table.js';

/** An IRI or blank node is numbered from 0 up, a literal from -1 down. Equal literals need not share a number. */
export type Node = number;

/** The triples with one key are `triples[starts[key]]` up to `triples[starts[key + 1]]`. */
interface Index {
  starts: Int32Array;
  triples: Int32Array;
}

export class Graph {
  /** The names of the nodes. A blank node's starts with `_:`. */
  readonly table = new NameTable();
  readonly literals = new LiteralTable();
  size = 0;
  subjects = new Int32Array(1024);
  predicates = new Int32Array(1024);
  objects = new Int32Array(1024);
  private readonly found = new Map<string, Node>();
  /** Many lists can share one long tail, which is then found broken only once. */
  private readonly brokenCells = new Set<Node>();
  private bySubject?: Index;
  private byPredicate?: Index;

  get nodeCount(): number {
    return this.table.size;
  }

  node(name: string): Node {
    return this.table.add(name);
  }

  name(node: Node): string {
    return this.table.name(node);
  }

  /** The node of a word of some vocabulary, if it occurs. It is remembered, as the same few are asked for often. */
  find(word: Iri): Node | undefined {
    let node = this.found.get(word);
    if (node === undefined) {
      node = this.table.find(word);
      if (node !== undefined) this.found.set(word, node);
    }
    return node;
  }

  literalNode(text: string, datatype: Iri, language?: string): Node {
    return ~this.literals.add(detached(text), this.literals.tag(datatype, language));
  }

  add(subject: Node, predicate: Node, object: Node): void {
    if (this.size === this.subjects.length) {
      [this.subjects, this.predicates, this.objects] = [this.subjects, this.predicates, this.objects].map(doubled);
    }
    this.subjects[this.size] = subject;
    this.predicates[this.size] = predicate;
    this.objects[this.size++] = object;
    this.bySubject = this.byPredicate = undefined;
  }

  isBlank(node: Node): boolean {
    return node >= 0 && this.table.isBlank(node);
  }

  isIri(node: Node): boolean {
    return node >= 0 && !this.table.isBlank(node);
  }

  /** A literal's text, or another node's name. */
  text(node: Node): string {
    return node < 0 ? this.literals.text(~node) : this.name(node);
  }

  /** Empty if the literal has none. */
  language(literal: Node): string {
    return this.literals.tagOf(~literal).language ?? '';
  }

  literal(node: Node): Literal {
    const { datatype, language } = this.literals.tagOf(~node);
    return literalOf(this.literals.text(~node), datatype, language);
  }

  /** Calls `visit` for each triple about the subject. */
  about(subject: Node, visit: (predicate: Node, object: Node) => void): void {
    this.bySubject ??= indexBy(this.subjects, this.size, this.nodeCount);
    const { starts, triples } = this.bySubject;
    for (let at = starts[subject]; at < starts[subject + 1]; at++) {
      visit(this.predicates[triples[at]], this.objects[triples[at]]);
    }
  }

  /** Calls `visit` for each triple with the predicate. */
  pairs(predicate: Iri, visit: (subject: Node, object: Node) => void): void {
    const key = this.find(predicate);
    if (key === undefined) return;
    this.byPredicate ??= indexBy(this.predicates, this.size, this.nodeCount);
    const { starts, triples } = this.byPredicate;
    for (let at = starts[key]; at < starts[key + 1]; at++) visit(this.subjects[triples[at]], this.objects[triples[at]]);
  }

  /** The distinct objects. It takes time in step with all triples about the subject. */
  values(subject: Node, predicate: Iri): Node[] {
    const key = this.find(predicate);
    const found: Node[] = [];
    if (key !== undefined) this.about(subject, (other, object) => other === key && found.push(object));
    if (found.length < 2) return found;
    return [...new Map(found.map((node) => [node < 0 ? JSON.stringify(this.literal(node)) : node, node])).values()];
  }

  instances(type: Iri): Node[] {
    const key = this.find(type);
    const found = new Set<Node>();
    if (key !== undefined) this.pairs(`${RDF}type`, (subject, object) => object === key && found.add(subject));
    return [...found];
  }

  /** The items of an RDF list. Undefined if it is broken, forked or circular. */
  list(head: Node): Node[] | undefined {
    const items: Node[] = [];
    const seen = new Set<Node>();
    for (let cell = head; cell < 0 || this.name(cell) !== NIL; ) {
      const usable = cell >= 0 && !seen.has(cell) && !this.brokenCells.has(cell);
      const [first, rest] = usable ? [this.values(cell, FIRST), this.values(cell, REST)] : [[], []];
      if (first.length !== 1 || rest.length !== 1) {
        for (const passed of seen) this.brokenCells.add(passed);
        return undefined;
      }
      seen.add(cell);
      items.push(first[0]);
      cell = rest[0];
    }
    return items;
  }
}

const FIRST = `${RDF}first`;
const NIL = `${RDF}nil`;
const REST = `${RDF}rest`;

export const isTrue = (text: string) => /^\s*(true|1)\s*$/i.test(text);

function indexBy(keys: Int32Array, size: number, keyCount: number): Index {
  const starts = new Int32Array(keyCount + 1);
  for (let triple = 0; triple < size; triple++) starts[keys[triple]]++;
  for (let key = 1; key <= keyCount; key++) starts[key] += starts[key - 1];
  const triples = new Int32Array(size);
  for (let triple = size - 1; triple >= 0; triple--) triples[--starts[keys[triple]]] = triple;
  return { starts, triples };
}
