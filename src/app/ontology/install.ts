/** Makes an ontology the current version. Import, rollback and local edits all end here. */
import { createHash } from 'node:crypto';
import { diffLattices, type LatticeChanges } from '../../lattice/diff.js';
import type { Lattice } from '../../lattice/lattice.js';
import { jsonSection, type Sections } from '../../model/columns.js';
import type { LatticematchError, Problem } from '../../model/errors.js';
import type { Ontology } from '../../model/ontology.js';
import type { OnProgress } from '../../model/progress.js';
import type { Change } from '../../store/store.js';
import { createResolver, POOLS, type Snapshot } from '../snapshot.js';
import { takeRarity } from '../weights/rarity.js';
import { COMPILER, compileOntology } from './compile.js';
import { fullBlowUpRefusal, removalRefusal, roleRefusal } from './guards.js';
import { overlayOf, withOverlay } from './overlay.js';
import { rereadProfiles } from './reread.js';
import { latticeDocument, type OntologyPart, ontologyDocument, packOntology, type Version } from './versions.js';

export const KEPT_VERSIONS = 5;
const WARNINGS_KEPT = 200;

export interface DiffCounts {
  added: number;
  removed: number;
  /** How many of the removed have a successor. */
  succeeded: number;
  moved: number;
  relabelled: number;
  profilesAffected: number;
}

export interface ImportResult {
  version: number;
  changed: boolean;
  dryRun?: boolean;
  /** Without blow-ups. */
  conceptCount: number;
  /** How many blow-ups are defined. `--blow-up full` stores them all. */
  blowUpCount: number;
  /** Whether the reasoner is certain to have found every subsumption. */
  complete: boolean;
  /** The first of the axioms that it used only in part. */
  partlyUsed?: string[];
  rarityRefreshed: boolean;
  warnings: Problem[];
  diff: DiffCounts;
  /** What the counts stand for. Only a dry run lists it. */
  changes?: LatticeChanges & { profiles: { id: string; label?: string }[] };
}

export interface Installation
  extends Pick<Version, 'sources' | 'digest' | 'blowUp' | 'allowUnsatisfiable' | 'lenient'> {
  source: Ontology;
  /** Of reading the sources. */
  warnings: Problem[];
  /** In place of the stored one. */
  overlay?: string;
  /** The version that a rollback returns to. */
  restores?: Version;
  keep?: number;
  force?: boolean;
  dryRun?: boolean;
  onProgress?: OnProgress;
}

/**
 * An import that makes no new version. It prunes if asked to, and remembers other bytes with the same meaning, so that
 * tomorrow's need not read them.
 */
export async function keepVersion(
  snapshot: Snapshot,
  current: Version,
  { digest, keep = Infinity, dryRun }: Pick<Installation, 'digest' | 'keep' | 'dryRun'>,
): Promise<{ result: ImportResult; change?: Change }> {
  const result = unchangedResult(current, dryRun);
  const versions = await snapshot.versions();
  if (dryRun || (digest === current.digest && versions.length <= keep)) return { result };
  return { result, change: { documents: prunedVersions(snapshot, versions, { ...current, digest }, keep) } };
}

function unchangedResult(version: Version, dryRun?: boolean): ImportResult {
  const { conceptCount, blowUpCount, complete, warnings } = version;
  const diff = countChanges({ added: [], removed: [], moved: [], relabelled: [] }, 0);
  return {
    version: version.version,
    changed: false,
    dryRun,
    conceptCount,
    blowUpCount,
    complete,
    rarityRefreshed: false,
    warnings,
    diff,
  };
}

export function countChanges(
  { added, removed, moved, relabelled }: LatticeChanges,
  profilesAffected: number,
): DiffCounts {
  const succeeded = removed.filter(({ successor }) => successor).length;
  return {
    added: added.length,
    removed: removed.length,
    succeeded,
    moved: moved.length,
    relabelled: relabelled.length,
    profilesAffected,
  };
}

export function sameFlags(a: Pick<Version, 'blowUp' | 'allowUnsatisfiable' | 'lenient'>, b: typeof a): boolean {
  return a.blowUp === b.blowUp && a.allowUnsatisfiable === b.allowUnsatisfiable && a.lenient === b.lenient;
}

