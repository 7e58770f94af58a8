/** What an import, a rollback or a local edit reports. */
import type { LatticeChanges } from '../../lattice/diff.js';
import type { Problem } from '../../model/errors.js';
import type { Version } from './versions.js';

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

export function unchangedResult(version: Version, dryRun?: boolean): ImportResult {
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
