/** Axioms from OWL's structural form. */
import type { Axiom, RoleTrait } from '../model/axioms.js';
import { LatticematchError, type Place } from '../model/errors.js';
import { type Iri, LM, OWL, RDFS } from '../model/vocabulary.js';
import { quoted, syntaxError } from '../rdf/parsing.js';
import { bagOf, inverseRoles, setOf } from './canonical.js';
import {
  type Argument,
  argumentsOf,
  classOf,
  expected,
  INEXPRESSIBLE,
  individual,
  iri,
  isTree,
  literal,
  rangeOf,
  role,
  several,
  type Tree,
  treeText,
} from './owl-tree.js';
import { unsupported } from './rdf-text.js';
import type { Reading } from './reading.js';
import { addSignature, type SignatureSink } from './signature.js';
import { TYPE } from './vocabulary.js';

/** A reading, of whose entities only `add` is needed. */
type Target = Omit<Reading, 'entities'> & { entities: SignatureSink };

type Translate = (tree: Tree, reading: Target, place: Place) => Axiom | undefined;

const two =
  (make: (first: Argument, second: Argument) => Axiom): Translate =>
  (tree) => {
    const args = argumentsOf(tree, 2);
    return make(args[0], args[1]);
  };
const trait =
  (name: RoleTrait): Translate =>
  (tree) => ({ type: 'roleTrait', trait: name, role: role(argumentsOf(tree, 1)[0]) });
const group = (argument: Argument) =>
  isTree(argument) && argument.name === '' ? argument.args : expected('a list in brackets', argument);
const withoutMeaning: Translate = () => undefined;
const rule: Translate = (tree) => unsupported(treeText(tree));

const AXIOMS = new Map<string, Translate>([
  ['Declaration', declaration],
  ['SubClassOf', two((sub, sup) => ({ type: 'subClass', sub: classOf(sub), sup: classOf(sup) }))],
  ['EquivalentClasses', (tree) => ({ type: 'equivalentClasses', classes: setOf(several(tree).map(classOf)) })],
  ['DisjointClasses', (tree) => ({ type: 'disjointClasses', classes: bagOf(several(tree).map(classOf)) })],
  [
    'DisjointUnion',
    (tree) => {
      const [union, ...parts] = argumentsOf(tree, 2, Number.POSITIVE_INFINITY);
      return { type: 'disjointUnion', union: iri(union), classes: bagOf(parts.map(classOf)) };
    },
  ],
  [
    'SubObjectPropertyOf',
    two((sub, sup) => {
      const chain = isTree(sub) && sub.name === 'ObjectPropertyChain' ? several(sub) : [sub];
      return { type: 'subRole', sub: chain.map(role), sup: role(sup) };
    }),
  ],
  ['EquivalentObjectProperties', (tree) => ({ type: 'equivalentRoles', roles: setOf(several(tree).map(role)) })],
  ['DisjointObjectProperties', (tree) => ({ type: 'disjointRoles', roles: bagOf(several(tree).map(role)) })],
  ['InverseObjectProperties', two((first, second) => inverseRoles([role(first), role(second)]))],
  [
    'ObjectPropertyDomain',
    two((property, domain) => ({ type: 'domain', role: role(property), class: classOf(domain) })),
  ],
  ['ObjectPropertyRange', two((property, range) => ({ type: 'range', role: role(property), class: classOf(range) }))],
  ['FunctionalObjectProperty', trait('functional')],
  ['InverseFunctionalObjectProperty', trait('inverseFunctional')],
  ['ReflexiveObjectProperty', trait('reflexive')],
  ['IrreflexiveObjectProperty', trait('irreflexive')],
  ['SymmetricObjectProperty', trait('symmetric')],
  ['AsymmetricObjectProperty', trait('asymmetric')],
  ['TransitiveObjectProperty', trait('transitive')],
  ['SubDataPropertyOf', two((sub, sup) => ({ type: 'subDataRole', sub: iri(sub), sup: iri(sup) }))],
  ['EquivalentDataProperties', (tree) => ({ type: 'equivalentDataRoles', roles: setOf(several(tree).map(iri)) })],
  ['DisjointDataProperties', (tree) => ({ type: 'disjointDataRoles', roles: bagOf(several(tree).map(iri)) })],
  [
    'DataPropertyDomain',
    two((property, domain) => ({ type: 'dataDomain', role: iri(property), class: classOf(domain) })),
  ],
  ['DataPropertyRange', two((property, range) => ({ type: 'dataRange', role: iri(property), range: rangeOf(range) }))],
  ['FunctionalDataProperty', (tree) => ({ type: 'functionalDataRole', role: iri(argumentsOf(tree, 1)[0]) })],
  [
    'DatatypeDefinition',
    two((name, range) => ({ type: 'datatypeDefinition', datatype: iri(name), range: rangeOf(range) })),
  ],
  [
    'HasKey',
    (tree) => {
      const [owner, roles, dataRoles] = argumentsOf(tree, 3);
      return {
        type: 'hasKey',
        class: classOf(owner),
        roles: setOf(group(roles).map(role)),
        dataRoles: setOf(group(dataRoles).map(iri)),
      };
    },
  ],
  ['SameIndividual', (tree) => ({ type: 'sameIndividuals', individuals: setOf(several(tree).map(individual)) })],
  [
    'DifferentIndividuals',
    (tree) => ({ type: 'differentIndividuals', individuals: bagOf(several(tree).map(individual)) }),
  ],
  [
    'ClassAssertion',
    (tree, reading, place) => {
      const [type, subject] = argumentsOf(tree, 2);
      if (isTree(type)) return { type: 'classAssertion', individual: individual(subject), class: classOf(type) };
      return triple(reading, subject, TYPE, iri(type), place);
    },
  ],
  [
    'ObjectPropertyAssertion',
    (tree, reading, place) => {
      const [property, first, second] = argumentsOf(tree, 3);
      const used = role(property);
      const [name, subject, object] =
        typeof used === 'string' ? [used, first, second] : [(used as { inverse: Iri }).inverse, second, first];
      reading.entities.objectRoles.add(name);
      return triple(reading, subject, name, individual(object), place);
    },
  ],
  [
    'DataPropertyAssertion',
    (tree, reading, place) => {
      const [property, subject, value] = argumentsOf(tree, 3);
      reading.entities.dataRoles.add(iri(property));
      return triple(reading, subject, iri(property), literal(value), place);
    },
  ],
  [
    'NegativeObjectPropertyAssertion',
    (tree) => {
      const [property, subject, object] = argumentsOf(tree, 3);
      return {
        type: 'negativeRoleAssertion',
        role: role(property),
        subject: individual(subject),
        object: individual(object),
      };
    },
  ],
  [
    'NegativeDataPropertyAssertion',
    (tree) => {
      const [property, subject, value] = argumentsOf(tree, 3);
      return {
        type: 'negativeDataAssertion',
        role: iri(property),
        subject: individual(subject),
        value: literal(value),
      };
    },
  ],
  [
    'AnnotationAssertion',
    (tree, reading, place) => {
      const [property, subject, value] = argumentsOf(tree, 3);
      reading.annotationRoles.add(iri(property));
      return triple(reading, subject, iri(property), value, place);
    },
  ],
  [
    'SubAnnotationPropertyOf',
    (tree, reading, place) => {
      const [sub, sup] = argumentsOf(tree, 2).map(iri);
      reading.annotationRoles.add(sub).add(sup);
      return triple(reading, sub, `${RDFS}subPropertyOf`, sup, place);
    },
  ],
  ['Annotation', withoutMeaning],
  ['AnnotationPropertyDomain', withoutMeaning],
  ['AnnotationPropertyRange', withoutMeaning],
  ['DLSafeRule', rule],
  ['DescriptionGraphRule', rule],
  ['DescriptionGraph', rule],
]);

