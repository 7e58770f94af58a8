/** Reads every stored profile again under a new lattice. The records themselves stay as they were stated. */
import type { Lattice } from '../../lattice/lattice.js';
import type { Problem } from '../../model/errors.js';
import type { Ontology } from '../../model/ontology.js';
import type { Profile, StoredProfile, StoredValue } from '../../model/profile.js';
import type { OnProgress } from '../../model/progress.js';
import { counted, listed } from '../../model/text.js';
import type { Iri } from '../../model/vocabulary.js';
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
  const [affected, flagged] = [new Tally(), new Tally()];
  const roles = new Set<Iri>();
  const occupations = new Map(ontology.occupations.map((occupation) => [occupation.iri, occupation]));
  if (snapshot.head.version > 0) {
    const [codec, before] = [await snapshot.codec(), await snapshot.resolver()];
    const isAffected = impactTest(before.lattice, lattice);
    for await (const batch of snapshot.store.scan()) {
      for (const [id, record] of batch) {
        const stored = codec.decode(id, record);
        const profile = resolveProfile(resolver, stored);
        builders[profile.kind].add(profile);
        if (isAffected(resolveProfile(before, stored), profile)) affected.add(profile);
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
  return {
    affected,
    roles,
    population: () => ({
      given: Pool.build(lattice, builders.given),
      requested: Pool.build(lattice, builders.requested),
      occupations: Pool.of(lattice, 'requested', occupationProfiles(resolver, [...occupations.values()]), 'ontology'),
    }),
  };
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

function lapsedWarning({ count, sample }: Tally): Problem {
  const ids = listed(sample.slice(0, 5).map(({ id }) => id));
  return {
    code: 'profiles-flagged',
    message: `In ${counted(count, 'profile')} (${ids}${count > 5 ? ', …' : ''}), something stated is not in this version and no longer counts.`,
    remedy: 'See "latticematch profile ID". Nothing is lost: it counts again if a later version has it.',
  };
}
