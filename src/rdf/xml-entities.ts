/** The entities of a DOCTYPE, which ontologies use to abbreviate namespaces. */
import { LIMITS, limitExceeded } from '../io/limits.js';
import { LatticematchError, type Place } from '../model/errors.js';
import { quoted, syntaxError } from './parsing.js';

/** Characters that entities may yield: this many, and `ratio` more for each one read. */
const EXPANSION = { free: 2 ** 20, ratio: 20, depth: 40 };

const DECLARATION = /<!--[\s\S]*?(?:-->|$)|<!ENTITY\s+(%\s+)?([^\s"'<>]+)\s+(?:"([^"]*)"|'([^']*)'|SYSTEM|PUBLIC)/g;
const REFERENCE = /&([^\s&;]+);/g;

/** Adds the declared entities to the parser's table. Each is expanded when first used, and each use is counted. */
export function defineEntities(
  doctype: string,
  table: Record<string, string>,
  read: () => number,
  place: () => Place,
): void {
  /** Undefined for an external entity. */
  const declared = new Map<string, string | undefined>();
  for (const [, parameter, name, double, single] of doctype.matchAll(DECLARATION)) {
    if (name && !parameter && !declared.has(name) && table[name] === undefined) declared.set(name, double ?? single);
  }
  const expanded = new Map<string, string>();
  let yielded = 0;

  function use(name: string, depth: number): string {
    const text = expanded.get(name) ?? expand(name, depth);
    yielded += text.length;
    if (yielded > EXPANSION.free + EXPANSION.ratio * read() || text.length > LIMITS.recordLength) {
      const reason = `Its entities expand to more than ${EXPANSION.ratio} times the size of the file.`;
      throw limitExceeded(reason, 'If you trust it, expand them with "xmllint --noent" and pass the result.', place());
    }
    return text;
  }

  function expand(name: string, depth: number): string {
    const value = declared.get(name);
    if (value === undefined) {
      throw new LatticematchError('external-entity', `The entity ${quoted(name)} is external, and is never loaded.`, {
        remedy: 'Write its text in the DOCTYPE, or in the place where it is used.',
        ...place(),
      });
    }
    if (depth > EXPANSION.depth) {
      const reason = `The entity ${quoted(name)} refers to itself, or lies more than ${EXPANSION.depth} deep in others.`;
      throw limitExceeded(reason, 'Correct the DOCTYPE.', place());
    }
    if (value.includes('<'))
      throw syntaxError(`The entity ${quoted(name)} holds markup.`, place(), 'Write the markup in its place.');
    const text = value.replace(REFERENCE, (_, inner: string) => {
      const replacement = declared.has(inner) ? use(inner, depth + 1) : (character(inner) ?? table[inner]);
      if (replacement === undefined) throw syntaxError(`The entity ${quoted(inner)} is not declared.`, place());
      return replacement;
    });
    expanded.set(name, text);
    return text;
  }

  for (const name of declared.keys()) Object.defineProperty(table, name, { get: () => use(name, 0) });
}

function character(reference: string): string | undefined {
  if (!/^#(\d+|x[\da-fA-F]+)$/.test(reference)) return undefined;
  const code = Number(`0${reference.slice(1)}`);
  return code > 0 && code <= 0x10ffff ? String.fromCodePoint(code) : undefined;
}
