/** Writes generated axioms in functional syntax, for Konclude. */
import { ANY_LITERAL, XSD } from './build.js';

const INTEGER = `${XSD}integer`;
const capital = (word) => word[0].toUpperCase() + word.slice(1);

/** The constructor of functional syntax and its operands, for each form that the generator draws. */
const FORMS = {
  and: (c) => ['ObjectIntersectionOf', ...c.of],
  or: (c) => ['ObjectUnionOf', ...c.of],
  not: (c) => ['ObjectComplementOf', c.of],
  oneOf: (c) => ['ObjectOneOf', ...c.individuals],
  some: (c) => ['ObjectSomeValuesFrom', c.role, c.filler],
  all: (c) => ['ObjectAllValuesFrom', c.role, c.filler],
  min: (c) => ['ObjectMinCardinality', c.count, c.role, c.filler],
  max: (c) => ['ObjectMaxCardinality', c.count, c.role, c.filler],
  self: (c) => ['ObjectHasSelf', c.role],
  dataSome: (c) => ['DataSomeValuesFrom', c.role, c.range],
  values: (r) => ['DataOneOf', ...r.values],
  restricted: (r) => ['DatatypeRestriction', r.datatype, ...r.facets.flatMap(({ facet, value }) => [facet, value])],
  chain: (r) => ['ObjectPropertyChain', ...r.steps],
  subClass: (a) => ['SubClassOf', a.sub, a.sup],
  disjointClasses: (a) => ['DisjointClasses', ...a.classes],
  subRole: (a) => ['SubObjectPropertyOf', a.sub.length > 1 ? { type: 'chain', steps: a.sub } : a.sub[0], a.sup],
  domain: (a) => ['ObjectPropertyDomain', a.role, a.class],
  range: (a) => ['ObjectPropertyRange', a.role, a.class],
  roleTrait: (a) => [`${capital(a.trait)}ObjectProperty`, a.role],
  subDataRole: (a) => ['SubDataPropertyOf', a.sub, a.sup],
  dataRange: (a) => ['DataPropertyRange', a.role, a.range],
  functionalDataRole: (a) => ['FunctionalDataProperty', a.role],
  classAssertion: (a) => ['ClassAssertion', a.class, a.individual],
  roleAssertion: (a) => ['ObjectPropertyAssertion', a.role, a.subject, a.object],
  negativeRoleAssertion: (a) => ['NegativeObjectPropertyAssertion', a.role, a.subject, a.object],
  dataAssertion: (a) => ['DataPropertyAssertion', a.role, a.subject, a.value],
  sameIndividuals: (a) => ['SameIndividual', ...a.individuals],
  differentIndividuals: (a) => ['DifferentIndividuals', ...a.individuals],
};

export function write(node) {
  if (typeof node === 'number') return node;
  if (typeof node === 'string') return node.includes(':') ? `<${node}>` : `:${node}`;
  if (node.inverse) return `ObjectInverseOf(:${node.inverse})`;
  if (!node.type) return `"${node.value}"^^<${node.datatype}>`;
  // Konclude 0.7 overlooks some entailments of these two forms, so it gets others that mean the same.
  if (node.type === 'equivalentClasses')
    return [node.classes, node.classes.toReversed()]
      .map((pair) => `SubClassOf(${pair.map(write).join(' ')})`)
      .join(' ');
  if (node.range === ANY_LITERAL && node.type === 'dataSome')
    return `ObjectUnionOf(${write({ ...node, range: INTEGER })} DataSomeValuesFrom(:${node.role} DataComplementOf(<${INTEGER}>)))`;
  const [name, ...operands] = FORMS[node.type](node);
  return `${name}(${operands.map(write).join(' ')})`;
}
