/** What each node of the graph is: from declarations where there are any, and otherwise from its use. */
import type { Ontology } from '../model/ontology.js';
import { LM, OWL, RDF, RDFS, SKOS } from '../model/vocabulary.js';
import type { Graph, Node } from './graph.js';
import type { Reading } from './reading.js';
import { ESCO, ISO_THES, isBuiltInDatatype, isMetadata, isReserved, SKOSXL, SWRL, TYPE, words } from './vocabulary.js';

/** Bits, since one IRI can be several things. */
export const Kind = {
  class: 1,
  datatype: 2,
  objectRole: 4,
  dataRole: 8,
  annotationRole: 16,
  individual: 32,
  /** Declared only as `rdf:Property`. */
  property: 64,
  /** A role whose kind was inferred. */
  inferred: 128,
  concept: 256,
  /** Bookkeeping: a header, label, scheme, rule, edge or profile. What is said of it is no axiom. */
  auxiliary: 512,
} as const;

export const ROLE = Kind.objectRole | Kind.dataRole;

/** The bits by node. */
export type Kinds = Uint16Array;

const OBJECT_TRAITS = 'Transitive Symmetric Asymmetric Reflexive Irreflexive InverseFunctional';
const PROFILES = words(LM, 'GivenProfile RequestedProfile');
/** Blank nodes that hang from these are part of them. */
const CONTAINERS = [...PROFILES, `${OWL}Ontology`, ...words(SKOS, 'ConceptScheme Collection OrderedCollection')];

/** ESCO models the likes of "male" and "knowledge" as concepts, but nobody has them as a skill. */
const ESCO_CODE_LIST =
  /^http:\/\/data\.europa\.eu\/esco\/(label-role|skill-type|skill-reuse-level|relationship-type|regulated-professions)\//;

const TYPES: [number, string[]][] = [
  [Kind.class, [...words(OWL, 'Class DeprecatedClass Restriction'), `${RDFS}Class`]],
  [Kind.datatype, [`${RDFS}Datatype`, `${OWL}DataRange`]],
  [Kind.objectRole, [`${OWL}ObjectProperty`]],
  [Kind.dataRole, [`${OWL}DatatypeProperty`]],
  [Kind.annotationRole, words(OWL, 'AnnotationProperty OntologyProperty')],
  [Kind.individual, words(OWL, 'NamedIndividual Thing')],
  [Kind.property, [`${RDF}Property`]],
  [Kind.concept, [`${SKOS}Concept`, ...words(ESCO, 'Skill Occupation MemberConcept Concept')]],
  [
    Kind.auxiliary,
    [
      ...CONTAINERS,
      ...words(OWL, 'Axiom Annotation AllDisjointClasses AllDisjointProperties AllDifferent NegativePropertyAssertion'),
      ...words(ESCO, 'NodeLiteral AssociationObject Label LabelRole'),
      ...words(SWRL, 'Imp Variable'),
      `${SKOSXL}Label`,
      `${RDF}Statement`,
      `${ISO_THES}ConceptGroup`,
      `${LM}Edge`,
    ],
  ],
];

