/** OWL 2 functional syntax, streamed: only the axiom being read is held as a tree. */
import { checkRecordLength } from '../io/limits.js';
import type { Source } from '../io/sources.js';
import { countLineFeeds, readText, withLineFeeds } from '../io/text.js';
import { NESTING, quoted, syntaxError } from '../rdf/parsing.js';
import { type OwlDocument, owlDocument } from './owl-document.js';
import type { Argument, Tree } from './owl-tree.js';
import { countOf, tooDeep } from './rdf-expressions.js';
import type { DocumentOptions, Header, Reading } from './reading.js';

const [LINE_FEED, SPACE, QUOTE, HASH, OPEN, CLOSE, COLON, LESS, EQUALS, AT, BACKSLASH, CARET] = [
  ...'\n "#():<=@\\^',
].map((character) => character.charCodeAt(0));
/** By character code: whether it ends a word. */
const ENDS_WORD = Uint8Array.from({ length: 128 }, (_, code) =>
  Number(code <= SPACE || '()<"'.includes(String.fromCharCode(code))),
);

export async function readFunctional(source: Source, reading: Reading, options: DocumentOptions): Promise<Header> {
  const parser = new Parser(owlDocument(reading, source.name, options), source.name);
  let rest = '';
  for await (const chunk of withLineFeeds(readText(source))) {
    // Joining makes one flat string, which is much faster to scan than what `+` makes.
    rest = parser.scan([rest, chunk].join(''));
    checkRecordLength(rest.length, parser.place());
  }
  return parser.end(parser.scan(`${rest}\n`));
}

class Parser {
  private readonly document: OwlDocument;
  private readonly file: string;
  /** The open brackets, outermost first: `Ontology`, an axiom, its expressions. */
  private readonly stack: Tree[] = [];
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
  scan(text: string): string {
    let at = 0;
    while (at < text.length) {
      const code = text.charCodeAt(at);
      let next = at + 1;
      if (code === LINE_FEED) this.line++;
      else if (code === OPEN) this.open();
      else if (code === CLOSE) this.close();
      else if (code === LESS) next = this.fullIri(text, at);
      else if (code === QUOTE) next = this.quotedString(text, at);
      else if (code === HASH) next = text.indexOf('\n', at);
      else if (code === CARET) next = this.carets(text, at);
      else if (code > SPACE && !(code === EQUALS && this.inPrefix)) next = this.word(text, at);
      if (next < 0) break;
      at = next;
    }
    return text.slice(at);
  }

  end(rest: string): Header {
    if (rest !== '') this.fail(`The ${rest[0] === '"' ? 'string' : 'IRI'} that starts here is never closed.`);
    if (this.stack.length === 0 && this.keyword === '' && this.sawOntology) return this.document.end();
    const line = this.stack.length > 1 ? this.axiomLine : this.line - 1;
    const remedy = 'Check that it is complete, and that every bracket is closed.';
    throw syntaxError('The file ends before its ontology does.', { file: this.file, line }, remedy);
  }

  // Each of the next four returns where the following token starts, or -1 if its own may go on in the next chunk.

  private fullIri(text: string, start: number): number {
    const end = text.indexOf('>', start);
    if (end < 0) return -1;
    const content = text.slice(start + 1, end);
    this.name(this.document.full(content, this.line));
    return end + 1;
  }

  private quotedString(text: string, start: number): number {
    let end = text.indexOf('"', start + 1);
    while (end >= 0 && isEscaped(text, end)) end = text.indexOf('"', end + 1);
    if (end < 0) return -1;
    this.settle();
    const content = text.slice(start + 1, end);
    this.string = content.includes('\\') ? content.replace(/\\(["\\])/g, '$1') : content;
    this.line += countLineFeeds(content);
    return end + 1;
  }

  private carets(text: string, start: number): number {
    if (start + 1 === text.length) return -1;
    if (text[start + 1] !== '^' || this.string === undefined || this.typed) this.fail('Unexpected "^".');
    this.typed = true;
    return start + 2;
  }

  private word(text: string, start: number): number {
    let end = start;
    let hasColon = false;
    for (; end < text.length; end++) {
      const code = text.charCodeAt(end);
      if (code === COLON) hasColon = true;
      else if (code === BACKSLASH) end++;
      else if ((code < 128 && ENDS_WORD[code] === 1) || (code === EQUALS && this.inPrefix)) break;
    }
    if (end >= text.length) return -1;
    const word = text.slice(start, end);
    const first = text.charCodeAt(start);
    if (first === AT && this.string !== undefined && !this.typed) this.endString(undefined, word.slice(1));
    else if (this.inPrefix) this.argument(word);
    else if (!hasColon) this.bareWord(word, first);
    else this.name(word.startsWith('_:') ? this.document.anonymous(word) : this.document.abbreviated(word, this.line));
    return end;
  }

  private bareWord(word: string, first: number): void {
    if (first < COLON) this.argument(countOf(word) ?? this.fail(`Unexpected ${quoted(word)}.`));
    else {
      this.settle();
      this.keyword = word;
    }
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
  }

  private fail(reason: string): never {
    throw syntaxError(reason, this.place());
  }
}

function isEscaped(text: string, at: number): boolean {
  let start = at;
  while (text.charCodeAt(start - 1) === BACKSLASH) start--;
  return (at - start) % 2 === 1;
}
