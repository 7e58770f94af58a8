/** The one reader of tables: CSV, TSV and xlsx, as people save them. */
import { LatticematchError, type Place } from '../model/errors.js';
import { isZip } from './archives.js';
import { type Row, splitRows } from './csv.js';
import { checkRecordLength, LIMITS, limitExceeded } from './limits.js';
import { type DecimalMark, parseQuantity, provenMark } from './numbers.js';
import type { Source } from './sources.js';
import { firstBytes } from './streams.js';
import { columnKey, findTextHeader, headerTest, type RequiredColumns } from './table-header.js';
import { countLineFeeds, readText, tidy, withLineFeeds } from './text.js';

export type { Row };

export interface Table {
  file: string;
  /** As written, trimmed. */
  columns: string[];
  /** The index of a column in any case or spacing, or -1. Throws if two have that name. */
  column(name: string): number;
  /** Batches of the rows that are not empty, with one tidied cell for each column. It can be called again. */
  rows(): AsyncIterable<Row[]>;
  /** Undefined if the cell is empty or the column absent. Throws if it is not a number, or could be two. */
  number(row: Row, column: number): number | undefined;
  /** The decimal mark that the column's first rows show. */
  decimalMark(column: number): DecimalMark;
}

export interface TableOptions {
  /** The names, or lists of alternatives, by which the header row is found. */
  required: RequiredColumns;
  /** Passes on a row with more cells than there are columns, for a caller that sets it aside by `surplusCells`. */
  keepSurplus?: boolean;
}

/** A table's raw rows, from the header on. */
export interface Grid {
  delimiter?: string;
  read(): AsyncIterable<Row[]>;
}

const SAMPLE_ROWS = 1000;
const HEADER_SEARCH_LENGTH = 2 ** 20;

/** Finds the header. Nothing stays open until `rows` is called. */
export async function readTable(source: Source, options: TableOptions): Promise<Table> {
  const file = source.name;
  const grid = isZip(await firstBytes(4, source.open()))
    ? await (await import('./xlsx.js')).sheetGrid(source, options.required)
    : await textGrid(source, options.required);
  const [header, ...sample] = await firstRows(grid);
  const hasSlipped = slipTest(header, sample, grid.delimiter);
  const columns = columnsOf(header, file);
  const isHeader = headerTest(columns, options.required, file);
  const keys = columns.map(columnKey);
  const marks = new Map<number, DecimalMark>();

  const table: Table = {
    file,
    columns,
    column(name) {
      const index = keys.indexOf(columnKey(name));
      if (index === keys.lastIndexOf(columnKey(name))) return index;
      throw new LatticematchError('duplicate-column', `Two columns are called "${columns[index]}".`, {
        remedy: 'Remove or rename one of them.',
        file,
        line: header.line,
      });
    },
    async *rows() {
      for await (const batch of grid.read()) {
        const rows = batch.filter(
          (row) => tidyRow(row, hasSlipped(row) ? row.cells.length : columns.length) && !isHeader(row),
        );
        const overlong = options.keepSurplus ? undefined : rows.find((row) => row.cells.length > columns.length);
        if (overlong) throw surplusCells(table, overlong);
        if (rows.length > 0) yield rows;
      }
    },
    number: (row, column) => numberAt(table, row, column),
    decimalMark(column) {
      const mark = marks.get(column) ?? decimalMarkOf(sample, column, grid.delimiter);
      marks.set(column, mark);
      return mark;
    },
  };
  return table;
}

/** The error for a row with more cells than the header, whose cells may all have slipped. */
export function surplusCells(
  { file, columns }: Pick<Table, 'file' | 'columns'>,
  { line, cells }: Place & Pick<Row, 'cells'>,
): LatticematchError {
  return new LatticematchError('too-many-cells', `The row has ${cells.length} cells, the header ${columns.length}.`, {
    remedy: 'Put quotes around a cell that holds the delimiter, such as "2,5", or name the further column.',
    file,
    line,
  });
}

