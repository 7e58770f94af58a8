/** `profile`, and a stored profile in the JSON form that `ingest` reads. */
import type { BlowUpRole } from '../../lattice/compiled.js';
import { describeNode } from '../../lattice/describe.js';
import { expand, filterOf, filterSize } from '../../lattice/filter.js';
import type { Names } from '../../lattice/names.js';
import type { Problem } from '../../model/errors.js';
import type { ConceptRef, Kind, Node, Origin, StoredMember, StoredProfile, StoredValue } from '../../model/profile.js';
import { counted } from '../../model/text.js';
import { type Iri, localName } from '../../model/vocabulary.js';
import type { Session } from '../session.js';
import { Stale } from '../snapshot.js';
import { findProfile, type ProfileInput } from './find.js';

/** Past this, only the tightest blow-ups of a filter are listed. */
const LARGEST_LISTED = 200_000;

export interface ProfileResult {
  id: string;
  kind: Kind;
  label?: string;
  origin: Origin;
  source?: string;
  attributes?: Record<string, string>;
  /** The whole filter, blow-ups included. */
  concepts: ConceptRef[];
  /** What the profile names itself. */
  stated: (ConceptRef & { must?: boolean; importance?: number })[];
  exclude?: ConceptRef[];
  anyOf?: ConceptRef[][];
  /** What it states and the ontology can no longer use. */
  lapsed?: string[];
  /** As it was ingested, in a form that can be ingested again. */
  record?: ProfileInput;
  warnings: Problem[];
}

export function showProfile(session: Session, name: string): Promise<ProfileResult> {
  return session.read(async (snapshot) => {
    const { profile, warnings } = await findProfile(snapshot, name);
    const { id, kind, label, origin, attributes, lapsed, nodes, importances } = profile;
    const names = await snapshot.names();
    const { lattice } = names;
    const [record] = await snapshot.store.records([id]);
    const since = await snapshot.store.changes(snapshot.head.stamp);
    if (since.head.indexed !== snapshot.head.indexed || since.records.some(([other]) => other === id))
      throw new Stale(id);
    const stored = record === undefined ? undefined : (await snapshot.codec()).decode(id, record);

    const ref = (node: Node) => describeNode(lattice, node);
    const filter = filterOf(lattice, nodes);
    const size = filterSize(lattice, filter);
    const tightest = () => [
      ...filter.concepts,
      ...[...filter.cells].flatMap(([c, cells]) => cells.map((cell) => lattice.node(c, cell))),
    ];
    if (size > LARGEST_LISTED) {
      warnings.push({
        code: 'filter-abridged',
        message: `The filter has ${counted(size, 'concept')}; of its blow-ups only the tightest are listed.`,
      });
    }
    return {
      id,
      kind,
      label,
      origin,
      source: stored?.source,
      attributes,
      concepts: (size > LARGEST_LISTED ? tightest() : expand(lattice, filter)).map(ref),
      stated: nodes.slice(0, profile.stated).map((node, at) => ({
        ...ref(node),
        must: profile.must?.includes(node) || undefined,
        importance: importances?.[at],
      })),
      exclude: profile.exclude?.map(ref),
      anyOf: profile.anyOf?.map((group) => group.map(ref)),
      lapsed,
      record: stored && toInput(names, stored),
      warnings,
    };
  });
}

const RESERVED_KEYS = ['concept', 'must', 'importance', 'iri', 'label'];

export function toInput(
  names: Names,
  { id, kind, label, members, attributes, exclude, anyOf }: StoredProfile,
): ProfileInput {
  const key = (role: Iri) => {
    const name = localName(role);
    const alike = ({ name: other }: BlowUpRole) => other === name;
    const meant = names.lattice.compiled.roles.filter(alike).map(({ iri }) => iri);
    const found = meant.length > 0 ? meant : names.roles(name);
    return found.length === 1 && found[0] === role && !RESERVED_KEYS.includes(name) ? name : role;
  };
  const value = (stored: StoredValue): unknown => {
    if (typeof stored !== 'object') return stored;
    return stored.iri && stored.types.length === 0 && !stored.roles ? stored.iri : individual(stored);
  };
  const one = <T>(items: T[]) => (items.length === 1 ? items[0] : items);
  const individual = ({ types, roles = {}, ...rest }: StoredMember) => ({
    concept: one(types) as string,
    ...Object.fromEntries(Object.entries(roles).map(([role, values]) => [key(role), one(values.map(value))])),
    ...rest,
  });
  const concepts = members.map((member) => (typeof member === 'string' ? member : individual(member)));
  return { id, kind, label, concepts, attributes, exclude, anyOf };
}
