/** Reads a stored profile under one version of the ontology. */
import { nodeByIri } from '../lattice/describe.js';
import type { Lattice } from '../lattice/lattice.js';
import type { LatticematchError } from '../model/errors.js';
import type { Node, Profile, StoredMember, StoredProfile } from '../model/profile.js';
import type { Iri } from '../model/vocabulary.js';
import type { Inference } from './infer.js';
import { type MemberNode, memberNodes, type Reading, retirement } from './member.js';

export interface Resolver {
  lattice: Lattice;
  /** Absent where the ontology defines nothing that a member could satisfy. */
  inference?: Inference;
}

/**
 * Hears of what is not used as stated, and in which of the members. `lapsed` means that it is not used at all.
 * It may throw.
 */
export type Listener = (finding: LatticematchError, lapsed: boolean, member?: number) => void;

export function resolveProfile(resolver: Resolver, stored: StoredProfile, listener?: Listener): Profile {
  const { id, kind, label, attributes } = stored;
  const nodes = resolver.inference ? undefined : plainNodes(resolver.lattice, stored);
  const profile: Profile = {
    id,
    kind,
    origin: 'ingested',
    label,
    attributes,
    nodes: nodes ?? [],
    stated: nodes?.length ?? 0,
  };
  if (nodes && !stored.exclude && !stored.anyOf) return profile;

  const lapsed = new Set<string>();
  let member: number | undefined;
  const reading: Reading = {
    ...resolver,
    kind,
    lapse(error) {
      listener?.(error, true, member);
      lapsed.add(error.reason);
    },
    note: (error) => listener?.(error, false, member),
  };
  if (!nodes) addMembers(reading, stored.members, profile, (at) => (member = at));
  member = undefined;
  const nodesOf = (iris: Iri[]) =>
    iris.flatMap((iri) => {
      const node = nodeByIri(resolver.lattice, iri);
      if (node === undefined) reading.lapse(retirement(resolver.lattice, iri));
      return node ?? [];
    });
  const exclude = nodesOf(stored.exclude ?? []);
  const anyOf = (stored.anyOf ?? []).map(nodesOf).filter((group) => group.length > 0);
  if (exclude.length > 0) profile.exclude = exclude;
  if (anyOf.length > 0) profile.anyOf = anyOf;
  if (lapsed.size > 0) profile.lapsed = [...lapsed];
  return profile;
}

/** The common case: nothing but concepts of this version. */
function plainNodes(lattice: Lattice, { members }: StoredProfile): Node[] | undefined {
  const nodes: Node[] = [];
  for (const member of members) {
    const concept = typeof member === 'string' ? lattice.find(member) : undefined;
    if (concept === undefined) return undefined;
    nodes.push(concept);
  }
  return nodes;
}

function addMembers(
  reading: Reading,
  members: StoredProfile['members'],
  profile: Profile,
  entering: (member: number) => void,
): void {
  const stated: [MemberNode, StoredMember?][] = [];
  const inferred: typeof stated = [];
  for (let at = 0; at < members.length; at++) {
    const member = members[at];
    const concept = typeof member === 'string' && !reading.inference ? reading.lattice.find(member) : undefined;
    if (concept !== undefined) {
      stated.push([{ node: concept, inferred: false, statedAxes: 0 }]);
      continue;
    }
    const described = typeof member === 'string' ? { types: [member] } : member;
    entering(at);
    const found = memberNodes(reading, described);
    // A member that only the reasoner could place stands for itself.
    const placed = found.some((entry) => !entry.inferred);
    for (const entry of found) (entry.inferred && placed ? inferred : stated).push([entry, described]);
  }
  const all = stated.concat(inferred);
  profile.nodes = all.map(([{ node }]) => node);
  profile.stated = stated.length;
  if (all.some(([{ statedAxes }]) => statedAxes)) profile.statedAxes = all.map(([{ statedAxes }]) => statedAxes);
  if (all.some(([, member]) => member?.importance))
    profile.importances = all.map(([, member]) => member?.importance ?? 1);
  const must = stated.filter(([, member]) => member?.must).map(([{ node }]) => node);
  if (must.length > 0) profile.must = [...new Set(must)];
}
