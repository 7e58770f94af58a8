/**
 * The log: one immutable node for each commit that logged records, naming the one before it. Neo4j lets a reader see
 * part of a transaction, and the chain is how it knows that it has every entry up to its head.
 */
import type { RecordWrite } from '../store.js';
import type { Run } from './connection.js';
import type { State } from './state.js';

export function logEntry(before: State, stamp: number, writes: RecordWrite[]) {
  return { stamp: BigInt(stamp), previous: BigInt(before.logged), writes: JSON.stringify(writes) };
}

/** The last write of each id after the stamp. Undefined if an entry is not there. */
export async function readLog(
  run: Run,
  { logged, dropped }: State,
  after: number,
): Promise<Map<string, string | undefined> | undefined> {
  const writes = new Map<string, string | undefined>();
  const from = Math.max(after, dropped);
  if (logged <= from) return writes;
  const entries = await run<{ stamp: number; previous: number; writes: string }>(
    `MATCH (l:LatticematchLog) USING INDEX l:LatticematchLog(stamp) WHERE l.stamp > $from AND l.stamp <= $logged
     RETURN l.stamp AS stamp, l.previous AS previous, l.writes AS writes ORDER BY stamp`,
    { from: BigInt(from), logged: BigInt(logged) },
  );
  let reached = from;
  for (const entry of entries) {
    if (entry.writes === null || entry.previous > reached) return undefined;
    for (const [id, record] of JSON.parse(entry.writes) as [string, string | null][])
      writes.set(id, record ?? undefined);
    reached = entry.stamp;
  }
  return reached === logged ? writes : undefined;
}

export async function trimLog(write: Run, { dropped }: State): Promise<void> {
  if (dropped === 0) return;
  const batch = 500;
  for (let deleted = batch; deleted === batch; ) {
    [{ deleted }] = await write<{ deleted: number }>(
      `MATCH (l:LatticematchLog) WHERE l.stamp <= $dropped WITH l LIMIT ${batch}
       DETACH DELETE l RETURN count(*) AS deleted`,
      { dropped: BigInt(dropped) },
    );
  }
}
