/**
 * The decision log. It lies in the store, as documents under `personal/`, so every server writes to the same log and
 * `erase` reaches it from anywhere. An entry names people only in `profile` and in the items of `results`.
 */
import { jsonSection, parseSection } from '../../model/columns.js';
import { LatticematchError } from '../../model/errors.js';
import { quoted } from '../../model/text.js';
import type { Change, Head } from '../../store/store.js';
import { usageError, wholeNumber } from '../options.js';
import { erasedTest } from '../profiles/erasures.js';
import { findProfile } from '../profiles/find.js';
import type { Session } from '../session.js';
import type { Snapshot } from '../snapshot.js';

export interface Decision {
  at: string;
  /** For whom the ranking was made. */
  profile: string;
  /** What was asked, with the concepts of a profile that is not stored. */
  query: Record<string, unknown>;
  basis: Basis;
  /** The rank is null for somebody whom a condition leaves out. */
  results: { id: string; score: number; rank: number | null }[];
}

export interface Basis {
  /** Of the ontology. */
  version: number;
  /** Of the profiles. */
  revision: number;
  measure: string;
  weights: string;
  /** It grows whenever anything changes that this measure and these weights are made of. */
  weightsVersion: number;
  /** Something was committed while the ranking ran, so it may rest on the state that followed this one. */
  overtaken?: true;
}

const PREFIX = 'personal/decisions/';
/** Small documents are merged up to this many entries, so that a write is small and the documents are few. */
const LARGEST = 20_000;

type Ranking = Pick<Basis, 'measure' | 'weights'> & Partial<Pick<Basis, 'version' | 'revision'>>;

/** Notes the state before a ranking. The function that it returns tells what the finished ranking rested on. */
export async function noteBasis(session: Session): Promise<(ranking: Ranking) => Promise<Basis>> {
  const before = (await session.snapshot()).head;
  return async (ranking) => {
    const after = (await session.snapshot()).head;
    const { measure, weights, version = before.version, revision = before.revision } = ranking;
    const weightsVersion = weightsVersionOf(before, ranking);
    const moved = ranking.revision === undefined && (after.revision !== revision || after.version !== version);
    const overtaken = moved || weightsVersionOf(after, ranking) !== weightsVersion;
    return { version, revision, measure, weights, weightsVersion, ...(overtaken && { overtaken }) };
  };
}

function weightsVersionOf({ documents }: Head, { measure, weights }: Ranking): number {
  // A saved measure may be made of any weight set and any other measure.
  const composed =
    measure === 'related' || [`measures/${measure}`, `learned/${measure}`].some((name) => name in documents);
  const plain = weights === 'uniform' ? [] : ['rarity', `weights/${weights}`];
  const used = composed
    ? Object.keys(documents).filter((name) => /^(weights|measures|learned|relate|rarity)\b/.test(name))
    : plain;
  return Math.max(0, ...used.map((name) => documents[name] ?? 0));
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
  /** Only rankings for this profile, or in which it appears. One that was deleted goes by its id. */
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
    const ids = options.profile === undefined ? undefined : await idsMeant(snapshot, String(options.profile));
    const wanted = ({ at, profile, results }: Decision) =>
      at >= since && (!ids || ids.has(profile) || results.some(({ id }) => ids.has(id)));
    let decisions: Decision[] = [];
    for (const name of snapshot.list(PREFIX).reverse()) {
      if (decisions.length > limit) break;
      decisions = decisions.concat((await entriesOf(snapshot, name)).filter(wanted).reverse());
    }
    return { decisions: decisions.slice(0, limit), more: decisions.length > limit };
  });
}

async function idsMeant(snapshot: Snapshot, name: string): Promise<Set<string>> {
  const ids = new Set([name.trim().normalize()]);
  try {
    ids.add((await findProfile(snapshot, name)).profile.id);
  } catch (error) {
    if (!(error instanceof LatticematchError && ['unknown-profile', 'no-ontology'].includes(error.code))) throw error;
  }
  return ids;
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
  const day = /^\d{4}-\d\d-\d\d/.exec(text)?.[0];
  // Date reads 30 February as a day in March.
  if (day && new Date(day).toJSON()?.startsWith(day) && !Number.isNaN(Date.parse(text)))
    return new Date(text).toISOString();
  throw usageError(`${name} cannot be ${quoted(text)}.`, 'Write a date such as 2026-01-31, or a time in ISO 8601.');
}
