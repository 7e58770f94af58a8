/** Finds where a text names concepts: leftmost and longest first, and wary of short and ordinary words. */
import { EVERYDAY, FUNCTION_WORDS } from './everyday.js';
import { type Lexicon, type Name, phraseKey } from './lexicon.js';
import { fold, type Word, wordsOf } from './words.js';

export type Doubt = 'everyday-word' | 'general-word' | 'ambiguous' | 'negated' | 'job-title';

export interface Span {
  start: number;
  end: number;
  /** More than one where the name is ambiguous. */
  concepts: number[];
  /** Why a person should look before it is used. */
  doubt?: Doubt;
}

interface Hit extends Span {
  /** It counts only with some support from what surrounds it. */
  weak: boolean;
  /** Whether the text has the name's capitals. */
  cased: boolean;
}

/** A one-word synonym that stands in this many names is too general to trust. */
const GENERAL = 40;
const NEARBY = 60;
/** All that may stand between two items of a list. */
const LIST_JOINT = /^[ \t]*(?:[,/&+|·•]|,?\s*(?:and|or|and\/or|as well as|und|oder|sowie|et|ou))\s*$/i;
const CUE_BEFORE =
  /(?:(?:years?|experience|knowledge|command|proficien\w+|fluent|skilled|expert\w*|programming|coding|written|develop\w+|familiar\w*|use|erfahrung|kenntnisse)\s+(?:of|in|with|mit)|using|(?:skills|languages|tools|stack)\s*:)\s+$/i;
const CUE_AFTER =
  /^(?:[ -](?:programm|develop|language|skills|experience|kenntnisse|entwickl)| is (?:a must|a plus|required)|\s*[(:]\s*\d+\+?\s*(?:y|jahr))/i;
/** "Plan C", "vitamin C", "a category C licence". */
const LETTER_BEFORE = /\b(?:plan|vitamin|class|category|grade|type|series|section|annex|appendix|building|klasse)\s+$/i;

export const joinsList = (gap: string) => gap.length <= NEARBY && LIST_JOINT.test(gap);

/** `isGroup` tells the headings of a classification, which lose to a skill of the same name. */
export function findSpans(lexicon: Lexicon, text: string, isGroup: (concept: number) => boolean): Span[] {
  // An address such as go.example.org/java mentions nothing.
  const words = wordsOf(text.replace(/(?<!\S)\S*(?::\/\/|www\.|\w@\w)\S*/g, (address) => '|'.repeat(address.length)));
  const hits: Hit[] = [];
  for (let at = 0; at < words.length; at++) {
    for (let size = Math.min(lexicon.longest.get(words[at].key) ?? 0, words.length - at); size > 0; size--) {
      const phrase = words.slice(at, at + size);
      const names = lexicon.phrases.get(phraseKey(phrase))?.filter((name) => fits(name, phrase, text));
      if (!names?.length) continue;
      hits.push(hitOf(lexicon, text, phrase, names, isGroup));
      at += size - 1;
      break;
    }
  }
  settleWeak(text, hits);
  // What has neither support nor the capitals of its name is the ordinary word: "ready to go".
  return hits
    .filter(({ weak, cased }) => !weak || cased)
    .map(({ start, end, concepts, doubt, weak }) => ({ start, end, concepts, doubt: weak ? 'everyday-word' : doubt }));
}

function fits(name: Name, phrase: Word[], text: string): boolean {
  const last = phrase[phrase.length - 1];
  // In "Python 3 years" the number is not the end of a name.
  if (/^\d+$/.test(last.text) && /^\+?\s*(?:years?|yrs|jahre)/i.test(text.slice(last.end, last.end + NEARBY)))
    return false;
  if (phrase.length > 1) return true;
  const [{ text: written, start, end }] = phrase;
  const key = fold(written);
  if (FUNCTION_WORDS.has(key)) return written.length > 1 && written === name.text && written === written.toUpperCase();
  // Only an ordinary noun or an acronym has a plural: "Windows" is no window, and "reacts" is not React.
  if (key !== fold(name.text) && /^\p{Lu}\p{Ll}+$/u.test(name.text)) return false;
  if (!/^\p{L}{1,2}$/u.test(written)) return true;
  if (written.length === 1 && written !== name.text) return false;
  const [before, after] = [text.slice(Math.max(0, start - NEARBY), start), text.slice(end, end + NEARBY)];
  if (CUE_AFTER.test(after)) return true;
  // "R&D", "C-level", "go-getter", "20 °C", and the initial in "Anna R. Berg".
  if (/[&°'’]$|\w[-.]$/.test(before) || /^(?:[-&'’.]\w| & \p{Lu}\b)/u.test(after)) return false;
  if (written.length > 1) return true;
  return !LETTER_BEFORE.test(before) && !(/^\. \p{Lu}/u.test(after) && /(?:^|\n|\p{Lu}\p{Ll}+ )$/u.test(before));
}

