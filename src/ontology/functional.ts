/** OWL 2 functional syntax, streamed: only the axiom being read is held as a tree. */
import { checkRecordLength } from '../io/limits.js';
import type { Source } from '../io/sources.js';
import { readText, withLineFeeds } from '../io/text.js';
import { NESTING, quoted, syntaxError } from '../rdf/parsing.js';
import { NameTable, viewOf } from './name-table.js';
import { BAD_IRI, type OwlDocument, owlDocument } from './owl-document.js';
import type { Argument, Tree } from './owl-tree.js';
import { countOf, tooDeep } from './rdf-expressions.js';
import type { DocumentOptions, Header, Reading } from './reading.js';

const [LINE_FEED, SPACE, QUOTE, HASH, OPEN, CLOSE, COLON, LESS, EQUALS, GREATER, AT, BACKSLASH, CARET] =
  Buffer.from('\n "#():<=>@\\^');
/** By byte: whether it is an ordinary part of a word. */
const IN_WORD = Uint8Array.from({ length: 256 }, (_, byte) =>
  Number(byte > SPACE && !'()<"=\\'.includes(String.fromCharCode(byte))),
);

export async function readFunctional(source: Source, reading: Reading, options: DocumentOptions): Promise<Header> {
  const parser = new Parser(owlDocument(reading, source.name, options), source.name);
  let rest = '';
  for await (const chunk of withLineFeeds(readText(source))) {
    rest = parser.scan(Buffer.from(rest + chunk));
    checkRecordLength(rest.length, parser.place());
  }
  return parser.end(parser.scan(Buffer.from(`${rest}\n`)));
}

class Parser {
  private readonly document: OwlDocument;
  private readonly file: string;
  /** The open brackets, outermost first: `Ontology`, an axiom, its expressions. */
  private readonly stack: Tree[] = [];
  /** Words and IRIs as written, with the name that each stands for. Looking up bytes spares making a string of each. */
  private words = new NameTable();
  private names: (string | undefined)[] = [];
  private view = viewOf(Buffer.alloc(0));
  private line = 1;
  private axiomLine = 1;
  /** A word without a colon, which must be followed by a bracket. */
  private keyword = '';
  /** A string that may yet get a language or, once `typed`, must get a datatype. */
  private string?: string;
  private typed = false;
  private inPrefix = false;
  private sawOntology = false;

  constructor(document: OwlDocument, file: string) {
    this.document = document;
    this.file = file;
  }

  place() {
    return { file: this.file, line: this.line };
  }

  /** Reads all whole tokens, and returns the text that is left. */
  scan(text: Buffer): string {
    this.view = viewOf(text);
    let at = 0;
    while (at < text.length) {
      const code = text[at];
      let next = at + 1;
      if (code === LINE_FEED) this.line++;
      else if (code === OPEN) this.open();
      else if (code === CLOSE) this.close();
      else if (code === LESS) next = this.fullIri(text, at);
      else if (code === QUOTE) next = this.quotedString(text, at);
      else if (code === HASH) next = text.indexOf(LINE_FEED, at);
      else if (code === CARET) next = this.carets(text, at);
      else if (code > SPACE && !(code === EQUALS && this.inPrefix)) next = this.word(text, at);
      if (next < 0) break;
      at = next;
    }
    return text.toString('utf8', at);
  }

  end(rest: string): Header {
    if (rest !== '') this.fail(`The ${rest[0] === '"' ? 'string' : 'IRI'} that starts here is never closed.`);
    if (this.stack.length === 0 && this.keyword === '' && this.sawOntology) return this.document.end();
    const line = this.stack.length > 1 ? this.axiomLine : this.line - 1;
    const remedy = 'Check that it is complete, and that every bracket is closed.';
    throw syntaxError('The file ends before its ontology does.', { file: this.file, line }, remedy);
  }

  // Each of the next four returns where the following token starts, or -1 if its own may go on in the next chunk.

  private fullIri(text: Buffer, start: number): number {
    let end = start;
    while (end < text.length && text[end] !== GREATER) end++;
    if (end === text.length) return -1;
    const word = this.words.addBytes(this.view, start, end);
    this.name(
      this.names[word] ?? this.learn(word, this.document.full(text.toString('utf8', start + 1, end), this.line)),
    );
    return end + 1;
  }

