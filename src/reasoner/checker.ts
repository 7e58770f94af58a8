/**
 * Holds the closed structure against the axioms. An individual has the named classes that follow for it and the links
 * that the role axioms imply. All else that an axiom demands must be there as a stated fact.
 */
import type { Axiom, ClassExpression, Individual, Role } from '../model/axioms.js';
import { type Iri, NOTHING, THING } from '../model/vocabulary.js';
import { type Element, holds, successorsOf } from './closed.js';
import { append } from './collections.js';
import { identityOf, meaningOf } from './data-ranges.js';
import { closedDefinitions, closedReading } from './definitions.js';
import { conjunctsOf, disjointMembersOf, inclusionsOf, isPlain, roleInclusionsOf } from './inclusions.js';
import type { Checker, CheckOptions, Logic } from './types.js';
import { World } from './world.js';

const isClassName = (c: ClassExpression): c is Iri => typeof c === 'string' && c !== NOTHING;

/** The part of an axiom that adds facts to the structure. */
function factsFrom(axiom: Axiom): Axiom[] {
  const kept = ['roleAssertion', 'dataAssertion', 'sameIndividuals', 'hasKey', 'datatypeDefinition'];
  if (isPlain(axiom) || kept.includes(axiom.type) || roleInclusionsOf(axiom).length > 0) return [axiom];
  if (axiom.type === 'roleTrait') return axiom.trait === 'reflexive' ? [axiom] : [];
  if (axiom.type === 'range')
    return conjunctsOf(axiom.class).flatMap((c) => (isClassName(c) ? { ...axiom, class: c } : []));
  return inclusionsOf(axiom).flatMap(([sub, sup]) =>
    conjunctsOf(sup)
      .filter(isClassName)
      .map((name): Axiom => ({ type: 'subClass', sub, sup: name })),
  );
}

/** A restriction for each role that an axiom on roles alone looks at. */
function rolesComparedBy(axiom: Axiom): ClassExpression[] {
  const asymmetric = axiom.type === 'roleTrait' && axiom.trait === 'asymmetric';
  const roles = axiom.type === 'disjointRoles' ? axiom.roles : asymmetric ? [axiom.role] : [];
  return roles.map((role) => ({ type: 'some', role, filler: THING }));
}

function hasRepeat<T>(values: T[]): boolean {
  return new Set(values).size < values.length;
}

interface Constraint {
  axiom: Axiom;
  isBrokenBy(element: Element): boolean;
}

export function createChecker(logic: Logic, { blowUps = [] }: CheckOptions = {}): Checker {
  const axioms = logic.axioms.filter((axiom) => !isPlain(axiom));
  const facts = logic.axioms.flatMap(factsFrom);
  const observed = axioms.flatMap((a) => [...inclusionsOf(a).flat(), ...disjointMembersOf(a), ...rolesComparedBy(a)]);
  const world = new World({ ...logic, axioms: facts }, observed);
  const readClosed = closedReading(world, closedDefinitions(facts));
  const graded = new Map<Role, Iri[]>();
  for (const blowUp of blowUps) append(graded, blowUp.role, blowUp.class);
  const namesOf = new Map<Element, Iri[]>();
  for (const [iri, element] of world.individuals()) append(namesOf, element, iri);

  function isLeftOut(element: Element, demand: ClassExpression): boolean {
    if (typeof demand === 'string') return false;
    if (demand.type === 'or') return demand.of.some((option) => isLeftOut(element, option));
    if (!('role' in demand) || !graded.get(demand.role)?.some((iri) => world.isA(element, iri))) return false;
    return (
      ('range' in demand ? world.values(element, demand.role) : successorsOf(world, element, demand.role)).length === 0
    );
  }

  // A constraint is filed under the classes or individuals that can break it, or else under ⊤.
  const constraints = new Map<Iri, Constraint[]>();
  function constrain(axiom: Axiom, scopes: ClassExpression[], isBrokenBy: Constraint['isBrokenBy']): void {
    const constraint = { axiom, isBrokenBy };
    for (const scope of scopes) {
      const named = conjunctsOf(scope).find(isClassName) ?? THING;
      const keys = typeof scope !== 'string' && scope.type === 'oneOf' ? scope.individuals : [named];
      for (const key of keys) append(constraints, key, constraint);
    }
  }
  for (const axiom of axioms) {
    if (axiom.type === 'roleAssertion' || axiom.type === 'dataAssertion') continue;
    for (const [sub, sup] of inclusionsOf(axiom)) {
      const demands = conjunctsOf(sup);
      const isMet = (e: Element) => demands.every((demand) => holds(world, e, demand) || isLeftOut(e, demand));
      constrain(axiom, [sub], (e) => holds(world, e, sub) && !isMet(e));
    }
    const members = disjointMembersOf(axiom);
    constrain(axiom, members, (e) => members.filter((member) => holds(world, e, member)).length > 1);
    if (axiom.type === 'disjointRoles')
      constrain(axiom, [THING], (e) => hasRepeat(axiom.roles.flatMap((role) => successorsOf(world, e, role))));
    if (axiom.type === 'disjointDataRoles')
      constrain(axiom, [THING], (e) =>
        hasRepeat(axiom.roles.flatMap((role) => world.values(e, role).map((value) => identityOf(meaningOf(value))))),
      );
    if (axiom.type === 'roleTrait' && axiom.trait === 'asymmetric')
      constrain(axiom, [THING], (e) =>
        successorsOf(world, e, axiom.role).some((other) => successorsOf(world, other, axiom.role).includes(e)),
      );
  }

  function brokenBy(element: Element): Axiom[] {
    const keys = [THING, ...world.classesOf(element), ...(namesOf.get(element) ?? [])];
    const applicable = new Set(keys.flatMap((key) => constraints.get(key) ?? []));
    return [...new Set([...applicable].filter((c) => c.isBrokenBy(element)).map(({ axiom }) => axiom))];
  }

  const ownFaults = world.saturation.trail.tentatively(() => {
    readClosed([...namesOf.keys()]);
    return new Map([...namesOf.keys()].map((element) => [element, brokenBy(element)]));
  });
  const culprits = new Map<Axiom, Iri[]>();
  for (const [iri, element] of world.individuals())
    for (const axiom of ownFaults.get(element) ?? []) append(culprits, axiom, iri);

  return {
    violations: axioms.flatMap((axiom) => {
      const individuals = culprits.get(axiom);
      return individuals ? { axiom, individuals } : [];
    }),
    unchecked: axioms.filter((axiom) => axiom.type === 'unsupported'),
    brokenBy: (member: Individual) =>
      world.visit(member, (elements) => {
        readClosed(elements);
        const isNew = (element: Element) => (axiom: Axiom) => !ownFaults.get(element)?.includes(axiom);
        return [...new Set(elements.flatMap((element) => brokenBy(element).filter(isNew(element))))];
      }),
  };
}
