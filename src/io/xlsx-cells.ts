/** The text of one xlsx cell. */

export interface CellStyles {
  /** The workbook's shared strings. */
  strings: string[];
  /** By style: a format code, or the number of a built-in format. */
  formats: (string | number)[];
  epoch1904: boolean;
}

const DAY_MS = 86_400_000;
/** The numbers of the built-in formats for dates and times, East Asian ones included. */
const DATE_FORMATS = [
  [14, 22],
  [27, 36],
  [45, 47],
  [50, 58],
];

/** 0 for "A7", 26 for "AA7". */
export function columnIndex(reference: string): number {
  let index = 0;
  for (const letter of /^[A-Z]*/.exec(reference)?.[0] ?? '') index = index * 26 + letter.charCodeAt(0) - 64;
  return index - 1;
}

/** `type` and `style` are the cell's attributes `t` and `s`. */
export function cellText(value: string, type: string | undefined, style: number, styles: CellStyles): string {
  if (type === 'b') return value === '1' || value === 'true' ? 'true' : 'false';
  if (type === undefined || type === 'n') return numberText(value, styles.formats[style] ?? 0, styles.epoch1904);
  const text = type === 's' ? styles.strings[Number(value)] : value;
  if (text === undefined) throw new Error(`there is no shared string ${value}`);
  return text
    .replace(/_x([0-9A-F]{4})_/g, (_, code) => String.fromCharCode(Number.parseInt(code, 16)))
    .replace(/\r\n?/g, '\n');
}

function numberText(value: string, format: string | number, epoch1904: boolean): string {
  const number = Number(value);
  if (!Number.isFinite(number)) return value;
  // A "2.5" that the spreadsheet took for 2 May must show as a date, and not pass as 45779.
  if (isDateFormat(format)) return dateText(number, epoch1904) ?? value;
  if (/^\d+$/.test(value)) {
    return typeof format === 'string' && /^0+$/.test(format) ? value.padStart(format.length, '0') : value;
  }
  // A spreadsheet shows 15 digits; those after them are binary noise (0.30000000000000004).
  return String(Number(number.toPrecision(15)));
}

function isDateFormat(format: string | number): boolean {
  if (typeof format === 'number') return DATE_FORMATS.some(([first, last]) => format >= first && format <= last);
  return /[dmyhs]/i.test(format.replace(/"[^"]*"|\[[^\]]*\]|[\\_*].|General|Standard/gi, ''));
}

function dateText(days: number, epoch1904: boolean): string | undefined {
  const epoch = epoch1904 ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, 30);
  const date = new Date(Math.round((epoch + days * DAY_MS) / 1000) * 1000);
  return Number.isNaN(date.getTime()) ? undefined : date.toISOString().replace(/(T00:00:00)?\.000Z$/, '');
}
