/**
 * A stored profile as a short text: JSON in which IRIs are positions in the store's dictionary. The dictionary only
 * ever grows, so a record means the same in every version. This is part of the store's format.
 */
import { IriTable } from '../model/iri-table.js';
import type { StoredIndividual, StoredMember, StoredProfile, StoredValue } from '../model/profile.js';
import type { Iri } from '../model/vocabulary.js';

type Term = number | Iri;
type PackedValue = number | string | boolean | PackedIndividual;
/** Types, roles each followed by its values, and the rest. */
type PackedIndividual = [Term[], [Term, ...PackedValue[]][], Omit<StoredMember, 'types' | 'roles'>?];
type Rest = Pick<StoredProfile, 'label' | 'attributes'> & { exclude?: Term[]; anyOf?: Term[][] };
type Packed = [requested: 0 | 1, members: (Term | PackedIndividual)[], rest: Rest, source: string];

export class Codec {
  readonly dictionary: readonly Iri[];
  private term?: (iri: Iri) => Term;

  constructor(dictionary: readonly Iri[]) {
    this.dictionary = dictionary;
  }

  encode({ kind, source, members, label, attributes, exclude, anyOf }: StoredProfile): string {
    this.term ??= termsOf(this.dictionary);
    const { term } = this;
    const value = (stored: StoredValue): PackedValue => (typeof stored === 'object' ? individual(stored) : stored);
    const individual = ({ types, roles = {}, iri, must, importance }: StoredMember): PackedIndividual => {
      const facts: PackedIndividual[1] = Object.keys(roles).map((role) => {
        const values = roles[role];
        return values.length === 1 ? [term(role), value(values[0])] : [term(role), ...values.map(value)];
      });
      return iri || must || importance ? [types.map(term), facts, { iri, must, importance }] : [types.map(term), facts];
    };
    const packed: Packed = [
      kind === 'requested' ? 1 : 0,
      members.map((member) => (typeof member === 'string' ? term(member) : individual(member))),
      { label, attributes, exclude: exclude?.map(term), anyOf: anyOf?.map((group) => group.map(term)) },
      source,
    ];
    return JSON.stringify(packed);
  }

  decode(id: string, record: string): StoredProfile {
    const [requested, members, { exclude, anyOf, ...rest }, source] = JSON.parse(record) as Packed;
    const iri = (term: Term): Iri => (typeof term === 'number' ? this.dictionary[term] : term);
    const value = (packed: PackedValue): StoredValue => (typeof packed === 'object' ? individual(packed) : packed);
    const individual = ([types, facts, more]: PackedIndividual): StoredIndividual => {
      const stored: StoredIndividual = { types: types.map(iri), ...more };
      if (facts.length > 0)
        stored.roles = Object.fromEntries(facts.map(([role, ...values]) => [iri(role), values.map(value)]));
      return stored;
    };
    return {
      id,
      kind: requested ? 'requested' : 'given',
      source,
      members: members.map((member) => (typeof member === 'object' ? individual(member) : iri(member))),
      ...rest,
      ...(exclude && { exclude: exclude.map(iri) }),
      ...(anyOf && { anyOf: anyOf.map((group) => group.map(iri)) }),
    };
  }
}

function termsOf(dictionary: readonly Iri[]): (iri: Iri) => Term {
  const iris = [...dictionary];
  const positions = new IriTable(iris);
  return (iri) => {
    const position = positions.get(iri);
    if (position === undefined) return iri;
    // The same text, but the very string that will be asked for again, which then needs no reading.
    iris[position] = iri;
    return position;
  };
}

export function kindOfRecord(record: string): StoredProfile['kind'] {
  return record[1] === '1' ? 'requested' : 'given';
}

export function sourceOfRecord(record: string): string {
  return (JSON.parse(record) as Packed)[3];
}

/** Whether two records say the same, whoever wrote them and in whatever order they list their members. */
export function sameStatement(a: string, b: string): boolean {
  const statement = (record: string) => {
    const [requested, members, rest] = JSON.parse(record) as Packed;
    return JSON.stringify([requested, members.map((member) => JSON.stringify(member)).sort(), rest]);
  };
  return a === b || statement(a) === statement(b);
}
