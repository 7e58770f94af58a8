/** One order for axioms and their operands, so that the same content always gives the same JSON. */

import type { Axiom, ClassExpression, DataRange, Role } from '../model/axioms.js';
import { compareText } from '../model/text.js';
import type { Iri } from '../model/vocabulary.js';

type Fields = Record<string, unknown>;

/** The fields of the values that have no `type`: roles, literals and facets. */
const UNTYPED_FIELDS = ['inverse', 'chain', 'facet', 'datatype', 'language', 'value'];
const fieldsByType = new Map<unknown, string[]>([[undefined, UNTYPED_FIELDS]]);

/** A total order on the parts of axioms. It does not depend on the order of an object's keys. */
export function compare(a: unknown, b: unknown): number {
  if (a === b) return 0;
  if (typeof a === 'string') return typeof b === 'string' && a > b ? 1 : -1;
  if (typeof b === 'string') return 1;
  if (a === undefined || b === undefined) return a === undefined ? -1 : 1;
  if (typeof a === 'number') return a - (b as number);
  if (Array.isArray(a)) {
    const other = b as unknown[];
    let order = a.length - other.length;
    for (let at = 0; order === 0 && at < a.length; at++) order = compare(a[at], other[at]);
    return order;
  }
  const [left, right] = [a as Fields, b as Fields];
  if (left.type !== right.type) return compare(left.type, right.type);
  for (const field of fieldsOf(left)) {
    const order = compare(left[field], right[field]);
    if (order !== 0) return order;
  }
  return 0;
}

function fieldsOf(value: Fields): string[] {
  let fields = fieldsByType.get(value.type);
  if (!fields) {
    fields = Object.keys(value)
      .filter((key) => key !== 'type')
      .sort();
    fieldsByType.set(value.type, fields);
  }
  return fields;
}

/** Sorts in place and keeps repeats: a class that is disjoint with itself is empty. */
export function bagOf<T>(items: T[]): T[] {
  if (items.length > 8) return items.sort(compare);
  // Nearly all lists of operands are this short, and `sort` has a high fixed cost.
  for (let end = 1; end < items.length; end++) {
    const item = items[end];
    let at = end;
    for (; at > 0 && compare(items[at - 1], item) > 0; at--) items[at] = items[at - 1];
    items[at] = item;
  }
  return items;
}

/** Sorts in place and drops repeats. */
export function setOf<T>(items: T[]): T[] {
  let kept = 0;
  for (const item of bagOf(items)) if (kept === 0 || compare(items[kept - 1], item) !== 0) items[kept++] = item;
  if (kept < items.length) items.length = kept;
  return items;
}

/** An intersection or union. That of one operand is the operand. */
export function junction<T extends ClassExpression | DataRange>(type: 'and' | 'or', operands: T[]) {
  const of = setOf(operands);
  return of.length === 1 ? of[0] : { type, of };
}

export function inverseOf(role: Role): Role {
  return typeof role === 'string' ? { inverse: role } : (role as { inverse: Iri }).inverse;
}

export function inverseRoles(roles: Role[]): Axiom {
  const [first, second] = bagOf(roles);
  return { type: 'inverseRoles', first, second };
}

/** Without repeats, and by the entity that each is about: files list axioms so, which leaves little to sort. */
export function sortedAxioms(axioms: Axiom[]): Axiom[] {
  const topics = axioms.map(topicOf);
  const order = (a: number, b: number) => compareText(topics[a], topics[b]) || compare(axioms[a], axioms[b]);
  return axioms
    .map((_, index) => index)
    .sort(order)
    .filter((index, at, sorted) => at === 0 || order(sorted[at - 1], index) !== 0)
    .map((index) => axioms[index]);
}

function topicOf(axiom: Axiom): string {
  let topic: unknown;
  if (axiom.type === 'subClass') topic = typeof axiom.sub === 'string' ? axiom.sub : axiom.sup;
  else if ('classes' in axiom) topic = axiom.classes[0];
  else if ('individual' in axiom) topic = axiom.individual;
  else if ('subject' in axiom) topic = axiom.subject;
  return typeof topic === 'string' ? topic : '';
}
