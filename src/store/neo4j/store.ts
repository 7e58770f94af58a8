/** The store in Neo4j. It lies under private labels, and reads nothing from the public graph. */
import { setTimeout as sleep } from 'node:timers/promises';
import type { Sections } from '../../model/columns.js';
import type { Graph } from '../graph.js';
import {
  type Change,
  type Head,
  type Lock,
  lockLost,
  nextHead,
  type RecordWrite,
  type Store,
  storeBusy,
  storeDamaged,
} from '../store.js';
import type { Address } from './address.js';
import { Connection, locked, type Run } from './connection.js';
import { deleteFiles, OF_A_RUN, readDocument, sweepFiles, writeDocuments } from './documents.js';
import { openGraph } from './graph.js';
import { FENCE, type Holder, type Lease, Leases } from './leases.js';
import { logEntry, readLog, trimLog } from './log.js';
import {
  fewRecords,
  readRecords,
  recordParameters,
  scanRecords,
  stageRecords,
  tidyRecords,
  WRITE_RECORDS,
} from './records.js';
import { EMPTY_STATE, KNOWLEDGE_BASE, parseState, prepareState, readState, STORE, type State } from './state.js';

const POLL_MS = 100;

/** What one commit writes, beyond the change's effect on the head. */
interface Commit {
  files: Record<string, string>;
  /** Written by the commit itself. */
  records: RecordWrite[];
  logged: RecordWrite[];
  /** Whether it commits staged records. */
  staged: boolean;
  /** The stamp that the change was planned on. */
  base: number;
}

export class Neo4jStore implements Store {
  readonly type = 'neo4j';
  readonly location: string;
  readonly graph: Graph;
  private readonly connection: Connection;
  private readonly leases: Leases;

  constructor(address: Address) {
    this.location = address.location;
    this.connection = new Connection(address);
    this.leases = new Leases(this.connection);
    this.graph = openGraph(this.connection, this.leases);
  }

  async head(): Promise<Head> {
    return (await this.state()).head;
  }

  async changes(after: number): Promise<{ head: Head; records: RecordWrite[] }> {
    for (let attempt = 0; attempt < 10; attempt++) {
      const state = await this.state();
      const writes = await readLog(this.connection.read, state, after);
      if (writes) return { head: state.head, records: [...writes] };
      await sleep(2 ** attempt);
    }
    throw this.logDamaged();
  }

  async document(name: string, stamp: number): Promise<Sections | undefined> {
    const { head, files } = await this.state();
    if (head.documents[name] !== stamp) return undefined;
    const sections = await readDocument(this.connection, files[name]);
    if (sections || (await this.head()).documents[name] !== stamp) return sections;
    throw storeDamaged(this.location, `a chunk of the document ${name} is missing`);
  }

  records(ids: readonly string[]): Promise<(string | undefined)[]> {
    return readRecords(this.connection.read, ids);
  }

  scan(): AsyncIterable<(readonly [string, string])[]> {
    return scanRecords(this.connection.read);
  }

  async commit(change: Change, base: number): Promise<Head | undefined> {
    const { write } = this.connection;
    const before = await prepareState(this.connection);
    if (before.head.stamp !== base) return undefined;
    const files = await writeDocuments(write, change.documents ?? {}, base);
    const records = [...(change.records ?? [])];
    const head = await commitOn(write, before, change, { files, records, logged: records, staged: false, base });
    const replaced = Object.keys(change.documents ?? {}).flatMap((name) => before.files[name] ?? []);
    // The outcome is decided, and the next bulk run sweeps what is left.
    await deleteFiles(this.connection, head ? replaced : Object.values(files)).catch(() => {});
    return head;
  }

  async lock(): Promise<Lock> {
    await prepareState(this.connection);
    const lease = await this.takeLease();
    try {
      await this.tidy(lease);
    } catch (error) {
      await lease.release();
      throw error;
    }
    return {
      commit: async (change, base) => {
        try {
          return await this.commitRun(lease, change, base);
        } finally {
          await this.tidy(lease).catch(() => {});
        }
      },
      purge: () => this.tidy(lease),
      release: () => lease.release(),
    };
  }

