/**
 * Reads a sheet of an xlsx workbook as rows of text. It streams, keeps the sheet's row numbers,
 * stays within the limits on archives, and shows a number with the zeros that its format gives it.
 */
import { posix } from 'node:path';
import { SaxesParser } from 'saxes';
import { LatticematchError, messageOf } from '../model/errors.js';
import { type ZipEntry, zipEntries } from './archives.js';
import type { Row } from './csv.js';
import { memoryBytes } from './files.js';
import { checkRecordLength, LIMITS } from './limits.js';
import type { Source } from './sources.js';
import { allBytes, checkWholeFile } from './streams.js';
import type { Grid } from './table.js';
import { checkNoDataAbove, isHeader, noHeader, type RequiredColumns } from './table-header.js';
import { readText } from './text.js';
import { type CellStyles, cellText, columnIndex } from './xlsx-cells.js';
import { findMerges, mergeFiller } from './xlsx-merges.js';

type Attributes = Record<string, string | undefined>;

interface Handlers {
  open?(name: string, attributes: Attributes): void;
  /** `text` is what the element holds directly. */
  close?(name: string, text: string): void;
}

interface Workbook extends CellStyles {
  file: string;
  sheets: { name: string; part: ZipEntry }[];
}

/** The one visible sheet that has the required header. */
export async function sheetGrid(source: Source, required: RequiredColumns): Promise<Grid> {
  const book = await openWorkbook(source);
  const found: { name: string; part: ZipEntry; line: number }[] = [];
  const seen: Row[] = [];
  for (const sheet of book.sheets) {
    const top = await topRows(sheetRows(book, sheet.part));
    const header = top.find((row) => isHeader(row.cells, required));
    seen.push(...top);
    if (!header) continue;
    checkNoDataAbove(top, header, book.file);
    found.push({ ...sheet, line: header.line });
  }
  if (found.length === 0) throw noHeader(seen, required, book.file);
  if (found.length > 1) {
    const names = found.map(({ name }) => `"${name}"`).join(', ');
    throw new LatticematchError('ambiguous-sheet', `The sheets ${names} each hold such a table.`, {
      remedy: 'Hide or remove all but one, or save each as a file of its own.',
      file: book.file,
    });
  }
  const [{ part, line }] = found;
  const merges = await findMerges(textOf(part, book.file));
  return {
    async *read() {
      const fill = mergeFiller(merges);
      for await (const rows of sheetRows(book, part)) {
        for (const row of rows) if (row.line > line) fill(row);
        yield rows.filter((row) => row.line >= line);
      }
    },
  };
}

async function topRows(batches: AsyncIterable<Row[]>): Promise<Row[]> {
  let rows: Row[] = [];
  for await (const batch of batches) {
    rows = rows.concat(batch);
    if (rows.length > LIMITS.linesAboveHeader) break;
  }
  return rows.slice(0, LIMITS.linesAboveHeader + 1);
}

async function openWorkbook(source: Source): Promise<Workbook> {
  const file = source.name;
  const entries = await zipEntries(memoryBytes(await allBytes(source.open(), file)), file);
  const parts = new Map(entries.map((entry) => [entry.name, entry]));
  if (!parts.has('xl/workbook.xml')) {
    throw new LatticematchError('unsupported-format', 'It is an archive or document, but not an xlsx workbook.', {
      remedy: 'Save the table as xlsx or CSV. Pass a zip archive by its path, not through a pipe.',
      file,
    });
  }
  const book: Workbook = { file, sheets: [], strings: [], formats: [], epoch1904: false };
  const read = async (name: string, handlers: Handlers) => {
    const part = parts.get(name);
    if (!part) return;
    checkWholeFile(part.size, file);
    for await (const _ of parsePart(part, file, handlers));
  };
  const targets = new Map<string | undefined, ZipEntry | undefined>();
  await read('xl/_rels/workbook.xml.rels', {
    open: (_, { Id, Target = '' }) => targets.set(Id, parts.get(posix.resolve('/xl', Target).slice(1))),
  });
  await read('xl/workbook.xml', {
    open(name, attributes) {
      if (name === 'workbookPr') book.epoch1904 = attributes.date1904 === '1' || attributes.date1904 === 'true';
      if (name !== 'sheet' || (attributes.state ?? 'visible') !== 'visible') return;
      const part = targets.get(Object.entries(attributes).find(([key]) => key.endsWith(':id'))?.[1]);
      if (!part) throw damagedWorkbook(`the sheet "${attributes.name}" is missing`, file);
      book.sheets.push({ name: attributes.name ?? '', part });
    },
  });
  await read('xl/styles.xml', formatCollector(book.formats));
  await read('xl/sharedStrings.xml', stringCollector(book.strings));
  return book;
}

