/** The triples of all sources as numbers, so that millions fit in memory and their order does not matter. */
import { limitExceeded } from '../io/limits.js';
import { detached } from '../io/text.js';
import type { Literal } from '../model/axioms.js';
import { type Iri, RDF, XSD } from '../model/vocabulary.js';
import { isAnonymous } from './vocabulary.js';

/** An IRI or blank node is numbered from 0 up, a literal from -1 down. Equal literals need not share a number. */
export type Node = number;

/** Just under what a Map can hold. */
const MOST_NAMES = 16_000_000;
const LANG_STRING = `${RDF}langString`;

/** The triples with one key are `triples[starts[key]]` up to `triples[starts[key + 1]]`. */
interface Index {
  starts: Int32Array;
  triples: Int32Array;
}

export class Graph {
  /** By node. A blank node's name starts with `_:`. */
  readonly names: string[] = [];
  size = 0;
  subjects = new Int32Array(1024);
  predicates = new Int32Array(1024);
  objects = new Int32Array(1024);
  private readonly nodes = new Map<string, Node>();
  private readonly texts: string[] = [];
  private readonly tags: Tag[] = [];
  private readonly languages = new Map<string, Tag>();
  private readonly datatypes = new Map<string, Tag>();
  private bySubject?: Index;
  private byPredicate?: Index;

  node(name: string): Node {
    const known = this.nodes.get(name);
    if (known !== undefined) return known;
    if (this.names.length === MOST_NAMES) {
      throw limitExceeded(`The sources have more than ${MOST_NAMES} IRIs and blank nodes.`, 'Import a part of them.');
    }
    const own = detached(name);
    this.nodes.set(own, this.names.length);
    return this.names.push(own) - 1;
  }

  find(name: string): Node | undefined {
    return this.nodes.get(name);
  }

  literalNode(text: string, datatype: Iri, language?: string): Node {
    const [table, key] = language ? [this.languages, language] : [this.datatypes, datatype];
    let tag = table.get(key);
    if (!tag) {
      tag = language ? { datatype: LANG_STRING, language: language.toLowerCase() } : { datatype: detached(datatype) };
      table.set(detached(key), tag);
    }
    this.tags.push(tag);
    return -this.texts.push(detached(text));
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
    return node >= 0 && isAnonymous(this.names[node]);
  }

  isIri(node: Node): boolean {
    return node >= 0 && !isAnonymous(this.names[node]);
  }

  /** A literal's text, or another node's name. */
  text(node: Node): string {
    return node < 0 ? this.texts[~node] : this.names[node];
  }

  /** Empty if the literal has none. */
  language(literal: Node): string {
    return this.tags[~literal].language ?? '';
  }

  literal(node: Node): Literal {
    const { datatype, language } = this.tags[~node];
    return literalOf(this.texts[~node], datatype, language);
  }

  /** Calls `visit` for each triple about the subject. */
  about(subject: Node, visit: (predicate: Node, object: Node) => void): void {
    this.bySubject ??= indexBy(this.subjects, this.size, this.names.length);
    const { starts, triples } = this.bySubject;
    for (let at = starts[subject]; at < starts[subject + 1]; at++) {
      visit(this.predicates[triples[at]], this.objects[triples[at]]);
    }
  }

  /** Calls `visit` for each triple with the predicate. */
  pairs(predicate: Iri, visit: (subject: Node, object: Node) => void): void {
    const key = this.nodes.get(predicate);
    if (key === undefined) return;
    this.byPredicate ??= indexBy(this.predicates, this.size, this.names.length);
    const { starts, triples } = this.byPredicate;
    for (let at = starts[key]; at < starts[key + 1]; at++) visit(this.subjects[triples[at]], this.objects[triples[at]]);
  }

  /** The distinct objects. It takes time in step with all triples about the subject. */
  values(subject: Node, predicate: Iri): Node[] {
    const key = this.nodes.get(predicate);
    const found: Node[] = [];
    if (key !== undefined) this.about(subject, (other, object) => other === key && found.push(object));
    if (found.length < 2) return found;
    return [...new Map(found.map((node) => [node < 0 ? JSON.stringify(this.literal(node)) : node, node])).values()];
  }

  instances(type: Iri): Node[] {
    const key = this.nodes.get(type);
    const found = new Set<Node>();
    if (key !== undefined) this.pairs(`${RDF}type`, (subject, object) => object === key && found.add(subject));
    return [...found];
  }

  /** The items of an RDF list. Undefined if it is broken, forked or circular. */
  list(head: Node): Node[] | undefined {
    const items: Node[] = [];
    const seen = new Set<Node>();
    for (let cell = head; cell < 0 || this.names[cell] !== `${RDF}nil`; ) {
      if (cell < 0 || seen.has(cell)) return undefined;
      seen.add(cell);
      const [first, rest] = [this.values(cell, FIRST), this.values(cell, REST)];
      if (first.length !== 1 || rest.length !== 1) return undefined;
      items.push(first[0]);
      cell = rest[0];
    }
    return items;
  }
}

type Tag = Omit<Literal, 'value'>;

const FIRST = `${RDF}first`;
const REST = `${RDF}rest`;

/** One form for each literal, whichever syntax it came in. */
export function literalOf(value: string, datatype: Iri = `${XSD}string`, language?: string): Literal {
  if (language) return { value, datatype: LANG_STRING, language: language.toLowerCase() };
  if (datatype !== `${RDF}PlainLiteral`) return { value, datatype };
  const tag = /@([a-z]+(?:-[a-z0-9]+)*)?$/i.exec(value);
  return literalOf(value.slice(0, tag?.index), undefined, tag?.[1]);
}

export const isTrue = (text: string) => /^\s*(true|1)\s*$/i.test(text);

function doubled(array: Int32Array) {
  const larger = new Int32Array(array.length * 2);
  larger.set(array);
  return larger;
}

function indexBy(keys: Int32Array, size: number, keyCount: number): Index {
  const starts = new Int32Array(keyCount + 1);
  for (let triple = 0; triple < size; triple++) starts[keys[triple]]++;
  for (let key = 1; key <= keyCount; key++) starts[key] += starts[key - 1];
  const triples = new Int32Array(size);
  for (let triple = size - 1; triple >= 0; triple--) triples[--starts[keys[triple]]] = triple;
  return { starts, triples };
}
