/** Finds the nodes that one member of a profile belongs to. Two members never meet one conjunction together. */
import { type Axis, digitFor, rankOf } from '../lattice/grid.js';
import type { Lattice } from '../lattice/lattice.js';
import { RETIREMENTS } from '../lattice/names.js';
import { LatticematchError } from '../model/errors.js';
import type { Kind, Node, StoredIndividual, StoredValue, Value } from '../model/profile.js';
import { listed, quoted } from '../model/text.js';
import { type Iri, localName } from '../model/vocabulary.js';
import type { Inference } from './infer.js';
import { settle } from './values.js';

export interface Reading {
  lattice: Lattice;
  inference?: Inference;
  kind: Kind;
  /** Something stated cannot be used at all. */
  lapse(error: LatticematchError): void;
  /** Something stated is used, but not quite as written. */
  note(error: LatticematchError): void;
}

export interface MemberNode {
  node: Node;
  inferred: boolean;
  statedAxes: number;
}

export function memberNodes(reading: Reading, member: StoredIndividual): MemberNode[] {
  const { lattice } = reading;
  const exact = reading.inference ? undefined : exactNode(lattice, member);
  if (exact) return [exact];
  const concepts = member.types.flatMap((iri) => followed(reading, iri) ?? []);
  const { individuals } = lattice.compiled;
  if (member.iri !== undefined && Object.hasOwn(individuals, member.iri)) concepts.push(...individuals[member.iri]);
  const values = new Map<Iri, Settled>();
  const valued = withKnownValues(lattice, member);
  for (const concept of concepts) settleValues(reading, concept, valued, values);

  const inferred = reading.inference ? inferConcepts(reading, reading.inference, member, concepts, values) : [];
  for (const concept of inferred) settleValues(reading, concept, valued, values);
  const all = [...concepts, ...inferred];
  if (all.length === 0 && member.types.length === 0) reading.lapse(untyped(member));
  for (const role of all.length > 0 && member.roles ? Object.keys(member.roles) : []) {
    if (values.has(role)) continue;
    // A role that grades other concepts is meant to grade this one too, unless it has earned the member a class.
    const idle = inferred.length === 0 && lattice.compiled.roles.some(({ iri }) => iri === role);
    if (idle || !reading.inference?.defines(role)) reading.note(unused(role, lattice.labels[all[0]]));
    else noteMisfits(reading, role, member.roles?.[role] ?? []);
  }
  return all.flatMap((concept, at) => nodesOf(lattice, concept, values, at >= concepts.length));
}

/** The common case: one current concept, and for each role one value that its axis lists. */
function exactNode(lattice: Lattice, { types, iri, roles = {} }: StoredIndividual): MemberNode | undefined {
  const concept = types.length === 1 && iri === undefined ? lattice.find(types[0]) : undefined;
  if (concept === undefined) return undefined;
  const { axes } = lattice.gridOf(concept);
  let cell = 0;
  let statedAxes = 0;
  for (const role of Object.keys(roles)) {
    const values = roles[role];
    const at = axes.findIndex((axis) => axis.role.iri === role);
    if (at < 0 || values.length !== 1) return undefined;
    const value = plain(values[0]);
    if (!axes[at].values.includes(value)) return undefined;
    cell += axes[at].stride * digitFor(axes[at], value);
    if (at < 8) statedAxes |= 1 << at;
  }
  return { node: lattice.node(concept, cell), inferred: false, statedAxes };
}

/** A member that is one of the ontology's individuals has the values stated there, where it states none itself. */
function withKnownValues({ compiled: { individualValues } }: Lattice, member: StoredIndividual): StoredIndividual {
  if (member.iri === undefined || !individualValues || !Object.hasOwn(individualValues, member.iri)) return member;
  return { ...member, roles: { ...individualValues[member.iri], ...member.roles } };
}

/** Such a value meets no definition: 4.5 is not among the integers from 3 upward. */
function noteMisfits({ inference, note }: Reading, role: Iri, values: StoredValue[]): void {
  for (const value of values) {
    const expected = typeof value === 'object' ? undefined : inference?.spelling.expected(role, value);
    if (!expected) continue;
    const reason = `${quoted(String(value))} is not ${expected}, so as a value of ${localName(role)} it meets no definition.`;
    note(new LatticematchError('value-of-other-type', reason, { remedy: `State ${expected}.` }));
  }
}

/** The concept behind a stored IRI. */
export function followed({ lattice, lapse }: Reading, iri: Iri): number | undefined {
  const concept = lattice.follow(iri);
  if (concept === undefined) lapse(retirement(lattice, iri));
  return concept;
}

export function retirement(lattice: Lattice, iri: Iri): LatticematchError {
  const retired = lattice.retired(iri);
  const successors = lattice.successors(iri).map((concept) => lattice.labels[concept]);
  const name = retired ? `${retired.label} <${iri}>` : iri;
  return new LatticematchError(
    'retired-concept',
    `${name} ${RETIREMENTS[retired?.reason ?? 'removed']}, and is not counted.`,
    {
      remedy:
        successors.length > 0
          ? `Choose among its successors: ${listed(successors)}.`
          : 'State another concept instead.',
    },
  );
}

interface Settled {
  axis: Axis;
  /** On an ordered axis, only the highest. */
  values: Value[];
}

