/**
 * Splits delimited text into rows. csv-parse takes longer over ESCO than the whole import may,
 * so this does the job by `indexOf`; a property test holds the two equal.
 */
import { LatticematchError, type Place } from '../model/errors.js';
import { checkRecordLength } from './limits.js';
import { countLineFeeds } from './text.js';

export interface Row {
  /** Where the row starts. */
  line: number;
  cells: string[];
}

interface Scanned {
  cells: string[];
  /** Just past the row's line feed. */
  end: number;
  lines: number;
}

/** Batches of rows, from text whose lines end in LF and whose first line has the number `line`. */
export async function* splitRows(
  chunks: AsyncIterable<string>,
  delimiter: string,
  { file, line }: { file: string; line: number },
): AsyncGenerator<Row[]> {
  let text = '';
  let unfinished = 0;
  function takeRows(): Row[] {
    const rows: Row[] = [];
    let at = 0;
    for (;;) {
      const row = scanRow(text, at, delimiter, { file, line });
      checkRecordLength((row?.end ?? text.length) - at, { file, line });
      if (!row) break;
      rows.push({ line, cells: row.cells });
      line += row.lines;
      at = row.end;
    }
    text = text.slice(at);
    unfinished = text.length;
    return rows;
  }
  for await (const chunk of chunks) {
    text += chunk;
    // An unfinished row is scanned again only once it has doubled, which keeps long rows linear.
    if (text.length >= 2 * unfinished) yield takeRows();
  }
  if (text !== '' && !text.endsWith('\n')) text += '\n';
  yield takeRows();
  if (text !== '') throw badQuote('A quote opens in this row and is never closed.', { file, line });
}

/** The row that starts at `start`, or undefined if the text ends before the row does. */
export function scanRow(text: string, start: number, delimiter: string, place: Place): Scanned | undefined {
  let lineEnd = text.indexOf('\n', start);
  if (lineEnd < 0) return undefined;
  const firstLine = text.slice(start, lineEnd);
  if (!firstLine.includes('"')) return { cells: split(firstLine, delimiter), end: lineEnd + 1, lines: 1 };

  const cells: string[] = [];
  let lines = 1;
  for (let at = start; ; at++) {
    const open = skipSpaces(text, at);
    let cell: string | undefined;
    if (text[open] === '"') {
      const close = closingQuote(text, open);
      if (close < 0) return undefined;
      const quoted = text.slice(open + 1, close);
      const after = skipSpaces(text, close + 1);
      if (close > lineEnd) {
        lineEnd = text.indexOf('\n', close);
        if (lineEnd < 0) return undefined;
        lines += countLineFeeds(quoted);
      }
      if (after === lineEnd || text[after] === delimiter) {
        cell = quoted.replaceAll('""', '"');
        at = after;
      } else if (quoted.includes(delimiter) || quoted.includes('\n')) {
        // Otherwise it is a cell such as `"Big" data`, whose quotes are plain text.
        throw badQuote('A quoted cell in this row goes on after its closing quote.', place);
      }
    }
    if (cell === undefined) {
      const length = text.slice(at, lineEnd).indexOf(delimiter);
      cell = text.slice(at, length < 0 ? lineEnd : at + length);
      at += cell.length;
    }
    cells.push(cell);
    if (at === lineEnd) return { cells, end: lineEnd + 1, lines };
  }
}

/** Faster than `String.split`, which calls into the runtime for each row. */
function split(line: string, delimiter: string): string[] {
  const cells: string[] = [];
  let at = 0;
  for (let end = line.indexOf(delimiter); end >= 0; end = line.indexOf(delimiter, at)) {
    cells.push(line.slice(at, end));
    at = end + 1;
  }
  cells.push(line.slice(at));
  return cells;
}

function skipSpaces(text: string, start: number): number {
  let at = start;
  while (text[at] === ' ' || text[at] === '\u00a0') at++;
  return at;
}

function closingQuote(text: string, open: number): number {
  let at = text.indexOf('"', open + 1);
  while (at >= 0 && text[at + 1] === '"') at = text.indexOf('"', at + 2);
  return at;
}

function badQuote(reason: string, place: Place): LatticematchError {
  return new LatticematchError('invalid-quote', reason, {
    remedy: 'Put the whole cell in quotes, and double each quote within it ("").',
    ...place,
  });
}
