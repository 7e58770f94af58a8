/**
 * The plain statements that make up nearly all of a large dump, read from their bytes straight into the graph.
 * Plain means: absolute IRIs, simple prefixed names, and one-line strings with a language or datatype.
 * Anything else is declined, never refused: n3 reads it, and is the only judge of what is Turtle.
 */
import { RDF, XSD } from '../model/vocabulary.js';
import { hasIriCharacters, isLanguageTag } from '../rdf/parsing.js';
import type { Graph, Node } from './graph.js';
import { NameTable, viewOf } from './name-table.js';
import type { PredicateUse } from './reading.js';
import { TYPE } from './vocabulary.js';

const DECLINED = 2 ** 30 - 1;
const [TAB, LF, CR, SPACE, QUOTE, HASH, COMMA, DOT, COLON, SEMICOLON, LESS, GREATER, AT, BACKSLASH, CARET] =
  Buffer.from('\t\n\r "#,.:;<>@\\^');
const byteTable = (test: (character: string) => boolean) =>
  Uint8Array.from({ length: 256 }, (_, byte) => Number(test(String.fromCharCode(byte))));
const IN_IRI = byteTable(hasIriCharacters);
const PAIR_IN_IRI = new Uint8Array(2 ** 16);
for (let high = 0; high < 256; high++) if (IN_IRI[high] === 1) PAIR_IN_IRI.set(IN_IRI, high * 256);
const IN_STRING = byteTable((character) => !'"\\\n\r\0'.includes(character));
const IN_WORD = byteTable((character) => /[\w:-]/.test(character));
const LETTER = byteTable((character) => /[a-z]/i.test(character));
const PREFIXED_NAME = /^((?:[a-z][\w-]*)?):((?:\w[\w-]*)?)$/i;
const ESCAPES = new Map(Object.entries({ '"': '"', '\\': '\\', n: '\n', r: '\r', t: '\t' }));

export class PlainStatements {
  /** Where the next statement starts, or the blank space before it. */
  position = 0;
  line = 1;
  triples = 0;
  private readonly graph: Graph;
  private readonly useOf: (predicate: Node) => PredicateUse;
  private readonly prefixes = new Map<string, string>();
  /** Prefixed names and language tags as written, with what each stands for. */
  private words = new NameTable();
  private meanings: Node[] = [];
  private languages: (number | null)[] = [];
  private bytes: Buffer = Buffer.alloc(1);
  private view = viewOf(this.bytes);
  private at = 0;

  constructor(graph: Graph, useOf: (predicate: Node) => PredicateUse) {
    this.graph = graph;
    this.useOf = useOf;
  }

  definePrefix(prefix: string, namespace: string): void {
    if (this.words.size > 0) [this.words, this.meanings, this.languages] = [new NameTable(), [], []];
    this.prefixes.set(prefix, namespace);
  }

  /** `bytes` is valid UTF-8, with a zero byte added, which ends every loop. */
  load(bytes: Buffer): void {
    this.bytes = bytes;
    this.view = viewOf(bytes);
    this.position = 0;
  }

  /** Reads statements until one is declined. True if that may only be because the bytes ran out. */
  read(): boolean {
    for (;;) {
      const { position, line, triples } = this;
      const size = this.graph.size;
      this.at = position;
      if (this.statement()) this.position = this.at;
      else {
        this.line = line;
        this.triples = triples;
        this.graph.size = size;
        return this.at >= this.bytes.length - 3;
      }
    }
  }

  private statement(): boolean {
    const subject = this.name(this.skipSpace(), true, false);
    if (subject === DECLINED) return false;
    for (let next = this.skipSpace(); ; ) {
      const predicate = this.name(next, true, true);
      const use = predicate === DECLINED ? 'own' : this.useOf(predicate);
      if (use === 'own') return false;
      do {
        next = this.skipSpace();
        const object = next === QUOTE ? this.literal() : this.name(next, use === 'read', false);
        if (object === DECLINED) return false;
        if (use === 'read') this.graph.add(subject, predicate, object);
        this.triples++;
        next = this.skipSpace();
        if (next === COMMA || next === SEMICOLON) this.at++;
      } while (next === COMMA);
      if (next === SEMICOLON) next = this.skipSpace();
      else if (next !== DOT) return false;
      if (next === DOT) return isSpace(this.bytes[++this.at]);
    }
  }

