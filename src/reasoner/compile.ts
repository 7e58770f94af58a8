/** From axioms to rules. Nearly every axiom becomes inclusions between terms or between roles. */
import type { Axiom, ClassExpression, Role, RoleTrait } from '../model/axioms.js';
import { ANY_LITERAL } from './data-ranges.js';
import { dataSomeTerm, rangeTerm, someTerm, termOf, valueTerm } from './expressions.js';
import { BOTTOM_DATA_ROLE, BOTTOM_ROLE, inverseOf, isInverse, TOP_DATA_ROLE, TOP_ROLE } from './roles.js';
import { GIVEN, Rules, TESTED } from './rules.js';
import { BOTTOM, Kind, type RoleId, type Term, TOP } from './terms.js';
import type { Logic } from './types.js';

/** Hears of each term, other than a name, that an axiom gives or tests as a whole. */
export type OnUse = (axiom: Axiom, term: Term, polarity: number) => void;

export interface CompileOptions {
  onUse?: OnUse;
  /** Called before the rules are closed, to watch further terms and roles. */
  observe?: (rules: Rules) => void;
}

export function compile(logic: Logic, { onUse, observe }: CompileOptions = {}): Rules {
  const rules = new Rules();
  for (const iri of logic.classes) rules.terms.name(iri);
  for (const iri of logic.individuals) rules.terms.nominal(iri);
  for (const axiom of logic.axioms) {
    if (axiom.type !== 'datatypeDefinition') continue;
    if (rules.datatypes.has(axiom.datatype)) rules.unused.add(axiom);
    else rules.datatypes.set(axiom.datatype, axiom.range);
  }
  const add = axiomCompiler(rules, onUse);
  for (const axiom of logic.axioms) add(axiom);
  observe?.(rules);
  closeRoles(rules);
  return rules;
}

function axiomCompiler(rules: Rules, onUse?: OnUse): (axiom: Axiom) => void {
  const { terms, roles } = rules;
  let current: Axiom;
  const term = (expression: ClassExpression) => termOf(rules, expression);
  const nominal = (iri: string) => terms.nominal(iri);

  function use(used: Term, polarity: number): void {
    if (terms.kind[used] !== Kind.name) onUse?.(current, used, polarity);
  }

  function include(sub: Term, sup: Term): void {
    rules.include(sub, sup);
    use(sub, TESTED);
    use(sup, GIVEN);
  }

  function equate<T>(members: T[], under: (sub: T, sup: T) => void): void {
    const hub = members[0];
    for (const member of members.slice(1)) {
      under(hub, member);
      under(member, hub);
    }
  }

  function separate(members: Term[]): void {
    rules.separate(members);
    for (const member of members) use(member, TESTED);
  }

  /** A role where OWL allows no chain. Inverses are followed between individuals only. */
  function withRole(role: Role, add: (role: RoleId) => void): void {
    const path = roles.path(role);
    if (path.length !== 1 || isInverse(path[0])) rules.unused.add(current);
    if (path.length === 1) add(path[0]);
  }

  function includeRoles(sub: Role[], sup: Role): void {
    if (sup === TOP_ROLE) return;
    const path = sub.flatMap((step) => roles.path(step));
    if (path.length === 0 || path.some(isInverse)) rules.unused.add(current);
    if (path.length > 0) withRole(sup, (role) => roles.include(path, role));
  }

  function includeDataRoles(sub: string, sup: string): void {
    if (sub === TOP_DATA_ROLE) rules.unused.add(current);
    if (sup !== TOP_DATA_ROLE) roles.include([roles.data(sub)], roles.data(sup));
  }

  function invert(first: RoleId, second: RoleId): void {
    roles.mirrored = true;
    rules.unused.add(current);
    equate([first, inverseOf(second)], (sub, sup) => roles.include([sub], sup));
  }

  function addTrait(trait: RoleTrait, role: RoleId): void {
    if (trait === 'transitive') roles.include([role, role], role);
    else if (trait === 'reflexive') include(TOP, terms.self(role));
    else if (trait === 'symmetric') invert(role, role);
    else if (trait === 'functional') include(terms.atLeast(2, terms.some(role, TOP)), BOTTOM);
    else if (trait !== 'inverseFunctional') include(terms.self(role), BOTTOM);
    if (trait === 'inverseFunctional' || trait === 'asymmetric') rules.unused.add(current);
  }

  function restrictRange(role: RoleId, range: Term): void {
    rules.restrictRange(role, range);
    // To a judge of completeness, a range is what every successor is given.
    use(terms.kind[range] === Kind.range ? terms.some(role, range) : range, GIVEN);
  }

  return (axiom) => {
    current = axiom;
    switch (axiom.type) {
      case 'subClass':
        return include(term(axiom.sub), term(axiom.sup));
      case 'equivalentClasses':
        return equate(axiom.classes.map(term), include);
      case 'disjointClasses':
        return separate(axiom.classes.map(term));
      case 'disjointUnion':
        separate(axiom.classes.map(term));
        return equate([term(axiom.union), terms.anyOf(axiom.classes.map(term))], include);
      case 'subRole':
        return includeRoles(axiom.sub, axiom.sup);
      case 'equivalentRoles':
        return equate(axiom.roles, (sub, sup) => includeRoles([sub], sup));
      case 'inverseRoles':
        return withRole(axiom.first, (first) => withRole(axiom.second, (second) => invert(first, second)));
      case 'domain':
        return include(someTerm(rules, axiom.role, TOP), term(axiom.class));
      case 'range':
        return withRole(axiom.role, (role) => restrictRange(role, term(axiom.class)));
      case 'roleTrait':
        return withRole(axiom.role, (role) => addTrait(axiom.trait, role));
      case 'subDataRole':
        return includeDataRoles(axiom.sub, axiom.sup);
      case 'equivalentDataRoles':
        return equate(axiom.roles, includeDataRoles);
      case 'dataDomain':
        return include(dataSomeTerm(rules, axiom.role, ANY_LITERAL), term(axiom.class));
      case 'dataRange':
        return restrictRange(roles.data(axiom.role), rangeTerm(rules, axiom.range));
      case 'functionalDataRole':
        rules.functionalDataRoles.add(roles.data(axiom.role));
        return rules.include(terms.atLeast(2, dataSomeTerm(rules, axiom.role, ANY_LITERAL)), BOTTOM);
      case 'datatypeDefinition':
        return undefined;
      case 'hasKey': {
        const key = {
          owner: term(axiom.class),
          roles: [] as RoleId[],
          dataRoles: axiom.dataRoles.map(roles.data, roles),
        };
        for (const role of axiom.roles) withRole(role, (id) => key.roles.push(id));
        if (key.roles.length < axiom.roles.length) return undefined;
        for (const role of key.roles) roles.read.add(role);
        rules.watch(key.owner);
        rules.keys.push(key);
        return use(key.owner, TESTED);
      }
      case 'classAssertion':
        return include(nominal(axiom.individual), term(axiom.class));
      case 'roleAssertion':
        return include(nominal(axiom.subject), someTerm(rules, axiom.role, nominal(axiom.object)));
      case 'negativeRoleAssertion':
        return separate([nominal(axiom.subject), someTerm(rules, axiom.role, nominal(axiom.object))]);
      case 'dataAssertion':
        return include(nominal(axiom.subject), valueTerm(rules, axiom.role, axiom.value));
      case 'negativeDataAssertion':
        return separate([nominal(axiom.subject), valueTerm(rules, axiom.role, axiom.value)]);
      case 'sameIndividuals':
        return equate(axiom.individuals.map(nominal), include);
      case 'differentIndividuals':
        return separate(axiom.individuals.map(nominal));
      case 'disjointRoles':
      case 'disjointDataRoles':
      case 'unsupported':
        rules.unused.add(axiom);
    }
  };
}

