/** Pulls profiles from a SPARQL endpoint, or from local RDF files in the same way. */
import { readSmallFile } from '../../io/small-file.js';
import type { DraftRecord } from '../../model/drafts.js';
import { LatticematchError } from '../../model/errors.js';
import type { OnProgress } from '../../model/progress.js';
import { onceEach } from '../../profiles/readers/fields.js';
import type { ReadOptions } from '../../profiles/readers/index.js';
import type { Credentials } from '../../rdf/sparql/endpoint.js';
import { parseSelect } from '../../rdf/sparql/select.js';
import { pullFromEndpoint } from './from-endpoint.js';
import { pullFromFiles } from './from-files.js';
import { parseSince } from './since.js';

export interface PullOptions extends ReadOptions {
  /** The endpoint's URL. */
  sparql?: string | URL;
  /** RDF files, in place of an endpoint. */
  files?: string[];
  /** The path of a SELECT. Without it, profiles are in our vocabulary. */
  query?: string;
  since?: string;
  /** The most rows to ask for at once. */
  pageSize?: number;
  /** Seconds for one request. */
  timeout?: number;
  /** How often a failed request is made again. */
  retries?: number;
  /** In place of those in the environment. */
  credentials?: Credentials;
  /** Where a broken pull leaves what it has fetched. Without it, the next one starts afresh. */
  stateFolder?: string;
  onProgress?: OnProgress;
}

export interface Pull {
  /** The endpoint without credentials, or the files. */
  name: string;
  batches: AsyncIterable<DraftRecord[]>;
  /** Once `batches` has ended: whether a profile that was not among them is provably gone from the source. */
  complete(): boolean;
  /** Clears what was kept for resuming. */
  done(): Promise<void>;
}

/** Checks the options and the query. Nothing is fetched until `batches` is read. */
export async function pullProfiles(options: PullOptions): Promise<Pull> {
  const { sparql, files = [] } = options;
  if (Boolean(sparql) === files.length > 0) {
    throw new LatticematchError('invalid-option', 'A pull reads either an endpoint or files.', {
      remedy: 'Pass --sparql URL or the files, but not both.',
      fault: 'usage',
    });
  }
  const warn = onceEach(options.warn);
  const since = options.since === undefined ? undefined : parseSince(options.since, warn);
  const query = options.query === undefined ? undefined : await readSmallFile(options.query);
  const select = query && (await parseSelect(query.text, query.name));
  if (select?.sliced) {
    const message = 'The query has a LIMIT or OFFSET, so the pull counts as incomplete and deletes nobody.';
    warn({ code: 'query-limited', message, remedy: 'Remove it: paging is automatic.', file: select.file });
  }
  const settings = { ...options, warn, since };
  const pull = sparql ? pullFromEndpoint(String(sparql), select, settings) : pullFromFiles(files, select, settings);
  return { ...pull, complete: () => pull.complete() && !since && !select?.sliced };
}
