/** The store in one folder: LMDB for the head, the records and the log, and a file for each document. */
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Sections } from '../../model/columns.js';
import { LatticematchError, messageOf } from '../../model/errors.js';
import {
  type Change,
  checkFormat,
  EMPTY_HEAD,
  type Head,
  type Lock,
  lockLost,
  nextHead,
  type RecordWrite,
  type Store,
  storeDamaged,
} from '../store.js';
import { copyToNextGeneration, type Database, latestGeneration, openDatabase, tidyFolder } from './database.js';
import { type DocumentEntry, readDocument, sweepDocuments, syncFolder, writeDocument } from './documents.js';
import { takeRunLock } from './run-lock.js';

type Lmdb = Database['lmdb'];

const HEAD = Buffer.from('h');
const documentKey = (name: string) => Buffer.from(`d${name}`);
const logKey = (stamp: number) => Buffer.from(`l${String(stamp).padStart(16, '0')}`);
const recordKey = (id: string) => Buffer.from(`p${id}`);
/** LMDB's keys hold 1,978 bytes. No id of a stored profile comes near. */
const LONGEST_KEY = 1900;
const SCAN_BATCH = 5000;

export class EmbeddedStore implements Store {
  readonly type = 'embedded';
  readonly location: string;
  private database?: Database;
  private readonly superseded: Lmdb[] = [];

  constructor(folder: string) {
    this.location = resolve(folder);
  }

  async head(): Promise<Head> {
    return this.reading((lmdb) => this.readHead(lmdb)) ?? EMPTY_HEAD;
  }

  async changes(after: number): Promise<{ head: Head; records: RecordWrite[] }> {
    const read = (lmdb: Lmdb) => ({
      head: this.readHead(lmdb),
      records: [...loggedAfter(lmdb, after)].map((id): RecordWrite => [id, lmdb.get(recordKey(id))]),
    });
    return this.reading(read) ?? { head: EMPTY_HEAD, records: [] };
  }