function settleValues(reading: Reading, concept: number, { roles }: StoredIndividual, into: Map<Iri, Settled>): void {
  if (!roles) return;
  const label = reading.lattice.labels[concept];
  for (const axis of reading.lattice.gridOf(concept).axes) {
    const { role } = axis;
    if (!roles[role.iri] || into.has(role.iri)) continue;
    const values: Value[] = [];
    for (const stated of roles[role.iri]) {
      try {
        const { value, capped } = settle(axis, plain(stated), reading.kind, label);
        if (capped) reading.note(cappedAt(`${plain(stated)} ${role.label} of ${label}`, value));
        values.push(value);
      } catch (error) {
        if (!(error instanceof LatticematchError)) throw error;
        reading.lapse(error);
      }
    }
    if (axis.ordered) values.sort((a, b) => rankOf(role, b) - rankOf(role, a)).splice(1);
    into.set(role.iri, { axis, values });
  }
}

function plain(value: StoredValue): Value {
  return typeof value === 'object' ? (value.iri ?? '') : typeof value === 'boolean' ? String(value) : value;
}

function nodesOf(lattice: Lattice, concept: number, settled: Map<Iri, Settled>, inferred: boolean): MemberNode[] {
  let cells = [0];
  let statedAxes = 0;
  lattice.gridOf(concept).axes.forEach((axis, at) => {
    const values = settled.get(axis.role.iri)?.values;
    if (!values?.length) return;
    if (at < 8) statedAxes |= 1 << at;
    if (cells.length === 1 && values.length === 1) cells[0] += axis.stride * digitFor(axis, values[0]);
    else
      cells = [...new Set(cells.flatMap((cell) => values.map((value) => cell + axis.stride * digitFor(axis, value))))];
  });
  return cells.map((cell) => ({ node: lattice.node(concept, cell), inferred, statedAxes }));
}

function inferConcepts(
  reading: Reading,
  inference: Inference,
  member: StoredIndividual,
  concepts: number[],
  settled: Map<Iri, Settled>,
): number[] {
  const { lattice } = reading;
  const withValue = (individual: StoredIndividual, { role }: Axis, values: Value[]): StoredIndividual => ({
    ...individual,
    roles: { ...individual.roles, [role.iri]: values.map((v) => (role.object ? { iri: String(v), types: [] } : v)) },
  });
  let individual = { ...current(lattice, member), types: concepts.map((concept) => lattice.iris[concept]) };
  for (const { axis, values } of settled.values()) individual = withValue(individual, axis, values);
  const answer = inference.typesOf(individual);
  if (answer.contradictory) {
    reading.lapse(
      contradiction(
        concepts.map((concept) => lattice.labels[concept]),
        member,
      ),
    );
    return [];
  }
  const closure = (types: Iri[]) => new Set(lattice.reach(types.flatMap((iri) => lattice.find(iri) ?? [])));
  const found = closure(answer.types);
  for (const known of lattice.reach(concepts)) found.delete(known);

  // A request for 3 years is one for at least 3, so it asks for a defined concept only if that holds from 3 upward.
  const axes = reading.kind === 'requested' ? concepts.flatMap((concept) => lattice.gridOf(concept).axes) : [];
  for (const axis of axes.filter(({ ordered, role }) => ordered && inference.defines(role.iri))) {
    const [least = axis.values[0]] = settled.get(axis.role.iri)?.values ?? [];
    for (const value of axis.values.slice(digitFor(axis, least))) {
      if (found.size === 0) break;
      const variant = inference.typesOf(withValue(individual, axis, [value]));
      const still = closure(variant.types);
      if (!variant.contradictory) for (const concept of found) if (!still.has(concept)) found.delete(concept);
    }
  }
  const implied = new Set([...found].flatMap((concept) => lattice.parents[concept]));
  return [...found].filter((concept) => !implied.has(concept)).sort((a, b) => a - b);
}

/** The individual with each retired type replaced by its successor. */
export function current(lattice: Lattice, { iri, types, roles }: StoredIndividual): StoredIndividual {
  const renew = (value: StoredValue) => (typeof value === 'object' ? current(lattice, value) : value);
  return {
    iri,
    types: types.flatMap((type) => lattice.iris[lattice.follow(type) ?? -1] ?? []),
    roles: roles && Object.fromEntries(Object.entries(roles).map(([role, values]) => [role, values.map(renew)])),
  };
}

function untyped({ iri }: StoredIndividual): LatticematchError {
  return new LatticematchError('unknown-concept', `The member ${iri ?? 'without a name'} belongs to no concept.`, {
    remedy: 'Give it a class of the ontology as its type.',
  });
}

function unused(role: Iri, label: string): LatticematchError {
  return new LatticematchError(
    'unused-role',
    `${label} is not graded by ${localName(role)}, so that value has no effect.`,
    {
      remedy: 'Leave it out, or restrict the role on that concept in the ontology.',
      details: { role },
    },
  );
}

function cappedAt(stated: string, highest: Value): LatticematchError {
  return new LatticematchError('above-maximum', `${stated} count as ${highest}, the maximum.`, {
    remedy: 'To tell higher values apart, widen the range in the ontology.',
  });
}

function contradiction(labels: string[], { roles = {} }: StoredIndividual): LatticematchError {
  const shown = (value: StoredValue) =>
    typeof value === 'object' ? localName(value.iri ?? value.types[0] ?? 'something') : JSON.stringify(value);
  const facts = Object.entries(roles).map(([role, values]) => `${localName(role)} ${values.map(shown).join(' and ')}`);
  return new LatticematchError(
    'contradictory-member',
    `By the ontology, nothing can be ${listed(labels) || 'a member'} ${facts.length > 0 ? `with ${listed(facts)}` : 'as described'}.`,
    {
      remedy: 'State them as separate members, or correct the values.',
    },
  );
}
