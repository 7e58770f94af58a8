/** Numbers as people type them. */
import { LatticematchError } from '../model/errors.js';
import { narrowed } from './text.js';

/** What is known of a text's decimal mark. It matters only for the likes of "1,234" and "1.234". */
export type DecimalMark = 'point' | 'comma' | 'unknown';

const PLAIN = /^[+-]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:e[+-]?\d+)?$/i;
const THOUSANDS_OR_FRACTION = /^[+-]?[1-9]\d{0,2}([.,])\d{3}$/;
const GROUPED = /^([+-]?[1-9]\d{0,2}([ '’.,])\d{3}(?:\2\d{3})*)(?:([.,])(\d+))?$/;
const LONGEST_NUMBER = 400;

/** "Years" in ESCO's larger languages. No other unit is dropped: "6 months" must never become 6. */
const YEARS = 'y|yrs?|years?|j|jahre?n?|ans?|années?|años?|anos?|ann[oi]|jaar|jaren|år|lat|lata|rok|roky|let|ani';
const QUANTITY = new RegExp(
  `^(?:>=|≥|at least|min\\.?)? ?([^a-z+]+?) ?\\+? ?(?:(?:${YEARS})\\.?)? ?(?:\\+|or more)?$`,
  'i',
);

/** Reads "2.5", "2,5", "1 234,5" or "1e-3". Undefined if it is no number; throws if it could be two. */
export function parseNumber(text: string, mark: DecimalMark = 'point'): number | undefined {
  if (text.length > LONGEST_NUMBER) return undefined;
  const plain = narrowed(text).trim().replace(/\s/g, ' ').replace('−', '-');
  const doubtful = THOUSANDS_OR_FRACTION.exec(plain);
  if (doubtful && mark !== (doubtful[1] === '.' ? 'point' : 'comma')) throw ambiguous(plain);
  const value = PLAIN.test(plain) ? Number(plain.replace(',', '.')) : ungroup(plain);
  return Number.isFinite(value) ? value : undefined;
}

/** Like `parseNumber`, and also "5 years", "5+" and "at least 5". */
export function parseQuantity(text: string, mark: DecimalMark = 'point'): number | undefined {
  const number = parseNumber(text, mark);
  if (number !== undefined || text.length > LONGEST_NUMBER) return number;
  const amount = QUANTITY.exec(narrowed(text).trim().replace(/\s+/g, ' '))?.[1];
  return amount === undefined ? undefined : parseNumber(amount, mark);
}

/** Whether it takes the decimal mark to tell what number the text is: "1,234". */
export function isDoubtful(text: string): boolean {
  return THOUSANDS_OR_FRACTION.test(text);
}

/** The decimal mark that a text proves: "2,5" and "0,125" do, "1,234" does not. */
export function provenMark(text: string): DecimalMark {
  if (!PLAIN.test(text) || THOUSANDS_OR_FRACTION.test(text)) return 'unknown';
  return text.includes(',') ? 'comma' : text.includes('.') ? 'point' : 'unknown';
}

function ungroup(text: string): number {
  const match = GROUPED.exec(text);
  if (!match || match[2] === match[3]) return Number.NaN;
  return Number(`${match[1].replaceAll(match[2], '')}.${match[4] ?? 0}`);
}

function ambiguous(text: string): LatticematchError {
  const [whole, rest] = text.split(/[.,]/);
  return new LatticematchError('ambiguous-number', `"${text}" could be ${whole}${rest} or a number near ${whole}.`, {
    remedy: `Write ${whole}${rest} without a separator, or the fraction with a fourth decimal: ${text}0.`,
  });
}
