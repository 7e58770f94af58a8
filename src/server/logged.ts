/** Runs a ranking and, if the decision log is on, records it. */
import type { Decision } from '../app/workbench/decisions.js';
import { noteBasis } from '../app/workbench/decisions.js';
import type { Services } from './route.js';

interface Entry {
  profile: { id: string };
  measure: string;
  weights: string;
  version?: number;
  revision?: number;
  query: Decision['query'];
  results: Decision['results'];
}

export async function logged<T>(
  { session, decisions }: Services,
  rank: () => Promise<T>,
  entriesOf: (result: T) => Entry[],
): Promise<T> {
  if (!decisions) return rank();
  const basisOf = await noteBasis(session);
  const result = await rank();
  const at = new Date().toISOString();
  for (const entry of entriesOf(result)) {
    // Labels are names of people, and stay out.
    const results = entry.results.map(({ id, score, rank }) => ({ id, score, rank }));
    decisions.add({ at, profile: entry.profile.id, query: entry.query, basis: await basisOf(entry), results });
  }
  return result;
}

/** What a profile that is not stored asks or offers, without its label and attributes. */
export function statedBy(ref: string | { concepts: unknown; exclude?: unknown; anyOf?: unknown }): Decision['query'] {
  return typeof ref === 'string' ? {} : { concepts: ref.concepts, exclude: ref.exclude, anyOf: ref.anyOf };
}
