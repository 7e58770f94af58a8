import { textSource } from '../../src/io/sources.js';
import { readOntology } from '../../src/ontology/index.js';

export const EX = 'http://example.org/';
export const NAMESPACES = {
  '': EX,
  rdf: 'http://www.w3.org/1999/02/22-rdf-syntax-ns#',
  rdfs: 'http://www.w3.org/2000/01/rdf-schema#',
  owl: 'http://www.w3.org/2002/07/owl#',
  xsd: 'http://www.w3.org/2001/XMLSchema#',
  skos: 'http://www.w3.org/2004/02/skos/core#',
  skosxl: 'http://www.w3.org/2008/05/skos-xl#',
  dct: 'http://purl.org/dc/terms/',
  esco: 'http://data.europa.eu/esco/model#',
  obo: 'http://purl.obolibrary.org/obo/',
  oio: 'http://www.geneontology.org/formats/oboInOwl#',
  lm: 'urn:latticematch:',
};
const declarations = (write) => Object.entries(NAMESPACES).map(write).join(' ');

// Each of these puts the usual prefixes on line 1, so that the body starts on line 2.
export const turtle = (body) => `${declarations(([name, iri]) => `@prefix ${name}: <${iri}> .`)}\n${body}\n`;
export const functional = (body) =>
  `${declarations(([name, iri]) => `Prefix(${name}:=<${iri}>)`)} Ontology(\n${body}\n)\n`;
export const owlXml = (body) =>
  `<Ontology xmlns="${NAMESPACES.owl}" xml:base="${EX}">${declarations(([name, iri]) => `<Prefix name="${name}" IRI="${iri}"/>`)}\n${body}\n</Ontology>\n`;
export const rdfXml = (body, doctype = '') =>
  `${doctype}<rdf:RDF ${declarations(([name, iri]) => `xmlns${name && `:${name}`}="${iri}"`)} xml:base="${EX}">\n${body}\n</rdf:RDF>\n`;

/** A source that arrives in pieces of the given number of bytes. */
export function chunked(name, text, size) {
  const bytes = Buffer.from(text);
  async function* open() {
    for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
  }
  return { name, fileName: name, explicit: true, open };
}

/** Reads texts under a name that says nothing of their syntax. */
export const read = (texts, options) =>
  readOntology(
    [texts].flat().map((text) => textSource('test.owl', text)),
    { allowEmpty: true, ...options },
  );

/** The same value with IRIs shortened: `A` for the example namespace, and `owl:Thing` for the others. */
export function short(value) {
  let text = JSON.stringify(value);
  for (const [name, iri] of Object.entries(NAMESPACES)) text = text.replaceAll(iri, name && `${name}:`);
  return JSON.parse(text);
}

/** The ontology with short IRIs and without its prefixes, with the codes of the warnings. */
export async function readShort(texts, options) {
  const { ontology, warnings } = await read(texts, options);
  const { prefixes: _, ...rest } = ontology;
  return { ...short(rest), codes: warnings.map(({ code }) => code) };
}
