/** A cell that is merged down a column shows its value beside each of those rows, but only the first holds it. */
import type { Row } from './csv.js';
import { LIMITS } from './limits.js';
import { columnIndex } from './xlsx-cells.js';

interface Merge {
  column: number;
  lastLine: number;
}

/** By the line in which they start. */
export type Merges = Map<number, Merge[]>;

const MERGE = /<(?:\w{1,20}:)?mergeCell\s{1,20}ref=["']([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})["']/g;
const LONGEST_MATCH = 100;

/** They are listed after the rows, so this takes a pass of its own. A search is many times faster than parsing. */
export async function findMerges(sheet: AsyncIterable<string>): Promise<Merges> {
  const merges: Merges = new Map();
  let text = '';
  for await (const chunk of sheet) {
    text += chunk;
    let searched = Math.max(0, text.length - LONGEST_MATCH);
    for (const { 0: tag, 1: letters, 2: first, 3: last, index } of text.matchAll(MERGE)) {
      searched = Math.max(searched, index + tag.length);
      const merge = { column: columnIndex(letters), lastLine: Number(last) };
      if (merge.lastLine <= Number(first) || merge.column >= LIMITS.columns) continue;
      if (!merges.get(Number(first))?.push(merge)) merges.set(Number(first), [merge]);
    }
    text = text.slice(searched);
  }
  return merges;
}

/** A function that fills in each row, to be called on the rows in their order. */
export function mergeFiller(merges: Merges): (row: Row) => void {
  const open = new Map<number, { lastLine: number; value: string }>();
  return ({ line, cells }) => {
    for (const [column, { lastLine, value }] of open) {
      if (line > lastLine) open.delete(column);
      else {
        while (cells.length < column) cells.push('');
        cells[column] = value;
      }
    }
    for (const { column, lastLine } of merges.get(line) ?? [])
      open.set(column, { lastLine, value: cells[column] ?? '' });
  };
}
