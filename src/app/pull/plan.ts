import type { DraftRecord, Rejected } from '../../model/drafts.js';
import type { ReadOptions } from '../../profiles/readers/index.js';
import type { Pager, Pattern } from '../../rdf/sparql/paging.js';
import type { TermKey } from '../../rdf/sparql/terms.js';
import type { Since } from './since.js';

export interface PlanOptions extends ReadOptions {
  /** The endpoint or files, for messages. */
  name: string;
  since?: Since;
}

/** How to get profiles from an endpoint: in our vocabulary, or through the user's query. */
export interface Plan {
  /** Its keys are the profiles. */
  profiles: Pattern;
  /** `found` counts the keys that still had rows, changed or not. */
  fetch(pager: Pager, keys: TermKey[]): Promise<{ records: DraftRecord[]; found: number }>;
}

export function tooLarge(id: string, rows: number, file: string): Rejected {
  const message = `The endpoint does not give all ${rows} rows of this profile in one answer.`;
  const remedy = "Raise the server's row cap (ResultSetMaxRows in Virtuoso), or describe the profile in fewer rows.";
  return { problem: { code: 'profile-too-large', message, remedy, id, file } };
}
