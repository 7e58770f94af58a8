/** Which requests are watched. The rankings themselves are not stored: see current.ts. */
import { jsonSection } from '../../model/columns.js';
import type { Change } from '../../store/store.js';
import type { MeasureOptions } from '../ranking/measures.js';
import type { Snapshot } from '../snapshot.js';

const DOCUMENT = 'personal/watches';

export interface WatchQuery extends MeasureOptions {
  k: number;
  min?: number;
  /** `KEY=VALUE` texts. */
  where?: string[];
}

export interface Watch {
  /** The request. */
  id: string;
  /** Without `weights`, it follows the active set. */
  query: WatchQuery;
  /** Who was in the answer when it was last marked as seen, and when that was. */
  seen: string[];
  since: string;
  /** Named by `top --all`, which may change its query, and not by `watch`. */
  bulk?: boolean;
}

export async function watchesOf(snapshot: Snapshot): Promise<readonly Watch[]> {
  return (await snapshot.json<Watch[]>(DOCUMENT)) ?? [];
}

export function watchesChange(watches: readonly Watch[]): Change {
  return { documents: { [DOCUMENT]: watches.length > 0 ? [jsonSection(watches)] : undefined } };
}

export function queryKey(query: WatchQuery): string {
  return JSON.stringify(query, Object.keys(query).sort());
}
