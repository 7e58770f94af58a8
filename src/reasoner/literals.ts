/** The value spaces of OWL's datatypes: what a literal means, and what a datatype holds. */
import type { Literal } from '../model/axioms.js';
import { type Iri, OWL, RDF, XSD } from '../model/vocabulary.js';

/** Numerator and positive denominator. */
export type Rational = readonly [bigint, bigint];

export interface Bound {
  at: Rational;
  open: boolean;
}

/**
 * One value, or all the values of a space up to a rank and between bounds. Spaces are disjoint. Within one, datatypes
 * are nested, and a value's rank is that of the smallest that holds it: integer 0, decimal 1, rational 2, real 3.
 */
export interface Piece {
  space: string;
  rank: number;
  low?: Bound;
  high?: Bound;
  /** Set for a single value, which it identifies within the space. */
  key?: string;
  /** A literal of an unknown datatype, or a malformed one. It may equal any other. */
  unknown?: true;
}

export const NUMBERS = 'number';

export function compare([a, b]: Rational, [c, d]: Rational): number {
  return Math.sign(Number(a * d - c * b));
}

const closed = (at: Rational): Bound => ({ at, open: false });
const point = (space: string, rank: number, key: string, at?: Rational): Piece =>
  at ? { space, rank, key, low: closed(at), high: closed(at) } : { space, rank, key };

export function numberAt([numerator, denominator]: Rational): Piece {
  let divisor = denominator;
  for (let rest = numerator < 0n ? -numerator : numerator; rest > 0n; ) [divisor, rest] = [rest, divisor % rest];
  const at = [numerator / divisor, denominator / divisor] as const;
  const isDecimal = 10n ** BigInt(at[1].toString(2).length) % at[1] === 0n;
  return point(NUMBERS, at[1] === 1n ? 0 : isDecimal ? 1 : 2, at.join('/'), at);
}

function decimal(text: string): Rational | undefined {
  const [, sign, whole, fraction = ''] = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?$/.exec(text) ?? [];
  return whole === undefined ? undefined : [BigInt(`${sign}0${whole}${fraction}`), 10n ** BigInt(fraction.length)];
}

