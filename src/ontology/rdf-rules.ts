/** Which axiom each triple, or each typed node, stands for. A rule throws `MALFORMED` where it finds none. */
import type { Axiom, RoleTrait } from '../model/axioms.js';
import { type Iri, NOTHING, OWL, RDFS, THING } from '../model/vocabulary.js';
import { bagOf, inverseRoles, setOf } from './canonical.js';
import type { Graph, Node } from './graph.js';
import { isDataRange, Kind, type Kinds, ROLE } from './kinds.js';
import { CONNECTIVES, type Expressions, malformed } from './rdf-expressions.js';
import { isMetadata, isMisspelt, isReserved, TYPE } from './vocabulary.js';

/** Undefined where the triple has no logical meaning of its own. */
export type Rule = (subject: Node, object: Node) => Axiom | undefined;

const TRAITS = new Map<Iri, RoleTrait>([
  [`${OWL}TransitiveProperty`, 'transitive'],
  [`${OWL}ReflexiveProperty`, 'reflexive'],
  [`${OWL}IrreflexiveProperty`, 'irreflexive'],
  [`${OWL}SymmetricProperty`, 'symmetric'],
  [`${OWL}AsymmetricProperty`, 'asymmetric'],
  [`${OWL}FunctionalProperty`, 'functional'],
  [`${OWL}InverseFunctionalProperty`, 'inverseFunctional'],
]);

export function tripleRules(graph: Graph, kinds: Kinds, read: Expressions): Map<Iri, Rule> {
  const { classOf, rangeOf, roleOf, iri, individual } = read;
  const isRole = (node: Node) => graph.isBlank(node) || (node >= 0 && (kinds[node] & ROLE) !== 0);
  const isRange = (node: Node) => isDataRange(graph, kinds, node);

  /** An axiom between two properties of one kind. Between annotation properties there is none. */
  const between =
    (data: (roles: Iri[]) => Axiom, object: (roles: Node[]) => Axiom): Rule =>
    (first, second) => {
      if (second < 0) malformed();
      if (!isRole(first) || !isRole(second)) return undefined;
      if (!read.isDataRole(first) && !read.isDataRole(second)) return object([first, second]);
      return kinds[first] & kinds[second] & Kind.dataRole ? data([iri(first), iri(second)]) : malformed();
    };

  /** OWL 1 defines a named class by giving it an expression's triples. */
  const definition =
    (part: (node: Node, value: Node) => [string, Node]): Rule =>
    (node, value) => {
      if (graph.isBlank(node)) return undefined;
      const [name, operand] = part(node, value);
      const ofLiterals = name === 'oneOf' && read.list(operand)[0] < 0;
      return isRange(node) || ofLiterals || /datatype/i.test(name)
        ? { type: 'datatypeDefinition', datatype: iri(node), range: read.definedRange(node, name, operand) }
        : { type: 'equivalentClasses', classes: setOf([iri(node), read.definedClass(node, name, operand)]) };
    };

  const typing: Rule = (subject, type) => {
    const name = graph.text(type);
    if (!graph.isIri(type) || !isReserved(name) || name === NOTHING || name === THING) {
      if (name === THING && kinds[subject] & Kind.concept) return undefined;
      return { type: 'classAssertion', individual: individual(subject), class: classOf(type) };
    }
    const trait = TRAITS.get(name);
    if (!trait) return isMisspelt(name) ? malformed() : undefined;
    if (!read.isDataRole(subject)) return { type: 'roleTrait', trait, role: roleOf(subject) };
    return trait === 'functional' ? { type: 'functionalDataRole', role: iri(subject) } : malformed();
  };

  return new Map<Iri, Rule>([
    [TYPE, typing],
    [
      `${RDFS}subClassOf`,
      (sub, sup) => {
        if (graph.text(sup) === `${RDFS}Resource`) return { type: 'subClass', sub: classOf(sub), sup: THING };
        return isRange(sub) ? malformed() : { type: 'subClass', sub: classOf(sub), sup: classOf(sup) };
      },
    ],
    [
      `${OWL}equivalentClass`,
      (first, second) => {
        if (!isRange(first) && !isRange(second))
          return { type: 'equivalentClasses', classes: setOf([first, second].map(classOf)) };
        const [datatype, range] = graph.isBlank(first) ? [second, first] : [first, second];
        return { type: 'datatypeDefinition', datatype: iri(datatype), range: rangeOf(range) };
      },
    ],
    [
      `${OWL}disjointWith`,
      (first, second) => ({ type: 'disjointClasses', classes: bagOf([first, second].map(classOf)) }),
    ],
    [
      `${OWL}disjointUnionOf`,
      (union, list) => ({
        type: 'disjointUnion',
        union: iri(union),
        classes: bagOf(filled(read.list(list)).map(classOf)),
      }),
    ],
    ...CONNECTIVES.map((name): [Iri, Rule] => [OWL + name, definition((_, value) => [name, value])]),
    [`${OWL}onProperty`, definition((node) => read.constructorOf(node))],
    [
      `${RDFS}subPropertyOf`,
      between(
        ([sub, sup]) => ({ type: 'subDataRole', sub, sup }),
        ([sub, sup]) => ({ type: 'subRole', sub: [roleOf(sub)], sup: roleOf(sup) }),
      ),
    ],
    [
      `${OWL}equivalentProperty`,
      between(
        (roles) => ({ type: 'equivalentDataRoles', roles: setOf(roles) }),
        (roles) => ({ type: 'equivalentRoles', roles: setOf(roles.map(roleOf)) }),
      ),
    ],
    [
      `${OWL}propertyDisjointWith`,
      between(
        (roles) => ({ type: 'disjointDataRoles', roles: bagOf(roles) }),
        (roles) => ({ type: 'disjointRoles', roles: bagOf(roles.map(roleOf)) }),
      ),
    ],
    [
      `${OWL}propertyChainAxiom`,
      (sup, chain) => ({ type: 'subRole', sub: filled(read.list(chain)).map(roleOf), sup: roleOf(sup) }),
    ],
    [
      `${OWL}inverseOf`,
      (first, second) => (graph.isBlank(first) ? undefined : inverseRoles([first, second].map(roleOf))),
    ],
    [
      `${RDFS}domain`,
      (role, domain) => {
        if (!isRole(role) || graph.text(domain) === `${RDFS}Resource`) return undefined;
        return read.isDataRole(role)
          ? { type: 'dataDomain', role: iri(role), class: classOf(domain) }
          : { type: 'domain', role: roleOf(role), class: classOf(domain) };
      },
    ],
    [
      `${RDFS}range`,
      (role, range) => {
        if (!isRole(role) || graph.text(range) === `${RDFS}Resource`) return undefined;
        return read.takesData(role, range)
          ? { type: 'dataRange', role: iri(role), range: rangeOf(range) }
          : { type: 'range', role: roleOf(role), class: classOf(range) };
      },
    ],
    [
      `${OWL}hasKey`,
      (owner, list) => {
        const keys = filled(read.list(list));
        const roles = setOf(keys.filter((key) => !read.isDataRole(key)).map(roleOf));
        return {
          type: 'hasKey',
          class: classOf(owner),
          roles,
          dataRoles: setOf(keys.filter(read.isDataRole).map(iri)),
        };
      },
    ],
    [
      `${OWL}sameAs`,
      (first, second) => ({ type: 'sameIndividuals', individuals: setOf([first, second].map(individual)) }),
    ],
    [
      `${OWL}differentFrom`,
      (first, second) => ({ type: 'differentIndividuals', individuals: bagOf([first, second].map(individual)) }),
    ],
  ]);
}