/** Works out the change; the caller commits it. A dry run has none. */
export async function planInstallation(
  snapshot: Snapshot,
  plan: Installation,
): Promise<{ result: ImportResult; change?: Change }> {
  const { source, restores, dryRun, onProgress } = plan;
  const warnings = [...plan.warnings];
  const warn = (problem: Problem) => void warnings.push(problem);
  const refuse = (error?: LatticematchError) => {
    if (error && !dryRun) throw error;
    if (error) warn({ ...error.toProblem(), message: `It would be refused. ${error.reason}` });
  };
  const versions = await snapshot.versions();
  const current = versions.find(({ version }) => version === snapshot.head.version);
  const previous = current && (await snapshot.lattice());

  const documents: NonNullable<Change['documents']> = {};
  const overlay = plan.overlay ?? (await overlayOf(snapshot));
  const edited = overlay !== (await overlayOf(snapshot));
  if (edited) documents.overlay = [jsonSection(overlay)];
  const sourceHash = storeOntology(snapshot, source, documents);
  const sameSources = current?.source === sourceHash && sameFlags(current, plan);
  if (sameSources && !edited && !restores && current.compiler === COMPILER) return keepVersion(snapshot, current, plan);

  const ontology = await withOverlay(source, overlay, previous, warn);
  const { allowUnsatisfiable, blowUp, lenient, sources, digest } = plan;
  const { lattice, realiser, complete, partlyUsed } = compileOntology(ontology, {
    previous,
    allowUnsatisfiable,
    warn,
    onProgress,
  });
  const changes = diffLattices(previous, lattice);
  if (blowUp === 'full') refuse(fullBlowUpRefusal(lattice));
  if (previous && !plan.force) refuse(removalRefusal(previous, changes));
  const reread = await rereadProfiles(snapshot, await createResolver(lattice, realiser), ontology, {
    warn,
    onProgress,
  });
  if (previous && !plan.force && reread.roles.size > 0) {
    refuse(
      roleRefusal(reread.roles, reread.idleRoles, [previous, (await snapshot.names()).naming], [lattice, ontology]),
    );
  }

  const number = restores?.version ?? Math.max(0, ...versions.map(({ version }) => version)) + 1;
  const counts = { conceptCount: lattice.size, blowUpCount: lattice.blowUpCount, complete };
  const diff = countChanges(changes, reread.affected.count);
  const result = {
    version: number,
    changed: true,
    dryRun,
    ...counts,
    partlyUsed,
    rarityRefreshed: !dryRun,
    warnings,
    diff,
  };
  if (dryRun) return { result: { ...result, changes: { ...changes, profiles: reread.affected.sample } } };

  const related =
    snapshot.has('relate/settings') &&
    (await (await import('../relate/plan.js')).relateAgain(snapshot, lattice, ontology, { warn, onProgress }));
  onProgress?.({ step: 'indexing' });
  const version: Version = {
    version: number,
    previous: restores ? restores.previous : sameSources ? current.previous : current?.version,
    importedAt: restores?.importedAt ?? new Date().toISOString(),
    sources,
    digest,
    source: sourceHash,
    merged: ontology === source ? sourceHash : storeOntology(snapshot, ontology, documents),
    build: snapshot.head.stamp + 1,
    compiler: COMPILER,
    blowUp,
    allowUnsatisfiable,
    lenient,
    ...counts,
    // What concerns the profiles of the day is not repeated by later, unchanged imports.
    warnings: warnings
      .filter(({ code }) => !['profiles-flagged', 'values-unused', 'similarities-outdated'].includes(code))
      .slice(0, WARNINGS_KEPT),
  };
  const population = reread.population();
  for (const pool of POOLS) documents[`pool/${pool}`] = population[pool].serialize();
  Object.assign(
    documents,
    { [latticeDocument(version)]: [jsonSection(lattice.compiled)], realiser: realiser && [jsonSection(realiser)] },
    related,
    takeRarity(population, snapshot.head.revision),
    await grownDictionary(snapshot, lattice, ontology),
    prunedVersions(
      snapshot,
      versions,
      version,
      plan.keep ?? (restores || edited ? Math.max(KEPT_VERSIONS, versions.length) : KEPT_VERSIONS),
    ),
  );
  return { result, change: { documents, version: number, indexed: true } };
}

/** Adds the ontology's documents unless the store has them, and returns the hash that names them. */
function storeOntology(snapshot: Snapshot, ontology: Ontology, documents: NonNullable<Change['documents']>): string {
  const parts = Object.entries(packOntology(ontology)) as [OntologyPart, Sections][];
  const digest = createHash('sha256');
  for (const [, sections] of parts) for (const section of sections) digest.update(section);
  const hash = digest.digest('hex').slice(0, 32);
  for (const [part, sections] of parts) {
    if (!snapshot.has(ontologyDocument(hash, part))) documents[ontologyDocument(hash, part)] = sections;
  }
  return hash;
}

async function grownDictionary(
  snapshot: Snapshot,
  lattice: Lattice,
  { objectRoles, dataRoles }: Ontology,
): Promise<Change['documents']> {
  const { dictionary } = await snapshot.codec();
  const grown = new Set([...dictionary, ...dataRoles, ...objectRoles, ...lattice.iris]);
  return grown.size > dictionary.length ? { dictionary: [jsonSection([...grown])] } : {};
}

/** Keeps the newest versions, and always the one that a rollback would need. */
function prunedVersions(snapshot: Snapshot, versions: Version[], current: Version, keep: number): Change['documents'] {
  const others = versions
    .filter(({ version }) => version !== current.version)
    .sort(
      (a, b) =>
        Number(b.version === current.previous) - Number(a.version === current.previous) || b.version - a.version,
    );
  const kept = [current, ...others.slice(0, keep - 1)].sort((a, b) => a.version - b.version);
  const needed = (name: string) =>
    kept.some((entry) => name === latticeDocument(entry) || [entry.source, entry.merged].includes(name.split('/')[1]));
  const dropped = Object.keys(snapshot.head.documents).filter(
    (name) => /^(lattice|ontology)\//.test(name) && !needed(name),
  );
  return { ...Object.fromEntries(dropped.map((name) => [name, undefined])), versions: [jsonSection(kept)] };
}
