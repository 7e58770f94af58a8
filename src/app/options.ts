/** Checks of the options that library calls take. Messages use the flags' names. */
import { KIND_NAMES } from '../model/drafts.js';
import { LatticematchError } from '../model/errors.js';
import { quoted } from '../model/text.js';

export function usageError(reason: string, remedy: string): LatticematchError {
  return new LatticematchError('invalid-option', reason, { remedy, fault: 'usage' });
}

export function wholeNumber(name: string, value: unknown, fallback: number, least = 1): number {
  if (value === undefined) return fallback;
  if (typeof value === 'number' && (Number.isInteger(value) || value === Infinity) && value >= least) return value;
  throw usageError(`${name} cannot be ${quoted(String(value))}.`, `Use a whole number of ${least} or more.`);
}

export function numberBetween(name: string, value: unknown, least: number, most: number): number | undefined {
  if (value === undefined || (typeof value === 'number' && value >= least && value <= most)) return value;
  throw usageError(`${name} cannot be ${quoted(String(value))}.`, `Use a number from ${least} to ${most}.`);
}

export function oneOf<const T extends string>(name: string, value: unknown, choices: readonly T[]): T | undefined {
  if (value === undefined || choices.includes(value as T)) return value as T | undefined;
  throw usageError(`${name} cannot be ${quoted(String(value))}.`, `Use one of ${choices.join(', ')}.`);
}

/** `candidate` and `job` are accepted for the kinds. */
export function kindOption(value: unknown): 'given' | 'requested' | undefined {
  const kind = oneOf('kind', value, KIND_NAMES);
  return kind === 'candidate' ? 'given' : kind === 'job' ? 'requested' : kind;
}

export function asList<T>(value: T | readonly T[] | undefined): T[] {
  return value === undefined ? [] : Array.isArray(value) ? [...value] : [value as T];
}

const BUILT_IN = ['uniform', 'rarity', 'fit', 'inverse', 'balanced', 'related', 'fuzzy', 'fuzzy-balanced', 'maxent'];

/** For the name under which weights or a measure are saved. */
export function checkSavedName(name: unknown): string {
  if (typeof name !== 'string' || !/^[^\p{Cc}\p{Cs}]{1,100}$/u.test(name) || name.trim() !== name) {
    throw usageError(
      `${quoted(String(name ?? ''))} cannot be a name.`,
      'Use 1 to 100 characters, without outer spaces.',
    );
  }
  if (!BUILT_IN.includes(name)) return name;
  throw new LatticematchError('reserved-name', `${quoted(name)} is built in.`, { remedy: 'Choose another name.' });
}
