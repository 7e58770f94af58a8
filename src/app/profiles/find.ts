/** Finds the profile that a call means: a stored one by id or label, or one that is described in place. */
import { nearMisses } from '../../lattice/near-misses.js';
import { LatticematchError, type Problem } from '../../model/errors.js';
import type { Kind, Profile } from '../../model/profile.js';
import { listed, nameKey, quoted } from '../../model/text.js';
import { draftFromJson } from '../../profiles/readers/json-record.js';
import { type Population, poolsOf, profileById } from '../../search/population.js';
import type { Snapshot } from '../snapshot.js';
import { admit, problemError } from './admit.js';

/** A profile in the JSON form of `ingest`. */
export interface ProfileInput {
  id?: string;
  kind?: Kind | 'candidate' | 'job';
  label?: string;
  concepts: (string | { concept: string; must?: boolean; importance?: number; [role: string]: unknown })[];
  attributes?: Record<string, string | number | boolean>;
  exclude?: string[];
  anyOf?: string[][];
}

/** An id, a unique label, or a profile that is not stored. */
export type ProfileRef = string | ProfileInput;

/** The id of a profile that is not stored and states none. */
export const UNSTORED = '(not stored)';
const SUGGEST_UP_TO = 20_000;

export interface Found {
  profile: Profile;
  /** What the user should know before trusting a result for it. */
  warnings: Problem[];
}

export async function findProfile(snapshot: Snapshot, ref: ProfileRef, kind?: Kind): Promise<Found> {
  const warnings: Problem[] = [];
  const described = typeof ref === 'object' && ref !== null;
  const profile = described
    ? await describedProfile(snapshot, ref, kind, warnings)
    : await storedProfile(snapshot, String(ref), kind);
  if (kind && profile.kind !== kind) {
    throw new LatticematchError(
      'wrong-kind',
      `${quoted(profile.id)} is a ${profile.kind} profile, where a ${kind} one belongs.`,
      {
        remedy: 'A given profile is a candidate and a requested one a job. Name the candidate first.',
      },
    );
  }
  for (const reason of profile.lapsed ?? []) {
    const remedy = 'Ingest the profile again with concepts of the current ontology.';
    warnings.push({ code: 'profile-flagged', message: `${profile.id}: ${reason}`, remedy, id: profile.id });
  }
  return { profile, warnings };
}

async function describedProfile(
  snapshot: Snapshot,
  input: ProfileInput,
  kind: Kind | undefined,
  warnings: Problem[],
): Promise<Profile> {
  const draft = draftFromJson({ ...input, id: input.id ?? UNSTORED }, { kind });
  if ('problem' in draft) throw problemError(draft.problem);
  const admission = { names: await snapshot.names(), resolver: await snapshot.resolver() };
  return admit(admission, draft, '', (problem) => problem.code !== 'retired-concept' && warnings.push(problem)).profile;
}

async function storedProfile(snapshot: Snapshot, name: string, kind?: Kind): Promise<Profile> {
  const population = await snapshot.population();
  const byId = profileById(population, name) ?? profileById(population, name.trim().normalize());
  if (byId) return byId;
  let found = poolsOf(population).flatMap((pool) => pool.labelled(name));
  if (found.length === 0 && /[:<]/.test(name)) {
    // The id of a profile from RDF is an IRI, which may be written with one of the ontology's prefixes.
    const byIri = profileById(population, (await snapshot.names()).expand(name));
    if (byIri) return byIri;
  }
  if (found.length === 0 && population.occupations.size > 0) {
    // An occupation also goes by the code, the synonyms and the translations of its concept.
    const names = await snapshot.names();
    found = names.candidates(name).flatMap((node) => population.occupations.get(names.lattice.iris[node] ?? '') ?? []);
  }
  if (found.some((profile) => profile.kind === kind)) found = found.filter((profile) => profile.kind === kind);
  if (found.length === 1) return found[0];
  if (found.length === 0) throw unknownProfile(name, similar(population, name));
  const choices = found.slice(0, 100).map(({ id, label }) => ({ id, label }));
  throw new LatticematchError(
    'ambiguous-profile',
    `${quoted(name)} names ${found.length} profiles: ${listed(found.map(({ id }) => id))}.`,
    {
      remedy: 'Name the one that you mean by its id.',
      details: { choices },
    },
  );
}

export function unknownProfile(name: string, suggestions: string[] = []): LatticematchError {
  return new LatticematchError('unknown-profile', `No profile has the id or label ${quoted(name)}.`, {
    remedy:
      suggestions.length > 0
        ? `Did you mean ${suggestions.map(quoted).join(', ')}?`
        : 'Check the id, or ingest the profile first.',
    details: { suggestions },
  });
}

function similar(population: Population, name: string): string[] {
  const segments = poolsOf(population).flatMap(({ size, parts }) => (size > SUGGEST_UP_TO ? [] : parts));
  const names = segments.flatMap(({ segment, dead }) =>
    Array.from({ length: segment.size }, (_, row) =>
      dead.has(row) ? [] : [segment.label(row), segment.id(row)],
    ).flat(),
  );
  return nearMisses(
    nameKey(name),
    names.flatMap((other) => (other ? [[nameKey(other), other] as const] : [])),
  );
}
