/** Axioms read as statements about classes: which expression lies in which, and which exclude one another. */
import type { Axiom, ClassExpression, Literal, Role } from '../model/axioms.js';
import { type Iri, NOTHING, THING } from '../model/vocabulary.js';
import { ANY_LITERAL } from './data-ranges.js';

export type Inclusion = [sub: ClassExpression, sup: ClassExpression];

const just = (individual: Iri): ClassExpression => ({ type: 'oneOf', individuals: [individual] });
const some = (role: Role, filler: ClassExpression): ClassExpression => ({ type: 'some', role, filler });
const hasValue = (role: Iri, value: Literal): ClassExpression => ({
  type: 'dataSome',
  role,
  range: { type: 'values', values: [value] },
});
const atMostOne = (role: Role): Inclusion[] => [[THING, { type: 'max', count: 1, role, filler: THING }]];

function inverse(role: Role): Role | undefined {
  return typeof role === 'string' ? { inverse: role } : 'inverse' in role ? role.inverse : undefined;
}

/** Each member is equated with one of them, a name if there is one. */
function equated(members: ClassExpression[]): Inclusion[] {
  const hub = members.find((member) => typeof member === 'string') ?? members[0];
  return members
    .filter((member) => member !== hub)
    .flatMap((member): Inclusion[] => [
      [hub, member],
      [member, hub],
    ]);
}

export function inclusionsOf(axiom: Axiom): Inclusion[] {
  switch (axiom.type) {
    case 'subClass':
      return [[axiom.sub, axiom.sup]];
    case 'equivalentClasses':
      return equated(axiom.classes);
    case 'disjointUnion':
      return equated([axiom.union, { type: 'or', of: axiom.classes }]);
    case 'domain':
      return [[some(axiom.role, THING), axiom.class]];
    case 'range':
      return [[THING, { type: 'all', role: axiom.role, filler: axiom.class }]];
    case 'dataDomain':
      return [[{ type: 'dataSome', role: axiom.role, range: ANY_LITERAL }, axiom.class]];
    case 'dataRange':
      return [[THING, { type: 'dataAll', role: axiom.role, range: axiom.range }]];
    case 'functionalDataRole':
      return [[THING, { type: 'dataMax', count: 1, role: axiom.role, range: ANY_LITERAL }]];
    case 'roleTrait': {
      const counted =
        axiom.trait === 'functional' ? axiom.role : axiom.trait === 'inverseFunctional' && inverse(axiom.role);
      if (counted) return atMostOne(counted);
      const loop: ClassExpression = { type: 'self', role: axiom.role };
      return axiom.trait === 'irreflexive' ? [[loop, NOTHING]] : axiom.trait === 'reflexive' ? [[THING, loop]] : [];
    }
    case 'classAssertion':
      return [[just(axiom.individual), axiom.class]];
    case 'roleAssertion':
      return [[just(axiom.subject), some(axiom.role, just(axiom.object))]];
    case 'negativeRoleAssertion':
      return [[just(axiom.subject), { type: 'not', of: some(axiom.role, just(axiom.object)) }]];
    case 'dataAssertion':
      return [[just(axiom.subject), hasValue(axiom.role, axiom.value)]];
    case 'negativeDataAssertion':
      return [[just(axiom.subject), { type: 'not', of: hasValue(axiom.role, axiom.value) }]];
    case 'sameIndividuals':
      return equated(axiom.individuals.map(just));
    default:
      return [];
  }
}

/** The expressions of which the axiom says that nothing is in two. */
export function disjointMembersOf(axiom: Axiom): ClassExpression[] {
  if (axiom.type === 'disjointClasses' || axiom.type === 'disjointUnion') return axiom.classes;
  return axiom.type === 'differentIndividuals' ? axiom.individuals.map(just) : [];
}

/** The inclusions between roles that an axiom states or, up to direction, implies. */
export function roleInclusionsOf(axiom: Axiom): [path: Role[], sup: Role][] {
  const mutual = (roles: Role[]) => roles.map((role, at): [Role[], Role] => [[role], roles[(at + 1) % roles.length]]);
  switch (axiom.type) {
    case 'subRole':
      return [[axiom.sub, axiom.sup]];
    case 'subDataRole':
      return [[[axiom.sub], axiom.sup]];
    case 'equivalentRoles':
    case 'equivalentDataRoles':
      return mutual(axiom.roles);
    case 'inverseRoles':
      return mutual([axiom.first, axiom.second]);
    case 'roleTrait':
      return axiom.trait === 'transitive' || axiom.trait === 'symmetric' ? mutual([axiom.role]) : [];
    default:
      return [];
  }
}

export function conjunctsOf(expression: ClassExpression): ClassExpression[] {
  return typeof expression !== 'string' && expression.type === 'and'
    ? expression.of.flatMap(conjunctsOf)
    : [expression];
}

/** The expression and all that it is built from. */
export function partsOf(expression: ClassExpression, parts: ClassExpression[] = []): ClassExpression[] {
  parts.push(expression);
  if (typeof expression === 'string') return parts;
  if ('filler' in expression) partsOf(expression.filler, parts);
  else if ('of' in expression) for (const operand of [expression.of].flat()) partsOf(operand, parts);
  return parts;
}

export function roleNames(role: Role): Iri[] {
  return typeof role === 'string' ? [role] : 'inverse' in role ? [role.inverse] : role.chain;
}

export function rolesIn(expression: ClassExpression): Iri[] {
  return partsOf(expression).flatMap((part) =>
    typeof part !== 'string' && 'role' in part ? roleNames(part.role) : [],
  );
}

/** The classes, roles and individuals that an expression names. */
export function namesIn(expression: ClassExpression): Iri[] {
  return partsOf(expression).flatMap((part) => {
    if (typeof part === 'string') return part;
    return 'role' in part ? roleNames(part.role) : part.type === 'oneOf' ? part.individuals : [];
  });
}

/** Whether the axiom only puts named classes under one another. */
export function isPlain(axiom: Axiom): boolean {
  const isName = (c: ClassExpression) => typeof c === 'string' && c !== NOTHING;
  if (axiom.type === 'subClass') return isName(axiom.sub) && axiom.sub !== THING && isName(axiom.sup);
  return axiom.type === 'equivalentClasses' && axiom.classes.every((c) => isName(c) && c !== THING);
}