/** Adds the inclusions that give the built-in roles their meaning, and those that need all axioms to be known. */
function closeRoles(rules: Rules): void {
  const { terms, roles } = rules;
  if (roles.objectRoles.has(BOTTOM_ROLE)) rules.include(someTerm(rules, BOTTOM_ROLE, TOP), BOTTOM);
  if (roles.dataRoles.has(BOTTOM_DATA_ROLE)) rules.include(dataSomeTerm(rules, BOTTOM_DATA_ROLE, ANY_LITERAL), BOTTOM);
  if (roles.mirrored) mirrorDomainsAndRanges(rules);
  roles.close();
  const top = roles.objectRoles.get(TOP_ROLE);
  if (top !== undefined) linkEverything(rules, top);
  // {a} ⊓ ∃r.{a} ⊑ ∃r.Self
  for (const self of rules.special.filter((term) => terms.kind[term] === Kind.self))
    for (const nominal of terms.nominals.values())
      rules.include(terms.and(nominal, terms.some(terms.first[self], nominal)), self);
  // A chain may end in an individual, which then falls in the range of its result.
  for (const { right, result } of terms.nominals.size > 0 ? roles.chains : [])
    if (rules.rangeOf(result) !== TOP && rules.rangeOf(result) !== rules.rangeOf(right)) roles.read.add(result);
  roles.prune();
}

function mirrorDomainsAndRanges(rules: Rules): void {
  const { terms, roles } = rules;
  const objectRoles = [...roles.objectRoles.values()].flatMap((role) => [role, inverseOf(role)]);
  const stated = objectRoles.map((role) => ({
    inverse: inverseOf(role),
    domains: rules.told.values(terms.find(Kind.some, role, TOP)),
    ranges: [...(rules.ranges.get(role) ?? [])],
  }));
  for (const { inverse, domains, ranges } of stated) {
    for (const domain of domains) rules.restrictRange(inverse, domain);
    for (const range of ranges) rules.include(terms.some(inverse, TOP), range);
  }
}

/** Everything reaches the hub by the top role, and the hub reaches whatever has an instance. */
function linkEverything(rules: Rules, role: RoleId): void {
  const { terms, roles } = rules;
  const universal = roles.above(role);
  const inChains = roles.chains.some(({ left, right }) => universal.has(left) || universal.has(right));
  rules.hub = { term: terms.fresh(Kind.nominal), role, inChains };
  rules.include(TOP, terms.and(terms.self(role), terms.some(role, rules.hub.term)));
  if (inChains) roles.include([role, role], role);
  for (let term = 1, end = terms.count; term < end; term++)
    if (terms.kind[term] === Kind.some && universal.has(terms.first[term]) && rules.isTested(term))
      rules.include(terms.some(role, term), term);
}
