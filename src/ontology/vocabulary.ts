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

export const words = (namespace: string, names: string): Iri[] => names.split(/\s+/).map((name) => namespace + name);

const RESERVED = [RDF, RDFS, OWL, SKOS, SKOSXL, ESCO, ISO_THES, SWRL];
const METADATA = [DC, DCT, OBO_IN_OWL];
const DATATYPES = new Set([
  ANY_LITERAL,
  `${OWL}real`,
  `${OWL}rational`,
  ...['PlainLiteral', 'langString', 'XMLLiteral', 'HTML', 'JSON'].map((name) => RDF + name),
]);

/** The standard words that make no axiom by themselves. */
const PASSIVE = new Set([
  ...words(
    RDFS,
    'label comment seeAlso isDefinedBy member Class Datatype Resource Literal Container ContainerMembershipProperty',
  ),
  ...words(
    OWL,
    `Ontology imports versionIRI versionInfo priorVersion backwardCompatibleWith incompatibleWith deprecated
    Class Restriction DataRange NamedIndividual DeprecatedClass DeprecatedProperty
    ObjectProperty DatatypeProperty AnnotationProperty OntologyProperty
    Axiom Annotation annotatedSource annotatedProperty annotatedTarget
    AllDifferent AllDisjointClasses AllDisjointProperties members distinctMembers
    NegativePropertyAssertion sourceIndividual assertionProperty targetIndividual targetValue
    someValuesFrom allValuesFrom hasValue hasSelf onProperties onClass onDataRange withRestrictions
    cardinality minCardinality maxCardinality qualifiedCardinality minQualifiedCardinality maxQualifiedCardinality`,
  ),
  ...words(
    SKOS,
    `Concept ConceptScheme Collection OrderedCollection inScheme hasTopConcept topConceptOf member memberList
    prefLabel altLabel hiddenLabel notation note changeNote definition editorialNote example historyNote scopeNote
    semanticRelation broader narrower related broaderTransitive narrowerTransitive
    mappingRelation broadMatch narrowMatch relatedMatch exactMatch closeMatch`,
  ),
]);
const MEANT_FOR_RDFS = words(RDF, 'subClassOf subPropertyOf label domain range Class');

/** To be asked only of a word that has no rule. `rdfs:subclassOf` must not pass for an annotation. */
export const isMisspelt = (iri: Iri) =>
  MEANT_FOR_RDFS.includes(iri) ||
  (!PASSIVE.has(iri) && [OWL, RDFS, SKOS].some((namespace) => iri.startsWith(namespace)));

/** A word of our own vocabulary, as opposed to an IRI that we minted, such as a blow-up's. */
export const isOwnTerm = (iri: Iri) => iri.startsWith(LM) && /^[a-z]+$/i.test(iri.slice(LM.length));

/** Has a fixed meaning as a type or predicate, and so never makes an assertion about an individual. */
export const isReserved = (iri: Iri) => isOwnTerm(iri) || RESERVED.some((namespace) => iri.startsWith(namespace));

/** Is an annotation unless the ontology makes a role of it. */
export const isMetadata = (iri: Iri) => METADATA.some((namespace) => iri.startsWith(namespace));

export const isBuiltInDatatype = (iri: Iri) => iri.startsWith(XSD) || DATATYPES.has(iri);

export const isAnonymous = (name: string) => name.startsWith('_:');
