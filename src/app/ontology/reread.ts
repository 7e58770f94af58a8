/** Reads every stored profile again under a new lattice. The records themselves stay as they were stated. */
import type { Lattice } from '../../lattice/lattice.js';
import type { Problem } from '../../model/errors.js';
import type { Ontology } from '../../model/ontology.js';
import type { Profile, StoredProfile, StoredValue } from '../../model/profile.js';
import type { OnProgress } from '../../model/progress.js';
import { counted, listed } from '../../model/text.js';
import { type Iri, localName } from '../../model/vocabulary.js';
import { type Resolver, resolveProfile } from '../../profiles/resolve.js';
import { SegmentBuilder } from '../../profiles/segment-builder.js';
import { Pool } from '../../search/pool.js';
import type { Population } from '../../search/population.js';
import type { Snapshot } from '../snapshot.js';
import { impactTest, Tally } from './impact.js';

export interface Reread {
  affected: Tally;
  /** The roles on which some profile states a value. */
  roles: Set<Iri>;
  /** Those of them of which some value counted before, and none does now. */
  idleRoles: Set<Iri>;
  /** Builds the indexes, which a dry run can spare. */
  population(): Population;
}

export async function rereadProfiles(
  snapshot: Snapshot,
  resolver: Resolver,
  ontology: Pick<Ontology, 'occupations'>,
  { warn, onProgress }: { warn(problem: Problem): void; onProgress?: OnProgress },
): Promise<Reread> {
  const { lattice } = resolver;
  const builders = { given: new SegmentBuilder(lattice, 'given'), requested: new SegmentBuilder(lattice, 'requested') };
  const [affected, flagged, ungraded] = [new Tally(), new Tally(), new Tally()];
  const [roles, dropped, grading] = [new Set<Iri>(), new Set<Iri>(), new Set<Iri>()];
  const occupations = new Map(ontology.occupations.map((occupation) => [occupation.iri, occupation]));
  if (snapshot.head.version > 0) {
    const [codec, before] = [await snapshot.codec(), await snapshot.resolver()];
    const isAffected = impactTest(before.lattice, lattice);
    for await (const batch of snapshot.store.scan()) {
      for (const [id, record] of batch) {
        const stored = codec.decode(id, record);
        const [old, { profile, unused }] = [read(before, stored), read(resolver, stored)];
        builders[profile.kind].add(profile);
        if (isAffected(old.profile, profile)) affected.add(profile);
        const lost = unused.filter((role) => occurrences(unused, role) > occurrences(old.unused, role));
        if (lost.length > 0) ungraded.add(profile);
        for (const role of lost) dropped.add(role);
        collectGrading(lattice, profile, grading);
        if (profile.lapsed) flagged.add(profile);
        if (occupations.delete(id)) warn(shadowed(id));
        for (const member of stored.members) collectRoles(member, roles);
      }
      onProgress?.({
        step: 'reading profiles again',
        done: builders.given.size + builders.requested.size,
        unit: 'profiles',
      });
    }
  }
  if (flagged.count > 0) warn(lapsedWarning(flagged));
  if (ungraded.count > 0) warn(ungradedWarning(ungraded, dropped));
  return {
    affected,
    roles,
    idleRoles: new Set([...dropped].filter((role) => !grading.has(role))),
    population: () => ({
      given: Pool.build(lattice, builders.given),
      requested: Pool.build(lattice, builders.requested),
      occupations: Pool.of(lattice, 'requested', occupationProfiles(resolver, [...occupations.values()]), 'ontology'),
    }),
  };
}

/** The profile, and the role of each value in it that has no effect. */
function read(resolver: Resolver, stored: StoredProfile): { profile: Profile; unused: Iri[] } {
  const unused: Iri[] = [];
  const profile = resolveProfile(resolver, stored, ({ code, details }) => {
    if (code === 'unused-role') unused.push(details?.role as Iri);
  });
  return { profile, unused };
}

const occurrences = (roles: Iri[], role: Iri) => roles.filter((other) => other === role).length;

function collectGrading(lattice: Lattice, { nodes, statedAxes = [] }: Profile, into: Set<Iri>): void {
  statedAxes.forEach((stated, at) => {
    const { axes } = lattice.gridOf(lattice.conceptOf(nodes[at]));
    for (let axis = 0; stated >> axis > 0; axis++) if ((stated >> axis) & 1) into.add(axes[axis].role.iri);
  });
}

function collectRoles(value: StoredValue, into: Set<Iri>): void {
  if (typeof value !== 'object' || !value.roles) return;
  for (const [role, values] of Object.entries(value.roles)) {
    into.add(role);
    for (const inner of values) collectRoles(inner, into);
  }
}

function* occupationProfiles(resolver: Resolver, occupations: Ontology['occupations']): Generator<Profile> {
  for (const { iri, isco, essential } of occupations) {
    const stored: StoredProfile = {
      id: iri,
      kind: 'requested',
      label: labelIn(resolver.lattice, iri),
      source: 'ontology',
      members: essential,
      attributes: isco === undefined ? undefined : { isco },
    };
    const profile = resolveProfile(resolver, stored);
    if (profile.nodes.length > 0 && !resolver.lattice.retired(iri)) yield profile;
  }
}

function labelIn(lattice: Lattice, iri: Iri): string | undefined {
  return lattice.labels[lattice.find(iri) ?? -1];
}

function shadowed(id: string): Problem {
  return {
    code: 'occupation-shadowed',
    message: `The occupation ${id} makes no profile, because an ingested profile has that id.`,
    remedy: 'Delete the ingested one, or give it another id.',
    id,
  };
}

function someOf({ count, sample }: Tally): string {
  return `${counted(count, 'profile')} (${listed(sample.slice(0, 5).map(({ id }) => id))}${count > 5 ? ', …' : ''})`;
}

function ungradedWarning(profiles: Tally, roles: Set<Iri>): Problem {
  return {
    code: 'values-unused',
    message: `In ${someOf(profiles)}, a value of ${listed([...roles].map(localName))} no longer counts: this version does not grade its concept by that role.`,
    remedy: 'Restrict the role on those concepts again. Nothing is lost: the values then count again.',
  };
}

function lapsedWarning(profiles: Tally): Problem {
  return {
    code: 'profiles-flagged',
    message: `In ${someOf(profiles)}, something stated is not in this version and no longer counts.`,
    remedy: 'See "latticematch profile ID". Nothing is lost: it counts again if a later version has it.',
  };
}
