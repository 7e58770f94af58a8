/**
 * One node for each record. A bulk run writes its records in place, with its number as `run` and the old text as
 * `before`. Readers take `before` until the state's own `run` has reached that number, so one write commits them all.
 */
import type { RecordWrite } from '../store.js';
import { batches, type Run, seek } from './connection.js';
import { STORE } from './state.js';

const BATCH = 4000;
/** A record counts once more for each so many characters. */
const USUAL_LENGTH = 1000;

const sizeOf = ([, record]: RecordWrite) => 1 + Math.floor((record?.length ?? 0) / USUAL_LENGTH);

/** The records, if they are few enough for the transaction that commits them. */
export function fewRecords(records: Iterable<RecordWrite>): RecordWrite[] | undefined {
  const [first = [], second] = batches(records, BATCH / 4, sizeOf);
  return second ? undefined : first;
}

/** Part of the statement that commits. It takes `recordParameters`. */
export const WRITE_RECORDS = `
  FOREACH (row IN $written | MERGE (r:LatticematchRecord {id: row[0]}) SET r = {id: row[0], text: row[1]})
  WITH 1 AS done
  CALL () { UNWIND $deleted AS id ${seek('r', 'LatticematchRecord', 'id', 'id')} DETACH DELETE r }`;

export function recordParameters(records: RecordWrite[]): { written: RecordWrite[]; deleted: string[] } {
  return {
    written: records.filter(([, record]) => record !== undefined),
    deleted: records.filter(([, record]) => record === undefined).map(([id]) => id),
  };
}

export async function stageRecords(fenced: Run, records: Iterable<RecordWrite>): Promise<void> {
  for (const batch of batches(records, BATCH, sizeOf)) {
    await fenced(
      `SET s.staged = true WITH s.run + 1 AS run
       FOREACH (at IN range(0, size($ids) - 1) |
         MERGE (r:LatticematchRecord {id: $ids[at]})
         ON MATCH SET r.before = r.text
         SET r.text = $texts[at], r.run = run)
       RETURN 1`,
      { ids: batch.map(([id]) => id), texts: batch.map(([, record]) => record ?? null) },
    );
  }
}

/** Takes back what was staged and not committed, and drops the old texts of what was. */
export async function tidyRecords(read: Run, fenced: Run): Promise<void> {
  const [state] = await read<{ run: number }>(`MATCH ${STORE} WHERE s.staged RETURN s.run AS run`);
  if (!state) return;
  const untidy = await read<{ id: string }>(
    `MATCH (r:LatticematchRecord) WHERE r.run > $run OR r.before IS NOT NULL OR r.text IS NULL RETURN r.id AS id`,
    state,
  );
  for (const batch of batches(untidy, BATCH)) {
    await fenced(
      `CALL (s) {
         UNWIND $ids AS id ${seek('r', 'LatticematchRecord', 'id', 'id')}
         WITH r, CASE WHEN r.run > s.run THEN r.before ELSE r.text END AS text
         SET r = {id: r.id, text: text}
         WITH r WHERE text IS NULL DETACH DELETE r
       } RETURN 1`,
      { ids: batch.map(({ id }) => id) },
    );
  }
  await fenced('REMOVE s.staged RETURN 1');
}

type Found = [id: string, record: string | null];

export async function readRecords(read: Run, ids: readonly string[]): Promise<(string | undefined)[]> {
  const found = new Map<string, string | null>();
  for (const batch of batches(new Set(ids), BATCH)) {
    const match = `UNWIND $ids AS id ${seek('r', 'LatticematchRecord', 'id', 'id')}`;
    for (const [id, record] of await committed(read, match, { ids: batch })) found.set(id, record);
  }
  return ids.map((id) => found.get(id) ?? undefined);
}

export async function* scanRecords(read: Run): AsyncGenerator<(readonly [string, string])[]> {
  const match = `MATCH (r:LatticematchRecord) USING INDEX r:LatticematchRecord(id) WHERE r.id > $after
    WITH r, run ORDER BY r.id LIMIT ${BATCH}`;
  for (let after = ''; ; ) {
    const found = await committed(read, match, { after });
    const live = found.filter((entry): entry is [string, string] => entry[1] !== null);
    if (live.length > 0) yield live;
    if (found.length < BATCH) return;
    after = found[found.length - 1][0];
  }
}

async function committed(read: Run, match: string, parameters: Record<string, unknown>): Promise<Found[]> {
  for (;;) {
    const [row] = await read<{ run: number; found: Found[]; newest: number | null }>(
      `MATCH ${STORE} WITH s.run AS run
       CALL (run) {
         ${match}
         RETURN collect([r.id, CASE WHEN r.run > run THEN r.before ELSE r.text END]) AS found, max(r.run) AS newest
       } RETURN run, found, newest`,
      parameters,
    );
    if (!row || (row.newest ?? 0) <= row.run) return row?.found ?? [];
    // If that run was committed meanwhile, its old texts may have been dropped under this read.
    const [now] = await read<{ run: number }>(`MATCH ${STORE} RETURN s.run AS run`);
    if (now?.run === row.run) return row.found;
  }
}