  /** Moves to the next token, and returns its first byte. */
  private skipSpace(): number {
    const { bytes } = this;
    let { at } = this;
    for (; ; at++) {
      const byte = bytes[at];
      if (byte === SPACE || byte === TAB || (byte === CR && bytes[at + 1] === LF)) continue;
      if (byte === LF) this.line++;
      else if (byte === HASH) while (bytes[at + 1] !== LF && bytes[at + 1] !== CR && bytes[at + 1] !== 0) at++;
      else {
        this.at = at;
        return byte;
      }
    }
  }

  private name(first: number, wanted: boolean, isPredicate: boolean): Node {
    if (first === LESS) return this.iri(wanted);
    const word = this.word(this.at);
    if (word === DECLINED) return DECLINED;
    if (this.meanings[word] === DECLINED) {
      const [, prefix, local] = PREFIXED_NAME.exec(this.words.name(word)) ?? [];
      const namespace = this.prefixes.get(prefix);
      if (this.words.name(word) === 'a') this.meanings[word] = ~this.graph.node(TYPE);
      else if (namespace !== undefined) this.meanings[word] = this.graph.node(namespace + local);
    }
    const node = this.meanings[word];
    // The keyword "a" is kept complemented, as it may stand in one place only.
    return node >= 0 ? node : isPredicate && isSpace(this.bytes[this.at]) ? ~node : DECLINED;
  }

  private iri(wanted: boolean): Node {
    const { bytes } = this;
    const start = this.at + 1;
    let at = start;
    while (LETTER[bytes[at]] === 1) at++;
    const absolute = at > start && bytes[at] === COLON;
    // Four bytes at a time, since IRIs are most of a dump.
    for (const last = bytes.length - 4; at <= last; at += 4) {
      const word = this.view.getInt32(at, true);
      if ((PAIR_IN_IRI[word & 0xffff] & PAIR_IN_IRI[word >>> 16]) === 0) break;
    }
    while (IN_IRI[bytes[at]] === 1) at++;
    this.at = at;
    if (!absolute || bytes[at] !== GREATER) return DECLINED;
    this.at++;
    return wanted ? this.graph.table.addBytes(this.view, start, at) : 0;
  }

  /** The number of the word that starts at `start`, provided that it clearly ends. */
  private word(start: number): number {
    const { bytes } = this;
    let { at } = this;
    while (IN_WORD[bytes[at]] === 1) at++;
    this.at = at;
    const next = bytes[at];
    if (at === start || !(next === COMMA || next === SEMICOLON || isSpace(next === DOT ? bytes[at + 1] : next)))
      return DECLINED;
    const word = this.words.addBytes(this.view, start, at);
    if (word === this.meanings.length) {
      this.meanings.push(DECLINED);
      this.languages.push(null);
    }
    return word;
  }

  private literal(): Node {
    const { bytes, graph } = this;
    const start = this.at + 1;
    let at = start;
    let escaped = false;
    for (; ; at += 2) {
      while (IN_STRING[bytes[at]] === 1) at++;
      if (bytes[at] !== BACKSLASH || !ESCAPES.has(String.fromCharCode(bytes[at + 1]))) break;
      escaped = true;
    }
    this.at = at;
    if (bytes[at] !== QUOTE) return DECLINED;
    this.at++;
    const tag = this.tag();
    if (tag === null) return DECLINED;
    if (!escaped) return ~graph.literals.addBytes(bytes, start, at, tag);
    const text = bytes.toString('utf8', start, at).replace(/\\(.)/g, (_, letter) => ESCAPES.get(letter) ?? '');
    return ~graph.literals.add(text, tag);
  }

  private tag(): number | null {
    const { bytes, graph } = this;
    if (bytes[this.at] === AT) {
      const word = this.word(this.at++);
      if (word === DECLINED) return null;
      if (this.languages[word] === null) {
        const language = this.words.name(word).slice(1);
        // After a string, n3 still takes these for directives.
        if (isLanguageTag(language) && !/^(prefix|base|version)$/i.test(language))
          this.languages[word] = graph.literals.tag('', language);
      }
      return this.languages[word];
    }
    if (bytes[this.at] !== CARET || bytes[this.at + 1] !== CARET) return graph.literals.tag(STRING);
    this.at += 2;
    const datatype = this.name(bytes[this.at], true, false);
    // RDF's own datatypes have rules of their own.
    return datatype === DECLINED || graph.name(datatype).startsWith(RDF)
      ? null
      : graph.literals.tag(graph.name(datatype));
  }
}

const STRING = `${XSD}string`;

const isSpace = (byte: number) => byte === SPACE || byte === LF || byte === TAB || byte === CR;
