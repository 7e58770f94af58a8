/** Where an ingest gets its records: files, objects, or an endpoint. */
import { resolve } from 'node:path';
import { isUrl, parseUrl } from '../../io/http.js';
import { listSources, releaseSources } from '../../io/sources.js';
import type { DraftRecord } from '../../model/drafts.js';
import type { ReadOptions } from '../../profiles/readers/fields.js';
import { readDrafts } from '../../profiles/readers/index.js';
import { draftFromJson } from '../../profiles/readers/json-record.js';
import type { PullOptions } from '../pull/index.js';
import type { ProfileInput } from './find.js';

export interface Feed {
  /** The default name of the source. */
  name: string;
  batches: AsyncIterable<DraftRecord[]> | Iterable<DraftRecord[]>;
  /** Once read: whether a profile that it did not deliver is provably gone from it. */
  complete(): boolean;
  /** Called after the commit. */
  done?(): Promise<void>;
}

export type FeedOptions = Omit<PullOptions, 'files'>;

export async function openFeeds(inputs: (string | ProfileInput)[], options: FeedOptions): Promise<Feed[]> {
  const files = [...new Set(inputs.filter((input) => typeof input === 'string'))];
  const objects = inputs.filter((input) => typeof input !== 'string');
  const feeds: Feed[] = [];
  if (options.sparql !== undefined || options.query !== undefined || options.since !== undefined) {
    feeds.push(await (await import('../pull/index.js')).pullProfiles({ ...options, files }));
  } else {
    for (const file of files)
      feeds.push({ name: sourceName(file), batches: readLocation(file, options), complete: () => true });
  }
  if (objects.length > 0) {
    const drafts = objects.map((object, at) =>
      draftFromJson(object, { kind: options.kind, warn: options.warn, line: at + 1 }),
    );
    feeds.push({ name: 'library', batches: [drafts], complete: () => true });
  }
  return feeds;
}

/** Absolute, so that it does not depend on the folder in which a run starts. */
function sourceName(location: string): string {
  if (location === '-') return 'standard input';
  return isUrl(location) ? parseUrl(location).shown : resolve(location);
}

async function* readLocation(location: string, options: ReadOptions & FeedOptions): AsyncIterable<DraftRecord[]> {
  const sources = await listSources([location], options);
  try {
    for (const source of sources) yield* readDrafts(source, options);
  } finally {
    await releaseSources(sources);
  }
}