function floating(space: string, text: string): Piece | undefined {
  if (text === 'NaN') return point(space, 1, text);
  if (!/^[+-]?(INF|(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?)$/.test(text)) return undefined;
  const parsed = Number(text.replace('INF', 'Infinity'));
  const value = space === `${XSD}float` ? Math.fround(parsed) : parsed;
  // Floating-point numbers are ordered as their bit patterns are.
  const bits = new BigInt64Array(Float64Array.of(Math.abs(value)).buffer)[0];
  return point(space, 0, Object.is(value, -0) ? '-0' : String(value), [value < 0 ? -bits : bits, 1n]);
}

/** Times with and without a zone cannot be compared, so they lie in different spaces. */
function moment(type: 'date' | 'dateTime', text: string): Piece | undefined {
  const [, day, time, fraction = '', zone = ''] =
    /^(\d{4}-\d\d-\d\d)(?:(T\d\d:\d\d:\d\d)(\.\d+)?)?(Z|[+-]\d\d:\d\d)?$/.exec(text) ?? [];
  const instant = Date.parse(`${day}${time ?? 'T00:00:00'}${zone || 'Z'}`);
  if (Number.isNaN(instant) || (time === undefined) !== (type === 'date')) return undefined;
  const [part, scale] = decimal(`0${fraction}`) as Rational;
  const at = [BigInt(instant / 1000) * scale + part, scale] as const;
  const offset = /^(Z|.00:00)$/.test(zone) ? 'Z' : zone;
  return point(zone ? `zoned ${type}` : type, 0, `${numberAt(at).key} ${offset}`, at);
}

const NAME_START = String.raw`A-Z_a-z\u00C0-\u00D6\u00D8-\u00F6\u00F8-\u02FF\u0370-\u037D\u037F-\u1FFF\u200C-\u200D\u2070-\u218F\u2C00-\u2FEF\u3001-\uD7FF\uF900-\uFDCF\uFDF0-\uFFFD\u{10000}-\u{EFFFF}`;
const NAME_REST = String.raw`\u0300-\u036F${NAME_START}\-.0-9\u00B7\u203F-\u2040`;

/** The string types, by rank. Texts with a language come after them all. */
const TEXT_TYPES: [string, RegExp][] = [
  ['language', /^[a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*$/],
  ['NCName', new RegExp(`^[${NAME_START}][${NAME_REST}]*$`, 'u')],
  ['Name', new RegExp(`^[${NAME_START}:][${NAME_REST}:]*$`, 'u')],
  ['NMTOKEN', new RegExp(`^[${NAME_REST}:]+$`, 'u')],
  ['token', /^(?! |.* $|.* {2})[^\t\n\r]*$/s],
  ['normalizedString', /^[^\t\n\r]*$/],
  ['string', /^/],
];

function text(value: string, language = ''): Piece {
  const rank = language ? TEXT_TYPES.length : TEXT_TYPES.findIndex(([, form]) => form.test(value));
  return point('text', rank, `${value}@${language.toLowerCase()}`);
}

function integers(low?: bigint, high?: bigint): Piece[] {
  const bound = (at?: bigint) => (at === undefined ? undefined : closed([at, 1n]));
  return [{ space: NUMBERS, rank: 0, low: bound(low), high: bound(high) }];
}

const whole = (space: string, rank = 0): Piece[] => [{ space, rank }];
const SIZES = { Byte: 8n, Short: 16n, Int: 32n, Long: 64n };

export const DATATYPES = new Map<Iri, Piece[]>([
  [`${OWL}real`, whole(NUMBERS, 3)],
  [`${OWL}rational`, whole(NUMBERS, 2)],
  [`${XSD}decimal`, whole(NUMBERS, 1)],
  [`${XSD}integer`, integers()],
  [`${XSD}nonNegativeInteger`, integers(0n)],
  [`${XSD}positiveInteger`, integers(1n)],
  [`${XSD}nonPositiveInteger`, integers(undefined, 0n)],
  [`${XSD}negativeInteger`, integers(undefined, -1n)],
  ...Object.entries(SIZES).flatMap(([name, bits]): [Iri, Piece[]][] => [
    [XSD + name.toLowerCase(), integers(-(2n ** (bits - 1n)), 2n ** (bits - 1n) - 1n)],
    [`${XSD}unsigned${name}`, integers(0n, 2n ** bits - 1n)],
  ]),
  ...TEXT_TYPES.map(([name], rank): [Iri, Piece[]] => [XSD + name, whole('text', rank)]),
  [`${RDF}PlainLiteral`, whole('text', TEXT_TYPES.length)],
  [`${XSD}boolean`, [point('boolean', 0, 'false'), point('boolean', 0, 'true')]],
  [`${XSD}dateTime`, [...whole('dateTime'), ...whole('zoned dateTime')]],
  [`${XSD}dateTimeStamp`, whole('zoned dateTime')],
  [`${XSD}date`, [...whole('date'), ...whole('zoned date')]],
  ...[`${XSD}float`, `${XSD}double`].map((iri): [Iri, Piece[]] => [iri, whole(iri, 1)]),
  ...[`${XSD}anyURI`, `${XSD}hexBinary`, `${XSD}base64Binary`, `${RDF}XMLLiteral`].map((iri): [Iri, Piece[]] => [
    iri,
    whole(iri),
  ]),
]);

/** The value that a literal spells, before it is held against the bounds of its own datatype. */
export function parseLiteral({ value, datatype, language }: Literal): Piece | undefined {
  if (language) return text(value, language);
  const space = DATATYPES.get(datatype)?.[0].space;
  const trimmed = value.trim();
  switch (space) {
    case 'text': {
      const cut = datatype === `${RDF}PlainLiteral` ? value.lastIndexOf('@') : -1;
      return cut < 0 ? text(value) : text(value.slice(0, cut), value.slice(cut + 1));
    }
    case NUMBERS: {
      const [, above, below] = /^([+-]?\d+)\/(0*[1-9]\d*)$/.exec(trimmed) ?? [];
      const at = above && datatype.startsWith(OWL) ? ([BigInt(above), BigInt(below)] as const) : decimal(trimmed);
      return at && numberAt(at);
    }
    case 'boolean':
      return /^(true|false|1|0)$/.test(trimmed) ? point(space, 0, String(/^[t1]/.test(trimmed))) : undefined;
    case `${XSD}float`:
    case `${XSD}double`:
      return floating(space, trimmed);
    case 'date':
      return moment('date', trimmed);
    case 'dateTime':
    case 'zoned dateTime':
      return moment('dateTime', trimmed);
    case `${XSD}anyURI`:
      return point(space, 0, trimmed);
    case `${XSD}hexBinary`:
      return point(space, 0, trimmed.toLowerCase());
    case `${XSD}base64Binary`:
      return point(space, 0, value.replace(/\s/g, ''));
    case `${RDF}XMLLiteral`:
      return point(space, 0, value);
    default:
      return undefined;
  }
}
