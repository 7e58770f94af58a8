/** Finds what an ontology says about the values of roles: `C ⊑ ∃role.V`, where V is a list or a range. */
import type { Axiom, ClassExpression, DataRange, Literal } from '../model/axioms.js';
import type { Value } from '../model/profile.js';
import { type Iri, OWL, THING, XSD } from '../model/vocabulary.js';

/** A finite list, or bounds that narrow a list inherited from above. */
export type Allowed = { values: Value[] } | { min: number; max: number; integer: boolean };

export interface Restriction {
  class: Iri;
  role: Iri;
  object: boolean;
  allowed: Allowed;
}

const INTEGER_BOUNDS = new Map<Iri, [number, number]>([
  ...['integer', 'long', 'int', 'short', 'byte'].map((name) => bounds(name, -Infinity, Infinity)),
  ...['nonNegativeInteger', 'unsignedLong', 'unsignedInt', 'unsignedShort', 'unsignedByte'].map((name) =>
    bounds(name, 0, Infinity),
  ),
  bounds('positiveInteger', 1, Infinity),
  bounds('negativeInteger', -Infinity, -1),
  bounds('nonPositiveInteger', -Infinity, 0),
]);
const FRACTIONAL = new Set([`${XSD}decimal`, `${XSD}double`, `${XSD}float`, `${OWL}real`]);
/** Definitions can name each other in a circle. */
const DEEPEST_DEFINITION = 16;

function bounds(name: string, min: number, max: number): [Iri, [number, number]] {
  return [XSD + name, [min, max]];
}

export const isIntegerType = (datatype: Iri) => INTEGER_BOUNDS.has(datatype);
export const isNumericType = (datatype: Iri) => isIntegerType(datatype) || FRACTIONAL.has(datatype);

export function literalValue({ value, datatype }: Literal): Value {
  return isNumericType(datatype) && Number.isFinite(Number(value)) ? Number(value) : value;
}

/** What the names of classes and datatypes stand for, as far as that bounds a role's values. */
interface Definitions {
  enumerations: Map<Iri, Allowed>;
  datatypes: Map<Iri, DataRange>;
}

type Inclusion = [Iri, ClassExpression];

/** The restrictions that classes state. A role's range, and a `∀` on the same class, bound the value that `∃` promises. */
export function findRestrictions(axioms: Axiom[]): Restriction[] {
  const inclusions = inclusionsIn(axioms, false);
  if (inclusions.length === 0) return [];
  const definitions: Definitions = { enumerations: enumerationsIn(axioms, inclusions), datatypes: new Map() };
  for (const axiom of axioms) {
    if (axiom.type === 'datatypeDefinition') definitions.datatypes.set(axiom.datatype, axiom.range);
  }
  const limits = new Map<string, Allowed>();
  const limit = (owner: Iri, role: Iri, allowed: Allowed | undefined) => {
    if (allowed) limits.set(`${owner} ${role}`, allOf([limits.get(`${owner} ${role}`), allowed]) as Allowed);
  };
  for (const axiom of axioms) {
    if (axiom.type === 'dataRange') limit(THING, axiom.role, literalsIn(axiom.range, definitions.datatypes, 0));
    else if (axiom.type === 'range' && typeof axiom.role === 'string') {
      limit(THING, axiom.role, individualsIn(axiom.class, definitions.enumerations));
    }
  }
  for (const [owner, sup] of inclusions) {
    if (typeof sup !== 'string' && (sup.type === 'all' || sup.type === 'dataAll') && typeof sup.role === 'string') {
      limit(owner, sup.role, valuesIn(sup, definitions));
    }
  }
  return inclusions.flatMap(([owner, sup]) => {
    const found = restrictionIn(sup, definitions);
    if (!found) return [];
    const bounds = limits.size === 0 ? [] : [THING, owner].map((where) => limits.get(`${where} ${found.role}`));
    const allowed = allOf([found.allowed, ...bounds]);
    return allowed ? { ...found, class: owner, allowed } : [];
  });
}

