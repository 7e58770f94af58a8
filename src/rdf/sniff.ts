/** Tells a file's syntax from its content. The name only settles what the content leaves open. */
import type { Source } from '../io/sources.js';
import { firstBytes } from '../io/streams.js';
import { readText } from '../io/text.js';
import { LatticematchError } from '../model/errors.js';

const RDF_SYNTAXES = ['turtle', 'trig', 'ntriples', 'nquads', 'rdfxml', 'jsonld'] as const;

export type RdfSyntax = (typeof RDF_SYNTAXES)[number];
export type OwlSyntax = 'owlxml' | 'functional';
/** What is recognised only to be named in a refusal. */
export type OtherSyntax =
  'manchester' | 'obo' | 'html' | 'catalog' | 'xml' | 'json' | 'lfs' | 'binary' | 'empty' | 'unknown';
export type Syntax = RdfSyntax | OwlSyntax | OtherSyntax;

const HEAD_LENGTH = 2 ** 16;
const LONGEST_HEAD = 2 ** 22;

const BY_EXTENSION = new Map<string, RdfSyntax>([
  ['ttl', 'turtle'],
  ['n3', 'turtle'],
  ['trig', 'trig'],
  ['nt', 'ntriples'],
  ['nq', 'nquads'],
  ['jsonld', 'jsonld'],
  ['rdf', 'rdfxml'],
]);

