/** The entities that axioms mention, by kind. */
import type { Axiom, ClassExpression, Role } from '../model/axioms.js';
import type { Iri } from '../model/vocabulary.js';

export const ENTITY_KINDS = ['classes', 'objectRoles', 'dataRoles', 'individuals'] as const;

export type Signature = Record<(typeof ENTITY_KINDS)[number], Set<Iri>>;

export type SignatureSink = Omit<Signature, 'classes'> & { classes: { add(iri: Iri): unknown } };

export function emptySignature(): Signature {
  return { classes: new Set(), objectRoles: new Set(), dataRoles: new Set(), individuals: new Set() };
}

export function mentions(axiom: Axiom): Iri[] {
  const signature = emptySignature();
  addSignature(signature, axiom);
  return ENTITY_KINDS.flatMap((kind) => [...signature[kind]]);
}

export function addSignature(into: SignatureSink, axiom: Axiom): void {
  switch (axiom.type) {
    case 'subClass':
      addClass(into, axiom.sub);
      addClass(into, axiom.sup);
      break;
    case 'equivalentClasses':
    case 'disjointClasses':
    case 'disjointUnion':
      if (axiom.type === 'disjointUnion') into.classes.add(axiom.union);
      for (const expression of axiom.classes) addClass(into, expression);
      break;
    case 'subRole':
      for (const role of [...axiom.sub, axiom.sup]) addRole(into, role);
      break;
    case 'equivalentRoles':
    case 'disjointRoles':
      for (const role of axiom.roles) addRole(into, role);
      break;
    case 'inverseRoles':
      addRole(into, axiom.first);
      addRole(into, axiom.second);
      break;
    case 'domain':
    case 'range':
      addRole(into, axiom.role);
      addClass(into, axiom.class);
      break;
    case 'roleTrait':
      addRole(into, axiom.role);
      break;
    case 'subDataRole':
      into.dataRoles.add(axiom.sub).add(axiom.sup);
      break;
    case 'equivalentDataRoles':
    case 'disjointDataRoles':
      for (const role of axiom.roles) into.dataRoles.add(role);
      break;
    case 'dataDomain':
      into.dataRoles.add(axiom.role);
      addClass(into, axiom.class);
      break;
    case 'dataRange':
    case 'functionalDataRole':
      into.dataRoles.add(axiom.role);
      break;
    case 'hasKey':
      addClass(into, axiom.class);
      for (const role of axiom.roles) addRole(into, role);
      for (const role of axiom.dataRoles) into.dataRoles.add(role);
      break;
    case 'classAssertion':
      into.individuals.add(axiom.individual);
      addClass(into, axiom.class);
      break;
    case 'roleAssertion':
    case 'negativeRoleAssertion':
      addRole(into, axiom.role);
      into.individuals.add(axiom.subject).add(axiom.object);
      break;
    case 'dataAssertion':
    case 'negativeDataAssertion':
      into.dataRoles.add(axiom.role);
      into.individuals.add(axiom.subject);
      break;
    case 'sameIndividuals':
    case 'differentIndividuals':
      for (const individual of axiom.individuals) into.individuals.add(individual);
  }
}

function addClass(into: SignatureSink, expression: ClassExpression): void {
  if (typeof expression === 'string') into.classes.add(expression);
  else if ('filler' in expression) {
    addRole(into, expression.role);
    addClass(into, expression.filler);
  } else if ('range' in expression) into.dataRoles.add(expression.role);
  else if (expression.type === 'self') addRole(into, expression.role);
  else if (expression.type === 'not') addClass(into, expression.of);
  else if (expression.type === 'oneOf')
    for (const individual of expression.individuals) into.individuals.add(individual);
  else for (const operand of expression.of) addClass(into, operand);
}

function addRole(into: SignatureSink, role: Role): void {
  if (typeof role === 'string') into.objectRoles.add(role);
  else for (const name of 'inverse' in role ? [role.inverse] : role.chain) into.objectRoles.add(name);
}
