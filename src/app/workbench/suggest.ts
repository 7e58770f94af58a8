/** Type-ahead over labels, synonyms and codes. */
import { foldedWords } from '../../extract/words.js';
import { wholeNumber } from '../options.js';
import type { Session } from '../session.js';
import type { Snapshot } from '../snapshot.js';
import { type Card, cardOf } from './cards.js';
import { eachName, type LanguageOption, searchedLanguages } from './languages.js';
import { addEntry, corrected, type Entry, eachMatch, type WordIndex } from './word-index.js';

export interface SuggestOptions extends LanguageOption {
  /** 10 by default. */
  limit?: number;
}

export interface Suggestion extends Card {
  /** The synonym, translation or code that was found, where it is not the label. */
  matched?: string;
}

export function suggest(session: Session, text: string, options: SuggestOptions = {}) {
  return session.read(async (snapshot) => {
    const names = await snapshot.names();
    const found = await searchConcepts(snapshot, text, wholeNumber('limit', options.limit, 10), options.lang);
    const suggestions = found.map(({ concept, text: name }): Suggestion => {
      const card = cardOf(names, concept, options.lang);
      return name === card.label ? card : { ...card, matched: name };
    });
    return { suggestions };
  });
}

/** The best name of each of the best concepts. */
export async function searchConcepts(
  snapshot: Snapshot,
  text: string,
  limit: number,
  lang?: string,
  accept: (concept: number) => boolean = () => true,
): Promise<Entry[]> {
  const { categories } = (await snapshot.lattice()).compiled;
  const languages = await searchedLanguages(snapshot, lang);
  const indexes = await Promise.all(languages.map((language) => indexOf(snapshot, language)));
  const typed = foldedWords(text).slice(0, 12);
  const best: { entry: Entry; cost: number }[] = [];
  const search = (index: WordIndex, prefixes: string[], foreign: boolean) => {
    const whole = ` ${prefixes.join(' ')}`;
    eachMatch(index, prefixes, (entry) => {
      const aside = Number(foreign) + Number(categories[entry.concept]?.endsWith('Group') ?? false);
      const cost = (closeness(entry, whole) * 3 + aside) * 1000 + Math.min(entry.length, 999);
      if (best.length === limit && cost >= best[limit - 1].cost) return;
      const known = best.findIndex((other) => other.entry.concept === entry.concept);
      if (known >= 0 ? best[known].cost <= cost : !accept(entry.concept)) return;
      if (known >= 0) best.splice(known, 1);
      best.splice(best.findLastIndex((other) => other.cost <= cost) + 1, 0, { entry, cost });
      best.length = Math.min(best.length, limit);
    });
  };
  for (const [at, index] of indexes.entries()) search(index, typed, at > 0);
  for (const [at, index] of best.length === 0 ? indexes.entries() : []) {
    search(
      index,
      typed.map((prefix) => corrected(index, prefix)),
      at > 0,
    );
  }
  return best.map(({ entry }) => entry);
}

/** Lower is better: the whole name, then its beginning, then words within it; labels before synonyms. */
function closeness({ key, synonym, length }: Entry, whole: string): number {
  if (!key.startsWith(whole)) return synonym ? 6 : 4;
  // "Java (computer programming)" is as good as "Java".
  if (key.length === whole.length || length === whole.length - 1) return synonym ? 1 : 0;
  return synonym ? 5 : 3;
}

function indexOf(snapshot: Snapshot, language: string): Promise<WordIndex> {
  return snapshot.derive(`word index ${language}`, [], async () => {
    const names = await snapshot.names();
    const index: WordIndex = { postings: new Map(), words: [] };
    await eachName(names, language, (concept, text, synonym) => addEntry(index, concept, text, synonym));
    for (const [concept, code] of language === '' ? names.lattice.compiled.codes.entries() : []) {
      if (code) addEntry(index, concept, code, true);
    }
    index.words = [...index.postings.keys()].sort();
    return index;
  });
}
