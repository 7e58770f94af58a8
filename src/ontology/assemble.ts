/** From all that was read to one ontology. */
import type { Axiom } from '../model/axioms.js';
import type { Problem } from '../model/errors.js';
import type { Ontology } from '../model/ontology.js';
import { type Iri, NOTHING, OWL, SKOS, THING } from '../model/vocabulary.js';
import { annotationsOf } from './annotations.js';
import { nameAnonymous } from './anonymous.js';
import { sortedAxioms } from './canonical.js';
import { readEsco } from './esco-rdf.js';
import { edgesOf, ordersOf } from './extensions.js';
import { declaredKinds, inferRoles, Kind, type Kinds, profileCount } from './kinds.js';
import { lastEdges, sortedRecord } from './merge.js';
import { axiomsOf } from './rdf-axioms.js';
import { shortened, unsupported } from './rdf-text.js';
import type { Reading } from './reading.js';
import { addSignature, ENTITY_KINDS, mentions, type Signature } from './signature.js';
import { hierarchyOf, indirectConcepts } from './skos.js';
import { isAnonymous, isOwnTerm } from './vocabulary.js';

const BUILT_IN = [
  THING,
  NOTHING,
  ...['topObject', 'bottomObject', 'topData', 'bottomData'].map((name) => `${OWL}${name}Property`),
];
const KIND_NAMES = {
  classes: 'a class',
  objectRoles: 'an object property',
  dataRoles: 'a data property',
  individuals: 'an individual',
};

/** `known` has the entities of an ontology that this one adds to. Warnings are added to the reading's. */
export function assemble(reading: Reading, known?: Pick<Ontology, keyof Signature>): Ontology {
  const { graph, entities } = reading;
  const kinds = declaredKinds(reading, known);
  inferRoles(graph, kinds);
  const hierarchy = hierarchyOf(graph, kinds);
  const annotations = annotationsOf(graph, kinds, reading.prefixes);
  const esco = readEsco(graph, kinds, annotations);
  const mapped = axiomsOf(graph, kinds);
  const added = hierarchy.concat(mapped.axioms);
  for (const axiom of added) addSignature(entities, axiom);
  const undeclared = addDeclared(reading, kinds);

  let axioms = withoutOwnTerms(reading.axioms.concat(added), entities);
  if (entities.classes.has(`${SKOS}Concept`)) {
    for (const iri of indirectConcepts(axioms)) if (!isAnonymous(iri)) entities.classes.add(iri);
  }
  const anonymous = [...entities.individuals].filter(isAnonymous);
  if (anonymous.length > 0) {
    axioms = nameAnonymous(axioms);
    for (const name of anonymous) entities.individuals.delete(name);
  }
  for (const kind of ENTITY_KINDS) for (const iri of BUILT_IN) entities[kind].delete(iri);
  const faults = hierarchy.flatMap((axiom) => (axiom.type === 'unsupported' ? [axiom.text] : [])).concat(mapped.faults);
  reading.warnings.push(...warningsOf(reading, undeclared, faults));

  // Of the edges between two concepts the strongest stands, but an lm:Edge overrules ESCO's.
  const edges = [esco.edges, edgesOf(reading)].flatMap((list) => list.sort((a, b) => a.degree - b.degree));
  return {
    classes: [...entities.classes].sort(),
    objectRoles: [...entities.objectRoles].sort(),
    dataRoles: [...entities.dataRoles].sort(),
    individuals: [...entities.individuals].sort(),
    axioms: sortedAxioms(axioms),
    annotations: sortedRecord(annotations),
    prefixes: sortedRecord(reading.prefixes),
    orders: sortedRecord(ordersOf(reading)),
    edges: lastEdges(edges),
    ...(reading.namedEdges.length > 0 && { namedEdges: reading.namedEdges }),
    occupations: esco.occupations.sort((a, b) => (a.iri < b.iri ? -1 : 1)),
  };
}

/** Adds the entities that no axiom need mention, and returns the roles that nothing declares. */
function addDeclared({ graph, entities }: Reading, kinds: Kinds): Iri[] {
  const undeclared: Iri[] = [];
  for (let node = 0; node < kinds.length; node++) {
    const kind = kinds[node];
    if (kind === 0 || kind & Kind.auxiliary || !graph.isIri(node)) continue;
    const iri = graph.name(node);
    if (kind & (Kind.class | Kind.concept) && !(kind & Kind.datatype)) entities.classes.add(iri);
    if (kind & Kind.objectRole) entities.objectRoles.add(iri);
    if (kind & Kind.dataRole) entities.dataRoles.add(iri);
    if (kind & Kind.individual && !(kind & Kind.concept)) entities.individuals.add(iri);
    if (kind & Kind.inferred && !(kind & Kind.property)) undeclared.push(iri);
  }
  return undeclared;
}

/** Editors declare our words as classes and properties, but they are no part of the ontology. */
function withoutOwnTerms(axioms: Axiom[], entities: Signature): Axiom[] {
  let found = false;
  for (const kind of ENTITY_KINDS) {
    for (const iri of entities[kind]) if (isOwnTerm(iri)) found = entities[kind].delete(iri);
  }
  if (!found) return axioms;
  return axioms.map((axiom) => {
    const names = mentions(axiom);
    return names.some(isOwnTerm)
      ? unsupported(`${axiom.type} of ${names.filter((name) => !isAnonymous(name)).join(', ')}`)
      : axiom;
  });
}

function warningsOf({ graph, entities }: Reading, undeclared: Iri[], faults: string[]): Problem[] {
  const warnings: Problem[] = [];
  const warn = (code: string, what: string, found: string[], remedy: string) => {
    const distinct = [...new Set(found)].sort();
    const examples = distinct.slice(0, 3).map(shortened).join(', ') + (distinct.length > 3 ? ', …' : '');
    if (distinct.length > 0) warnings.push({ code, message: `${what} (${distinct.length}): ${examples}`, remedy });
  };
  warn(
    'malformed-axiom',
    'Statements that make no OWL axiom, and are not used',
    faults,
    'Look for a misspelt word, a missing part or a broken list.',
  );
  warn(
    'undeclared-property',
    'Properties that are not declared, and whose kind was inferred from their use',
    undeclared,
    'Declare each as owl:ObjectProperty, owl:DatatypeProperty or owl:AnnotationProperty.',
  );
  const punned = ENTITY_KINDS.flatMap((kind, at) =>
    ENTITY_KINDS.slice(0, at).flatMap((other) =>
      [...entities[kind]]
        .filter((iri) => entities[other].has(iri))
        .map((iri) => `${iri} as ${KIND_NAMES[other]} and ${KIND_NAMES[kind]}`),
    ),
  );
  warn(
    'two-kinds',
    'IRIs that are used as two kinds of entity, which are kept apart',
    punned,
    'If that is not meant, give each kind its own IRI.',
  );
  const profiles = profileCount(graph);
  if (profiles > 0) {
    const message = `The sources also hold ${profiles} ${profiles === 1 ? 'profile' : 'profiles'}, which an import does not store.`;
    warnings.push({ code: 'profiles-in-ontology', message, remedy: 'Pass the same file to "latticematch ingest".' });
  }
  return warnings;
}