/** What each named class is stated to lie under: the expressions, and with `named` also the names. */
function inclusionsIn(axioms: Axiom[], named: boolean): Inclusion[] {
  const inclusions: Inclusion[] = [];
  const include = (sub: ClassExpression, sup: ClassExpression): void => {
    if (sub === sup || (typeof sup === 'string' && !named)) return;
    if (typeof sub !== 'string') for (const part of sub.type === 'or' ? sub.of : []) include(part, sup);
    else if (typeof sup !== 'string' && sup.type === 'and') for (const part of sup.of) include(sub, part);
    else inclusions.push([sub, sup]);
  };
  for (const axiom of axioms) {
    if (axiom.type === 'subClass') include(axiom.sub, axiom.sup);
    else if (axiom.type === 'disjointUnion') include(axiom.union, { type: 'or', of: axiom.classes });
    else if (axiom.type === 'equivalentClasses') {
      const sups = axiom.classes.filter((expression) => named || typeof expression !== 'string');
      for (const sub of axiom.classes) for (const sup of sups) include(sub, sup);
    }
  }
  return inclusions;
}

/** The classes that lie within a list of individuals, by their own definition or through others. */
function enumerationsIn(axioms: Axiom[], stated: Inclusion[]): Map<Iri, Allowed> {
  const found = new Map<Iri, Allowed>();
  if (!stated.some(([, sup]) => individualsIn(sup, found))) return found;
  const inclusions = inclusionsIn(axioms, true);
  for (let round = 0, changed = true; changed && round < DEEPEST_DEFINITION; round++) {
    changed = false;
    for (const [sub, sup] of inclusions) {
      const [before, values] = [found.get(sub), individualsIn(sup, found)];
      // Two names may be one individual, so lists are not intersected: the shortest stands.
      if (!values || (before && sizeOf(before) <= sizeOf(values))) continue;
      found.set(sub, values);
      changed = true;
    }
  }
  return found;
}

/** The role for which an expression promises a value. `allowed` is absent where that may be any. */
function restrictionIn(
  expression: ClassExpression,
  definitions: Definitions,
): { role: Iri; object: boolean; allowed?: Allowed } | undefined {
  if (typeof expression === 'string') return undefined;
  if (expression.type === 'or') {
    // ∃r.{a} ⊔ ∃r.{b} is ∃r.{a, b}.
    const parts = expression.of.map((part) => restrictionIn(part, definitions));
    const [first] = parts;
    if (!first || parts.some((part) => part?.role !== first.role)) return undefined;
    return { ...first, allowed: unionOf(parts.map((part) => part?.allowed)) };
  }
  if (!('role' in expression) || typeof expression.role !== 'string') return undefined;
  const { type, role } = expression;
  const atLeastOne = 'count' in expression && expression.count > 0 && type !== 'max' && type !== 'dataMax';
  if (type !== 'some' && type !== 'dataSome' && !atLeastOne) return undefined;
  return { role, object: 'filler' in expression, allowed: valuesIn(expression, definitions) };
}

function valuesIn(restriction: Exclude<ClassExpression, Iri>, definitions: Definitions): Allowed | undefined {
  if ('filler' in restriction) return individualsIn(restriction.filler, definitions.enumerations);
  return 'range' in restriction ? literalsIn(restriction.range, definitions.datatypes, 0) : undefined;
}

function individualsIn(filler: ClassExpression, enumerations: Map<Iri, Allowed>): Allowed | undefined {
  if (typeof filler === 'string') return enumerations.get(filler);
  if (filler.type === 'oneOf') return filler.individuals.length > 0 ? { values: filler.individuals } : undefined;
  if (filler.type !== 'or' && filler.type !== 'and') return undefined;
  const parts = filler.of.map((part) => individualsIn(part, enumerations));
  return filler.type === 'or' ? unionOf(parts) : allOf(parts);
}

