import { LatticematchError, type Place } from '../model/errors.js';

const MB = 2 ** 20;

/** What input may not exceed. Each lies well above real use, and docs/inputs.md states it. */
export const LIMITS = {
  /** Characters in one line, row or JSON record. */
  recordLength: 16 * MB,
  /** Size of a file that cannot be streamed, and so is held in memory. */
  wholeFile: 256 * MB,
  /** Bytes fetched from one URL. */
  download: 8192 * MB,
  columns: 16_384,
  linesAboveHeader: 100,
  /** Individuals within individuals, in a profile. */
  nesting: 32,
  /** Individuals that one profile describes. */
  individuals: 100_000,
  /** Unpacked bytes for each packed one, once `freeExpansion` is used up. */
  expansionRatio: 200,
  freeExpansion: 128 * MB,
  archiveEntries: 50_000,
  /** Archives within archives. */
  archiveDepth: 3,
} as const;

/** The refusal of input that is past a limit. */
export function limitExceeded(reason: string, remedy: string, place: Place = {}): LatticematchError {
  return new LatticematchError('limit-exceeded', reason, { remedy, ...place });
}

export function megabytes(bytes: number): string {
  return `${Math.round(bytes / MB)} MB`;
}

/** Refuses a line, row or record that has grown too long. */
export function checkRecordLength(length: number, place: Place): void {
  if (length <= LIMITS.recordLength) return;
  throw limitExceeded(
    `The record that starts here is longer than the limit of ${megabytes(LIMITS.recordLength)}.`,
    'Look for a quote or bracket that is never closed, or for missing line breaks.',
    place,
  );
}

/** Refuses a decompression bomb. */
export function checkExpansion(packed: number, unpacked: number, file: string): void {
  if (unpacked <= LIMITS.freeExpansion || unpacked <= packed * LIMITS.expansionRatio) return;
  throw limitExceeded(
    `It expands to more than ${LIMITS.expansionRatio} times its packed size.`,
    'If you trust it, unpack it yourself and pass the result.',
    { file },
  );
}
