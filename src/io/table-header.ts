/** Finds a table's header row, and with it the delimiter. */
import { LatticematchError } from '../model/errors.js';
import { type Row, scanRow } from './csv.js';
import { LIMITS } from './limits.js';
import { tidy } from './text.js';

/** Column names, or lists of alternatives, that the header must all have. */
export type RequiredColumns = (string | string[])[];

export interface TextHeader {
  /** Where the header starts in the text. */
  offset: number;
  line: number;
  delimiter: string;
}

const DELIMITERS = [',', ';', '\t', '|'];

/** A column's name without case, spacing or joining marks: "Concept URI" and "concept_uri" are one. */
export function columnKey(name: string): string {
  return tidy(name)
    .toLowerCase()
    .replace(/[\s\0_-]+/g, '');
}

/** The columns of `required` that the cells lack. */
export function missingColumns(cells: string[], required: RequiredColumns): RequiredColumns {
  const keys = new Set(cells.map(columnKey));
  return required.filter((names) => ![names].flat().some((name) => keys.has(columnKey(name))));
}

export function isHeader(cells: string[], required: RequiredColumns): boolean {
  return filled(cells) > 0 && missingColumns(cells, required).length === 0;
}

/** Looks through the start of a text. Each line is tried alone, so that a stray quote in a title does no harm. */
export function findTextHeader(text: string, required: RequiredColumns, file: string): TextHeader {
  const declared = /^"?sep=(.)"?[,;\t ]*\n/i.exec(text);
  const delimiters = declared ? [declared[1]] : DELIMITERS;
  const above: (Row & { delimiter: string })[] = [];
  let offset = declared?.[0].length ?? 0;
  for (let line = declared ? 2 : 1; offset < text.length && line <= LIMITS.linesAboveHeader + 1; line++) {
    const readings = delimiters.map((delimiter) => ({ line, delimiter, cells: tryRow(text, offset, delimiter) }));
    const [header] = readings
      .filter(({ cells }) => isHeader(cells, required))
      .sort((a, b) => b.cells.length - a.cells.length);
    if (header) {
      const { delimiter } = header;
      const rowsAbove = above.filter((row) => row.delimiter === delimiter);
      checkNoDataAbove(rowsAbove, header, file);
      return { offset, line, delimiter };
    }
    above.push(...readings);
    offset = text.indexOf('\n', offset) + 1 || text.length;
  }
  throw noHeader(above, required, file);
}

/**
 * Knows the header, and its copies where files were joined. A copy with other columns is refused, since the rows
 * below it would be read under the wrong names.
 */
export function headerTest(columns: string[], required: RequiredColumns, file: string): (row: Row) => boolean {
  const keys = columns.map(columnKey);
  const names = new Set([...columns, ...required.flat()].map((name) => name.toLowerCase()));
  return ({ cells, line }) => {
    if (!names.has(cells[0].toLowerCase()) || !isHeader(cells, required)) return false;
    if (cells.every((cell, at) => cell === '' || columnKey(cell) === keys[at])) return true;
    throw new LatticematchError('second-header', 'This row is a second header, with other columns than the first.', {
      remedy: 'Pass each table as a file of its own, or give both the same columns in the same order.',
      file,
      line,
    });
  };
}

/** A sheet that was sorted together with its header has rows above it, which must not pass for a title. */
export function checkNoDataAbove(above: Row[], header: Row, file: string): void {
  const width = filled(header.cells);
  const likeData = (line: number) => {
    const cells = above.find((row) => row.line === line)?.cells ?? [];
    return cells.length === header.cells.length && filled(cells) >= Math.min(width, 3);
  };
  if (width < 2 || !likeData(header.line - 1) || !likeData(header.line - 2)) return;
  throw new LatticematchError('rows-above-header', 'The rows just above this header look like data.', {
    remedy: 'Move the header above all data. If those rows are a title, put an empty row after them.',
    file,
    line: header.line,
  });
}

/** Says what the likeliest row lacks. */
export function noHeader(rows: Row[], required: RequiredColumns, file: string): LatticematchError {
  const describe = (columns: RequiredColumns) =>
    columns.map((names) => `"${[names].flat().slice(0, 2).join('" or "')}"`).join(', ');
  const remedy = `Start the table with a header row that has the columns ${describe(required)}.`;
  const [best] = rows
    .filter(({ cells }) => filled(cells) > 0)
    .map((row) => ({ ...row, missing: missingColumns(row.cells, required) }))
    .sort((a, b) => a.missing.length - b.missing.length || Math.min(b.cells.length, 2) - Math.min(a.cells.length, 2));
  if (!best) return new LatticematchError('empty-file', 'It is empty.', { remedy, file });
  const found = JSON.stringify(best.cells.slice(0, 20).map(tidy).join(', ').slice(0, 200));
  const reason = /^"<(!doctype|html)/i.test(found)
    ? 'It is a web page, not a table.'
    : `No header row has the column ${describe(best.missing)}. The nearest is ${found}.`;
  return new LatticematchError('missing-column', reason, { remedy, file, line: best.line });
}

function tryRow(text: string, offset: number, delimiter: string): string[] {
  try {
    return scanRow(text, offset, delimiter, {})?.cells ?? [];
  } catch {
    return [];
  }
}

function filled(cells: string[]): number {
  return cells.filter((cell) => cell.trim() !== '').length;
}