/** What several bounds on one value leave. Where that is nothing, as names may be aliases, the first stands. */
function allOf(parts: (Allowed | undefined)[]): Allowed | undefined {
  const known = parts.filter((part) => part !== undefined);
  if (known.length < 2) return known[0];
  const shared = known.reduce(intersect);
  return sizeOf(shared) > 0 ? shared : known[0];
}

function literalsIn(range: DataRange, datatypes: Map<Iri, DataRange>, depth: number): Allowed | undefined {
  if (depth > DEEPEST_DEFINITION) return undefined;
  const inner = (part: DataRange) => literalsIn(part, datatypes, depth + 1);
  if (typeof range === 'string') {
    const defined = datatypes.get(range);
    if (defined) return inner(defined);
    const [min, max] = INTEGER_BOUNDS.get(range) ?? [-Infinity, Infinity];
    const integer = INTEGER_BOUNDS.has(range);
    return integer || FRACTIONAL.has(range) ? { min, max, integer } : undefined;
  }
  if (range.type === 'values') return range.values.length > 0 ? { values: range.values.map(literalValue) } : undefined;
  if (range.type === 'or') return unionOf(range.of.map(inner));
  if (range.type === 'and') {
    const parts = range.of.flatMap((part) => inner(part) ?? []);
    return parts.length > 0 ? parts.reduce(intersect) : undefined;
  }
  if (range.type !== 'restricted') return undefined;
  const base = inner(range.datatype);
  return (
    base && range.facets.map(({ facet, value }) => facetBounds(facet, Number(value.value))).reduce(intersect, base)
  );
}

function facetBounds(facet: Iri, bound: number): Allowed {
  // The step to a neighbouring number makes an exclusive bound inclusive.
  const step = facet.endsWith('Exclusive') ? Math.max(Math.abs(bound), 1) * 2 * Number.EPSILON : 0;
  const known = Number.isFinite(bound) && /clusive$/.test(facet);
  return {
    min: known && facet.startsWith(`${XSD}min`) ? bound + step : -Infinity,
    max: known && facet.startsWith(`${XSD}max`) ? bound - step : Infinity,
    integer: false,
  };
}

function unionOf(parts: (Allowed | undefined)[]): Allowed | undefined {
  const lists = parts.map((part) => part && listOf(part));
  return lists.every((list) => list !== undefined) ? { values: [...new Set(lists.flat())] } : undefined;
}

export function intersect(a: Allowed, b: Allowed): Allowed {
  if ('values' in a) return { values: a.values.filter(allows(b)) };
  if ('values' in b) return { values: b.values.filter(allows(a)) };
  return { min: Math.max(a.min, b.min), max: Math.min(a.max, b.max), integer: a.integer || b.integer };
}

function allows(allowed: Allowed): (value: Value) => boolean {
  if ('values' in allowed) {
    const values = new Set(allowed.values);
    return (value) => values.has(value);
  }
  const { min, max, integer } = allowed;
  return (value) => typeof value === 'number' && value >= min && value <= max && (!integer || Number.isInteger(value));
}

/** A longer integer range, such as a salary's, does not blow concepts up. */
export const LONGEST_RANGE = 10_000;

/** How many values there are; infinite for an open or a fractional range. */
export function sizeOf(allowed: Allowed): number {
  if ('values' in allowed) return allowed.values.length;
  return allowed.integer ? Math.max(0, Math.floor(allowed.max) - Math.ceil(allowed.min) + 1) : Infinity;
}

export function listOf(allowed: Allowed): Value[] | undefined {
  if ('values' in allowed) return allowed.values;
  const length = sizeOf(allowed);
  return length > LONGEST_RANGE ? undefined : Array.from({ length }, (_, index) => Math.ceil(allowed.min) + index);
}
