/** Finds out whether figures are being taken on the requests that their weights were learned from. */
import type { Problem } from '../../model/errors.js';
import { quoted } from '../../model/text.js';
import type { Snapshot } from '../snapshot.js';
import { type StoredWeights, weightsDocument } from '../weights/sets.js';
import { judgmentsDocument, type KeptJudgment } from './names.js';
import { requestCount, type Study } from './study.js';

/** `names` are measures or weight sets. Those that they were made from count too. */
export async function seenBefore(
  snapshot: Snapshot,
  { telling }: Study,
  names: string[],
  remedy: string,
): Promise<Problem[]> {
  const lineage = new Set(names);
  for (const name of lineage) {
    const source = (await snapshot.json<StoredWeights>(weightsDocument(name)))?.origin.from;
    if (typeof source === 'string') lineage.add(source);
    const kept = (await snapshot.json<KeptJudgment[]>(judgmentsDocument(name))) ?? [];
    const taught = new Set(kept.map(({ requested }) => requested));
    const count = requestCount(telling.filter(({ requested }) => taught.has(requested.id)));
    if (count === 0) continue;
    const message = `${quoted(name)} was learned from ${count} of these requests, so the figures flatter whatever is built on it.`;
    return [{ code: 'evaluated-on-training', message, remedy }];
  }
  return [];
}