  async close(): Promise<void> {
    await Promise.all([this.leases.close(), this.connection.close()]);
  }

  private async state(): Promise<State> {
    return (await readState(this.connection.read, this.location)) ?? EMPTY_STATE;
  }

  /** Watches a holder until it either renews its lease, and so is alive, or lets it lapse. */
  private async takeLease(): Promise<Lease> {
    for (let first: Holder | undefined; ; await sleep(POLL_MS)) {
      const holder = await this.leases.holder('store');
      if (holder?.alive) {
        first ??= holder;
        if (holder.beat !== first.beat) throw storeBusy(this.location, `process ${holder.pid} on ${holder.host}`);
      } else {
        const lease = await this.leases.take('store', holder, () => lockLost(this.location));
        if (lease) return lease;
      }
    }
  }

  private async commitRun(lease: Lease, change: Change, base: number): Promise<Head> {
    const files = await writeDocuments(lease.write, change.documents ?? {}, OF_A_RUN);
    const all = change.records ?? [];
    const few = fewRecords(all);
    if (!few) await stageRecords(lease.write, all);
    return this.connection.transaction(async (run) => {
      const [row] = await run<{ json: string }>(`${FENCE} RETURN s.json AS json`, {
        lease: 'store',
        token: lease.token,
      });
      if (!row) throw lockLost(this.location);
      const before = parseState(row.json, this.location);
      const later = await readLog(run, before, base);
      if (!later) throw this.logDamaged();
      const own = (records: Iterable<RecordWrite>) => [...records].filter(([id]) => !later.has(id));
      const overwritten: RecordWrite[] = [];
      if (!few && later.size > 0) for (const [id] of all) if (later.has(id)) overwritten.push([id, later.get(id)]);
      const records = few ? own(few) : overwritten;
      const logged = change.indexed ? [] : own(all);
      const head = await commitOn(run, before, change, { files, records, logged, staged: !few, base });
      if (!head) throw storeDamaged(this.location, 'its LatticematchState node contradicts itself');
      return head;
    });
  }

  /** Discards what was staged and not committed, and deletes what commits have replaced. */
  private async tidy(lease: Lease): Promise<void> {
    const { read, write } = this.connection;
    await tidyRecords(read, lease.write);
    const state = await this.state();
    await sweepFiles(read, lease.write, state);
    await trimLog(write, state);
  }

  private logDamaged() {
    return storeDamaged(this.location, 'an entry of its log is missing');
  }
}

/** Undefined if the state is no longer `before`. */
async function commitOn(run: Run, before: State, change: Change, commit: Commit): Promise<Head | undefined> {
  const head = nextHead(before.head, change);
  const files = { ...before.files, ...commit.files };
  const unlogged = change.indexed && (commit.staged || commit.records.length > 0);
  const state: State = {
    head,
    files: Object.fromEntries(Object.keys(head.documents).map((name) => [name, files[name]])),
    logged: commit.logged.length > 0 ? head.stamp : before.logged,
    dropped: change.indexed ? commit.base : before.dropped,
    unlogged: unlogged ? head.stamp : before.unlogged,
  };
  const rows = await run(
    `MATCH ${STORE} ${locked('s')} WHERE s.stamp = $before
     SET s.stamp = $stamp, s.json = $json, s.run = s.run + $runs, s.version = $version, s.revision = $revision
     MERGE ${KNOWLEDGE_BASE} SET k.version = $version, k.revision = $revision, k.settled = false
     FOREACH (entry IN $log | CREATE (l:LatticematchLog) SET l = entry)
     ${WRITE_RECORDS}
     RETURN 1`,
    {
      before: BigInt(before.head.stamp),
      stamp: BigInt(head.stamp),
      json: JSON.stringify(state),
      runs: BigInt(commit.staged),
      version: BigInt(head.version),
      revision: BigInt(head.revision),
      log: commit.logged.length > 0 ? [logEntry(before, head.stamp, commit.logged)] : [],
      ...recordParameters(commit.records),
    },
  );
  return rows.length > 0 ? head : undefined;
}
