/** Axioms and class expressions as text, in the manner of OWL's Manchester syntax. */
import type { Axiom, ClassExpression, DataRange, Literal, Role, RoleTrait } from '../model/axioms.js';
import { type Iri, localName, NOTHING, OWL, RDF, RDFS, THING, XSD } from '../model/vocabulary.js';

export type NameOf = (iri: Iri) => string;

const PREFIXES = Object.entries({ owl: OWL, rdf: RDF, rdfs: RDFS, xsd: XSD });
const FACETS = new Map([
  [`${XSD}minInclusive`, '>='],
  [`${XSD}minExclusive`, '>'],
  [`${XSD}maxInclusive`, '<='],
  [`${XSD}maxExclusive`, '<'],
]);
const KEYWORDS = /^(and|or|not|some|only|value|min|max|exactly|inverse|o|Self)$/;
const QUANTIFIERS = { all: 'only', dataAll: 'only', dataMin: 'min', dataMax: 'max', dataExactly: 'exactly' };
const TRAITS: Record<RoleTrait, string> = {
  transitive: 'Transitive',
  reflexive: 'Reflexive',
  irreflexive: 'Irreflexive',
  symmetric: 'Symmetric',
  asymmetric: 'Asymmetric',
  functional: 'Functional',
  inverseFunctional: 'InverseFunctional',
};

/** A name is quoted where it could be taken for several words of the syntax. */
function name(iri: Iri, nameOf: NameOf): string {
  const builtIn = PREFIXES.find(([, namespace]) => iri.startsWith(namespace));
  if (builtIn) return `${builtIn[0]}:${iri.slice(builtIn[1].length)}`;
  const text = nameOf(iri);
  return /[\s,(){}[\]]|^$/.test(text) || KEYWORDS.test(text) ? `'${text}'` : text;
}

export function renderLiteral({ value, datatype, language }: Literal, nameOf: NameOf): string {
  if (language) return `${JSON.stringify(value)}@${language}`;
  if (datatype === `${XSD}string`) return JSON.stringify(value);
  const isBare = [`${XSD}integer`, `${XSD}decimal`, `${XSD}boolean`].includes(datatype) && /^[\w.+-]+$/.test(value);
  return isBare ? value : `${JSON.stringify(value)}^^${name(datatype, nameOf)}`;
}

function renderRole(role: Role, nameOf: NameOf): string {
  if (typeof role === 'string') return name(role, nameOf);
  return 'inverse' in role
    ? `inverse ${name(role.inverse, nameOf)}`
    : `(${role.chain.map((step) => name(step, nameOf)).join(' o ')})`;
}

function renderRange(range: DataRange, nameOf: NameOf, nested = false): string {
  if (typeof range === 'string') return name(range, nameOf);
  if (range.type === 'values') return `{${range.values.map((value) => renderLiteral(value, nameOf)).join(', ')}}`;
  if (range.type === 'restricted') {
    const facets = range.facets.map(
      ({ facet, value }) => `${FACETS.get(facet) ?? localName(facet)} ${renderLiteral(value, nameOf)}`,
    );
    return `${name(range.datatype, nameOf)}[${facets.join(', ')}]`;
  }
  const text =
    range.type === 'not'
      ? `not ${renderRange(range.of, nameOf, true)}`
      : range.of.map((part) => renderRange(part, nameOf, true)).join(` ${range.type} `);
  return nested ? `(${text})` : text;
}

function operand(c: ClassExpression, nameOf: NameOf): string {
  return typeof c === 'string' || c.type === 'oneOf' ? renderClass(c, nameOf) : `(${renderClass(c, nameOf)})`;
}

