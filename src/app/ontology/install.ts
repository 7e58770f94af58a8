/** Makes an ontology the current version. Import, rollback and local edits all end here. */
import { diffLattices } from '../../lattice/diff.js';
import { jsonSection } from '../../model/columns.js';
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
import { countChanges, type ImportResult, unchangedResult } from './result.js';
import { grownDictionary, prunedVersions, storeOntology } from './version-documents.js';
import { latticeDocument, type Version } from './versions.js';

export const KEPT_VERSIONS = 5;
const WARNINGS_KEPT = 200;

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
