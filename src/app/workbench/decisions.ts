/**
 * The decision log. It lies in the store, as documents under `personal/`, so every server writes to the same log and
 * `erase` reaches it from anywhere. An entry names people only in `profile` and in the items of `results`.
 */
import { jsonSection, parseSection } from '../../model/columns.js';
import { quoted } from '../../model/text.js';
import type { Change } from '../../store/store.js';
import { usageError, wholeNumber } from '../options.js';
import { erasedTest } from '../profiles/erasures.js';
import type { Session } from '../session.js';
import { type Snapshot, Stale } from '../snapshot.js';

export interface Decision {
  at: string;
  /** For whom the ranking was made. */
  profile: string;
  /** What was asked, with the concepts of a profile that is not stored. */
  query: Record<string, unknown>;
  basis: Basis;
  results: { id: string; score: number; rank: number }[];
}

export interface Basis {
  /** Of the ontology. */
  version: number;
  /** Of the profiles. */
  revision: number;
  measure: string;
  weights: string;
  /** It grows whenever this weight set, the counts behind `rarity` or this saved measure change. */
  weightsVersion: number;
}

const PREFIX = 'personal/decisions/';
/** Small documents are merged up to this many entries, so that a write is small and the documents are few. */
const LARGEST = 20_000;

/** Runs a ranking, and tells what it rested on. */
export function withBasis<T extends Omit<Basis, 'weightsVersion'>>(session: Session, rank: () => Promise<T>) {
  return session.read(async (before): Promise<{ result: T; basis: Basis }> => {
    const result = await rank();
    const { version, revision, measure, weights } = result;
    const stampOf = ({ head: { documents } }: Snapshot) => {
      const saved = Object.hasOwn(documents, `measures/${measure}`);
      // A saved measure may mix any of the weight sets.
      const used = Object.keys(documents).filter((name) =>
        saved
          ? /^(weights\/|measures\/|rarity$)/.test(name)
          : weights !== 'uniform' && ['rarity', `weights/${weights}`].includes(name),
      );
      return Math.max(0, ...used.map((name) => documents[name]));
    };
    const weightsVersion = stampOf(before);
    if (stampOf(await session.snapshot()) !== weightsVersion) throw new Stale('weights');
    return { result, basis: { version, revision, measure, weights, weightsVersion } };
  });
}

export function recordDecisions(session: Session, decisions: Decision[]): Promise<{ recorded: number }> {
  return session.update(async (snapshot) => {
    // Somebody may have been erased while these waited to be written.
    const erased = await erasedTest(snapshot);
    const fresh = decisions
      .filter(({ profile }) => !erased(profile))
      .map((decision) => ({ ...decision, results: decision.results.filter(({ id }) => !erased(id)) }));
    const documents: Change['documents'] = {};
    let entries = fresh;
    for (const name of snapshot.list(PREFIX).reverse()) {
      const size = Number(name.split('-')[1]);
      if (size > 2 * entries.length || size + entries.length > LARGEST) break;
      entries = [...(await entriesOf(snapshot, name)), ...entries];
      documents[PREFIX + name] = undefined;
    }
    documents[`${PREFIX}${String(snapshot.head.stamp).padStart(12, '0')}-${entries.length}`] = [jsonSection(entries)];
    return { change: fresh.length > 0 ? { documents } : undefined, result: { recorded: fresh.length } };
  });
}

export interface DecisionQuery {
  /** Only rankings for this id, or in which it appears. */
  profile?: string;
  /** A date or time in ISO 8601. */
  since?: string;
  /** 100 by default. */
  limit?: number;
}

/** The newest first. */
export function listDecisions(session: Session, options: DecisionQuery = {}) {
  return session.read(async (snapshot) => {
    const limit = wholeNumber('limit', options.limit, 100);
    const since = options.since === undefined ? '' : instant('since', options.since);
    const { profile: id } = options;
    const wanted = ({ at, profile, results }: Decision) =>
      at >= since && (id === undefined || profile === id || results.some((result) => result.id === id));
    let decisions: Decision[] = [];
    for (const name of snapshot.list(PREFIX).reverse()) {
      if (decisions.length > limit) break;
      decisions = decisions.concat((await entriesOf(snapshot, name)).filter(wanted).reverse());
    }
    return { decisions: decisions.slice(0, limit), more: decisions.length > limit };
  });
}

/** Deletes the entries made before a date. */
export async function pruneDecisions(session: Session, before: string): Promise<{ deleted: number }> {
  const limit = instant('before', before);
  let deleted = 0;
  // One document at a time, so that a running server's own writes cannot starve this.
  for (const name of (await session.snapshot()).list(PREFIX)) {
    deleted += await session.update(async (snapshot) => {
      const entries = snapshot.has(PREFIX + name) ? await entriesOf(snapshot, name) : [];
      const kept = entries.filter(({ at }) => at >= limit);
      const documents = { [PREFIX + name]: kept.length > 0 ? [jsonSection(kept)] : undefined };
      return { change: kept.length < entries.length ? { documents } : undefined, result: entries.length - kept.length };
    });
  }
  return { deleted };
}

async function entriesOf(snapshot: Snapshot, name: string): Promise<Decision[]> {
  return parseSection<Decision[]>((await snapshot.sections(PREFIX + name))[0]);
}

function instant(name: string, text: string): string {
  if (/^\d{4}-\d\d-\d\d/.test(text) && !Number.isNaN(Date.parse(text))) return new Date(text).toISOString();
  throw usageError(`${name} cannot be ${quoted(text)}.`, 'Write a date such as 2026-01-31, or a time in ISO 8601.');
}
