/** n3 cannot go on after an error, so lenient mode puts a marker in the place of each bad term before n3 sees it. */
import type { Quad, Term } from '@rdfjs/types';
import { checkRecordLength } from '../io/limits.js';
import { countLineFeeds } from '../io/text.js';
import type { LatticematchError } from '../model/errors.js';
import { badTerm, hasIriCharacters, isLanguageTag } from './parsing.js';

const MARKER = 'urn:latticematch:bad-term:';
const OPENING = /"""|'''|<<|["'<#]|\\./g;
const LANGUAGE = /@[^\s.,;()[\]{}<>"'#]*/y;
const DATATYPE = /\^\^(?:<[^>\n]*>|[^\s,;()[\]{}]*[^\s,;()[\]{}.])/y;
const CODE_POINT = /\\u[\da-fA-F]{4}|\\U[\da-fA-F]{8}/g;

interface Token {
  end: number;
  fault?: [what: Parameters<typeof badTerm>[0], text: string];
}

/** The text with markers, and a test that reports and rejects each quad that has one. */
export function markBadTerms(chunks: AsyncIterable<string>, file: string, skip: (error: LatticematchError) => void) {
  const errors: LatticematchError[] = [];
  let line = 1;

  /** Marks whole lines. `rest` starts at a long string that is still open. */
  function mark(text: string): { done: string; rest: string } {
    let done = '';
    let from = 0;
    let end = text.length;
    OPENING.lastIndex = 0;
    for (let match = OPENING.exec(text); match; match = OPENING.exec(text)) {
      const token = tokenAt(text, match.index, match[0]);
      if (!token) {
        end = match.index;
        break;
      }
      OPENING.lastIndex = token.end;
      if (!token.fault) continue;
      const good = text.slice(from, match.index);
      const breaks = countLineFeeds(text.slice(match.index, token.end));
      line += countLineFeeds(good);
      // Only the first is ever shown; the others need not be kept apart.
      if (errors.length < 1000) errors.push(badTerm(...token.fault, { file, line }));
      done += `${good}<${MARKER}${errors.length - 1}:>${'\n'.repeat(breaks)}`;
      line += breaks;
      from = token.end;
    }
    const good = text.slice(from, end);
    line += countLineFeeds(good);
    return { done: done + good, rest: text.slice(end) };
  }

  async function* text(): AsyncGenerator<string> {
    let held = '';
    for await (const chunk of chunks) {
      const cut = Math.max(chunk.lastIndexOf('\n'), chunk.lastIndexOf('\r')) + 1;
      const { done, rest } = cut > 0 ? mark(held + chunk.slice(0, cut)) : { done: '', rest: held };
      held = rest + chunk.slice(cut);
      checkRecordLength(held.length, { file, line });
      yield done;
    }
    const { done, rest } = mark(held);
    yield done + rest;
  }

  function skips({ subject, predicate, object, graph }: Quad): boolean {
    const terms: Term[] = [subject, predicate, object.termType === 'Literal' ? object.datatype : object, graph];
    const marker = terms.find((term) => term.termType === 'NamedNode' && term.value.startsWith(MARKER));
    if (marker)
      skip(errors[Number.parseInt(marker.value.slice(MARKER.length), 10)] ?? badTerm('IRI', marker.value, { file }));
    return marker !== undefined;
  }

  return { text: text(), skips };
}

function tokenAt(text: string, start: number, opening: string): Token | undefined {
  const from = start + opening.length;
  if (opening === '<<' || opening[0] === '\\') return { end: from };
  if (opening === '#') return { end: closing(text, from, '\n', false) };
  const close = opening === '<' ? '>' : opening;
  const at = closing(text, from, close, opening.length === 3);
  // What is not closed on its line is n3's to report.
  if (!text.startsWith(close, at)) return opening.length === 3 ? undefined : { end: at };
  const content = text.slice(from, at);
  let end = at + close.length;
  if (opening === '<') return { end, fault: isIri(content) ? undefined : ['IRI', content] };

  const suffix = text[end] === '@' ? LANGUAGE : DATATYPE;
  suffix.lastIndex = end;
  const tail = suffix.exec(text)?.[0] ?? '';
  end += tail.length;
  if (tail[0] === '@' && !isLanguageTag(tail.slice(1).replace(/--(ltr|rtl)$/, ''))) {
    return { end, fault: ['language tag', tail.slice(1)] };
  }
  if (tail[2] === '<' && !isIri(tail.slice(3, -1))) return { end, fault: ['IRI', tail.slice(3, -1)] };
  const badEscape = content.includes('\\') && unescaped(content.replace(/\\[tbnrf"'\\]/g, '_')).includes('\\');
  return { end, fault: badEscape ? ['string', content] : undefined };
}

/** Where `close` comes, or else the line or the text ends. */
function closing(text: string, from: number, close: string, multiline: boolean): number {
  const escapes = close !== '\n' && close !== '>';
  for (let at = from; at < text.length; at++) {
    const character = text[at];
    if (character === '\\' && escapes) at++;
    else if (character === close[0] && text.startsWith(close, at)) return at;
    else if (!multiline && (character === '\n' || character === '\r')) return at;
  }
  return text.length;
}

const isIri = (content: string) => hasIriCharacters(content.includes('\\') ? unescaped(content) : content);

/** Resolves `\u` escapes. One that names no character stays as it is, backslash and all. */
function unescaped(text: string): string {
  return text.replace(CODE_POINT, (sequence) => {
    const code = Number.parseInt(sequence.slice(2), 16);
    return code > 0x10ffff || (code >= 0xd800 && code <= 0xdfff) ? sequence : String.fromCodePoint(code);
  });
}
