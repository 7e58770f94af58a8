/** Profiles from a table: one row for each concept, or one for each profile. */
import type { Source } from '../../io/sources.js';
import { type Row, readTable } from '../../io/table.js';
import { detached } from '../../io/text.js';
import type { DraftRecord } from '../../model/drafts.js';
import { LatticematchError } from '../../model/errors.js';
import type { ReadOptions } from './fields.js';
import { CONCEPT_COLUMNS, ID_COLUMNS, rowReader } from './rows.js';

/**
 * A profile's rows may lie anywhere. A first pass counts them, so that the second holds only the profiles
 * that are still incomplete, and so that a broken file is refused before any of it is delivered.
 */
export async function* readProfileTable(source: Source, options: ReadOptions): AsyncGenerator<DraftRecord[]> {
  const table = await readTable(source, { required: [ID_COLUMNS, CONCEPT_COLUMNS], keepSurplus: true });
  const { file } = table;
  if (!options.kind && table.column('kind') < 0) {
    const remedy = 'Add the column "kind", or pass --kind given or --kind requested.';
    throw new LatticematchError('missing-kind', 'It does not say whether it holds candidates or jobs.', {
      remedy,
      file,
    });
  }
  const { idColumn, draft } = rowReader(table, options);
  const awaited = new Map<string, { id: string; count: number; rows?: Row[] }>();
  // In a row with too many cells, only an id in the first column is sure to be in its place.
  const hasSlipped = ({ cells }: Row) => idColumn > 0 && cells.length > table.columns.length;
  const slipped: Row[] = [];
  for await (const rows of table.rows()) {
    for (const row of rows) {
      const cell = row.cells[idColumn];
      const entry = awaited.get(cell);
      if (hasSlipped(row)) slipped.push({ line: row.line, cells: row.cells.map(detached) });
      else if (entry) entry.count++;
      else if (cell) {
        const id = detached(cell);
        awaited.set(id, { id, count: 1, rows: undefined });
      }
    }
  }
  // Whoever may own such a row is set aside, rather than stored without it.
  for (const row of slipped) {
    for (const cell of row.cells.slice(idColumn, idColumn + 1 + row.cells.length - table.columns.length)) {
      const entry = awaited.get(cell);
      if (entry && !entry.rows) Object.assign(entry, { count: entry.count + 1, rows: [row] });
    }
  }
  for await (const rows of table.rows()) {
    const records: DraftRecord[] = [];
    for (const row of rows) {
      if (row.cells[idColumn] === '' || hasSlipped(row)) {
        records.push(draft('', [row]));
        continue;
      }
      const entry = awaited.get(row.cells[idColumn]);
      if (!entry) throw changed(file);
      entry.rows ??= [];
      if (entry.rows.push(row) < entry.count) continue;
      records.push(draft(entry.id, entry.rows));
      awaited.delete(entry.id);
    }
    if (records.length > 0) yield records;
  }
  if (awaited.size > 0) throw changed(file);
}

function changed(file: string): LatticematchError {
  return new LatticematchError('file-changed', 'It changed while it was being read.', {
    remedy: 'Wait until it is written, and try again.',
    file,
  });
}
