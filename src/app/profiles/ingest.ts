/** `ingest`: adds or replaces profiles, all or nothing, setting bad records aside. */
import type { Draft, DraftRecord } from '../../model/drafts.js';
import { LatticematchError, type Problem } from '../../model/errors.js';
import type { Kind } from '../../model/profile.js';
import { counted, quoted } from '../../model/text.js';
import { kindOfRecord, sameStatement, sourceOfRecord } from '../../profiles/codec.js';
import { vocabularyOf } from '../../profiles/state.js';
import { asList, kindOption, usageError } from '../options.js';
import { pullStateFolder } from '../pull/state-folder.js';
import type { BulkRun, Session } from '../session.js';
import { admit, checkId } from './admit.js';
import { finishErasures } from './erase.js';
import { erasedTest } from './erasures.js';
import { type FeedOptions, openFeeds } from './feeds.js';
import type { ProfileInput } from './find.js';
import { Staging } from './staging.js';
import { findVanished } from './sync.js';

export interface IngestOptions extends Omit<FeedOptions, 'kind' | 'vocabulary' | 'warn'> {
  /** For records that state none. */
  kind?: Kind | 'candidate' | 'job';
  /** By default the absolute path, or the endpoint. */
  source?: string;
  /** Deletes the profiles that this source wrote last and no longer has. */
  sync?: boolean;
  force?: boolean;
}

/** `read` is the sum of `stored`, `unchanged`, `rejected`, `repeated` and `erased`. */
export interface IngestResult {
  read: number;
  stored: number;
  unchanged: number;
  deleted: number;
  rejected: number;
  /** Records whose id had come before in this run. The last counts. */
  repeated: number;
  /** Records of people who were erased. They are passed over. */
  erased: number;
  revision: number;
  rarityRefreshed: boolean;
  /** Why records were set aside; the first 10,000. */
  problems: Problem[];
  warnings: Problem[];
}

const PROBLEMS_KEPT = 10_000;
const WARNINGS_OF_A_KIND = 20;

export async function ingest(
  session: Session,
  inputs?: string | ProfileInput | readonly (string | ProfileInput)[],
  options: IngestOptions = {},
): Promise<IngestResult> {
  const all = asList(inputs);
  if (all.length === 0 && options.sparql === undefined) {
    throw usageError('There is nothing to ingest.', 'Name a file, - for standard input, or an endpoint with --sparql.');
  }
  if (options.source === '') throw usageError('The source has no name.', 'Give --source a name, or leave it out.');
  const kind = kindOption(options.kind);
  await session.read((snapshot) => snapshot.version());
  const result = await session.bulk((run) => ingestAll(run, all, { ...options, kind }), options.onProgress);
  await finishErasures(session);
  return result;
}

