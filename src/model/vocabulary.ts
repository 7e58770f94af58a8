export type Iri = string;

export const RDF = 'http://www.w3.org/1999/02/22-rdf-syntax-ns#';
export const RDFS = 'http://www.w3.org/2000/01/rdf-schema#';
export const OWL = 'http://www.w3.org/2002/07/owl#';
export const XSD = 'http://www.w3.org/2001/XMLSchema#';
export const SKOS = 'http://www.w3.org/2004/02/skos/core#';
export const DCT = 'http://purl.org/dc/terms/';
export const LM = 'urn:latticematch:';

export const THING = `${OWL}Thing`;
export const NOTHING = `${OWL}Nothing`;

/** What follows the last `#`, `/` or `:`. */
export function localName(iri: Iri): string {
  const trimmed = iri.replace(/[#/]$/, '');
  const cut = Math.max(trimmed.lastIndexOf('#'), trimmed.lastIndexOf('/'));
  return trimmed.slice((cut >= 0 ? cut : trimmed.lastIndexOf(':')) + 1);
}
