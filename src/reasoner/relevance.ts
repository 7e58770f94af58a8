/** Orders axioms by how directly they bear on some names, so that a proof is looked for among few. */
import type { Axiom, ClassExpression } from '../model/axioms.js';
import { type Iri, THING } from '../model/vocabulary.js';
import { append } from './collections.js';
import { disjointMembersOf, inclusionsOf, namesIn, roleInclusionsOf, roleNames } from './inclusions.js';
import { TOP_ROLE } from './roles.js';

/** For each name, the axioms that may begin to apply once it is reached. */
const indexes = new WeakMap<Axiom[], Map<Iri, Axiom[]>>();

function triggersOf(axiom: Axiom): Iri[] {
  switch (axiom.type) {
    case 'range':
    case 'dataRange':
    case 'functionalDataRole':
      return roleNames(axiom.role);
    case 'roleTrait':
      return axiom.trait === 'reflexive' ? [THING] : roleNames(axiom.role);
    case 'roleAssertion':
      return [axiom.subject, axiom.object];
    case 'hasKey':
      return namesIn(axiom.class);
    case 'datatypeDefinition':
      return [THING];
    default:
      return [
        ...inclusionsOf(axiom).flatMap(([sub]) => namesIn(sub)),
        ...disjointMembersOf(axiom).flatMap(namesIn),
        ...roleInclusionsOf(axiom).flatMap(([path]) => path.flatMap(roleNames)),
      ];
  }
}

function indexOf(axioms: Axiom[]): Map<Iri, Axiom[]> {
  let index = indexes.get(axioms);
  if (!index) {
    index = new Map();
    for (const axiom of axioms) for (const name of triggersOf(axiom)) append(index, name, axiom);
    indexes.set(axioms, index);
  }
  return index;
}

/** The axioms that can be reached from the seeds, from left sides to right sides, nearest first. */
export function reachedAxioms(axioms: Axiom[], seeds: Iri[]): Axiom[] {
  const index = indexOf(axioms);
  const names = new Set([...seeds, THING, TOP_ROLE]);
  const reached = new Set<Axiom>();

  function isPossible(c: ClassExpression): boolean {
    if (typeof c === 'string') return names.has(c);
    if (c.type === 'and') return c.of.every(isPossible);
    if (c.type === 'or') return c.of.some(isPossible);
    if (c.type === 'some') return roleNames(c.role).every((role) => names.has(role)) && isPossible(c.filler);
    return namesIn(c).some((name) => names.has(name));
  }

  /** The names that the axiom brings in, or undefined if it does not apply yet. */
  function consequences(axiom: Axiom): Iri[] | undefined {
    if (axiom.type === 'roleAssertion') return [axiom.subject, axiom.object, ...roleNames(axiom.role)];
    if (axiom.type === 'disjointClasses' || axiom.type === 'differentIndividuals') return [];
    const inclusions = inclusionsOf(axiom);
    if (inclusions.length === 0) return roleInclusionsOf(axiom).flatMap(([, sup]) => roleNames(sup));
    return inclusions.some(([sub]) => isPossible(sub)) ? inclusions.flat().flatMap(namesIn) : undefined;
  }

  for (const name of names)
    for (const axiom of index.get(name) ?? []) {
      const brought = reached.has(axiom) ? undefined : consequences(axiom);
      if (!brought) continue;
      reached.add(axiom);
      for (const next of brought) names.add(next);
    }
  return [...reached];
}
