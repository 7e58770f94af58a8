/** The namespaces that only the ontology readers know. */
import { DCT, type Iri, LM, OWL, RDF, RDFS, SKOS, XSD } from '../model/vocabulary.js';

export const SKOSXL = 'http://www.w3.org/2008/05/skos-xl#';
export const ESCO = 'http://data.europa.eu/esco/model#';
export const ISO_THES = 'http://purl.org/iso25964/skos-thes#';
export const OBO = 'http://purl.obolibrary.org/obo/';
export const OBO_IN_OWL = 'http://www.geneontology.org/formats/oboInOwl#';
export const SWRL = 'http://www.w3.org/2003/11/swrl#';
export const DC = 'http://purl.org/dc/elements/1.1/';

export const TYPE = `${RDF}type`;
export const ANY_LITERAL = `${RDFS}Literal`;

const RESERVED = [RDF, RDFS, OWL, SKOS, SKOSXL, ESCO, ISO_THES, SWRL];
const METADATA = [DC, DCT, OBO_IN_OWL];
const DATATYPES = new Set([
  ANY_LITERAL,
  `${OWL}real`,
  `${OWL}rational`,
  ...['PlainLiteral', 'langString', 'XMLLiteral', 'HTML', 'JSON'].map((name) => RDF + name),
]);

/** A word of our own vocabulary, as opposed to an IRI that we minted, such as a blow-up's. */
export const isOwnTerm = (iri: Iri) => iri.startsWith(LM) && /^[a-z]+$/i.test(iri.slice(LM.length));

/** Has a fixed meaning as a type or predicate, and so never makes an assertion about an individual. */
export const isReserved = (iri: Iri) => isOwnTerm(iri) || RESERVED.some((namespace) => iri.startsWith(namespace));

/** Is an annotation unless the ontology makes a role of it. */
export const isMetadata = (iri: Iri) => METADATA.some((namespace) => iri.startsWith(namespace));

export const isBuiltInDatatype = (iri: Iri) => iri.startsWith(XSD) || DATATYPES.has(iri);

export const isAnonymous = (name: string) => name.startsWith('_:');
