/**
 * Data ranges as sets of values, in exact arithmetic. Where a range cannot be worked out (a pattern, an unknown
 * datatype), `valuesOf` gives too much and `includes` says no, so that what follows from them stays sound.
 */
import type { DataRange, Literal } from '../model/axioms.js';
import { type Iri, RDF, RDFS, XSD } from '../model/vocabulary.js';
import { type Bound, compare, DATATYPES, NUMBERS, numberAt, type Piece, parseLiteral } from './literals.js';

export const ANY_LITERAL = `${RDFS}Literal`;

/** A union of pieces, or every value. */
export type ValueSet = Piece[] | 'any';

type Restricted = Extract<DataRange, { type: 'restricted' }>;
type Facet = Restricted['facets'][number];

/** Up to this many integers are tried one by one against an enumeration or a union. */
const LISTABLE = 4096;

/** Of two lower (side 1) or upper (side -1) bounds, the one that admits less. */
function tighter(side: number, a?: Bound, b?: Bound): Bound | undefined {
  if (!a || !b) return a ?? b;
  const order = side * compare(a.at, b.at);
  return order > 0 || (order === 0 && (a.open || !b.open)) ? a : b;
}

function covers(outer: Piece, inner: Piece): boolean {
  if (outer.space !== inner.space) return false;
  if (outer.key !== undefined) return outer.key === inner.key;
  return (
    inner.rank <= outer.rank &&
    tighter(1, inner.low, outer.low) === inner.low &&
    tighter(-1, inner.high, outer.high) === inner.high
  );
}

/** The nearest integer that a lower (side 1) or upper (side -1) bound admits. */
function wholeBound(side: bigint, bound?: Bound): Bound | undefined {
  if (!bound) return undefined;
  const [numerator, denominator] = bound.at;
  const truncated = numerator / denominator;
  const slack = side * (truncated * denominator - numerator);
  return { at: [slack < 0n || (slack === 0n && bound.open) ? truncated + side : truncated, 1n], open: false };
}

function overlap(a: Piece, b: Piece): Piece[] {
  if (a.unknown || b.unknown) return [a.unknown ? a : b];
  if (a.key !== undefined) return covers(b, a) ? [a] : [];
  if (b.key !== undefined) return covers(a, b) ? [b] : [];
  if (a.space !== b.space) return [];
  const { space } = a;
  const rank = Math.min(a.rank, b.rank);
  let [low, high] = [tighter(1, a.low, b.low), tighter(-1, a.high, b.high)];
  if (space === NUMBERS && rank === 0) [low, high] = [wholeBound(1n, low), wholeBound(-1n, high)];
  const piece = { space, rank, low, high };
  if (!low || !high || compare(low.at, high.at) < 0) return [piece];
  if (compare(low.at, high.at) > 0 || low.open || high.open) return [];
  return space === NUMBERS ? overlap(numberAt(low.at), piece) : [piece];
}

export function intersect(a: ValueSet, b: ValueSet): ValueSet {
  if (a === 'any' || b === 'any') return a === 'any' ? b : a;
  return [...new Set(a.flatMap((one) => b.flatMap((other) => overlap(one, other))))];
}

export const isEmpty = (set: ValueSet): boolean => set !== 'any' && set.length === 0;

const parsed = new WeakMap<Literal, Piece>();

export function meaningOf(literal: Literal): Piece {
  let value = parsed.get(literal);
  if (!value) {
    const spelled = parseLiteral(literal);
    const fits = spelled && (literal.language || DATATYPES.get(literal.datatype)?.some((all) => covers(all, spelled)));
    value = fits ? spelled : { space: `?${literal.datatype}`, rank: 0, key: literal.value, unknown: true };
    parsed.set(literal, value);
  }
  return value;
}

/** Equal for two literals exactly when they are known to mean the same. */
export const identityOf = ({ space, key }: Piece): string => `${space} ${key}`;

/** The values that an order facet admits, in the space of its bound. */
function halfLine(datatype: Iri, { facet, value }: Facet): Piece | undefined {
  const [, side, kind] = /#(min|max)(In|Ex)clusive$/.exec(facet) ?? [];
  // A bound is often written in another type than the one it restricts: 5 for a double, "5" for an integer.
  const bound = side ? (parseLiteral({ value: value.value, datatype }) ?? meaningOf(value)) : undefined;
  if (!bound?.low) return undefined;
  const rank = bound.space === NUMBERS ? 3 : 0;
  return { space: bound.space, rank, [side === 'min' ? 'low' : 'high']: { at: bound.low.at, open: kind === 'Ex' } };
}

/** Whether one text surely meets a facet on its length, language or form. */
function meetsTextFacet({ space, key }: Piece, { facet, value }: Facet): boolean {
  if (key === undefined || (space !== 'text' && space !== `${XSD}anyURI`)) return false;
  const cut = space === 'text' ? key.lastIndexOf('@') : key.length;
  const [text, language] = [key.slice(0, cut), key.slice(cut + 1)];
  const spare = [...text].length - Number(value.value);
  switch (facet) {
    case `${XSD}length`:
      return spare === 0;
    case `${XSD}minLength`:
      return spare >= 0;
    case `${XSD}maxLength`:
      return spare <= 0;
    case `${RDF}langRange`:
      return language !== '' && (value.value === '*' || `${language}-`.startsWith(`${value.value.toLowerCase()}-`));
    case `${XSD}pattern`:
      return matches(value.value, text);
    default:
      return false;
  }
}

