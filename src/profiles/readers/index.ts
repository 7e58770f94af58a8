/** Profiles from a file in any format, with names not yet looked up. */
import type { Source } from '../../io/sources.js';
import type { DraftRecord } from '../../model/drafts.js';
import type { ReadOptions } from './fields.js';
import { formatOf } from './format.js';
import { readJson, readJsonLines } from './json.js';
import { readRdfProfiles } from './rdf.js';
import { readProfileTable } from './table.js';

export type { ReadOptions } from './fields.js';
export { draftFromJson } from './json-record.js';

/** Batches of records. A bad record is delivered as `Rejected`; a broken file throws. */
export async function* readDrafts(source: Source, options: ReadOptions): AsyncIterable<DraftRecord[]> {
  const format = await formatOf(source);
  if (format === 'json-lines') yield* readJsonLines(source, options);
  else if (format === 'json') yield* readJson(source, options);
  else if (format === 'rdf') yield* readRdfProfiles(source, options);
  else yield* readProfileTable(source, options);
}
