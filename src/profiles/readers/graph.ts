/** Triples by subject, held compactly: a file's profiles can be read only once all of it is known. */
import { detached } from '../../io/text.js';
import { XSD } from '../../model/vocabulary.js';
import { isLiteral, literalParts, type TermKey } from '../../rdf/sparql/terms.js';

/** An IRI, or `_:` and a blank node's label. */
export type Node = string;

export interface LiteralValue {
  text: string;
  /** A number or truth value where the datatype says so, and otherwise the text. */
  value: string | number | boolean;
  language: string;
}

export type Value = Node | LiteralValue;

export interface Graph {
  add(subject: TermKey, predicate: TermKey, object: TermKey): void;
  subjects(): Iterable<Node>;
  predicates(subject: Node): string[];
  /** Each once, however often it was stated. */
  values(subject: Node, predicate: string): Value[];
}

const NUMERIC =
  /^(decimal|double|float|(|nonNegative|positive|nonPositive|negative)Integer|(unsigned)?(Int|Long|Short|Byte))$/i;
const NUMBER = /^\s*[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?\s*$/i;
/** A Map holds at most 2^24 entries, so the terms are spread over several. */
const SHARDS = 16;

export function createGraph(): Graph {
  const numbers = Array.from({ length: SHARDS }, () => new Map<string, number>());
  const terms: Value[] = [];
  /** By term: where its latest triple lies in `triples`, or -1. */
  const latest: number[] = [];
  /** Predicate, object, and where the subject's previous triple lies. */
  let triples = new Int32Array(3 * 1024);
  let used = 0;

  const shardOf = (key: string) => numbers[key.charCodeAt(key.length - 1) & (SHARDS - 1)];
  function numberOf(key: TermKey): number {
    const known = shardOf(key).get(key);
    if (known !== undefined) return known;
    const kept = detached(key);
    shardOf(kept).set(kept, terms.length);
    latest.push(-1);
    return terms.push(isLiteral(kept) ? literalOf(kept) : kept) - 1;
  }
  const lastOf = (subject: Node) => latest[shardOf(subject).get(subject) ?? -1] ?? -1;

  return {
    add(subject, predicate, object) {
      if (used === triples.length) {
        const larger = new Int32Array(2 * used);
        larger.set(triples);
        triples = larger;
      }
      const number = numberOf(subject);
      triples[used] = numberOf(predicate);
      triples[used + 1] = numberOf(object);
      triples[used + 2] = latest[number];
      latest[number] = used;
      used += 3;
    },
    *subjects() {
      for (const [number, term] of terms.entries()) if (latest[number] >= 0 && typeof term === 'string') yield term;
    },
    predicates(subject) {
      const found = new Set<string>();
      for (let at = lastOf(subject); at >= 0; at = triples[at + 2]) found.add(terms[triples[at]] as Node);
      return [...found];
    },
    values(subject, predicate) {
      const found: Value[] = [];
      for (let at = lastOf(subject); at >= 0; at = triples[at + 2]) {
        if (terms[triples[at]] === predicate) found.push(terms[triples[at + 1]]);
      }
      return found.length > 1 ? [...new Set(found)] : found;
    },
  };
}

function literalOf(key: TermKey): LiteralValue {
  const { text, language, datatype } = literalParts(key);
  const type = datatype.startsWith(XSD) ? datatype.slice(XSD.length) : '';
  const literal: LiteralValue = { text, value: text, language };
  if (NUMERIC.test(type) && NUMBER.test(text) && Number.isFinite(Number(text))) literal.value = Number(text);
  if (type === 'boolean' && /^(true|false|1|0)$/.test(text)) literal.value = text === 'true' || text === '1';
  return literal;
}