export function renderClass(c: ClassExpression, nameOf: NameOf): string {
  if (typeof c === 'string') return name(c, nameOf);
  switch (c.type) {
    case 'and':
    case 'or':
      if (c.of.length === 0) return name(c.type === 'and' ? THING : NOTHING, nameOf);
      return c.of.map((part) => operand(part, nameOf)).join(` ${c.type} `);
    case 'not':
      return `not ${operand(c.of, nameOf)}`;
    case 'oneOf':
      return `{${c.individuals.map((iri) => name(iri, nameOf)).join(', ')}}`;
    case 'self':
      return `${renderRole(c.role, nameOf)} Self`;
    default: {
      const filler = 'filler' in c ? operand(c.filler, nameOf) : renderRange(c.range, nameOf, true);
      const inner = 'filler' in c ? c.filler : c.range;
      const listed =
        typeof inner === 'string'
          ? []
          : inner.type === 'oneOf'
            ? inner.individuals
            : inner.type === 'values'
              ? inner.values
              : [];
      const role = renderRole(c.role, nameOf);
      if (c.type === 'some' || c.type === 'dataSome')
        return listed.length === 1 ? `${role} value ${filler.slice(1, -1)}` : `${role} some ${filler}`;
      const word = c.type === 'min' || c.type === 'max' || c.type === 'exactly' ? c.type : QUANTIFIERS[c.type];
      return 'count' in c ? `${role} ${word} ${c.count} ${filler}` : `${role} ${word} ${filler}`;
    }
  }
}

export function renderAxiom(axiom: Axiom, nameOf: NameOf): string {
  const c = (expression: ClassExpression) => renderClass(expression, nameOf);
  const r = (role: Role) => renderRole(role, nameOf);
  const n = (iri: Iri) => name(iri, nameOf);
  const among = (texts: string[], infix: string, heading: string) =>
    texts.length === 2 ? texts.join(` ${infix} `) : `${heading}: ${texts.join(', ')}`;
  switch (axiom.type) {
    case 'subClass':
      return `${c(axiom.sub)} SubClassOf ${c(axiom.sup)}`;
    case 'equivalentClasses':
      return among(axiom.classes.map(c), 'EquivalentTo', 'EquivalentClasses');
    case 'disjointClasses':
      return among(axiom.classes.map(c), 'DisjointWith', 'DisjointClasses');
    case 'disjointUnion':
      return `${n(axiom.union)} DisjointUnionOf ${axiom.classes.map(c).join(', ')}`;
    case 'subRole':
      return `${axiom.sub.map(r).join(' o ')} SubPropertyOf ${r(axiom.sup)}`;
    case 'subDataRole':
      return `${n(axiom.sub)} SubPropertyOf ${n(axiom.sup)}`;
    case 'equivalentRoles':
    case 'equivalentDataRoles':
      return among(axiom.roles.map(r), 'EquivalentTo', 'EquivalentProperties');
    case 'disjointRoles':
    case 'disjointDataRoles':
      return among(axiom.roles.map(r), 'DisjointWith', 'DisjointProperties');
    case 'inverseRoles':
      return `${r(axiom.first)} InverseOf ${r(axiom.second)}`;
    case 'domain':
    case 'dataDomain':
      return `${r(axiom.role)} Domain ${c(axiom.class)}`;
    case 'range':
      return `${r(axiom.role)} Range ${c(axiom.class)}`;
    case 'dataRange':
      return `${r(axiom.role)} Range ${renderRange(axiom.range, nameOf)}`;
    case 'roleTrait':
      return `${TRAITS[axiom.trait]}: ${r(axiom.role)}`;
    case 'functionalDataRole':
      return `Functional: ${r(axiom.role)}`;
    case 'datatypeDefinition':
      return `${n(axiom.datatype)} EquivalentTo ${renderRange(axiom.range, nameOf)}`;
    case 'hasKey':
      return `${c(axiom.class)} HasKey ${[...axiom.roles, ...axiom.dataRoles].map(r).join(', ')}`;
    case 'classAssertion':
      return `${n(axiom.individual)} Type ${c(axiom.class)}`;
    case 'roleAssertion':
      return `${n(axiom.subject)} ${r(axiom.role)} ${n(axiom.object)}`;
    case 'negativeRoleAssertion':
      return `not (${n(axiom.subject)} ${r(axiom.role)} ${n(axiom.object)})`;
    case 'dataAssertion':
      return `${n(axiom.subject)} ${r(axiom.role)} ${renderLiteral(axiom.value, nameOf)}`;
    case 'negativeDataAssertion':
      return `not (${n(axiom.subject)} ${r(axiom.role)} ${renderLiteral(axiom.value, nameOf)})`;
    case 'sameIndividuals':
      return among(axiom.individuals.map(n), 'SameAs', 'SameIndividuals');
    case 'differentIndividuals':
      return among(axiom.individuals.map(n), 'DifferentFrom', 'DifferentIndividuals');
    case 'unsupported':
      return axiom.text;
  }
}