async function textGrid(source: Source, required: RequiredColumns): Promise<Grid> {
  const file = source.name;
  const text = () => withLineFeeds(readText(source, { windows1252: true }));
  let head = '';
  let lines = 0;
  for await (const chunk of text()) {
    head += chunk;
    lines += countLineFeeds(chunk);
    if (lines === 0) checkRecordLength(head.length, { file, line: 1 });
    else if (lines > LIMITS.linesAboveHeader + 1 || head.length > HEADER_SEARCH_LENGTH) break;
  }
  const { offset, line, delimiter } = findTextHeader(`${head}\n`, required, file);
  return { delimiter, read: () => splitRows(skipping(offset, text()), delimiter, { file, line }) };
}

async function* skipping(count: number, chunks: AsyncIterable<string>): AsyncGenerator<string> {
  let left = count;
  for await (const chunk of chunks) {
    if (left < chunk.length) yield chunk.slice(left);
    left = Math.max(0, left - chunk.length);
  }
}

async function firstRows(grid: Grid): Promise<Row[]> {
  let rows: Row[] = [];
  for await (const batch of grid.read()) {
    rows = rows.concat(batch);
    if (rows.length > SAMPLE_ROWS) break;
  }
  return rows.slice(0, SAMPLE_ROWS + 1);
}

function columnsOf(header: Row, file: string): string[] {
  tidyRow(header, 0);
  if (header.cells.length <= LIMITS.columns) return header.cells;
  const reason = `It has ${header.cells.length} columns; the limit is ${LIMITS.columns}.`;
  throw limitExceeded(reason, 'Check its line breaks, or use more rows and fewer columns.', {
    file,
    line: header.line,
  });
}

/** Tidies the cells in place and brings them to the width. False if all are empty. */
function tidyRow({ cells }: Row, width: number): boolean {
  let used = 0;
  for (let index = 0; index < cells.length; index++) {
    const cell = tidy(unpadded(cells[index]));
    // ="007" is how exports keep a spreadsheet from dropping zeros.
    cells[index] = cell.startsWith('="') && /^="[^"]*"$/.test(cell) ? cell.slice(2, -1) : cell;
    // Ctrl-Z ends a file for old Windows tools.
    if (cell !== '' && cell !== '\x1a') used = index + 1;
  }
  if (used === 0) return false;
  if (cells.length > width) cells.length = Math.max(used, width);
  while (cells.length < width) cells.push('');
  return true;
}

/** Fixed-width exports fill a field up with NULs. */
function unpadded(cell: string): string {
  let end = cell.length;
  while (end > 0 && cell.charCodeAt(end - 1) === 0) end--;
  return cell.slice(0, end);
}

/**
 * An empty cell beyond the header is mostly a stray comma. But where other rows have none, and this one reads as an
 * unquoted `2,5` or `Doe, Jane`, it is the last column's, and the cells before it have each moved on by one.
 */
function slipTest(header: Row, sample: Row[], delimiter?: string): (row: Row) => boolean {
  const width = header.cells.length;
  if (delimiter !== ',' || !sample.some(({ cells }) => cells.length === width && cells.some(Boolean)))
    return () => false;
  const isSpaced = (cell: string) => /^ \S/.test(cell);
  const tight = !header.cells.some(isSpaced);
  const continues = (before: string, cell: string) =>
    /^ *-?\d+,\d+$/.test(`${before},${cell}`) || (tight && isSpaced(cell));
  return ({ cells }) => cells.length > width && cells.some((cell, at) => at > 0 && continues(cells[at - 1], cell));
}

function decimalMarkOf(sample: Row[], column: number, delimiter?: string): DecimalMark {
  const marks = new Set(sample.map((row) => provenMark(tidy(row.cells[column] ?? ''))));
  if (marks.has('point')) return 'point';
  if (marks.has('comma')) return 'comma';
  // Semicolons come from places where "1.234" is above a thousand.
  return delimiter === ';' ? 'unknown' : 'point';
}

function numberAt(table: Table, { line, cells }: Row, column: number): number | undefined {
  const text = cells[column];
  if (!text) return undefined;
  const place = { file: table.file, line };
  let value: number | undefined;
  try {
    value = parseQuantity(text, table.decimalMark(column));
  } catch (error) {
    throw error instanceof LatticematchError ? error.at(place) : error;
  }
  if (value !== undefined) return value;
  const reason = `"${text.slice(0, 80)}" in the column "${table.columns[column]}" is not a number.`;
  throw new LatticematchError('not-a-number', reason, { remedy: 'Write a plain number, such as 2.5.', ...place });
}
