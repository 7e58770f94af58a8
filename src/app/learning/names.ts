/** The documents that lie beside a learned weight set. */
import type { Snapshot } from '../snapshot.js';

export const learnedDocument = (name: string) => `learned/${name}`;
/** What the set was learned from. It names people, so `erase` scrubs it. */
export const judgmentsDocument = (name: string) => `personal/judgments/${name}`;

export interface KeptJudgment {
  given: string;
  requested: string;
  value: number;
  judge?: string;
}

/** The deletions that go with replacing or deleting a weight set. */
export function forgetLearned(snapshot: Snapshot, name: string): Record<string, undefined> {
  const documents = [learnedDocument(name), judgmentsDocument(name)].filter((document) => snapshot.has(document));
  return Object.fromEntries(documents.map((document) => [document, undefined]));
}
