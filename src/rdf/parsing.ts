/** What the parsers of all syntaxes share. */
import type { Quad } from '@rdfjs/types';
import { LatticematchError, type Place } from '../model/errors.js';

/** Resolves relative IRIs where a document names no base. It is fixed, so that moving a file renames nothing. */
export const DEFAULT_BASE = 'http://latticematch.invalid/document';

/** How deep each kind of thing may lie within others of its kind. */
export const NESTING = { expressions: 200, json: 500, xml: 4000 } as const;

/** `line` is where the statement ends. JSON-LD has none. */
export type OnQuad = (quad: Quad, line?: number) => void;

export interface Parsing {
  base: string;
  onQuad: OnQuad;
  onPrefix(prefix: string, namespace: string): void;
  /** Present in lenient mode: takes a bad term's error, and its statement is left out. */
  skip?(error: LatticematchError): void;
}

// biome-ignore lint/suspicious/noControlCharactersInRegex: these are what an IRI may not hold
const NOT_IN_IRI = /[\x00-\x20<>"{}|^`\\]/;
const LANGUAGE_TAG = /^[a-z]{1,8}(-[a-z0-9]{1,8})*$/i;
export const LENIENT_REMEDY = 'Correct it, or pass --lenient to skip statements with a bad IRI or language tag.';

export const hasIriCharacters = (iri: string) => !NOT_IN_IRI.test(iri);
export const isLanguageTag = (tag: string) => LANGUAGE_TAG.test(tag);
export const isAbsolute = (iri: string) => /^[a-z][a-z0-9+.-]*:/i.test(iri);

export function syntaxError(reason: string, place: Place, remedy = 'Correct the file here, or export it again.') {
  return new LatticematchError('syntax-error', reason, { remedy, ...place });
}

export function badTerm(what: 'IRI' | 'language tag' | 'string', text: string, place: Place): LatticematchError {
  return syntaxError(`${quoted(text)} is not a valid ${what}.`, place, LENIENT_REMEDY);
}

/** Input as a message may show it: short, on one line. */
export function quoted(text: string): string {
  return JSON.stringify(text.length > 100 ? `${text.slice(0, 100)}…` : text);
}