export function declaredKinds(reading: Reading, known?: Pick<Ontology, 'objectRoles' | 'dataRoles'>): Kinds {
  const { graph, entities } = reading;
  const kinds = new Uint16Array(graph.nodeCount);
  const mark = (iris: Iterable<string>, kind: number, into: Uint16Array = kinds) => {
    for (const iri of graph.size > 0 ? iris : []) {
      const node = graph.table.find(iri);
      if (node !== undefined) into[node] |= kind;
    }
  };
  mark(entities.classes, Kind.class);
  mark([...entities.objectRoles, ...words(OWL, 'topObjectProperty bottomObjectProperty')], Kind.objectRole);
  mark([...entities.dataRoles, ...words(OWL, 'topDataProperty bottomDataProperty')], Kind.dataRole);
  mark(known?.objectRoles ?? [], Kind.objectRole);
  mark(known?.dataRoles ?? [], Kind.dataRole);
  mark(entities.individuals, Kind.individual);
  mark(reading.annotationRoles, Kind.annotationRole);
  mark(reading.datatypes, Kind.datatype);

  const given = new Uint16Array(graph.nodeCount);
  for (const [kind, types] of TYPES) mark(types, kind, given);
  graph.pairs(TYPE, (subject, type) => {
    if (type >= 0) kinds[subject] |= given[type] || (isReserved(graph.name(type)) ? 0 : Kind.individual);
  });
  // A name that lists literals, or restricts a datatype, is a datatype even where nothing declares it.
  const undeclaredDatatype = (node: Node) => {
    if (graph.isIri(node) && kinds[node] === 0) kinds[node] |= Kind.datatype;
  };
  graph.pairs(`${OWL}onDatatype`, undeclaredDatatype);
  graph.pairs(`${OWL}oneOf`, (node, list) => {
    if (list >= 0 && (graph.values(list, `${RDF}first`)[0] ?? 0) < 0) undeclaredDatatype(node);
  });
  graph.pairs(`${RDFS}subClassOf`, (sub, sup) => {
    for (const node of [sub, sup]) {
      if (!graph.isIri(node) || kinds[node] & Kind.class) continue;
      if (!isReserved(graph.name(node)) && !isBuiltInDatatype(graph.name(node))) kinds[node] |= Kind.class;
    }
  });
  for (const node of graph.instances(`${SKOS}Concept`))
    if (ESCO_CODE_LIST.test(graph.name(node))) kinds[node] |= Kind.auxiliary;
  const parts = new Set(CONTAINERS.flatMap((type) => graph.instances(type)));
  for (const node of parts) {
    if (graph.isIri(node) && kinds[node] & (Kind.class | Kind.concept)) kinds[node] &= ~Kind.auxiliary;
    else {
      kinds[node] |= Kind.auxiliary;
      graph.about(node, (_, object) => graph.isBlank(object) && parts.add(object));
    }
  }
  return kinds;
}

export function profileCount(graph: Graph): number {
  return PROFILES.flatMap((type) => graph.instances(type)).length;
}

export function isDataRange(graph: Graph, kinds: Kinds, start: Node): boolean {
  // An untyped union is what its first member is. The bound ends a circle.
  for (let node: Node | undefined = start, depth = 0; node !== undefined && node >= 0 && depth < 20; depth++) {
    if (kinds[node] & Kind.datatype) return true;
    if (!graph.isBlank(node)) return isBuiltInDatatype(graph.name(node));
    const one = (predicate: string, of?: Node): Node | undefined =>
      of === undefined || of < 0 ? undefined : graph.values(of, predicate)[0];
    if ((one(`${OWL}onDatatype`, node) ?? one(`${OWL}datatypeComplementOf`, node)) !== undefined) return true;
    if ((one(`${RDF}first`, one(`${OWL}oneOf`, node)) ?? 0) < 0) return true;
    node = one(`${RDF}first`, one(`${OWL}unionOf`, node) ?? one(`${OWL}intersectionOf`, node));
  }
  return false;
}

