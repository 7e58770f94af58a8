/** One profile from parsed JSON. This runs a million times an ingest, so it checks by hand and copies little. */
import { tidy } from '../../io/text.js';
import type { Draft, DraftMember, DraftRecord, DraftValue, Kind } from '../../model/drafts.js';
import type { LatticematchError, Problem } from '../../model/errors.js';
import { addRoleValue, checkNesting, importanceOf, invalid, kindOf, mustOf, rejected, shown } from './fields.js';

export interface JsonOptions {
  /** The kind of a record that states none. */
  kind?: Kind;
  file?: string;
  line?: number;
  /** Hears of unknown keys. Without it, a record that has one is rejected. */
  warn?(problem: Problem): void;
}

type JsonObject = Record<string, unknown>;

const KEYS = new Set(['id', 'kind', 'label', 'concepts', 'attributes', 'exclude', 'anyOf']);
const EXAMPLE = '{"id": "ana", "kind": "given", "concepts": ["SQL", {"concept": "Java", "years": 5}]}';

/** `null` counts as left out, everywhere. */
export function draftFromJson(value: unknown, options: JsonOptions = {}): DraftRecord {
  const { file, line } = options;
  let id: string | undefined;
  try {
    if (!isObject(value)) throw misshapen('A profile', 'an object', value);
    id = idOf(value.id);
    for (const key in value) if (!KEYS.has(key)) unknownKey(key, options);
    const members = listOf(value.concepts ?? [], '"concepts"').map(memberOf);
    const draft: Draft = { id, kind: kindOf(value.kind, options.kind), members, file, line };
    const label = value.label == null ? '' : textOf(value.label, '"label"');
    if (label) draft.label = label;
    if (value.attributes != null) draft.attributes = attributesOf(value.attributes);
    if (value.exclude != null) draft.exclude = namesOf(value.exclude, '"exclude"');
    if (value.anyOf != null) draft.anyOf = listOf(value.anyOf, '"anyOf"').map(choiceOf);
    return draft;
  } catch (error) {
    return rejected(error, id, { file, line });
  }
}

function idOf(value: unknown): string {
  // JSON.parse has already rounded a long number, and 1.10 cannot be told from 1.1.
  if (typeof value === 'number' && !Number.isSafeInteger(value)) {
    throw invalid('invalid-id', `The id is a number that cannot be kept exactly (${value}).`, 'Put it in quotes.');
  }
  const id = value == null ? '' : textOf(value, '"id"');
  if (id === '') throw invalid('missing-id', 'The profile has no "id".', `Write it like ${EXAMPLE}.`);
  return id;
}

function unknownKey(key: string, { warn, file, line }: JsonOptions): void {
  const remedy = `A profile's keys are ${[...KEYS].join(', ')}. Put other facts under "attributes".`;
  if (!warn) throw invalid('unknown-key', `The key ${shown(key)} is unknown.`, remedy);
  warn({ code: 'unknown-key', message: `The key ${shown(key)} is unknown, and is ignored.`, remedy, file, line });
}

function memberOf(value: unknown): string | DraftMember {
  if (!isObject(value)) return nameOf(value);
  const member = individualOf(value, 1);
  if (member.types.length > 0 || member.iri || member.roles) return member;
  throw invalid('invalid-profile', 'An entry of "concepts" names no concept.', `Write it like ${EXAMPLE}.`);
}

function individualOf(object: JsonObject, depth: number): DraftMember {
  checkNesting(depth);
  const { concept } = object;
  const types = concept == null ? [] : Array.isArray(concept) ? concept.map(nameOf) : [nameOf(concept)];
  const member: DraftMember = { types };
  for (const key in object) {
    const value = object[key];
    if (key === 'concept' || value == null) continue;
    if (key === 'iri') member.iri = nameOf(value);
    else if (key === 'must' && depth === 1) member.must = mustOf(value);
    else if (key === 'importance' && depth === 1) member.importance = importanceOf(value);
    else if (Array.isArray(value)) for (const each of value) addRoleValue(member, key, roleValue(each, key, depth));
    else addRoleValue(member, key, roleValue(value, key, depth));
  }
  return member;
}

function roleValue(value: unknown, role: string, depth: number): DraftValue {
  if (typeof value === 'number' && Number.isFinite(value)) return value;
  if (typeof value === 'string' || typeof value === 'boolean') return value;
  if (isObject(value)) return individualOf(value, depth + 1);
  throw misshapen(`A value of ${shown(role)}`, 'a number, a text or an object', value);
}

function attributesOf(value: unknown): Record<string, string> {
  if (!isObject(value)) throw misshapen('"attributes"', 'an object', value);
  const entries: [string, string][] = [];
  for (const key in value) {
    const each = value[key];
    if (typeof each === 'object' && each !== null) throw misshapen(`The attribute ${shown(key)}`, 'one value', each);
    if (each != null) entries.push([tidy(key), tidy(String(each))]);
  }
  return Object.fromEntries(entries);
}

function choiceOf(value: unknown): string[] {
  if (Array.isArray(value) && value.length > 0) return value.map(nameOf);
  const reason = 'Each entry of "anyOf" must be a list of one or more concepts.';
  throw invalid('invalid-profile', reason, 'Write it like "anyOf": [["React", "Vue"]].');
}

function namesOf(value: unknown, what: string): string[] {
  return listOf(value, what).map(nameOf);
}

/** A whole number passes, because codes are written so. */
function nameOf(value: unknown): string {
  if (typeof value === 'string' && value !== '') return value;
  if (Number.isSafeInteger(value)) return String(value);
  throw misshapen('A concept', 'a name', value);
}

function textOf(value: unknown, what: string): string {
  if (typeof value === 'string' || typeof value === 'number') return tidy(String(value));
  throw misshapen(what, 'a text', value);
}

function listOf(value: unknown, what: string): unknown[] {
  if (Array.isArray(value)) return value;
  throw misshapen(what, 'a list', value);
}

function isObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function misshapen(what: string, expected: string, found: unknown): LatticematchError {
  return invalid('invalid-profile', `${what} must be ${expected}, not ${shown(found)}.`, `Write it like ${EXAMPLE}.`);
}