function hitOf(lexicon: Lexicon, text: string, phrase: Word[], names: Name[], isGroup: (c: number) => boolean): Hit {
  const { start } = phrase[0];
  let { end } = phrase[phrase.length - 1];
  const rank = (name: Name) => (name.tier === 2 ? 4 : name.tier) + (isGroup(name.concept) ? 2 : 0);
  const first = Math.min(...names.map(rank));
  const best = names.filter((name) => rank(name) === first);
  if (text[end] === ')' && text.slice(start, end).includes('(')) end++;
  const concepts = [...new Set(best.map(({ concept }) => concept))];
  const hit: Hit = { start, end, concepts, weak: false, cased: true };
  if (concepts.length > 1) hit.doubt = 'ambiguous';
  if (phrase.length > 1) return hit;
  const [{ text: written, key }] = phrase;
  const acronym = best.every((name) => /^\p{Lu}{2,4}$/u.test(name.text));
  const proper = best.every((name) => /^\p{Lu}/u.test(name.text));
  hit.cased = acronym ? /^\p{Lu}+s?$/u.test(written) : !proper || /^\p{Lu}/u.test(written);
  hit.weak = acronym
    ? !hit.cased && (written.length < 3 || EVERYDAY.has(key) || best[0].tier === 2)
    : EVERYDAY.has(key) || /^\p{L}{1,2}$/u.test(written);
  const general = (lexicon.uses.get(key) ?? 0) >= GENERAL && !proper;
  if (general && (best[0].tier > 0 || isGroup(concepts[0]))) hit.doubt ??= 'general-word';
  return hit;
}

/** A weak hit stands if a cue points at it, if it has a line to itself, or if it is listed with one that stands. */
function settleWeak(text: string, hits: Hit[]): void {
  for (const hit of hits.filter(({ weak, cased }) => weak && cased)) {
    const [before, after] = [
      text.slice(Math.max(0, hit.start - NEARBY), hit.start),
      text.slice(hit.end, hit.end + NEARBY),
    ];
    const alone = /(?:^|\n)[\s*•·–-]*$/.test(before) && /^[ \t\r]*(?:\n|$)/.test(after);
    if (alone || CUE_BEFORE.test(before) || CUE_AFTER.test(after)) hit.weak = false;
  }
  const support = (hit: Hit, other: Hit | undefined) => {
    if (!hit.weak || !other || other.weak || other.doubt) return;
    if (!joinsList(text.slice(Math.min(hit.end, other.end), Math.max(hit.start, other.start)))) return;
    // In "know Java and go home" the item goes on, so it is none.
    if (hit.cased || /^[ \t\r]*(?:[,/;.)\n]|$|(?:and|or)\b)/.test(text.slice(hit.end, hit.end + NEARBY)))
      hit.weak = false;
  };
  for (let at = 0; at < hits.length; at++) support(hits[at], hits[at - 1]);
  for (let at = hits.length - 1; at >= 0; at--) support(hits[at], hits[at + 1]);
}