/** Settles the kind of each property that an axiom uses and nothing declares. */
export function inferRoles(graph: Graph, kinds: Kinds): void {
  const isAnnotation = (node: Node) => {
    const name = graph.name(node);
    return (kinds[node] & ROLE) === 0 && (kinds[node] & Kind.annotationRole || isReserved(name) || isMetadata(name));
  };
  const open = new Set<Node>();
  const use = (node: Node, kind = 0) => {
    if (!graph.isIri(node) || (kinds[node] & ROLE && !open.has(node))) return;
    open.add(node);
    kinds[node] |= kind;
  };
  const ofValue = (value: Node) => (value < 0 || isDataRange(graph, kinds, value) ? Kind.dataRole : Kind.objectRole);

  // What lies under an annotation property is one too.
  const below = new Map<Node, Node[]>();
  graph.pairs(`${RDFS}subPropertyOf`, (sub, sup) => sup >= 0 && link(below, sup, sub));
  const annotations = new Set([...below.keys()].filter(isAnnotation));
  for (const node of annotations) {
    kinds[node] |= Kind.annotationRole;
    for (const sub of below.get(node) ?? []) if (!(kinds[sub] & ROLE)) annotations.add(sub);
  }

  graph.pairs(`${OWL}onProperty`, (restriction, role) => {
    use(role);
    if (!open.has(role)) return;
    for (const predicate of words(OWL, 'someValuesFrom allValuesFrom hasValue onClass onDataRange')) {
      for (const value of graph.values(restriction, predicate)) use(role, ofValue(value));
    }
  });
  graph.pairs(`${OWL}inverseOf`, (first, second) => [first, second].map((role) => use(role, Kind.objectRole)));
  graph.pairs(`${OWL}propertyChainAxiom`, (role, chain) => {
    for (const member of [role, ...(graph.list(chain) ?? [])]) use(member, Kind.objectRole);
  });
  for (const type of words(OWL, OBJECT_TRAITS))
    for (const role of graph.instances(`${type}Property`)) use(role, Kind.objectRole);
  for (const role of graph.instances(`${OWL}FunctionalProperty`)) use(role);
  graph.pairs(`${RDFS}domain`, (role) => isAnnotation(role) || use(role));
  graph.pairs(`${RDFS}range`, (role, range) => isAnnotation(role) || use(role, ofValue(range)));
  const related = new Map<Node, Node[]>();
  for (const predicate of [`${RDFS}subPropertyOf`, ...words(OWL, 'equivalentProperty propertyDisjointWith')]) {
    graph.pairs(predicate, (first, second) => {
      if (
        second < 0 ||
        (isAnnotation(first) && isAnnotation(second)) ||
        annotations.has(first) ||
        annotations.has(second)
      )
        return;
      for (const role of [first, second]) use(role);
      link(related, first, second);
      link(related, second, first);
    });
  }

  const settle = (kind: (role: Node) => number) => {
    for (const role of open) if (!(kinds[role] & ROLE)) kinds[role] |= kind(role);
    // Data first, and each kind to its end, so that the order of the triples cannot matter.
    for (const spreading of [Kind.dataRole, Kind.objectRole]) {
      const reached = [...related.keys()].filter((role) => (kinds[role] & ROLE) === spreading);
      for (const role of reached) {
        for (const other of related.get(role) ?? []) {
          if (kinds[other] & ROLE || !open.has(other)) continue;
          kinds[other] |= spreading;
          reached.push(other);
        }
      }
    }
  };
  settle(() => 0);
  settle((role) => {
    let kind = 0;
    graph.pairs(graph.name(role), (_, value) => {
      kind |= value < 0 ? Kind.dataRole : Kind.objectRole;
    });
    return kind;
  });
  settle(() => Kind.objectRole);
  for (const role of open) kinds[role] |= Kind.inferred;
}

/** Adds to a map of lists. */
export function link<K, V>(lists: Map<K, V[]>, key: K, value: V): void {
  const list = lists.get(key);
  if (list) list.push(value);
  else lists.set(key, [value]);
}

/** For each property, itself and those under it. One with a fixed meaning never counts as another. */
export function subProperties(graph: Graph): (property: string) => string[] {
  const below = new Map<string, string[]>();
  graph.pairs(`${RDFS}subPropertyOf`, (sub, sup) => {
    if (sup >= 0 && !isReserved(graph.name(sub))) link(below, graph.name(sup), graph.name(sub));
  });
  return (property) => {
    const reached = new Set([property]);
    for (const name of reached) for (const sub of below.get(name) ?? []) reached.add(sub);
    return [...reached];
  };
}
