/** Model checking: what holds in a closed structure, where a fact that is not listed is false. */
import type { ClassExpression, DataRange, Literal, Role } from '../model/axioms.js';
import { type Iri, NOTHING, THING } from '../model/vocabulary.js';

export type Element = number;

export interface Structure {
  /** `positive` is false where being in the class counts against the expression, as under ¬ and ≤. */
  isA(element: Element, iri: Iri, positive: boolean): boolean;
  is(element: Element, individual: Iri): boolean;
  /** Each once. The role is not a chain. */
  successors(element: Element, role: Role): Element[];
  /** Each value once, however it is spelled. */
  values(element: Element, role: Iri): Literal[];
  contains(range: DataRange, value: Literal): boolean;
}

/** A chain composes its relations. An element that is reached in two ways counts once. */
export function successorsOf(structure: Structure, element: Element, role: Role): Element[] {
  if (typeof role === 'string' || 'inverse' in role) return structure.successors(element, role);
  return role.chain.reduce(
    (reached, step) => [...new Set(reached.flatMap((from) => structure.successors(from, step)))],
    [element],
  );
}

export function holds(structure: Structure, element: Element, expression: ClassExpression, positive = true): boolean {
  if (typeof expression === 'string')
    return expression === THING || (expression !== NOTHING && structure.isA(element, expression, positive));
  switch (expression.type) {
    case 'and':
      return expression.of.every((operand) => holds(structure, element, operand, positive));
    case 'or':
      return expression.of.some((operand) => holds(structure, element, operand, positive));
    case 'not':
      return !holds(structure, element, expression.of, !positive);
    case 'oneOf':
      return expression.individuals.some((individual) => structure.is(element, individual));
    case 'self':
      return successorsOf(structure, element, expression.role).includes(element);
    case 'some':
    case 'all': {
      const fits = (successor: Element) => holds(structure, successor, expression.filler, positive);
      const successors = successorsOf(structure, element, expression.role);
      return expression.type === 'some' ? successors.some(fits) : successors.every(fits);
    }
    case 'min':
    case 'max':
    case 'exactly': {
      const successors = successorsOf(structure, element, expression.role);
      const count = (sign: boolean) => successors.filter((to) => holds(structure, to, expression.filler, sign)).length;
      return (
        (expression.type === 'max' || count(positive) >= expression.count) &&
        (expression.type === 'min' || count(!positive) <= expression.count)
      );
    }
    default: {
      const values = structure.values(element, expression.role);
      const { length } = values.filter((value) => structure.contains(expression.range, value));
      if (!('count' in expression)) return expression.type === 'dataSome' ? length > 0 : length === values.length;
      return (
        (expression.type === 'dataMax' || length >= expression.count) &&
        (expression.type === 'dataMin' || length <= expression.count)
      );
    }
  }
}
