/** What a profile's fields may hold, whatever the format. Faults are thrown, and `rejected` sets the record aside. */
import { LIMITS, limitExceeded } from '../../io/limits.js';
import { parseNumber } from '../../io/numbers.js';
import { narrowed, tidy } from '../../io/text.js';
import type { DraftIndividual, DraftValue, DraftVocabulary, Kind, Rejected } from '../../model/drafts.js';
import { LatticematchError, type Place, type Problem } from '../../model/errors.js';
import { LM } from '../../model/vocabulary.js';

export interface ReadOptions {
  /** The kind of a record that states none. */
  kind?: Kind;
  vocabulary: DraftVocabulary;
  warn(problem: Problem): void;
}

const KINDS = new Map<string, Kind>([
  ['given', 'given'],
  ['candidate', 'given'],
  ['requested', 'requested'],
  ['job', 'requested'],
  // What `?profile a ?kind` finds.
  [`${LM}givenprofile`, 'given'],
  [`${LM}requestedprofile`, 'requested'],
]);

/** A spreadsheet saves a truth value in its own language. */
const YES = /^(true|yes|y|1|1[.,]0+|x|✓|✔|must|wahr|ja|vrai|oui|verdadero|verdadeiro|s[ií]|sim|vero|waar|prawda|tak)$/i;
const NO = /^(false|no|n|0|0[.,]0+|-|falsch|nein|faux|non|falso|não|onwaar|nee|fałsz|nie)$/i;
const MOST_WARNINGS = 50;

export function invalid(code: string, reason: string, remedy: string): LatticematchError {
  return new LatticematchError(code, reason, { remedy });
}

/** Anything but one of our errors is a defect, and is thrown on. */
export function rejected(error: unknown, id: string | undefined, place: Place): Rejected {
  if (!(error instanceof LatticematchError)) throw error;
  return { problem: { ...error.at(place).toProblem(), id } };
}

/** A value for a message, kept short. */
export function shown(value: unknown): string {
  if (typeof value === 'object' && value !== null) return Array.isArray(value) ? 'a list' : 'an object';
  if (typeof value !== 'string') return String(value);
  return JSON.stringify(value.length > 80 ? `${value.slice(0, 80)}…` : value);
}

export function kindOf(value: unknown, fallback?: Kind): Kind {
  if (value === 'given' || value === 'requested') return value;
  if (value === undefined || value === null || value === '') {
    if (fallback) return fallback;
    const remedy = 'State the kind, "given" or "requested", or pass --kind.';
    throw invalid('missing-kind', 'It does not say whether it is a candidate or a job.', remedy);
  }
  const kind = typeof value === 'string' ? KINDS.get(narrowed(tidy(value)).toLowerCase()) : undefined;
  if (kind) return kind;
  const remedy = 'Write "given" (or "candidate"), or "requested" (or "job").';
  throw invalid('invalid-kind', `The kind is ${shown(value)}.`, remedy);
}

export function mustOf(value: unknown): boolean {
  const text = typeof value === 'object' ? '' : narrowed(tidy(String(value)));
  if (YES.test(text)) return true;
  if (NO.test(text)) return false;
  throw invalid('invalid-must', `"must" is ${shown(value)}.`, 'Write true or false, or leave it out.');
}

export function importanceOf(value: unknown): number {
  const number = typeof value === 'string' ? parseNumber(value) : value;
  if (typeof number === 'number' && number > 0 && Number.isFinite(number)) return number;
  throw invalid('invalid-importance', `The importance is ${shown(value)}.`, 'Write a number above 0, or leave it out.');
}

export function addRoleValue(individual: DraftIndividual, role: string, value: DraftValue): void {
  const { roles } = individual;
  // A computed key makes an own property even of `__proto__`; an assignment would not.
  if (!roles) individual.roles = { [role]: [value] };
  else if (Object.hasOwn(roles, role)) roles[role].push(value);
  else if (role !== '__proto__') roles[role] = [value];
  else individual.roles = { ...roles, [role]: [value] };
}

export function checkNesting(depth: number): void {
  if (depth <= LIMITS.nesting) return;
  throw limitExceeded(`Its individuals lie more than ${LIMITS.nesting} deep.`, 'Describe them less deeply.');
}

export function conflict(what: string, first: unknown, second: unknown): LatticematchError {
  const reason = `It has two values for ${what}: ${shown(first)} and ${shown(second)}.`;
  return invalid('conflicting-values', reason, 'Keep one. If these are two profiles, give each an id of its own.');
}

/** Passes each message on once, since a million records may share one fault. */
export function onceEach(warn: (problem: Problem) => void): (problem: Problem) => void {
  const seen = new Set<string>();
  return (problem) => {
    if (seen.size > MOST_WARNINGS || seen.has(problem.message)) return;
    seen.add(problem.message);
    warn(
      seen.size > MOST_WARNINGS ? { ...problem, message: `${problem.message} No more of these are listed.` } : problem,
    );
  };
}
