/** Turns a draft into the form that is stored: every name looked up, and every field checked. */
import type { BlowUpRole } from '../lattice/compiled.js';
import { parseBlowUp } from '../lattice/describe.js';
import type { Names } from '../lattice/names.js';
import type { Draft, DraftIndividual, DraftMember, DraftValue, DraftVocabulary } from '../model/drafts.js';
import { LatticematchError } from '../model/errors.js';
import type { StoredIndividual, StoredMember, StoredProfile, StoredValue, Value } from '../model/profile.js';
import { compareText, listed, nameKey, quoted } from '../model/text.js';
import { type Iri, localName } from '../model/vocabulary.js';
import { allowedValues, quantityIn } from './values.js';

/** In UTF-8. Both stores index ids, and their keys are limited. */
export const LONGEST_ID = 1000;
/** For weights and importances: wide enough for any use, and narrow enough that no product of them overflows. */
export const FACTOR_RANGE = [1e-12, 1e12] as const;

export function vocabularyOf(names: Names): DraftVocabulary {
  return { isConcept: (name) => names.candidates(name).length > 0, isRole: (name) => names.roles(name).length > 0 };
}

export function stateProfile(names: Names, draft: Draft, source: string): StoredProfile {
  checkShape(draft);
  const { id, kind, label, attributes, exclude, anyOf } = draft;
  const members = draft.members.map((member) => {
    const own = typeof member === 'string' ? names.lattice.own(member) : undefined;
    if (own !== undefined) return own;
    const described = typeof member === 'string' ? { types: [member] } : member;
    try {
      return stateMember(names, described, kind === 'requested');
    } catch (error) {
      throw error instanceof LatticematchError ? error.at({ line: described.line }) : error;
    }
  });
  const profile: StoredProfile = { id, kind, source, members };
  if (label) profile.label = label;
  const pairs = attributes && Object.entries(attributes).sort(([a], [b]) => compareText(a, b));
  if (pairs?.length) profile.attributes = Object.fromEntries(pairs);
  if (exclude?.length) profile.exclude = exclude.map((name) => names.resolveIri(name));
  if (anyOf?.length) profile.anyOf = anyOf.map((group) => group.map((name) => names.resolveIri(name)));
  return profile;
}

export function isValidId(id: string): boolean {
  return (
    id !== '' && !/[\p{Cc}\p{Cs}]/u.test(id) && (id.length * 3 <= LONGEST_ID || Buffer.byteLength(id) <= LONGEST_ID)
  );
}

function checkShape({ id, kind, members, exclude, anyOf }: Draft): void {
  if (!isValidId(id)) {
    throw new LatticematchError('invalid-id', `${quoted(JSON.stringify(id).slice(1, -1))} cannot be an id.`, {
      remedy: `Use 1 to ${LONGEST_ID} bytes of text without control characters.`,
    });
  }
  if (members.length === 0) {
    throw new LatticematchError('no-concepts', 'The profile has no concepts.', { remedy: 'Give it at least one.' });
  }
  if (kind === 'given' && (exclude?.length || anyOf?.length)) throw onlyForRequests('exclude and anyOf');
  if (anyOf?.some((group) => group.length === 0)) {
    throw new LatticematchError('empty-any-of', 'An anyOf list is empty, so nobody could meet it.', {
      remedy: 'Name its concepts, or remove it.',
    });
  }
}

function onlyForRequests(what: string): LatticematchError {
  return new LatticematchError('condition-on-given', `Only a requested profile can have ${what}.`, {
    remedy: 'Remove them, or correct the kind of the profile.',
  });
}

function stateMember(names: Names, draft: DraftMember, requested: boolean): Iri | StoredMember {
  const member: StoredMember = stateIndividual(names, draft);
  const { must, importance = 1 } = draft;
  if (!(importance >= FACTOR_RANGE[0] && importance <= FACTOR_RANGE[1])) {
    throw new LatticematchError('invalid-importance', `The importance ${importance} is out of range.`, {
      remedy: `Use a number above 0 (from ${FACTOR_RANGE[0]} to ${FACTOR_RANGE[1].toExponential()}).`,
    });
  }
  if (!requested && (must || importance !== 1)) throw onlyForRequests('must and importance');
  if (must) member.must = true;
  if (importance !== 1) member.importance = importance;
  return !member.roles && member.types.length === 1 && Object.keys(member).length === 1 ? member.types[0] : member;
}

