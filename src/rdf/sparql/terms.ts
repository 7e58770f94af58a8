/** Terms as plain strings, which can be compared, kept in a Map and written to disk as they are. */
import type { Term } from '@rdfjs/types';

/** An IRI; `_:` and a blank node's label; or `"`, language, datatype and text, with a space after the first two. */
export type TermKey = string;

/** One solution of a query, in the order of its variables. An unbound variable is the empty string. */
export type Solution = TermKey[];

/** `scope` keeps the blank nodes of one answer or file apart from those of the next. */
export function keyOf(term: Term | undefined, scope = ''): TermKey {
  if (!term) return '';
  if (term.termType === 'Literal') return `"${term.language} ${term.datatype.value} ${term.value}`;
  // Virtuoso names its blank nodes so, and sometimes sends them as IRIs.
  const named = term.termType === 'NamedNode' && !term.value.startsWith('nodeID://');
  return named ? term.value : `_:${scope}${term.value}`;
}

export function isBlank(key: TermKey): boolean {
  return key.startsWith('_:');
}

export function isLiteral(key: TermKey): boolean {
  return key.startsWith('"');
}

export function literalParts(key: TermKey): { language: string; datatype: string; text: string } {
  const first = key.indexOf(' ');
  const second = key.indexOf(' ', first + 1);
  return { language: key.slice(1, first), datatype: key.slice(first + 1, second), text: key.slice(second + 1) };
}

/** What SPARQL's STR gives. */
export function lexicalForm(key: TermKey): string {
  return isLiteral(key) ? literalParts(key).text : key;
}

/** Whether it can stand in a query between angle brackets. Stores also hold "IRIs" that cannot. */
export function isWritableIri(key: TermKey): boolean {
  return /^[a-z][a-z0-9+.-]*:[^\p{Cc} <>"{}|^`\\]*$/iu.test(key);
}

/** Text as a SPARQL string. */
export function quoted(text: string): string {
  const escaped = (part: string) => `"${part.replace(/["\\]/g, '\\$&').replace(/\n/g, '\\n').replace(/\r/g, '\\r')}"`;
  // Some servers replace \u0022 before they parse, even after an escaped backslash, so the two are kept apart.
  const parts = text.split(/(?<=\\)(?=u)/i).map(escaped);
  return parts.length === 1 ? parts[0] : `CONCAT(${parts.join(', ')})`;
}