/** Takes an axiom whose own annotations have been left out. */
export function addAxiom(reading: Target, tree: Tree, place: Place): void {
  const translate = AXIOMS.get(tree.name);
  if (!translate) throw syntaxError(`${quoted(tree.name)} is not a kind of OWL axiom.`, place);
  try {
    const axiom = translate(tree, reading, place);
    if (!axiom) return;
    reading.axioms.push(axiom);
    addSignature(reading.entities, axiom);
  } catch (error) {
    if (error !== INEXPRESSIBLE) throw error instanceof LatticematchError ? error.at(place) : error;
    reading.axioms.push(unsupported(treeText(tree)));
  }
}

function declaration(tree: Tree, reading: Target, place: Place): undefined {
  const [entity] = argumentsOf(tree, 1);
  if (!isTree(entity)) return expected('an entity with its kind, such as Class(:A)', entity);
  const name = iri(argumentsOf(entity, 1)[0]);
  if (entity.name === 'Class') reading.entities.classes.add(name);
  else if (entity.name === 'ObjectProperty') reading.entities.objectRoles.add(name);
  else if (entity.name === 'DataProperty') reading.entities.dataRoles.add(name);
  else if (entity.name === 'AnnotationProperty') reading.annotationRoles.add(name);
  else if (entity.name === 'Datatype') reading.datatypes.add(name);
  else if (entity.name === 'NamedIndividual') triple(reading, name, TYPE, `${OWL}NamedIndividual`, place);
  else expected('a kind of entity', entity);
}

/** Assertions and annotations join the RDF, so that SKOS, ESCO and our own words mean the same in every syntax. */
function triple(
  { graph, places }: Target,
  subject: Argument,
  predicate: Iri,
  object: Argument,
  place: Place,
): undefined {
  const node = graph.node(individual(subject));
  if (predicate.startsWith(LM) && !places.has(node)) places.set(node, place);
  if (typeof object === 'string') graph.add(node, graph.node(predicate), graph.node(object));
  else {
    const { value, datatype, language } = literal(object);
    graph.add(node, graph.node(predicate), graph.literalNode(value, datatype, language));
  }
}
