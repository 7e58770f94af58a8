/** `copy`: a whole knowledge base, with its versions, weights and erasures, into another store in one commit. */
import { type Sections, TextList } from '../model/columns.js';
import { LatticematchError } from '../model/errors.js';
import type { OnProgress } from '../model/progress.js';
import { openStore } from '../store/open.js';
import type { RecordWrite } from '../store/store.js';
import { usageError } from './options.js';
import { Session } from './session.js';
import { Stale } from './snapshot.js';

export interface CopyOptions {
  /** Replaces a knowledge base that the target holds. */
  force?: boolean;
  onProgress?: OnProgress;
}

export interface CopyResult {
  from: string;
  to: string;
  version: number;
  revision: number;
  conceptCount: number;
  /** Ingested profiles, without the ontology's occupations. */
  profiles: number;
  /** Whether the target held a knowledge base. */
  replaced: boolean;
}

export async function copy(source: Session, to: string, { force, onProgress }: CopyOptions = {}): Promise<CopyResult> {
  if (typeof to !== 'string') throw usageError('There is no store to copy to.', 'Name a folder or a Neo4j URL.');
  const target = new Session(await openStore(to));
  try {
    const [from, { location }] = [source.store.location, target.store];
    if (from === location) throw usageError(`${from} cannot be copied to itself.`, 'Name another store as the target.');
    await source.read((snapshot) => snapshot.version());
    return await target.bulk(async ({ snapshot: { head, store }, commit, purge }) => {
      const replaced = head.stamp > 0;
      if (replaced && !force) {
        throw new LatticematchError('store-not-empty', `The store at ${location} already holds a knowledge base.`, {
          remedy: 'Name an empty store, or pass --force to replace it with all its profiles.',
        });
      }
      const { documents, slots, texts, stamp, ...counts } = await readWhole(source, onProgress);
      const dropped: string[] = [];
      for await (const batch of store.scan()) for (const [id] of batch) if (!slots.has(id)) dropped.push(id);
      function* records(): Generator<RecordWrite> {
        for (const [id, slot] of slots) yield [id, texts.at(slot)];
        for (const id of dropped) yield [id, undefined];
      }
      onProgress?.({ step: 'storing' });
      await commit({
        documents: {
          ...Object.fromEntries(Object.keys(head.documents).map((name) => [name, undefined])),
          ...documents,
        },
        records: { [Symbol.iterator]: records },
        version: counts.version,
        indexed: true,
        copies: { stamp, revision: counts.revision, over: head.stamp },
      });
      if (replaced) await purge();
      return { from, to: location, ...counts, profiles: slots.size, replaced };
    }, onProgress);
  } finally {
    await target.close();
  }
}

/** One state, without a lock: whatever was written during the scan is in the log of the snapshot after it. */
function readWhole(source: Session, onProgress?: OnProgress) {
  return source.read(async ({ store, head: start }) => {
    const slots = new Map<string, number>();
    const texts = new TextList();
    for await (const batch of store.scan()) {
      for (const [id, record] of batch) slots.set(id, texts.push(record));
      onProgress?.({ step: 'reading profiles', done: slots.size, unit: 'profiles' });
    }
    const snapshot = await source.snapshot();
    const { identity, indexed, stamp, version, revision } = snapshot.head;
    if (identity !== start.identity || indexed !== start.indexed) throw new Stale('records');
    for (const [id, record] of snapshot.journal.writes.slice(0, snapshot.logged)) {
      if (record === undefined) slots.delete(id);
      else slots.set(id, texts.push(record));
    }
    const documents: Record<string, Sections> = {};
    for (const name of snapshot.list('')) documents[name] = await snapshot.sections(name);
    // The copy has no log, so its pools must hold what this one's does.
    const population = await snapshot.population();
    for (const kind of ['given', 'requested'] as const)
      if (!population[kind].compact) documents[`pool/${kind}`] = population[kind].serialize();
    return { documents, slots, texts, stamp, version, revision, conceptCount: (await snapshot.version()).conceptCount };
  });
}