  async document(name: string, stamp: number): Promise<Sections | undefined> {
    const entry = () =>
      this.reading((lmdb): DocumentEntry | undefined => JSON.parse(lmdb.get(documentKey(name)) ?? 'null'));
    const found = entry();
    if (found?.stamp !== stamp) return undefined;
    try {
      return await readDocument(this.location, found);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'ENOENT') throw this.explain(error);
      if (entry()?.stamp !== stamp) return undefined;
      throw storeDamaged(this.location, `documents/${found.file} is missing`);
    }
  }

  async records(ids: readonly string[]): Promise<(string | undefined)[]> {
    const keys = ids.map(recordKey);
    return (
      this.reading((lmdb) => keys.map((key) => (key.length > LONGEST_KEY ? undefined : lmdb.get(key)))) ??
      ids.map(() => undefined)
    );
  }

  async *scan(): AsyncIterable<(readonly [string, string])[]> {
    for (let start = recordKey(''); ; ) {
      const range = { start, end: Buffer.from('q'), limit: SCAN_BATCH };
      const batch = this.reading((lmdb) =>
        Array.from(lmdb.getRange(range), ({ key, value }) => [key.toString('utf8', 1), value] as const),
      );
      if (!batch?.length) return;
      yield batch;
      start = recordKey(`${batch[batch.length - 1][0]}\0`);
    }
  }

  async commit(change: Change, base: number): Promise<Head | undefined> {
    return this.committing(change, (lmdb) =>
      this.readHead(lmdb).stamp === base ? this.apply(lmdb, change, base) : undefined,
    );
  }

  async lock(): Promise<Lock> {
    const run = this.writing(() => takeRunLock(this.location));
    return {
      commit: async (change, base) =>
        this.committing(change, (lmdb) => {
          if (!run.held()) throw lockLost(this.location);
          return this.apply(lmdb, change, base);
        }),
      purge: async () => {
        await this.writing((database) => copyToNextGeneration(this.location, database)).close();
        this.tidy(true);
      },
      release: async () => run.release(),
    };
  }

  async close(): Promise<void> {
    this.retire();
    await Promise.all(this.superseded.splice(0).map((lmdb) => lmdb.close()));
  }

  private apply(lmdb: Lmdb, change: Change, base: number): Head {
    const head = nextHead(this.readHead(lmdb), change);
    const documents = Object.entries(change.documents ?? {});
    for (const [name, sections] of documents) {
      if (sections) lmdb.putSync(documentKey(name), JSON.stringify(writeDocument(this.location, head.stamp, sections)));
      else lmdb.removeSync(documentKey(name));
    }
    if (documents.some(([, sections]) => sections)) syncFolder(join(this.location, 'documents'));
    const later = loggedAfter(lmdb, base);
    const logged: string[] = [];
    for (const [id, record] of change.records ?? []) {
      if (later.has(id)) continue;
      if (record === undefined) lmdb.removeSync(recordKey(id));
      else lmdb.putSync(recordKey(id), record);
      if (!change.indexed) logged.push(id);
    }
    if (logged.length > 0) lmdb.putSync(logKey(head.stamp), JSON.stringify(logged));
    if (change.indexed) {
      const covered = Array.from(lmdb.getKeys({ start: logKey(0), end: logKey(base + 1) }), (key) => Buffer.from(key));
      for (const key of covered) lmdb.removeSync(key);
    }
    lmdb.putSync(HEAD, JSON.stringify(head));
    return head;
  }

  private committing<T>(change: Change, action: (lmdb: Lmdb) => T): T {
    try {
      return this.writing(({ lmdb }) => action(lmdb));
    } finally {
      try {
        this.tidy(change.documents !== undefined);
      } catch {
        // The outcome is decided, and the next commit tidies again.
      }
    }
  }

  private tidy(documents: boolean): void {
    this.writing((database) => {
      tidyFolder(this.location, database);
      if (!documents) return;
      const entries = database.lmdb.getRange({ start: documentKey(''), end: Buffer.from('e') });
      sweepDocuments(
        this.location,
        new Set(Array.from(entries, ({ value }) => (JSON.parse(value) as DocumentEntry).file)),
      );
    });
  }

  private readHead(lmdb: Lmdb): Head {
    const text = lmdb.get(HEAD);
    const head: Head = text === undefined ? EMPTY_HEAD : JSON.parse(text);
    checkFormat(head.format, this.location);
    return head;
  }

  /** Runs on the latest committed state. Reading never creates a store. */
  private reading<T>(action: (lmdb: Lmdb) => T): T | undefined {
    try {
      if (this.database && !existsSync(this.database.path)) this.retire();
      this.database ??= openDatabase(this.location, false);
      this.database?.lmdb.resetReadTxn();
      return this.database && action(this.database.lmdb);
    } catch (error) {
      throw this.explain(error);
    }
  }

  /** Runs in a write transaction, which no other process has at the same time. */
  private writing<T>(action: (database: Database) => T): T {
    try {
      for (;;) {
        if (!this.database?.writable || !existsSync(this.database.path)) this.retire();
        this.database ??= openDatabase(this.location, true);
        const database = this.database as Database;
        // A purge may have moved on to a new file while this one waited for its turn.
        const current = () => latestGeneration(this.location) === database.generation;
        const outcome = database.lmdb.transactionSync(() => (current() ? [action(database)] : []));
        if (outcome.length > 0) return outcome[0];
        this.retire();
      }
    } catch (error) {
      throw this.explain(error);
    }
  }

  private retire(): void {
    if (this.database) this.superseded.push(this.database.lmdb);
    this.database = undefined;
  }

  private explain(error: unknown): LatticematchError {
    if (error instanceof LatticematchError) return error;
    const text = `${(error as NodeJS.ErrnoException).code} ${messageOf(error)}`;
    if (error instanceof SyntaxError || /MDB_(CORRUPTED|PAGE_NOTFOUND|INVALID|VERSION)/.test(text)) {
      return storeDamaged(this.location, messageOf(error), error);
    }
    const [code, remedy] = FAILURES.find(([, , pattern]) => pattern.test(text)) ?? [
      'store-failed',
      'Check the disk, and try again.',
    ];
    return new LatticematchError(code, `The store at ${this.location} failed, and is as it was: ${messageOf(error)}.`, {
      remedy,
      fault: code === 'store-not-a-folder' ? 'input' : 'unavailable',
      cause: error,
    });
  }
}

const FAILURES: [code: string, remedy: string, pattern: RegExp][] = [
  [
    'disk-full',
    'Its disk is full, or failing. Free some space, and try again.',
    /ENOSPC|EDQUOT|EFBIG|No space|too large|Input\/output/i,
  ],
  [
    'store-not-writable',
    'Give this user access to the folder, or choose another with --store.',
    /EACCES|EPERM|EROFS|denied|read-only/i,
  ],
  ['store-not-a-folder', 'Name a folder with --store.', /ENOTDIR|EEXIST/],
];

function loggedAfter(lmdb: Lmdb, stamp: number): Set<string> {
  const entries = lmdb.getRange({ start: logKey(stamp + 1), end: Buffer.from('m') });
  return new Set(Array.from(entries, ({ value }) => JSON.parse(value) as string[]).flat());
}