async function ingestAll(
  { snapshot, commit }: BulkRun,
  inputs: (string | ProfileInput)[],
  options: IngestOptions & { kind?: Kind },
): Promise<IngestResult> {
  const { store } = snapshot;
  const counts = { read: 0, stored: 0, unchanged: 0, deleted: 0, rejected: 0, repeated: 0, erased: 0 };
  const problems: Problem[] = [];
  const warnings = new Warnings();
  const warn = (problem: Problem) => warnings.add(problem);
  const admission = { names: await snapshot.names(), resolver: await snapshot.resolver() };
  const [codec, isErased, population] = [
    await snapshot.codec(),
    await erasedTest(snapshot),
    await snapshot.population(),
  ];
  const staging = new Staging(admission.names.lattice);
  const setAside = new Set<string>();
  let anonymous = 0;
  let created = 0;

  function reject(problem: Problem): void {
    if (counts.rejected++ < PROBLEMS_KEPT) problems.push(problem);
    if (problem.id === undefined) anonymous++;
    else setAside.add(problem.id);
  }

  function stage(draft: Draft, old: string | undefined, source: string): void {
    const { id } = draft;
    const repeated = staging.has(id);
    const earlier = repeated ? (staging.record(id) ?? old) : old;
    checkId(draft, earlier === undefined ? undefined : kindOfRecord(earlier), population.occupations);
    const { stored, profile } = admit(admission, draft, source, warn);
    const record = codec.encode(stored);
    const differs = (other: string | undefined) => other === undefined || !sameStatement(other, record);
    if (repeated) {
      counts.repeated++;
      if (differs(earlier)) warn(repeatedId(draft));
      counts[old === undefined || !sameStatement(old, earlier as string) ? 'stored' : 'unchanged']--;
    } else if (old === undefined) created++;
    const changed = differs(old);
    counts[changed ? 'stored' : 'unchanged']++;
    if (changed || repeated || (old !== record && sourceOfRecord(old as string) !== source))
      staging.put(record, profile);
    else staging.keep(id);
  }

  async function take(batch: DraftRecord[], source: string): Promise<void> {
    const ids = batch.map((record) => ('problem' in record ? '' : record.id));
    const olds = population.given.size + population.requested.size > 0 ? await store.records(ids) : [];
    for (const [at, record] of batch.entries()) {
      counts.read++;
      const id = 'problem' in record ? record.problem.id : record.id;
      if (id !== undefined && isErased(id)) counts.erased++;
      else if ('problem' in record) reject(record.problem);
      else {
        try {
          stage(record, olds[at], source);
        } catch (error) {
          if (!(error instanceof LatticematchError)) throw error;
          reject({ ...error.at(record).toProblem(), id });
        }
      }
    }
    options.onProgress?.({ step: 'reading profiles', done: counts.read, unit: 'profiles' });
  }

  const stateFolder = options.stateFolder ?? pullStateFolder(store);
  const feeds = await openFeeds(inputs, { ...options, stateFolder, vocabulary: vocabularyOf(admission.names), warn });
  for (const feed of feeds) for await (const batch of feed.batches) await take(batch, options.source ?? feed.name);
  if (counts.erased > 0) warn(passedOver(counts.erased));

  if (options.sync) {
    const doubt =
      anonymous > 0 ? 'a record without a readable id was set aside' : 'the source was not provably read whole';
    if (anonymous > 0 || !feeds.every((feed) => feed.complete())) warn(syncSkipped(doubt));
    else {
      const sources = new Set(feeds.map((feed) => options.source ?? feed.name));
      const vanished = await findVanished(store, sources, (id) => staging.has(id) || setAside.has(id), options.force);
      for (const id of vanished) staging.delete(id);
      counts.deleted = vanished.length;
    }
  }

  options.onProgress?.({ step: 'indexing' });
  const change = await staging.change(snapshot, counts.stored + counts.deleted, created - counts.deleted);
  options.onProgress?.({ step: 'storing' });
  const { revision } = change ? await commit(change) : snapshot.head;
  for (const feed of feeds) await feed.done?.();
  return {
    ...counts,
    revision,
    rarityRefreshed: change?.documents?.rarity !== undefined,
    problems,
    warnings: warnings.list(),
  };
}

/** The first few warnings of each kind, and a count of the rest. */
class Warnings {
  private readonly kept: Problem[] = [];
  private readonly counts = new Map<string, number>();

  add(problem: Problem): void {
    const count = (this.counts.get(problem.code) ?? 0) + 1;
    this.counts.set(problem.code, count);
    if (count <= WARNINGS_OF_A_KIND) this.kept.push(problem);
  }

  list(): Problem[] {
    const more = [...this.counts].filter(([, count]) => count > WARNINGS_OF_A_KIND);
    const summary = ([code, count]: [string, number]) => ({
      code,
      message: `And ${counted(count - WARNINGS_OF_A_KIND, 'more warning')} of this kind.`,
    });
    return [...this.kept, ...more.map(summary)];
  }
}

function repeatedId({ id, file, line }: Draft): Problem {
  const message = `The id ${quoted(id)} came before with other content. This later record replaces it.`;
  return { code: 'repeated-id', message, remedy: 'Give each profile one record.', id, file, line };
}

function passedOver(count: number): Problem {
  return {
    code: 'profile-erased',
    message: `Passed over ${counted(count, 'record')} of people who were erased.`,
    remedy: 'Remove them from the source too.',
  };
}

function syncSkipped(doubt: string): Problem {
  return {
    code: 'sync-skipped',
    message: `Nobody was deleted, because ${doubt}.`,
    remedy: 'A run that reads every record will catch up.',
  };
}
