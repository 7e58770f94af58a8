import { diffLattices, type LatticeChanges } from '../../lattice/diff.js';
import { LatticematchError } from '../../model/errors.js';
import { listed } from '../../model/text.js';
import { resolveProfile } from '../../profiles/resolve.js';
import type { Session } from '../session.js';
import { createResolver, type Snapshot } from '../snapshot.js';
import { realiserOf } from './compile.js';
import { impactTest, Tally } from './impact.js';
import { countChanges, type DiffCounts } from './result.js';
import { ontologyDocument, unpackLogic, type Version } from './versions.js';

export interface DiffResult extends LatticeChanges {
  from: number;
  to: number;
  diff: DiffCounts;
  /** How many of today's profiles read differently in the two versions. */
  profilesAffected: number;
  /** The first of them. */
  profiles: { id: string; label?: string }[];
}

/** Compares two kept versions; by default the current one with the one before. */
export function diffVersions(session: Session, a?: number | string, b?: number | string): Promise<DiffResult> {
  return session.read(async (snapshot) => {
    const current = await snapshot.version();
    const versions = await snapshot.versions();
    const to = find(versions, b ?? current.version);
    const from = a === undefined ? replacedBy(versions, to) : find(versions, a);
    const [before, after] = [await resolverOf(snapshot, from), await resolverOf(snapshot, to)];
    const isAffected = impactTest(before.lattice, after.lattice);
    const codec = await snapshot.codec();
    const affected = new Tally();
    for await (const batch of snapshot.store.scan()) {
      for (const [id, record] of batch) {
        const stored = codec.decode(id, record);
        const profile = resolveProfile(after, stored);
        if (isAffected(resolveProfile(before, stored), profile)) affected.add(profile);
      }
    }
    const changes = diffLattices(before.lattice, after.lattice);
    const diff = countChanges(changes, affected.count);
    return {
      from: from.version,
      to: to.version,
      diff,
      ...changes,
      profilesAffected: affected.count,
      profiles: affected.sample,
    };
  });
}

/** The version that this one followed, rather than one that was rolled back meanwhile. */
function replacedBy(versions: Version[], to: Version): Version {
  const others = versions.filter((other) => other !== to);
  const earlier = others.filter(({ version }) => version < to.version);
  const edited = ({ source, previous }: Version) => source === to.source && previous === to.previous;
  const found =
    earlier.findLast((other) => other.version === to.previous || edited(other)) ?? earlier.at(-1) ?? others[0];
  if (found) return found;
  throw new LatticematchError(
    'unknown-version',
    `Only version ${to.version} is kept, so there is nothing to compare.`,
    {
      remedy: 'To compare it with new sources, run "latticematch import --dry-run" on them.',
    },
  );
}

function find(versions: Version[], wanted: number | string): Version {
  const found = versions.find(({ version }) => String(version) === String(wanted));
  if (found) return found;
  throw new LatticematchError('unknown-version', `There is no version ${wanted}.`, {
    remedy: `The kept versions are ${listed(
      versions.map(({ version }) => version),
      20,
    )}.`,
  });
}

async function resolverOf(snapshot: Snapshot, version: Version) {
  if (version.version === snapshot.head.version) return snapshot.resolver();
  const logic = unpackLogic(await snapshot.sections(ontologyDocument(version.merged, 'logic')));
  return createResolver(await snapshot.latticeOf(version), realiserOf(logic));
}
