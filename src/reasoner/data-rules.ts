/** What follows for a context from the data values that it is known to have. */
import type { DataRange } from '../model/axioms.js';
import { includes, intersect, isEmpty, isSubRange, type ValueSet, valuesOf } from './data-ranges.js';
import type { Rules } from './rules.js';
import { BOTTOM, type RoleId, type Term } from './terms.js';

/** One value, of which it is known which roles lead to it and where it lies. */
export interface DataValue {
  /** Closed upward. */
  roles: Set<RoleId>;
  ranges: DataRange[];
  set: ValueSet;
}

const rangeIn = ({ terms }: Rules, range: Term) => terms.ranges.get(range) as DataRange;

/** The range that a data existential asks for. */
export const askedRange = (rules: Rules, some: Term): DataRange => rangeIn(rules, rules.terms.second[some]);

export function dataValue(rules: Rules, role: RoleId, range: DataRange): DataValue {
  const ranges = [range, ...rules.rangesOf(role).map((term) => rangeIn(rules, term))];
  return { roles: rules.roles.above(role), ranges, set: ranges.map(valuesOf).reduce(intersect) };
}

export function isFunctional({ functionalDataRoles }: Rules, roles: Set<RoleId>): boolean {
  return functionalDataRoles.size > 0 && [...roles].some((role) => functionalDataRoles.has(role));
}

/** Two values of one functional role are the same value. */
export function mergeFunctional(rules: Rules, values: DataValue[]): DataValue[] {
  let merged: DataValue[] = [];
  for (const value of values) {
    const functional = [...value.roles].filter((role) => rules.functionalDataRoles.has(role));
    const same = merged.filter((other) => functional.some((role) => other.roles.has(role)));
    if (same.length > 0) merged = merged.filter((other) => !same.includes(other));
    same.push(value);
    merged.push({
      roles: new Set(same.flatMap(({ roles }) => [...roles])),
      ranges: same.flatMap(({ ranges }) => ranges),
      set: same.map(({ set }) => set).reduce(intersect),
    });
  }
  return merged;
}

/** The tested existentials that the value satisfies, or ⊥ if there can be no such value. */
export function consequencesOf(rules: Rules, { roles, ranges, set }: DataValue): Term[] {
  if (isEmpty(set)) return [BOTTOM];
  const passes = (test: Term) => {
    const asked = askedRange(rules, test);
    return includes(asked, set) || ranges.some((range) => isSubRange(range, asked));
  };
  return [...roles].flatMap((role) => rules.dataTests.candidates(role, set).filter(passes));
}