function stateIndividual(names: Names, draft: DraftIndividual): StoredIndividual {
  const individual: StoredIndividual = { types: [] };
  const { roles: drafted = {} } = draft;
  const roles = Object.keys(drafted).map((name): [string, DraftValue[]] => [name, drafted[name]]);
  // A member may be the concept itself, as in `lm:has :Java`.
  const punned = draft.iri !== undefined && draft.types.length === 0 && names.lattice.follow(draft.iri) !== undefined;
  for (const name of punned ? [draft.iri as string] : draft.types) {
    const iri = names.resolveIri(name);
    const blowUp = names.lattice.find(iri) === undefined ? parseBlowUp(iri) : undefined;
    individual.types.push(blowUp?.base ?? iri);
    for (const [role, value] of blowUp?.values ?? []) roles.push([role, [value]]);
  }
  if (draft.iri !== undefined && !punned) individual.iri = draft.iri;
  const stated: [role: Iri, values: StoredValue[]][] = [];
  for (const [name, values] of roles) {
    if (values.length === 0) continue;
    const role = findRole(names, name);
    const own = values.map((value) => stateValue(names, role, value));
    // In the order of their IRIs, so that equal statements make equal records.
    let at = stated.length;
    while (at > 0 && compareText(stated[at - 1][0], role) > 0) at--;
    if (at > 0 && stated[at - 1][0] === role) stated[at - 1][1] = stated[at - 1][1].concat(own);
    else if (at === stated.length) stated.push([role, own]);
    else stated.splice(at, 0, [role, own]);
  }
  if (stated.length === 0) return individual;
  individual.roles = {};
  for (const [role, values] of stated) individual.roles[role] = values;
  return individual;
}

const rolesFound = new WeakMap<Names, Map<string, Iri>>();
const ROLES_KEPT = 1000;

function findRole(names: Names, name: string): Iri {
  const known = rolesFound.get(names) ?? new Map<string, Iri>();
  let role = known.get(name);
  if (role !== undefined) return role;
  role = lookUpRole(names, name);
  if (known.size < ROLES_KEPT) rolesFound.set(names, known.set(name, role));
  return role;
}

function lookUpRole(names: Names, name: string): Iri {
  const blowing = names.lattice.compiled.roles.filter((role) => role.name === name || role.iri === name);
  const found = blowing.length > 0 ? blowing.map(({ iri }) => iri) : names.roles(name);
  if (found.length === 1) return found[0];
  if (found.length > 1) {
    throw new LatticematchError('ambiguous-role', `${quoted(name)} names several roles: ${listed(found)}.`, {
      remedy: 'Use the IRI or the prefixed name of the one that you mean.',
    });
  }
  const known = [...names.naming.dataRoles, ...names.naming.objectRoles].map(localName);
  throw new LatticematchError('unknown-role', `The ontology has no role ${quoted(name)}.`, {
    remedy:
      known.length > 0
        ? `Its roles are ${listed(known)}.`
        : 'Import an ontology that defines it; for ESCO, add ontologies/esco-qualifiers.ttl to the import.',
  });
}

function stateValue(names: Names, iri: Iri, value: DraftValue): StoredValue {
  const role = names.lattice.compiled.roles.find((candidate) => candidate.iri === iri);
  if (role) return axisValue(names, role, value);
  if (typeof value === 'object') return stateIndividual(names, value);
  if (!names.naming.objectRoles.includes(iri)) {
    // A table's "5" is a number; its "007" is not.
    return typeof value === 'string' && String(Number(value)) === value && Number.isFinite(Number(value))
      ? Number(value)
      : value;
  }
  const individuals = names.individuals(String(value));
  if (individuals.length === 1) return { iri: individuals[0], types: [] };
  const foreign = /^[a-z][\w+.-]*:\S+$/i.test(String(value)) && names.candidates(String(value)).length === 0;
  return foreign ? { iri: names.expand(String(value)), types: [] } : { types: [names.resolveIri(String(value))] };
}

function axisValue(names: Names, role: BlowUpRole, stated: DraftValue): StoredValue {
  if (role.numeric && typeof stated === 'number') return stated;
  const text = typeof stated === 'object' ? (stated.iri ?? stated.types[0] ?? '') : String(stated);
  const axes = names.lattice.grids.flatMap((grid) => grid.axes.filter((axis) => axis.role === role));
  const values = [...new Set(axes.flatMap((axis) => axis.values))];
  const found = role.numeric
    ? quantityIn(`${role.name} ${role.label}`, text)
    : namedValue(role, values, names.expand(text));
  if (found !== undefined) return role.object ? { iri: String(found), types: [] } : found;
  throw new LatticematchError('value-out-of-range', `${quoted(text)} is not a value of ${role.name}.`, {
    remedy: `Use one of ${allowedValues({ role, values })}, or leave it out.`,
    details: { role: role.iri, allowed: values },
  });
}

function namedValue(role: BlowUpRole, values: Value[], text: string): Value | undefined {
  const exact = values.find((value) => String(value) === text);
  if (exact !== undefined) return exact;
  const namesOf = (value: Value) => (role.object ? role.valueNames[value] : [String(value)]);
  const alike = values.filter((value) => namesOf(value).some((name) => nameKey(name) === nameKey(text)));
  return alike.length === 1 ? alike[0] : undefined;
}