  private quotedString(text: Buffer, start: number): number {
    let end = start + 1;
    let lines = 0;
    for (; end < text.length && text[end] !== QUOTE; end++) {
      if (text[end] === BACKSLASH) end++;
      if (text[end] === LINE_FEED) lines++;
    }
    if (end >= text.length) return -1;
    this.settle();
    const content = text.toString('utf8', start + 1, end);
    this.string = content.includes('\\') ? content.replace(/\\(["\\])/g, '$1') : content;
    this.line += lines;
    return end + 1;
  }

  private carets(text: Buffer, start: number): number {
    if (start + 1 === text.length) return -1;
    if (text[start + 1] !== CARET || this.string === undefined || this.typed) this.fail('Unexpected "^".');
    this.typed = true;
    return start + 2;
  }

  private word(text: Buffer, start: number): number {
    let end = start;
    for (; end < text.length; end++) {
      const byte = text[end];
      if (IN_WORD[byte] === 1) continue;
      if (byte === BACKSLASH) end += text[end + 1] === LINE_FEED ? 0 : 1;
      else if (byte !== EQUALS || this.inPrefix) break;
    }
    if (end >= text.length) return -1;
    const word = this.words.addBytes(this.view, start, end);
    const known = this.names[word];
    if (known !== undefined && !this.inPrefix) this.name(known);
    else this.otherWord(word, this.words.name(word));
    return end;
  }

  private otherWord(word: number, text: string): void {
    const first = text.charCodeAt(0);
    if (first === AT && this.string !== undefined && !this.typed) this.endString(undefined, text.slice(1));
    else if (this.inPrefix) this.argument(text);
    else if (text.includes(':')) {
      this.name(
        this.learn(
          word,
          text.startsWith('_:') ? this.document.anonymous(text) : this.document.abbreviated(text, this.line),
        ),
      );
    } else if (first < COLON) this.argument(countOf(text) ?? this.fail(`Unexpected ${quoted(text)}.`));
    else {
      this.settle();
      this.keyword = text;
    }
  }

  /** All uses of an IRI share one string, which saves memory here and hashing later. */
  private learn(word: number, name: string): string {
    while (this.names.length <= word) this.names.push(undefined);
    if (name !== BAD_IRI) this.names[word] = name;
    return name;
  }

  private name(iri: string): void {
    if (this.typed) this.endString(iri);
    else this.argument(iri);
  }

  private argument(value: Argument): void {
    this.settle();
    this.push(value);
  }

  private push(value: Argument): void {
    if (this.stack.length > 1 || this.inPrefix) this.stack[this.stack.length - 1].args.push(value);
    else if (this.stack.length === 1 && typeof value === 'string' && this.stack[0].args.length < 2) {
      this.stack[0].args.push(value);
      this.document.header.names.push(value);
      this.document.beginAxioms();
    } else this.fail('This stands outside any axiom. Look for a bracket too many.');
  }

  private endString(datatype?: string, language?: string): void {
    const value = this.document.literal(this.string ?? '', this.line, datatype, language);
    this.string = undefined;
    this.typed = false;
    this.push(value);
  }

  /** Ends what the last token left open. */
  private settle(): void {
    if (this.keyword !== '') this.fail(`${quoted(this.keyword)} is neither a prefixed name nor followed by a bracket.`);
    if (this.typed) this.fail('A datatype must follow "^^".');
    if (this.string !== undefined) this.endString();
  }

  private open(): void {
    const name = this.keyword;
    this.keyword = '';
    this.settle();
    const depth = this.stack.length;
    if (depth === 0) {
      if (name !== 'Prefix' && name !== 'Ontology')
        this.fail(`${quoted(name)} stands outside Ontology(…). Look for a bracket too many.`);
      this.inPrefix = name === 'Prefix';
      this.sawOntology ||= !this.inPrefix;
      this.document.beginAxioms();
    } else if (depth === 1) {
      this.axiomLine = this.line;
      // No name of the ontology may follow an axiom.
      this.stack[0].args.length = this.inPrefix ? this.fail('Prefix( is not closed.') : 2;
    } else if (depth === NESTING.expressions + 2) throw tooDeep({ file: this.file, line: this.axiomLine });
    this.stack.push({ name, args: [] });
  }

  private close(): void {
    this.settle();
    const tree = this.stack.pop() ?? this.fail('This bracket closes nothing.');
    if (this.stack.length === 1) this.document.add(tree, this.axiomLine);
    else if (this.stack.length > 1 && tree.name !== 'Annotation') this.stack[this.stack.length - 1].args.push(tree);
    else if (this.inPrefix) this.prefix(tree);
  }

  private prefix({ args: [name, namespace, more] }: Tree): void {
    if (typeof name !== 'string' || !/^[^:]*:$/.test(name) || typeof namespace !== 'string' || more !== undefined) {
      this.fail('A prefix is declared as Prefix(name:=<IRI>).');
    }
    this.document.prefix(name.slice(0, -1), this.document.full(namespace, this.line));
    this.inPrefix = false;
    [this.words, this.names] = [new NameTable(), []];
  }

  private fail(reason: string): never {
    throw syntaxError(reason, this.place());
  }
}
