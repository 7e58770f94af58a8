/** RDF/XML. The grammar is rdfxml-streaming-parser's; the XML beneath it is read by `readXml`, which has the guards. */
import type { NamedNode, Quad, Term } from '@rdfjs/types';
import { DataFactory } from 'rdf-data-factory';
import { type IActiveTag, RdfXmlParser } from 'rdfxml-streaming-parser';
import { resolve } from 'relative-to-absolute-iri';
import type { Source } from '../io/sources.js';
import { LatticematchError, messageOf, type Place } from '../model/errors.js';
import { RDF } from '../model/vocabulary.js';
import { badTerm, hasIriCharacters, isAbsolute, isLanguageTag, type Parsing, syntaxError } from './parsing.js';
import { readXml, type XmlTag } from './xml.js';

type GrammarTag = Parameters<RdfXmlParser['onTag']>[0];

/** Early RDF/XML wrote these without a namespace, and the standard still has them read. */
const UNQUALIFIED = ['about', 'ID', 'resource', 'parseType', 'type'];
const ROOT = { name: 'rdf:RDF', prefix: 'rdf', local: 'RDF', uri: RDF, attributes: {}, ns: {}, isSelfClosing: false };
const terms = new DataFactory();
let documents = 0;

class Grammar extends RdfXmlParser {
  /** What the last event gave. */
  readonly quads: Quad[] = [];

  override push(quad: Quad): boolean {
    this.quads.push(quad);
    return true;
  }

  /** IRIs are checked once they are in a quad, so that lenient mode can skip just that. */
  override uriToNamedNode(uri: string): NamedNode {
    return terms.namedNode(uri);
  }

  override newParseError(message: string): Error {
    return new Error(message);
  }

  /** The library overlooks `xml:base` on a property element. */
  protected override onTagProperty(tag: GrammarTag, active: IActiveTag, parent: IActiveTag): void {
    const base = tag.attributes['xml:base']?.value;
    if (base !== undefined) active.baseIRI = resolve(base, active.baseIRI);
    super.onTagProperty(tag, active, parent);
  }

  open = (tag: XmlTag) => this.onTag(tag as GrammarTag);
  text = (text: string) => this.onText(text);
  close = () => this.onCloseTag();
}

export async function readRdfXml(source: Source, parsing: Parsing): Promise<void> {
  const file = source.name;
  const grammar = new Grammar({ baseIRI: parsing.base, dataFactory: scopedFactory(), allowDuplicateRdfIds: false });
  let atRoot = true;

  function step(line: number, event: () => void): void {
    try {
      event();
    } catch (error) {
      throw error instanceof LatticematchError ? error : syntaxError(messageOf(error).slice(0, 300), { file, line });
    }
    for (const quad of grammar.quads) {
      const place = { file, line };
      const error = faultOf(quad.subject, place) ?? faultOf(quad.predicate, place) ?? faultOf(quad.object, place);
      if (!error) parsing.onQuad(quad, line);
      else if (parsing.skip) parsing.skip(error);
      else throw error;
    }
    grammar.quads.length = 0;
  }

  await readXml(source, {
    open(tag, line) {
      for (const prefix in tag.ns) parsing.onPrefix(prefix, tag.ns[prefix]);
      for (const name of UNQUALIFIED) if (tag.attributes[name]) tag.attributes[name].uri = RDF;
      if (atRoot && tag.local === 'RDF' && tag.uri !== RDF) {
        throw syntaxError(
          'The root element is not in the RDF namespace.',
          { file, line },
          `Bind its prefix to ${RDF}.`,
        );
      }
      // rdf:RDF may be left out around a single node, but the library then ignores that node's attributes.
      if (atRoot && tag.local !== 'RDF') grammar.open(ROOT);
      atRoot = false;
      step(line, () => grammar.open(tag));
    },
    text: grammar.text,
    close: (line) => step(line, grammar.close),
  });
}

function scopedFactory(): DataFactory {
  const factory = new DataFactory();
  const scope = `x${documents++}_`;
  factory.blankNode = (label) => terms.blankNode(label === undefined ? undefined : scope + label);
  return factory;
}

function faultOf(term: Term, place: Place): LatticematchError | undefined {
  if (term.termType === 'Literal') {
    if (term.language === '') return faultOf(term.datatype, place);
    return isLanguageTag(term.language) ? undefined : badTerm('language tag', term.language, place);
  }
  if (term.termType !== 'NamedNode' || (hasIriCharacters(term.value) && isAbsolute(term.value))) return undefined;
  return badTerm('IRI', term.value, place);
}
