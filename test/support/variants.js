import { gzipSync } from 'node:zlib';
import { xlsx } from './archives.js';

export function delimited(rows, delimiter = ',', end = '\n') {
  const cell = (text) => (text.includes(delimiter) || /["\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
  return rows.map((row) => row.map(cell).join(delimiter) + end).join('');
}

const cells = (rows, change) => rows.map((row) => row.map(change));
const header = ([first, ...rest], change) => [first.map(change), ...rest];
const isNumber = (text) => /^(0|[1-9]\d*)(\.\d*[1-9])?$/.test(text);
const utf16 = (text) => Buffer.from(text, 'utf16le');

/** The ways in which people save a table, as functions from its rows (all Latin-1 text) to a file's content. */
export const VARIANTS = {
  semicolons: (rows) => delimited(rows, ';'),
  tabs: (rows) => delimited(rows, '\t'),
  bars: (rows) => delimited(rows, '|'),
  'a sep= line': (rows) => `sep=;\r\n${delimited(rows, ';', '\r\n')}`,
  'a byte-order mark': (rows) => `\ufeff${delimited(rows)}`,
  'UTF-16LE': (rows) => utf16(`\ufeff${delimited(rows, '\t', '\r\n')}`),
  'UTF-16BE': (rows) => utf16(`\ufeff${delimited(rows)}`).swap16(),
  'UTF-16 without a mark': (rows) => utf16(delimited(rows)),
  'Windows-1252': (rows) => Buffer.from(delimited(rows, ';'), 'latin1'),
  CRLF: (rows) => delimited(rows).replaceAll('\n', '\r\n'),
  CR: (rows) => delimited(rows).replaceAll('\n', '\r'),
  'no last line end': (rows) => delimited(rows).slice(0, -1),
  'decimal commas': (rows) =>
    delimited(
      cells(rows, (text) => (isNumber(text) ? text.replace('.', ',') : text)),
      ';',
    ),
  'a title': (rows) => `Export of "March\nmade on 1 April, by the office\n\n${delimited(rows)}`,
  'empty rows': (rows) => delimited(rows.flatMap((row) => [row.map(() => ''), row, []])),
  'empty columns': (rows) => delimited(rows.map((row) => ['', ...row, '', ''])),
  'columns reversed': (rows) => delimited(rows.map((row) => row.toReversed())),
  'headers in capitals': (rows) => delimited(header(rows, (text) => text.toUpperCase())),
  'a repeated header': (rows) => delimited([...rows.slice(0, 2), rows[0], ...rows.slice(2)]),
  'stray spaces': (rows) => delimited(cells(rows, (text) => ` ${text}\u00a0`)),
  'padding with NULs': (rows) => delimited(cells(rows, (text) => text && `${text}\0`)),
  'no-break spaces': (rows) => delimited(rows).replaceAll(' ', '\u00a0'),
  'decomposed accents': (rows) => delimited(rows).normalize('NFD'),
  'all in quotes': (rows) =>
    rows.map((row) => row.map((text) => `"${text.replaceAll('"', '""')}"`).join(', ')).join('\n'),
  gzip: (rows) => gzipSync(delimited(rows)),
  xlsx: (rows) =>
    xlsx({
      Notes: [['Read me']],
      Data: [['Title'], [], ...cells(rows, (text) => (isNumber(text) ? Number(text) : text))],
    }),
};
