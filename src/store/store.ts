/**
 * What the application needs of a store. It holds named documents and one record for each profile, both opaque to it,
 * and a log of the records written since the stored index was built.
 */
import type { Sections } from '../model/columns.js';
import { LatticematchError } from '../model/errors.js';
import type { Graph } from './graph.js';

/** The layout of what is stored. Raise it only together with a migration. */
export const STORE_FORMAT = 1;

/** One committed state. */
export interface Head {
  format: number;
  /** Tells this knowledge base from another that was put in its place. Empty before the first commit. */
  identity: string;
  /** Counts commits. */
  stamp: number;
  /** The current version of the ontology; 0 before the first import. */
  version: number;
  /** Counts profile writes. */
  revision: number;
  /** The stamp of the last commit that emptied the log. */
  indexed: number;
  /** For each document, the stamp of the commit that wrote it. */
  documents: Record<string, number>;
}

export const EMPTY_HEAD: Head = {
  format: STORE_FORMAT,
  identity: '',
  stamp: 0,
  version: 0,
  revision: 0,
  indexed: 0,
  documents: {},
};

/** An id with its record, or with none where it is deleted. */
export type RecordWrite = readonly [id: string, record: string | undefined];

export interface Change {
  /** Undefined deletes a document. */
  documents?: Record<string, Sections | undefined>;
  /** No id twice. It can be iterated more than once. */
  records?: Iterable<RecordWrite>;
  /** What to add to `revision`. */
  written?: number;
  version?: number;
  /**
   * The documents now cover every record up to and including this change's: those are not logged, and the log up to
   * the base stamp is dropped. Only a bulk run may set it.
   */
  indexed?: boolean;
  /**
   * The change puts a copy of another knowledge base in the place of the one at stamp `over`, and fails if anything
   * was committed since. Stamps go on from the higher of the two, because documents are named after them.
   */
  copies?: { stamp: number; revision: number; over: number };
}

/** The right to do a bulk run. */
export interface Lock {
  /**
   * Commits, whatever else was committed since `base`. Records written since then win over the change's own.
   * Throws if the lock has passed to somebody else.
   */
  commit(change: Change, base: number): Promise<Head>;
  /** Makes sure, as far as the store can, that deleted data is no longer on disk. */
  purge(): Promise<void>;
  release(): Promise<void>;
}

export interface Store {
  /** For messages. It holds no password. */
  readonly location: string;
  readonly type: 'embedded' | 'neo4j';
  /** Where the store shows its content to analysts. */
  readonly graph?: Graph;
  head(): Promise<Head>;
  /** The head, and as of that head the records logged after the stamp. */
  changes(after: number): Promise<{ head: Head; records: RecordWrite[] }>;
  /** Undefined if the document has been replaced since that stamp wrote it. */
  document(name: string, stamp: number): Promise<Sections | undefined>;
  /** The latest records. */
  records(ids: readonly string[]): Promise<(string | undefined)[]>;
  /** All records in batches, none older than the head at the call. */
  scan(): AsyncIterable<(readonly [id: string, record: string])[]>;
  /** Commits a small change, all or nothing. Undefined if the head is no longer at `base`. */
  commit(change: Change, base: number): Promise<Head | undefined>;
  /** Throws `storeBusy` while a live run holds the lock. */
  lock(): Promise<Lock>;
  close(): Promise<void>;
}

export function nextHead(head: Head, change: Change): Head {
  const { copies } = change;
  if (copies && copies.over !== head.stamp) {
    throw new LatticematchError('store-contended', 'The target was written to during the copy. Nothing was copied.', {
      remedy: 'Stop whatever writes to it, and copy again.',
      fault: 'unavailable',
    });
  }
  const stamp = Math.max(head.stamp, copies?.stamp ?? 0) + 1;
  const documents = { ...head.documents };
  for (const [name, sections] of Object.entries(change.documents ?? {})) {
    if (sections) documents[name] = stamp;
    else delete documents[name];
  }
  return {
    format: STORE_FORMAT,
    identity: (!copies && head.identity) || crypto.randomUUID(),
    stamp,
    version: change.version ?? head.version,
    revision: (copies ?? head).revision + (change.written ?? 0),
    indexed: change.indexed ? stamp : head.indexed,
    documents,
  };
}

export function checkFormat(format: number, location: string): void {
  if (format <= STORE_FORMAT) return;
  throw new LatticematchError(
    'newer-store-format',
    `The store at ${location} has format ${format}; this release reads up to format ${STORE_FORMAT}.`,
    { remedy: 'Upgrade latticematch. The store was not touched.' },
  );
}

export function storeBusy(location: string, holder: string): LatticematchError {
  return new LatticematchError('store-busy', `Another import or ingest is running on ${location} (${holder}).`, {
    remedy: 'Try again when it has finished. The lock of a run that died lapses within seconds.',
    fault: 'unavailable',
  });
}

export function lockLost(location: string): LatticematchError {
  return new LatticematchError(
    'lock-lost',
    `This run stalled, and another took over ${location}. Nothing was stored.`,
    {
      remedy: 'Run it again.',
      fault: 'unavailable',
    },
  );
}

export function storeDamaged(location: string, what: string, cause?: unknown): LatticematchError {
  return new LatticematchError('store-damaged', `The store at ${location} is damaged: ${what}.`, {
    remedy: 'Restore it from a backup, or import and ingest into a new store. This one was left as it is.',
    fault: 'unavailable',
    cause,
  });
}