function formatCollector(formats: CellStyles['formats']): Handlers {
  const custom = new Map<string | undefined, string | undefined>();
  let inCellStyles = false;
  return {
    open(name, { numFmtId, formatCode }) {
      if (name === 'numFmt') custom.set(numFmtId, formatCode);
      else if (name === 'cellXfs') inCellStyles = true;
      else if (name === 'xf' && inCellStyles) formats.push(custom.get(numFmtId) ?? Number(numFmtId));
    },
    close(name) {
      if (name === 'cellXfs') inCellStyles = false;
    },
  };
}

function stringCollector(strings: string[]): Handlers {
  let runs: string[] = [];
  return {
    close(name, text) {
      if (name === 't') runs.push(text);
      // The run just read was a reading aid for Japanese, not part of the cell.
      else if (name === 'rPh') runs.pop();
      else if (name === 'si') {
        strings.push(runs.join(''));
        runs = [];
      }
    },
  };
}

async function* sheetRows(book: Workbook, part: ZipEntry): AsyncGenerator<Row[]> {
  const rows: Row[] = [];
  let row: Row = { line: 0, cells: [] };
  let cell: Attributes = {};
  let value: string | undefined;
  let formula = false;
  let column = -1;
  const handlers: Handlers = {
    open(name, attributes) {
      if (name === 'row') {
        row = { line: Number(attributes.r) || row.line + 1, cells: [] };
        column = -1;
      } else if (name === 'c') {
        cell = attributes;
        value = undefined;
        formula = false;
        column = cell.r ? columnIndex(cell.r) : column + 1;
      }
    },
    close(name, text) {
      if (name === 'v' || name === 't') value = (value ?? '') + text;
      else if (name === 'f') formula = true;
      else if (name === 'row' && row.cells.length > 0) rows.push(row);
      else if (name === 'c') {
        if (formula && !value && cell.t !== 'str') throw uncomputed(book.file, row.line);
        if (!value) return;
        if (!(column >= 0 && column < LIMITS.columns)) throw new Error(`there is no cell ${cell.r}`);
        while (row.cells.length < column) row.cells.push('');
        row.cells[column] = cellText(value, cell.t, Number(cell.s ?? 0), book);
      }
    },
  };
  for await (const _ of parsePart(part, book.file, handlers)) yield rows.splice(0);
}

/** Feeds a part to the handlers, and pauses after each chunk. */
async function* parsePart(part: ZipEntry, file: string, handlers: Handlers): AsyncGenerator<void> {
  const parser = new SaxesParser();
  const unprefixed = (name: string) => name.slice(name.indexOf(':') + 1);
  let text = '';
  let sinceLastTag = 0;
  const addText = (more: string) => {
    text += more;
  };
  parser.on('text', addText);
  parser.on('cdata', addText);
  parser.on('opentag', ({ name, attributes }) => {
    text = '';
    sinceLastTag = 0;
    handlers.open?.(unprefixed(name), attributes);
  });
  parser.on('closetag', ({ name }) => handlers.close?.(unprefixed(name), text));
  try {
    for await (const chunk of textOf(part, file)) {
      sinceLastTag += chunk.length;
      checkRecordLength(sinceLastTag, { file });
      parser.write(chunk);
      yield;
    }
    parser.close();
  } catch (error) {
    throw error instanceof LatticematchError ? error : damagedWorkbook(`${part.name}: ${messageOf(error)}`, file);
  }
}

function textOf(part: ZipEntry, file: string): AsyncIterable<string> {
  return readText({ name: file, fileName: part.name, explicit: false, open: part.read });
}

function damagedWorkbook(detail: string, file: string): LatticematchError {
  return new LatticematchError('damaged-workbook', `The workbook is damaged (${detail}).`, {
    remedy: 'Open it in a spreadsheet and save it again, as xlsx or CSV.',
    file,
  });
}

function uncomputed(file: string, line: number): LatticematchError {
  return new LatticematchError('uncomputed-formula', 'A formula in this row has never been computed.', {
    remedy: 'Open the workbook in a spreadsheet and save it again.',
    file,
    line,
  });
}
