import { LatticematchError } from '../model/errors.js';
import type { OnProgress } from '../model/progress.js';
import type { Change, Head, Store } from '../store/store.js';
import { type Shared, Snapshot, Stale } from './snapshot.js';

/** A bulk run's hold on the store. */
export interface BulkRun {
  /** The state at its start. */
  snapshot: Snapshot;
  commit(change: Change): Promise<Head>;
  purge(): Promise<void>;
}

const ATTEMPTS = 50;

/** An open store, and the three ways to use it: read one state, make a small write, or do a bulk run. */
export class Session {
  readonly store: Store;
  private shared: Shared;
  private latest?: Snapshot;
  private refreshing: Promise<unknown> = Promise.resolve();
  private writing: Promise<unknown> = Promise.resolve();
  private closed = false;

  constructor(store: Store) {
    this.store = store;
    this.shared = { store, derived: new Map() };
  }

  /** The state that is committed now, whoever committed it. */
  async snapshot(): Promise<Snapshot> {
    if (this.closed)
      throw new LatticematchError('closed', 'The knowledge base is closed.', {
        remedy: 'Open it again.',
        fault: 'usage',
      });
    const head = await this.store.head();
    if (this.latest?.head.stamp === head.stamp && this.latest.head.identity === head.identity) return this.latest;
    const next = this.refreshing.then(() => this.refresh());
    this.refreshing = next.catch(() => {});
    return next;
  }

  /** Runs on one state from start to end. It may be started again, so it must not have effects. */
  async read<T>(reader: (snapshot: Snapshot) => Promise<T>): Promise<T> {
    for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
      try {
        return await reader(await this.snapshot());
      } catch (error) {
        if (!(error instanceof Stale)) throw error;
      }
    }
    throw this.contended();
  }

  /** Commits a small change if nothing was committed since it was planned, and else plans it again. */
  update<T>(plan: (snapshot: Snapshot) => Promise<{ change?: Change; result: T }>): Promise<T> {
    const done = this.writing.then(async () => {
      for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
        const { change, result, stamp } = await this.read(async (snapshot) => ({
          ...(await plan(snapshot)),
          stamp: snapshot.head.stamp,
        }));
        if (!change) return result;
        if (await this.store.commit(change, stamp)) {
          await this.settle(false);
          return result;
        }
        await new Promise((resolve) => setTimeout(resolve, Math.random() * 4 * attempt));
      }
      throw this.contended();
    });
    this.writing = done.catch(() => {});
    return done;
  }

  /** Runs alone among bulk runs. Small writes go on meanwhile, and count as coming after it. */
  async bulk<T>(run: (bulk: BulkRun) => Promise<T>, onProgress?: OnProgress): Promise<T> {
    const lock = await this.store.lock();
    try {
      const snapshot = (await this.snapshot()).forBulkRun();
      const result = await run({
        snapshot,
        commit: (change) => lock.commit(change, snapshot.head.stamp),
        purge: () => lock.purge(),
      });
      // Also where this run changed nothing: the one before may have died.
      await this.settle(true, onProgress);
      return result;
    } catch (error) {
      throw error instanceof Stale ? this.contended() : error;
    } finally {
      await lock.release();
    }
  }

  async close(): Promise<void> {
    await this.writing;
    this.closed = true;
    this.latest = undefined;
    this.shared.derived.clear();
    await this.store.close();
  }

  /** Brings the public graph, where the store has one, up to what is committed. */
  private async settle(wait: boolean, onProgress?: OnProgress): Promise<void> {
    const { graph } = this.store;
    if (graph) await (await import('./graph/settle.js')).settleAfterWrite(this, graph, { wait, onProgress });
  }

  private async refresh(): Promise<Snapshot> {
    const before = this.latest;
    let { head, records } = await this.store.changes(before?.head.stamp ?? 0);
    const same = before?.head.identity === head.identity && before.head.stamp <= head.stamp;
    if (same && before.head.stamp === head.stamp) return before;
    const continues = same && before.head.indexed === head.indexed;
    if (before && !continues) ({ head, records } = await this.store.changes(0));
    const sameOntology = same && before.head.documents['pool/occupations'] === head.documents['pool/occupations'];
    if (!sameOntology) this.shared = { store: this.store, derived: new Map() };
    const journal = continues ? before.journal : { writes: [] };
    for (const write of records) journal.writes.push(write);
    this.latest = new Snapshot(this.shared, head, journal, journal.writes.length);
    return this.latest;
  }

  private contended(): LatticematchError {
    return new LatticematchError(
      'store-contended',
      `The store at ${this.store.location} kept changing under this call.`,
      {
        remedy: 'Try again.',
        fault: 'unavailable',
      },
    );
  }
}
