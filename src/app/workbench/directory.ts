/** Lists and searches profiles by id and label, and tells by which attributes they can be filtered. */
import { setImmediate } from 'node:timers/promises';
import { fold } from '../../extract/words.js';
import type { Kind, Origin } from '../../model/profile.js';
import type { Segment } from '../../profiles/segment.js';
import type { Part, Pool } from '../../search/pool.js';
import { kindOption, wholeNumber } from '../options.js';
import type { Session } from '../session.js';
import type { LanguageOption } from './languages.js';
import { searchConcepts } from './suggest.js';

export interface ListOptions extends LanguageOption {
  kind?: Kind | 'candidate' | 'job';
  /** Words that the id or the label must hold. Occupations are also found by their synonyms. */
  q?: string;
  /** 20 by default. */
  limit?: number;
}

export interface ProfileList {
  /** Ingested profiles first, then the ontology's occupations. */
  profiles: { id: string; label?: string; kind: Kind; origin: Origin }[];
  /** Whether the limit cut the list short. */
  more: boolean;
}

const BLOCK = 4096;
/** For each block of rows, their folded labels and ids, a line for each. */
const blockTexts = new WeakMap<Segment, string[]>();

export function listProfiles(session: Session, options: ListOptions = {}): Promise<ProfileList> {
  return session.read(async (snapshot) => {
    const kind = kindOption(options.kind);
    const limit = wholeNumber('limit', options.limit, 20);
    const q = options.q?.trim() ?? '';
    const words = fold(q).split(/\s+/).filter(Boolean);
    const { given, requested, occupations } = await snapshot.population();
    const found = new Map<string, ProfileList['profiles'][number]>();
    const add = (pool: Pool, id: string, label?: string) =>
      found.set(id, { id, label, kind: pool.kind, origin: pool.origin });
    const pools = [requested, given, occupations].filter((pool) => !kind || pool.kind === kind);
    for (const pool of q ? pools : []) {
      for (const exact of [pool.get(q) ?? [], pool.labelled(q)].flat()) add(pool, exact.id, exact.label);
    }
    for (const pool of pools) {
      if (pool === occupations && q && pool.size > 0) {
        const { iris, labels } = pool.lattice;
        const isOccupation = (concept: number) => pool.locate(iris[concept]) !== undefined;
        const concepts = await searchConcepts(snapshot, q, limit + 1, options.lang, isOccupation);
        for (const { concept } of concepts) add(pool, iris[concept], labels[concept]);
        continue;
      }
      for (const part of pool.parts) {
        const rows = await matchingRows(part, words, limit + 1);
        for (const row of rows) add(pool, part.segment.id(row), part.segment.label(row));
      }
    }
    return { profiles: [...found.values()].slice(0, limit), more: found.size > limit };
  });
}

async function matchingRows({ segment, dead }: Part, words: string[], limit: number): Promise<number[]> {
  const texts = blockTexts.get(segment) ?? [];
  blockTexts.set(segment, texts);
  const rows: number[] = [];
  for (let first = 0; first < segment.size && rows.length < limit; first += BLOCK) {
    const line = (_: unknown, at: number) =>
      `${segment.label(first + at) ?? ''} ${segment.id(first + at)}`.replaceAll('\n', ' ');
    texts[first / BLOCK] ??= fold(Array.from({ length: Math.min(BLOCK, segment.size - first) }, line).join('\n'));
    const text = texts[first / BLOCK];
    const lines = words.every((word) => text.includes(word)) ? text.split('\n') : [];
    for (let at = 0; at < lines.length && rows.length < limit; at++) {
      if (!dead.has(first + at) && words.every((word) => lines[at].includes(word))) rows.push(first + at);
    }
    if (first > 0) await setImmediate();
  }
  return rows;
}

/** An attribute with more values than this is no use as a choice. */
const MOST_VALUES = 200;

/** The attributes that tell living profiles apart, with their values. */
export function facetsOf(pool: Pool): { key: string; values: string[] }[] {
  const facets = new Map<string, Set<string>>();
  for (const { segment, dead } of pool.parts) {
    const { pairs, pairStart, pairIds } = segment.columns;
    const holders = new Uint32Array(pairs.length);
    for (let at = 0; at < pairIds.length; at++) holders[pairIds[at]]++;
    for (const row of pairIds.length > 0 ? dead : []) {
      for (let at = pairStart[row]; at < pairStart[row + 1]; at++) holders[pairIds[at]]--;
    }
    for (let pair = 0; pair < pairs.length; pair++) {
      if (holders[pair] === 0) continue;
      const [key, value] = JSON.parse(pairs.at(pair)) as [string, string];
      const values = facets.get(key) ?? new Set();
      facets.set(key, values.add(value));
      // Pairs are sorted, so the rest of this key can be jumped.
      if (values.size > MOST_VALUES) pair = pairs.lowerBound(`[${JSON.stringify(key)}-`) - 1;
    }
  }
  return [...facets]
    .filter(([, { size }]) => size > 1 && size <= MOST_VALUES)
    .map(([key, values]) => ({ key, values: [...values].sort() }));
}
