/** Erasure: at once from every answer, then from the disk, and for good against later ingests. */
import { tidy } from '../../io/text.js';
import { jsonSection, parseSection, type Sections } from '../../model/columns.js';
import { LatticematchError, type Problem } from '../../model/errors.js';
import { quoted } from '../../model/text.js';
import { isValidId } from '../../profiles/state.js';
import { removeSpools } from '../../rdf/sparql/spool.js';
import { profileById } from '../../search/population.js';
import type { Change } from '../../store/store.js';
import { pullStateFolder } from '../pull/state-folder.js';
import type { Session } from '../session.js';
import type { Snapshot } from '../snapshot.js';
import { occupationError } from './admit.js';
import { type Erasures, erasureHash } from './erasures.js';
import { findProfile, unknownProfile } from './find.js';

export interface EraseOptions {
  /** Lets the id be ingested again. */
  undo?: boolean;
  /** Bars an id that is not stored. */
  force?: boolean;
  /** With false, leaves the slow part to the next import, ingest or `compact`. */
  purge?: boolean;
}

export interface EraseResult {
  id: string;
  /** Whether the id is barred now. */
  erased: boolean;
  /** Whether it is also gone from the stored index and, as far as the store can tell, from the disk. */
  purged: boolean;
  warnings: Problem[];
}

export async function erase(session: Session, who: string, options: EraseOptions = {}): Promise<EraseResult> {
  const given = String(who ?? '');
  const scrubbed: Scrubbed = new Map();
  const id = await session.update(async (snapshot) => {
    await snapshot.version();
    const before = (await snapshot.json<Erasures>('erasures')) ?? { salt: crypto.randomUUID(), hashes: [], pending: 0 };
    const isBarred = (id: string) => before.hashes.includes(erasureHash(before.salt, id));
    // An id that no profile has is tidied as a source's would be, so that the bar is recognised there.
    const name = isBarred(given) || profileById(await snapshot.population(), given) ? given : tidy(given);
    const known = isBarred(name);
    if (options.undo) {
      if (!known) throw unknownProfile(name);
      const hashes = before.hashes.filter((hash) => hash !== erasureHash(before.salt, name));
      return { change: { documents: { erasures: [jsonSection({ ...before, hashes })] } }, result: name };
    }
    if (known) return { result: name };
    const id = await idToErase(snapshot, name, options.force === true);
    if ((await snapshot.population()).occupations.locate(id)) throw occupationError(id);
    const erasures: Erasures = {
      ...before,
      hashes: [...before.hashes, erasureHash(before.salt, id)],
      pending: before.pending + 1,
    };
    const documents = { ...(await withoutPerson(snapshot, id, scrubbed)), erasures: [jsonSection(erasures)] };
    return { change: { documents, records: [[id, undefined]], written: 1 }, result: id };
  });
  if (options.undo) return { id, erased: false, purged: false, warnings: [] };
  const purged = options.purge !== false && (await finishErasures(session));
  const later = {
    code: 'purge-pending',
    message: 'The profile is in no answer any more, but is still in the stored index.',
    remedy: 'The running or next import or ingest removes it; so does "latticematch compact".',
  };
  const named = {
    code: 'still-in-ontology',
    message: `The ontology has an individual ${id}, which erasure does not reach.`,
    remedy: 'Take it out of the sources, and import them with --keep 1.',
  };
  const inOntology =
    id.includes(':') && (await session.read(async (snapshot) => (await snapshot.names()).individuals(id).includes(id)));
  return { id, erased: true, purged, warnings: [...(purged ? [] : [later]), ...(inOntology ? [named] : [])] };
}

async function idToErase(snapshot: Snapshot, name: string, force: boolean): Promise<string> {
  let id: string;
  try {
    id = (await findProfile(snapshot, name)).profile.id;
  } catch (error) {
    if (!(error instanceof LatticematchError) || error.code !== 'unknown-profile' || !isValidId(name)) throw error;
    if (force) return name;
    const remedy = `${error.remedy} For the id of a profile that was deleted or never stored, pass --force.`;
    throw new LatticematchError(error.code, error.reason, { remedy, details: error.details });
  }
  if (!force || id === name) return id;
  // Barring the text would leave the person stored, and erasing them may hit a namesake of the id that was meant.
  throw new LatticematchError('not-an-id', `${quoted(name)} is no id, but names the profile ${quoted(id)}.`, {
    remedy: 'Nobody was erased. Name that profile by its id, or leave --force out.',
  });
}

/** Kept between attempts, so that a server that adds to a long decision log every second cannot outrun an erasure. */
type Scrubbed = Map<string, Sections | undefined>;

/** A document that names people keeps their ids as JSON strings, each as an array's item or a field of such an item. */
async function withoutPerson(snapshot: Snapshot, id: string, scrubbed: Scrubbed): Promise<Change['documents']> {
  const names = (item: unknown) =>
    item === id || (typeof item === 'object' && item !== null && Object.values(item).includes(id));
  const documents: Change['documents'] = {};
  for (const name of snapshot.list('personal/').map((rest) => `personal/${rest}`)) {
    const key = `${snapshot.head.documents[name]} ${name} ${id}`;
    if (!scrubbed.has(key)) {
      const before = JSON.stringify(parseSection((await snapshot.sections(name))[0]));
      const without = (_: string, value: unknown) =>
        Array.isArray(value) ? value.filter((item) => !names(item)) : value;
      scrubbed.set(key, before.includes(JSON.stringify(id)) ? [jsonSection(JSON.parse(before, without))] : undefined);
    }
    if (scrubbed.get(key)) documents[name] = scrubbed.get(key);
  }
  return documents;
}

/** Purges what erasures have left. False if another bulk run is in the way; that one will then do it. */
export async function finishErasures(session: Session): Promise<boolean> {
  const erasures = await session.read((snapshot) => snapshot.json<Erasures>('erasures'));
  if (!erasures?.pending) return true;
  try {
    await compact(session);
    return true;
  } catch (error) {
    if (error instanceof LatticematchError && error.code === 'store-busy') return false;
    throw error;
  }
}

/** Builds the stored index again with all logged writes, and frees the space of what was deleted. */
export async function compact(session: Session): Promise<{ profiles: number }> {
  await session.read((snapshot) => snapshot.version());
  return session.bulk(async ({ snapshot, commit, purge }) => {
    const covered = (await snapshot.json<Erasures>('erasures'))?.pending ?? 0;
    const { given, requested } = await snapshot.population();
    const documents = {
      ...(!given.compact && { 'pool/given': given.serialize() }),
      ...(!requested.compact && { 'pool/requested': requested.serialize() }),
    };
    await commit({ documents, indexed: true });
    await purge();
    await removeSpools(pullStateFolder(session.store));
    await session.update(async (latest) => {
      const erasures = await latest.json<Erasures>('erasures');
      const left = erasures && { ...erasures, pending: Math.max(0, erasures.pending - covered) };
      return { change: covered > 0 ? { documents: { erasures: [jsonSection(left)] } } : undefined, result: undefined };
    });
    return { profiles: given.size + requested.size };
  });
}
