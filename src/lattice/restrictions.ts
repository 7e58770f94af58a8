/** Finds what an ontology says about the values of roles: `C ⊑ ∃role.V`, where V is a list or a range. */
import type { Axiom, ClassExpression, DataRange, Literal } from '../model/axioms.js';
import type { Value } from '../model/profile.js';
import { type Iri, OWL, XSD } from '../model/vocabulary.js';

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

export function literalValue({ value, datatype }: Literal): Value {
  const numeric = INTEGER_BOUNDS.has(datatype) || FRACTIONAL.has(datatype);
  return numeric && Number.isFinite(Number(value)) ? Number(value) : value;
}

export function findRestrictions(axioms: Axiom[]): Restriction[] {
  const inclusions: [Iri, ClassExpression][] = [];
  const enumerations = new Map<Iri, Iri[]>();
  const datatypes = new Map<Iri, DataRange>();
  const include = (sub: ClassExpression, sup: ClassExpression): void => {
    if (typeof sub !== 'string' || typeof sup === 'string') return;
    if (sup.type === 'and') for (const part of sup.of) include(sub, part);
    else if (sup.type === 'oneOf') enumerations.set(sub, sup.individuals);
    else inclusions.push([sub, sup]);
  };
  for (const axiom of axioms) {
    if (axiom.type === 'subClass') include(axiom.sub, axiom.sup);
    else if (axiom.type === 'datatypeDefinition') datatypes.set(axiom.datatype, axiom.range);
    else if (axiom.type === 'equivalentClasses') {
      const defined = axiom.classes.filter((expression) => typeof expression !== 'string');
      for (const sub of axiom.classes) for (const sup of defined) include(sub, sup);
    }
  }
  const found: Restriction[] = [];
  const visit = (owner: Iri, expression: ClassExpression): void => {
    const restriction = restrictionIn(expression, enumerations, datatypes);
    if (restriction) found.push({ class: owner, ...restriction });
  };
  for (const [sub, sup] of inclusions) visit(sub, sup);
  return found;
}

function restrictionIn(
  expression: ClassExpression,
  enumerations: Map<Iri, Iri[]>,
  datatypes: Map<Iri, DataRange>,
): Omit<Restriction, 'class'> | undefined {
  if (typeof expression === 'string') return undefined;
  if (expression.type === 'or') {
    // ∃r.{a} ⊔ ∃r.{b} is ∃r.{a, b}.
    const parts = expression.of.map((part) => restrictionIn(part, enumerations, datatypes));
    const [first] = parts;
    const allowed = unionOf(parts.map((part) => (part?.role === first?.role ? part?.allowed : undefined)));
    return first && allowed && { ...first, allowed };
  }
  if (!('role' in expression) || typeof expression.role !== 'string') return undefined;
  const { type, role } = expression;
  const atLeastOne = 'count' in expression && expression.count > 0 && type !== 'max' && type !== 'dataMax';
  if (type !== 'some' && type !== 'dataSome' && !atLeastOne) return undefined;
  const object = 'filler' in expression;
  const allowed = object
    ? individualsIn(expression.filler, enumerations)
    : 'range' in expression && literalsIn(expression.range, datatypes, 0);
  return allowed ? { role, object, allowed } : undefined;
}

function individualsIn(filler: ClassExpression, enumerations: Map<Iri, Iri[]>): Allowed | undefined {
  if (typeof filler !== 'string' && filler.type === 'or') {
    return unionOf(filler.of.map((part) => individualsIn(part, enumerations)));
  }
  const values = typeof filler === 'string' ? enumerations.get(filler) : filler.type === 'oneOf' && filler.individuals;
  return values && values.length > 0 ? { values } : undefined;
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
