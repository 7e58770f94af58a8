/** `import`, `rollback`, and changing the overlay. */
import { digestSources, listSources, releaseSources } from '../../io/sources.js';
import { LatticematchError } from '../../model/errors.js';
import type { OnProgress } from '../../model/progress.js';
import { type QuadInput, readOntology } from '../../ontology/index.js';
import type { Change } from '../../store/store.js';
import { oneOf, usageError, wholeNumber } from '../options.js';
import { finishErasures } from '../profiles/erase.js';
import type { Session } from '../session.js';
import type { Snapshot } from '../snapshot.js';
import { COMPILER } from './compile.js';
import { type Installation, KEPT_VERSIONS, keepVersion, planInstallation, sameFlags } from './install.js';
import type { ImportResult } from './result.js';
import type { Version } from './versions.js';

/** A path, a URL, or RDF that is already in memory. */
export type ImportSource = string | QuadInput;

export interface ImportOptions {
  dryRun?: boolean;
  force?: boolean;
  blowUp?: 'used' | 'full';
  allowUnsatisfiable?: boolean;
  /** Skips and counts statements with a bad IRI, language tag or string escape. */
  lenient?: boolean;
  /** Follows `owl:imports` over the network. */
  fetchImports?: boolean;
  /** How many versions to keep. */
  keep?: number;
  onProgress?: OnProgress;
}

export async function importOntology(
  session: Session,
  inputs: ImportSource[] | ImportSource,
  options: ImportOptions = {},
): Promise<ImportResult> {
  const isQuad = (value: unknown) => typeof value === 'object' && value !== null && 'predicate' in value;
  const all = (Array.isArray(inputs) && !isQuad(inputs[0]) ? inputs : [inputs]) as ImportSource[];
  if (all.length === 0) throw usageError('There is nothing to import.', 'Name at least one file, folder or URL.');
  const { dryRun, force, fetchImports, onProgress } = options;
  wholeNumber('keep', options.keep, KEPT_VERSIONS);
  const flags = {
    blowUp: oneOf('blow-up', options.blowUp, ['used', 'full']) ?? 'used',
    allowUnsatisfiable: options.allowUnsatisfiable === true,
    lenient: options.lenient === true,
  };
  const inMemory = all.filter((input) => typeof input !== 'string');
  return planAndCommit(session, options, async (snapshot) => {
    const files = await listSources(
      all.filter((input) => typeof input === 'string'),
      { onProgress },
    );
    try {
      const digest = inMemory.length === 0 ? await digestSources(files) : undefined;
      const current = snapshot.head.version > 0 ? await snapshot.version() : undefined;
      if (digest && current?.digest === digest && sameFlags(current, flags) && current.compiler === COMPILER) {
        return keepVersion(snapshot, current, { digest, keep: options.keep, dryRun });
      }
      const read = await readOntology([...files, ...inMemory], { lenient: flags.lenient, fetchImports, onProgress });
      // With owl:imports, followed or not, the named files alone do not decide the ontology.
      const selfContained = read.imported.length === 0 && !read.warnings.some(({ code }) => code.includes('import'));
      return await planInstallation(snapshot, {
        source: read.ontology,
        warnings: read.warnings,
        sources: files.map(({ name }) => name),
        digest: selfContained ? digest : undefined,
        ...flags,
        keep: options.keep,
        force,
        dryRun,
        onProgress,
      });
    } finally {
      await releaseSources(files);
    }
  });
}

type Reinstall = Pick<Installation, 'dryRun' | 'onProgress'>;

/** Returns to the ontology before the current one, under its old number. Profiles, overlay and erasures stay. */
export function rollback(session: Session, options: Reinstall = {}): Promise<ImportResult> {
  return planAndCommit(session, options, async (snapshot) => {
    const current = await snapshot.version();
    const restores = (await snapshot.versions()).find(({ version }) => version === current.previous);
    if (!restores) {
      throw new LatticematchError('no-previous-version', `No version before ${current.version} is kept.`, {
        remedy: 'Import the older sources again. "import --keep N" keeps more versions.',
      });
    }
    return planInstallation(snapshot, { ...(await stored(snapshot, restores)), ...options, restores, force: true });
  });
}

/** Compiles the current sources with another overlay, as a new version. `edit` gets the stored overlay's Turtle. */
export function editOverlay(
  session: Session,
  edit: (turtle: string, snapshot: Snapshot) => string | Promise<string>,
  options: Reinstall & { force?: boolean } = {},
): Promise<ImportResult> {
  return planAndCommit(session, options, async (snapshot) => {
    const base = await stored(snapshot, await snapshot.version());
    const overlay = await edit((await snapshot.json<string>('overlay')) ?? '', snapshot);
    return planInstallation(snapshot, { ...base, ...options, overlay });
  });
}

async function stored(snapshot: Snapshot, version: Version): Promise<Installation> {
  const { sources, digest, blowUp, allowUnsatisfiable, lenient } = version;
  return {
    source: await snapshot.ontology(version.source),
    warnings: [],
    sources,
    digest,
    blowUp,
    allowUnsatisfiable,
    lenient,
  };
}

async function planAndCommit(
  session: Session,
  { dryRun, onProgress }: Reinstall,
  plan: (snapshot: Snapshot) => Promise<{ result: ImportResult; change?: Change }>,
): Promise<ImportResult> {
  if (dryRun) return (await session.read(plan)).result;
  const outcome = await session.bulk(async ({ snapshot, commit }) => {
    const { result, change } = await plan(snapshot);
    if (change) await commit(change);
    return result;
  }, onProgress);
  await finishErasures(session);
  return outcome;
}