/** Axioms that RDF writes as a node of some type. */
export function nodeRules(read: Expressions): [Iri, (node: Node) => Axiom][] {
  const members = (node: Node) =>
    read.list(read.optional(node, `${OWL}distinctMembers`) ?? read.one(node, `${OWL}members`));
  return [
    [
      `${OWL}AllDisjointClasses`,
      (node) => ({ type: 'disjointClasses', classes: bagOf(members(node).map(read.classOf)) }),
    ],
    [
      `${OWL}AllDifferent`,
      (node) => ({ type: 'differentIndividuals', individuals: bagOf(members(node).map(read.individual)) }),
    ],
    [
      `${OWL}AllDisjointProperties`,
      (node) => {
        const roles = members(node);
        return roles.some(read.isDataRole)
          ? { type: 'disjointDataRoles', roles: bagOf(roles.map(read.iri)) }
          : { type: 'disjointRoles', roles: bagOf(roles.map(read.roleOf)) };
      },
    ],
    [
      `${OWL}NegativePropertyAssertion`,
      (node) => {
        const subject = read.individual(read.one(node, `${OWL}sourceIndividual`));
        const role = read.one(node, `${OWL}assertionProperty`);
        const value = read.optional(node, `${OWL}targetValue`);
        if (value !== undefined)
          return { type: 'negativeDataAssertion', role: read.iri(role), subject, value: read.literal(value) };
        const object = read.individual(read.one(node, `${OWL}targetIndividual`));
        return { type: 'negativeRoleAssertion', role: read.roleOf(role), subject, object };
      },
    ],
  ];
}

/** The rule for a predicate that is not OWL's: an assertion if it is a role, and nothing if it is an annotation. */
export function assertionRule(graph: Graph, kinds: Kinds, predicate: Node): Rule | undefined {
  const role = graph.name(predicate);
  const kind = kinds[predicate];
  const declared = kind & ROLE && !(kind & Kind.inferred);
  if (isReserved(role) && !(declared && role.startsWith(OWL))) {
    return isMisspelt(role) ? malformed : undefined;
  }
  if (!(kind & ROLE) && (kind & Kind.annotationRole || isMetadata(role))) return undefined;
  const schema = Kind.class | Kind.concept | Kind.datatype | ROLE | Kind.property | Kind.annotationRole;
  return (subject, object) => {
    const aboutIndividual =
      kind & ROLE ? !(kinds[subject] & schema) : (kinds[subject] & (schema | Kind.individual)) === Kind.individual;
    if (!declared && !aboutIndividual) return undefined;
    if (!(kind & ROLE)) kinds[predicate] |= Kind.inferred;
    return object < 0
      ? { type: 'dataAssertion', role, subject: graph.name(subject), value: graph.literal(object) }
      : { type: 'roleAssertion', role, subject: graph.name(subject), object: graph.name(object) };
  };
}

const filled = (items: Node[]) => (items.length > 0 ? items : malformed());