const TURTLE_START =
  /^(@(prefix|base|version)\b|prefix\s+[^\s:]*:\s*<|(base|graph)\s*<|version\s*["']|<[^>\n]*>\s*[<{]|<[^\s>]*>\s+a\s|_:\S|(\[\s*\]|[[{])\s*(<|a\s|_:))/i;
const NODE = String.raw`(?:<[^>]*>|_:\S+)`;
const LINE = new RegExp(
  String.raw`^${NODE}\s*<[^>]*>\s*(?:${NODE}|"[^"\\]*(?:\\.[^"\\]*)*"(?:@[\w-]+|\^\^<[^>]*>)?)\s*(${NODE}\s*)?\.\s*(?:#.*)?$`,
);

const CONVERT = 'Save it as Turtle, RDF/XML, OWL/XML or functional syntax, with Protégé or "robot convert".';
const EXPECTED =
  'Pass Turtle, N-Triples, N-Quads, TriG, RDF/XML or JSON-LD; an ontology may also be OWL/XML, functional syntax or ESCO tables.';
const REFUSALS: Record<OwlSyntax | OtherSyntax, [code: string, reason: string, remedy: string]> = {
  owlxml: ['unsupported-syntax', 'It is OWL/XML, which is not RDF.', 'Save it as Turtle or RDF/XML.'],
  functional: ['unsupported-syntax', 'It is OWL functional syntax, which is not RDF.', 'Save it as Turtle or RDF/XML.'],
  manchester: ['unsupported-syntax', 'It is in Manchester syntax, which cannot be read.', CONVERT],
  obo: ['unsupported-syntax', 'It is in OBO format, which cannot be read.', CONVERT],
  html: [
    'html-page',
    'It is a saved HTML web page, not the data itself.',
    'Use the "raw" or "download" link on that page.',
  ],
  catalog: [
    'unknown-syntax',
    'It is a catalog of imports, not an ontology.',
    'Pass the ontology beside it, or the folder.',
  ],
  xml: ['unknown-syntax', 'It is XML, but neither RDF/XML nor OWL/XML.', EXPECTED],
  json: ['unknown-syntax', 'It is JSON, but not JSON-LD: it has no "@context", "@id" or "@graph".', EXPECTED],
  lfs: ['unknown-syntax', 'It is a Git LFS pointer, not the data itself.', 'Run "git lfs pull".'],
  binary: ['not-text', 'It is not a text file.', EXPECTED],
  empty: ['empty-file', 'It is empty.', 'Check that the download or export finished.'],
  unknown: ['unknown-syntax', 'Its content is in no known syntax.', EXPECTED],
};

export function isRdfSyntax(syntax: Syntax): syntax is RdfSyntax {
  return (RDF_SYNTAXES as readonly string[]).includes(syntax);
}

/** The error that says what a file is instead of what was wanted. */
export function wrongSyntax(syntax: OwlSyntax | OtherSyntax, file: string): LatticematchError {
  const [code, reason, remedy] = REFUSALS[syntax];
  return new LatticematchError(code, reason, { remedy, file });
}

/** Looks at the start only, so TriG whose first graph comes late is called Turtle; `readQuads` allows for that. */
export async function sniffSyntax(source: Source): Promise<Syntax> {
  const named = BY_EXTENSION.get(source.fileName.slice(source.fileName.lastIndexOf('.') + 1).toLowerCase());
  let head = await headOf(source, HEAD_LENGTH);
  if (head === undefined) return 'binary';
  let syntax = syntaxOf(head, named);
  // Comments, entity declarations or the values before a "@context" can fill the first look.
  if (head.length >= HEAD_LENGTH && ['empty', 'xml', 'json'].includes(syntax)) {
    head = (await headOf(source, LONGEST_HEAD)) ?? head;
    syntax = syntaxOf(head, named);
  }
  return syntax;
}

async function headOf(source: Source, length: number): Promise<string | undefined> {
  let head = '';
  try {
    for await (const chunk of readText(source)) {
      head += chunk;
      if (head.length >= length) break;
    }
    return head.slice(0, length);
  } catch (error) {
    if (!(error instanceof LatticematchError)) throw error;
    if (error.code === 'not-text') return undefined;
    if (error.code !== 'invalid-encoding') throw error;
    // The reader of the syntax decides whether the encoding is a fault.
    return (await firstBytes(length, source.open()))
      .toString('latin1')
      .replace(/^\xef\xbb\xbf|^\xff\xfe|^\xfe\xff|\0/g, '');
  }
}

function syntaxOf(head: string, named?: RdfSyntax): Syntax {
  const lines = head.split(/[\r\n]+/).map((line) => line.trim());
  const statements = lines.filter((line) => line !== '' && !line.startsWith('#'));
  const text = statements.join('\n');
  if (text === '') return 'empty';
  if (/^(Prefix|Ontology)\s*\(/.test(text)) return 'functional';
  if (/^(Prefix:\s+\S*:\s*<|Ontology:\s)/.test(text)) return 'manchester';
  if (text.startsWith('version https://git-lfs')) return 'lfs';
  if (/^(format-version:|\[Term\])/.test(text)) return 'obo';
  if (/^<(\?xml|!|(html|head|body)>|[\w.:-]+\s+[\w.:-]+\s*=)/i.test(text)) return xmlSyntax(head, named);
  if (!named && /^<([\w.-]+)\s*(\/>|>[\s\S]*<\/)/.test(text)) return xmlSyntax(head, named);
  if (TURTLE_START.test(text)) return turtleSyntax(statements, head.length >= HEAD_LENGTH, named);
  if (/^(\[\s*)?\{\s*["}]/.test(text)) {
    return named === 'jsonld' || /"@(context|id|graph)"\s*:/.test(text) ? 'jsonld' : 'json';
  }
  return named ?? 'unknown';
}

function turtleSyntax(statements: string[], cut: boolean, named?: RdfSyntax): RdfSyntax {
  if (named === 'trig' || statements.some((line) => /^(graph\s+)?(\S+\s*)?\{$/i.test(line))) return 'trig';
  // In a file called Turtle, a fourth term is a missing comma.
  if (named === 'turtle') return 'turtle';
  const matches = (cut && statements.length > 1 ? statements.slice(0, -1) : statements).map((line) => LINE.exec(line));
  if (matches[0] === null && !(named === 'nquads' && statements[0].startsWith('<'))) return 'turtle';
  if (named === 'nquads' || matches.some((match) => match?.[1])) return 'nquads';
  return matches.includes(null) ? 'turtle' : 'ntriples';
}

function xmlSyntax(head: string, named?: RdfSyntax): Syntax {
  // Each alternative may also end with the text, so that no unclosed one is scanned twice.
  const body = head.replace(/<!--[\s\S]*?(?:-->|$)|<\?[\s\S]*?(?:\?>|$)|<!ENTITY(?:[^"'>]+|"[^"]*"?|'[^']*'?)*/g, '');
  const root = /<(?:([^\s<>!/:]+):)?([^\s<>!/:]+)([^<>]*)/.exec(body);
  if (/^\s*<!doctype\s+html/i.test(body) || /^(html|head|body)$/i.test(root?.[2] ?? '')) return 'html';
  if (!root) return /<!DOCTYPE\s+rdf:RDF/.test(body) ? 'rdfxml' : 'xml';
  const [, , name, attributes] = root;
  if (name === 'RDF' || /\srdf:(about|ID|nodeID)\s*=/.test(attributes)) return 'rdfxml';
  if (name === 'Ontology') return 'owlxml';
  if (name === 'catalog') return 'catalog';
  return attributes.includes(named === 'rdfxml' ? 'xmlns' : '22-rdf-syntax-ns#') ? 'rdfxml' : 'xml';
}
