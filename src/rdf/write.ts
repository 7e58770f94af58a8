/** Turtle out, through n3's writer. Whatever the terms hold, the text reads back as statements of the same shape. */
import type { BlankNode, Literal, NamedNode, Quad, Term } from '@rdfjs/types';
import { DataFactory, Writer } from 'n3';
import { Literal as TextLiteral } from 'rdf-data-factory';
import { hasIriCharacters, isAbsolute, isLanguageTag } from './parsing.js';

export const { namedNode, blankNode, literal, quad } = DataFactory;

const PIECE_LENGTH = 2 ** 16;

/** Turtle in pieces, made as they are asked for. Quads of one subject that follow each other are grouped. */
export function* turtlePieces(quads: Iterable<Quad>, prefixes: Record<string, string> = {}): Generator<string> {
  let text = '';
  const output = {
    write(piece: string, _encoding: string, done?: () => void) {
      text += piece;
      done?.();
    },
  };
  const usable = Object.entries(prefixes).filter(
    ([prefix, namespace]) => /^([a-z][\w-]*)?$/i.test(prefix) && isAbsolute(namespace) && hasIriCharacters(namespace),
  );
  const writer = new Writer(output, { format: 'Turtle', end: false, prefixes: Object.fromEntries(usable) });
  // n3 writes the IRI `skos:x` bare where that prefix is in use, and it would read back as another IRI.
  const schemes = new Set(usable.map(([prefix]) => `${prefix}:`));
  const iri = (value: string) => safeIri(value, schemes);
  for (const { subject, predicate, object } of quads) {
    const value = object.termType === 'Literal' ? safeLiteral(object, iri) : node(object, iri);
    writer.addQuad(node(subject, iri), iri(predicate.value), value);
    if (text.length < PIECE_LENGTH) continue;
    yield text;
    text = '';
  }
  writer.end();
  yield text;
}

export function writeTurtle(quads: Iterable<Quad>, prefixes: Record<string, string> = {}): string {
  return [...turtlePieces(quads, prefixes)].join('');
}

/** Percent-encodes what no IRI may hold, which n3 would write as it is. */
function safeIri(iri: string, schemes: Set<string>): NamedNode {
  const encode = (character: string) => (hasIriCharacters(character) ? character : encodeURIComponent(character));
  const value = hasIriCharacters(iri) ? iri : [...iri].map(encode).join('');
  if (!schemes.has(value.slice(0, value.indexOf(':') + 1))) return namedNode(value);
  // The writer takes any other term of its own as finished text.
  return Object.assign(blankNode(), { id: `<${value}>` }) as unknown as NamedNode;
}

function node(term: Term, iri: (value: string) => NamedNode): NamedNode | BlankNode {
  if (term.termType !== 'BlankNode') return iri(term.value);
  return blankNode(term.value.replace(/[^a-z0-9]/gi, (character) => `_${character.charCodeAt(0).toString(16)}_`));
}

function safeLiteral({ value, language, datatype }: Literal, iri: (value: string) => NamedNode): Literal {
  if (language === '') return new TextLiteral(value, iri(datatype.value));
  return isLanguageTag(language) ? literal(value, language) : literal(value);
}
