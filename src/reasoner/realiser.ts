/** The classes of one member of a profile, found without classifying again. */
import type { Axiom, ClassExpression } from '../model/axioms.js';
import { type Iri, NOTHING, THING } from '../model/vocabulary.js';
import { append, reachable } from './collections.js';
import { isEmpty, valuesOf } from './data-ranges.js';
import { closedDefinitions, closedReading } from './definitions.js';
import {
  disjointMembersOf,
  inclusionsOf,
  isPlain,
  namesIn,
  partsOf,
  roleInclusionsOf,
  roleNames,
  rolesIn,
} from './inclusions.js';
import { BOTTOM_DATA_ROLE, BOTTOM_ROLE } from './roles.js';
import type { Logic, Realiser } from './types.js';
import { World } from './world.js';

const EMPTY_ROLES = [BOTTOM_ROLE, BOTTOM_DATA_ROLE];

export function createRealiser(logic: Logic): Realiser {
  const definitions = closedDefinitions(logic.axioms);
  const world = new World(logic, definitions);
  const readClosed = closedReading(world, definitions);
  return {
    typesOf: (individual) =>
      world.visit(individual, ([element]) => {
        const contradictory = world.saturation.clash !== undefined;
        if (!contradictory) readClosed([element]);
        return { types: [...new Set([...individual.types, ...world.classesOf(element)])], contradictory };
      }),
  };
}

/** Whether a right side only promises a value that can exist, and that makes no two individuals the same. */
function isMerePromise(sup: ClassExpression): boolean {
  if (typeof sup === 'string') return sup !== NOTHING;
  if (sup.type === 'and') return sup.of.every(isMerePromise);
  if (sup.type !== 'some' && sup.type !== 'dataSome') return false;
  if (roleNames(sup.role).some((role) => EMPTY_ROLES.includes(role))) return false;
  if ('range' in sup) return !isEmpty(valuesOf(sup.range));
  const { filler } = sup;
  return typeof filler !== 'string' && filler.type === 'oneOf' ? filler.individuals.length > 0 : isMerePromise(filler);
}

/** Whether the axiom, among others of its kind, can neither give an individual a class nor rule one out. */
function isInert(axiom: Axiom): boolean {
  if (isPlain(axiom)) return true;
  switch (axiom.type) {
    case 'subClass':
      return typeof axiom.sub === 'string' && axiom.sub !== THING && isMerePromise(axiom.sup);
    case 'roleAssertion':
    case 'dataAssertion':
      return !roleNames(axiom.role).some((role) => EMPTY_ROLES.includes(role));
    case 'classAssertion':
      return axiom.class === THING;
    case 'differentIndividuals':
    case 'unsupported':
      return true;
    default: {
      const inclusions = roleInclusionsOf(axiom);
      return inclusions.length > 0 && !inclusions.some(([, sup]) => EMPTY_ROLES.includes(roleNames(sup)[0]));
    }
  }
}

/**
 * The axioms that `createRealiser` needs, or undefined if no individual can have more than the plain superclasses of
 * its stated classes, nor be contradictory.
 */
export function realiserAxioms({ axioms }: Logic): Axiom[] | undefined {
  if (axioms.every(isInert)) return undefined;
  const mentioned = new Set<Iri>();
  const [parents, children] = [new Map<Iri, Iri[]>(), new Map<Iri, Iri[]>()];
  for (const axiom of axioms) {
    if (isPlain(axiom))
      for (const [sub, sup] of inclusionsOf(axiom) as [Iri, Iri][]) {
        append(parents, sub, sup);
        append(children, sup, sub);
      }
    else for (const expression of expressionsOf(axiom)) for (const iri of namesIn(expression)) mentioned.add(iri);
  }
  const below = reachable(mentioned, (iri) => children.get(iri));
  const above = reachable(mentioned, (iri) => parents.get(iri));
  const matters = ([sub, sup]: [Iri, Iri]) => below.has(sup) || above.has(sub);
  return axioms.filter((axiom) =>
    isPlain(axiom) ? (inclusionsOf(axiom) as [Iri, Iri][]).some(matters) : axiom.type !== 'unsupported',
  );
}

function expressionsOf(axiom: Axiom): ClassExpression[] {
  return axiom.type === 'hasKey' ? [axiom.class] : [...inclusionsOf(axiom).flat(), ...disjointMembersOf(axiom)];
}

/** The roles whose values can change what the realiser says: those that some axiom tests, and those that imply them. */
export function definingRoles({ axioms }: Logic): Iri[] {
  const tested = new Set(EMPTY_ROLES);
  const implying = new Map<Iri, Iri[]>();
  const demands = (part: ClassExpression) =>
    typeof part !== 'string' && !['and', 'or', 'some', 'dataSome', 'min', 'dataMin', 'self'].includes(part.type);
  for (const axiom of axioms) {
    if (isPlain(axiom)) continue;
    const tests = [...disjointMembersOf(axiom)];
    for (const [sub, sup] of inclusionsOf(axiom)) tests.push(sub, ...partsOf(sup).filter(demands));
    for (const test of tests) for (const role of rolesIn(test)) tested.add(role);
    if (axiom.type === 'roleTrait' && axiom.trait === 'asymmetric') tested.add(roleNames(axiom.role)[0]);
    for (const [path, sup] of roleInclusionsOf(axiom))
      for (const step of path.flatMap(roleNames)) append(implying, roleNames(sup)[0], step);
  }
  return [...reachable(tested, (role) => implying.get(role))].filter((role) => !EMPTY_ROLES.includes(role)).sort();
}
