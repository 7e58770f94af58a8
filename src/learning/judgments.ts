/** Judgments as lists: what one judge says of the candidates for one request. */
import type { Profile } from '../model/profile.js';
import { compareText } from '../model/text.js';

export interface Judgment {
  given: Profile;
  requested: Profile;
  /** Higher is better. */
  value: number;
  /** Absent where the value is 0 only because the pair is not listed. */
  line?: number;
  judge?: string;
}

export interface JudgedList {
  requested: Profile;
  judge?: string;
  judgments: Judgment[];
}

export interface Judgments {
  lists: JudgedList[];
  /** The values stand for ranks, so those of different requests cannot be compared. */
  ranked: boolean;
}

/** Called often in a long computation. It lets other work run when that is due. */
export type Pause = () => Promise<void> | undefined;

export function grouped<T, K>(items: Iterable<T>, keyOf: (item: T) => K): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const item of items) append(groups, keyOf(item), item);
  return groups;
}

export function append<K, T>(groups: Map<K, T[]>, key: K, item: T): void {
  const group = groups.get(key);
  if (group) group.push(item);
  else groups.set(key, [item]);
}

/** Sorted by ids, so that nothing that is learned depends on the order of the rows. */
export function listsOf(judgments: readonly Judgment[]): JudgedList[] {
  const groups = grouped(judgments, ({ requested, judge }) => JSON.stringify([requested.id, judge]));
  return [...groups]
    .sort(([a], [b]) => compareText(a, b))
    .map(([, own]) => ({
      requested: own[0].requested,
      judge: own[0].judge,
      judgments: own.sort((a, b) => compareText(a.given.id, b.given.id)),
    }));
}

/** Whether the list ranks anyone above anyone. */
export function isInformative({ judgments }: Pick<JudgedList, 'judgments'>): boolean {
  return judgments.some(({ value }) => value !== judgments[0].value);
}

/** Groups of equal value, the lowest first. */
export function levelsOf<T>(items: readonly T[], valueFor: (item: T) => number): T[][] {
  return [...grouped(items, valueFor)].sort(([a], [b]) => a - b).map(([, level]) => level);
}

export function linesOf(judgments: readonly Judgment[]): number[] {
  return [...new Set(judgments.flatMap(({ line }) => line ?? []))].sort((a, b) => a - b);
}

export function nameOf({ id, label }: Profile): string {
  return label ?? id;
}

/** The fold of each request. It depends on the ids alone, and the folds differ in size by at most one. */
export function foldsOf(lists: readonly Pick<JudgedList, 'requested'>[], count: number): Map<string, number> {
  const ids = [...new Set(lists.map(({ requested }) => requested.id))];
  const shuffled = ids.map((id) => ({ id, key: hashOf(id) })).sort((a, b) => a.key - b.key || compareText(a.id, b.id));
  return new Map(shuffled.map(({ id }, at) => [id, at % count]));
}

export function hashOf(text: string): number {
  let hash = 0x811c9dc5;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return mixed(hash);
}

/** Spreads the bits of a 32-bit number. */
export function mixed(value: number): number {
  let bits = Math.imul(value ^ (value >>> 16), 0x7feb352d);
  bits = Math.imul(bits ^ (bits >>> 15), 0x846ca68b);
  return (bits ^ (bits >>> 16)) >>> 0;
}

/** Numbers in [0, 1), the same in every run. */
export function randomNumbers(seed: number): () => number {
  let state = seed;
  return () => {
    state = (state + 0x9e3779b9) | 0;
    return mixed(state) / 2 ** 32;
  };
}
