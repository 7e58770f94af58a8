/** The names by which a text can mention concepts. Codes are not among them: in running text "2512" is a number. */
import { type Word, wordsOf } from './words.js';

export interface Name {
  concept: number;
  text: string;
  /** Lower wins: a label, a label without its bracketed remark, a synonym. */
  tier: 0 | 1 | 2;
}

export interface Lexicon {
  phrases: Map<string, Name[]>;
  /** By first word, how many words the longest phrase has. */
  longest: Map<string, number>;
  /** For each word, in how many names it stands. */
  uses: Map<string, number>;
}

export function emptyLexicon(): Lexicon {
  return { phrases: new Map(), longest: new Map(), uses: new Map() };
}

export function addName(lexicon: Lexicon, concept: number, text: string, synonym: boolean): void {
  enter(lexicon, { concept, text, tier: synonym ? 2 : 0 });
  // "Java (computer programming)" is written "Java".
  const short = text.replace(/\s\([^()]*\)$/, '');
  if (short !== text) enter(lexicon, { concept, text: short, tier: synonym ? 2 : 1 });
}

export function phraseKey(words: readonly Word[]): string {
  let key = words[0].key;
  for (let at = 1; at < words.length; at++) key += words[at].joint + words[at].key;
  return key;
}

function enter({ phrases, longest, uses }: Lexicon, name: Name): void {
  if (!/\p{L}/u.test(name.text)) return;
  const words = wordsOf(name.text);
  const key = phraseKey(words);
  const known = phrases.get(key);
  if (known) known.push(name);
  else phrases.set(key, [name]);
  longest.set(words[0].key, Math.max(words.length, longest.get(words[0].key) ?? 0));
  for (const word of words) uses.set(word.key, (uses.get(word.key) ?? 0) + 1);
}