/** XML Schema's patterns are JavaScript's, but for anchors, class subtraction and what \d, \s and \w mean beyond ASCII. */
function matches(pattern: string, text: string): boolean {
  if (/-\[|(?<![[\\])\^|(?<!\\)\$/.test(pattern)) return false;
  if (/\\[dsw]/i.test(pattern) && /[^ -~]/.test(text)) return false;
  if (/\\w/i.test(pattern) && /[_$+<=>^`|~]/.test(text)) return false;
  try {
    return new RegExp(`^(?:${pattern})$`, 'u').test(text);
  } catch {
    return false;
  }
}

function listed(piece: Piece): Piece[] | undefined {
  const { space, rank, key, low, high } = piece;
  if (key !== undefined || space !== NUMBERS || rank > 0 || !low || !high) return undefined;
  const length = Number(high.at[0] - low.at[0]) + 1;
  return length > LISTABLE ? undefined : Array.from({ length }, (_, at) => numberAt([low.at[0] + BigInt(at), 1n]));
}

/** At least the values of the range. Defined datatypes must have been unfolded. */
export function valuesOf(range: DataRange): ValueSet {
  if (typeof range === 'string') return DATATYPES.get(range) ?? 'any';
  switch (range.type) {
    case 'values':
      return range.values.map(meaningOf);
    case 'restricted':
      return range.facets.reduce((set: ValueSet, facet) => {
        const half = halfLine(range.datatype, facet);
        if (!half || set === 'any') return set;
        return set.flatMap((piece) => (piece.space === half.space ? overlap(piece, half) : piece));
      }, valuesOf(range.datatype));
    case 'and':
      return range.of.map(valuesOf).reduce(intersect, 'any');
    case 'or': {
      const sets = range.of.map(valuesOf);
      return sets.includes('any') ? 'any' : (sets as Piece[][]).flat();
    }
    case 'not':
      return range.of === ANY_LITERAL ? [] : 'any';
  }
}

function includesPiece(range: DataRange, piece: Piece): boolean {
  if (typeof range === 'string') {
    if (range === `${RDF}langString`) return piece.space === 'text' && /@[^@]+$/.test(piece.key ?? '');
    return (
      DATATYPES.get(range)?.some((all) => covers(all, piece)) ?? [ANY_LITERAL, piece.space.slice(1)].includes(range)
    );
  }
  const eachValue = () => listed(piece)?.every((value) => includesPiece(range, value)) ?? false;
  switch (range.type) {
    case 'values':
      return range.values.some((literal) => covers(meaningOf(literal), piece)) || eachValue();
    case 'restricted':
      return (
        includesPiece(range.datatype, piece) &&
        range.facets.every((facet) => {
          const half = halfLine(range.datatype, facet);
          return half ? covers(half, piece) : meetsTextFacet(piece, facet);
        })
      );
    case 'and':
      return range.of.every((part) => includesPiece(part, piece));
    case 'or':
      return range.of.some((part) => includesPiece(part, piece)) || eachValue();
    case 'not':
      return isEmpty(intersect(valuesOf(range.of), [piece]));
  }
}

/** Whether every value of the set is surely in the range. */
export function includes(range: DataRange, set: ValueSet): boolean {
  return set === 'any' ? range === ANY_LITERAL : set.every((piece) => includesPiece(range, piece));
}

export function isSubRange(sub: DataRange, sup: DataRange): boolean {
  if (sub === sup || includes(sup, valuesOf(sub))) return true;
  if (typeof sub === 'string' || typeof sup === 'string') return false;
  return sub.type === 'not' && sup.type === 'not' && isSubRange(sup.of, sub.of);
}

/** Membership in a closed structure, where what is not known to be in a range is outside it. */
export function contains(range: DataRange, literal: Literal): boolean {
  if (typeof range !== 'string') {
    if (range.type === 'not') return !contains(range.of, literal);
    if (range.type === 'and') return range.of.every((part) => contains(part, literal));
    if (range.type === 'or') return range.of.some((part) => contains(part, literal));
  }
  return includesPiece(range, meaningOf(literal));
}

/** Whether `valuesOf` and `includes` are exact for the range. */
export function isExact(range: DataRange): boolean {
  if (typeof range === 'string') return range === ANY_LITERAL || DATATYPES.has(range);
  switch (range.type) {
    case 'values':
      return range.values.length <= LISTABLE && range.values.every((literal) => !meaningOf(literal).unknown);
    case 'restricted':
      return (
        DATATYPES.get(range.datatype)?.[0].space === NUMBERS &&
        range.facets.every((facet) => halfLine(range.datatype, facet)?.space === NUMBERS)
      );
    case 'and':
      return range.of.every(isExact);
    default:
      return false;
  }
}

const EL_DATATYPE =
  /#(Literal|PlainLiteral|XMLLiteral|real|rational|decimal|integer|nonNegativeInteger|string|normalizedString|token|Name|NCName|NMTOKEN|hexBinary|base64Binary|anyURI|dateTime|dateTimeStamp)$/;

/** The ranges of OWL 2 EL. None of them lies in a union of others without lying in one. */
export function isConvex(range: DataRange): boolean {
  if (typeof range === 'string') return EL_DATATYPE.test(range);
  return range.type === 'values' ? range.values.length <= 1 : range.type === 'and' && range.of.every(isConvex);
}

/** Replaces each defined datatype by its definition. One that is defined through itself stays unknown. */
export function unfold(range: DataRange, definitions: Map<Iri, DataRange>, within: Iri[] = []): DataRange {
  if (definitions.size === 0) return range;
  if (typeof range === 'string') {
    const definition = within.includes(range) ? undefined : definitions.get(range);
    return definition ? unfold(definition, definitions, [...within, range]) : range;
  }
  if (range.type === 'values' || range.type === 'restricted') return range;
  if (range.type === 'not') return { type: 'not', of: unfold(range.of, definitions, within) };
  return { type: range.type, of: range.of.map((part) => unfold(part, definitions, within)) };
}
