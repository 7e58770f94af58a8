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
  const indexes = await Promise.all(languages.map((language) => indexesOf(snapshot, language)));
  const typed = foldedWords(text).slice(0, 12);
  const best: { entry: Entry; cost: number }[] = [];
  const search = (kind: keyof Indexes, prefixesIn: (index: WordIndex) => string[]) => {
    for (const [at, { [kind]: index }] of indexes.entries()) {
      const prefixes = prefixesIn(index);
      const whole = ` ${prefixes.join(' ')}`;
      const offer = (entry: Entry) => {
        const aside = Number(at > 0) + Number(categories[entry.concept]?.endsWith('Group') ?? false);
        const cost = costOf(closeness(entry, whole), aside, entry.length);
        if (best.length === limit && cost >= best[limit - 1].cost) return;
        const known = best.findIndex((other) => other.entry.concept === entry.concept);
        if (known >= 0 ? best[known].cost <= cost : !accept(entry.concept)) return;
        if (known >= 0) best.splice(known, 1);
        best.splice(best.findLastIndex((other) => other.cost <= cost) + 1, 0, { entry, cost });
        best.length = Math.min(best.length, limit);
      };
      // Synonyms are most of the names. Once labels fill the list, only one that is typed in full can enter it.
      const filled = best.length === limit && best[limit - 1].cost < costOf(PART_OF_SYNONYM, 0, 0);
      eachMatch(index, prefixes, offer, kind === 'synonyms' && filled);
    }
  };
  const kinds = ['labels', 'synonyms'] as const;
  for (const kind of kinds) search(kind, () => typed);
  for (const kind of best.length === 0 ? kinds : [])
    search(kind, (index) => typed.map((prefix) => corrected(index, prefix)));
  return best.map(({ entry }) => entry);
}

/** Closeness decides; then another language or a group steps aside; then the shorter name wins. */
function costOf(closeness: number, aside: number, length: number): number {
  return (closeness * 3 + aside) * 1000 + Math.min(length, 999);
}

const PART_OF_SYNONYM = 5;

/** Lower is better: the whole name, then its beginning, then words within it; labels before synonyms. */
function closeness({ key, synonym, length }: Entry, whole: string): number {
  if (!key.startsWith(whole)) return synonym ? PART_OF_SYNONYM + 1 : 4;
  // "Java (computer programming)" is as good as "Java".
  if (key.length === whole.length || length === whole.length - 1) return synonym ? 1 : 0;
  return synonym ? PART_OF_SYNONYM : 3;
}

type Indexes = Record<'labels' | 'synonyms', WordIndex>;

function indexesOf(snapshot: Snapshot, language: string): Promise<Indexes> {
  return snapshot.derive(`word index ${language}`, [], async () => {
    const names = await snapshot.names();
    const empty = (): WordIndex => ({ postings: new Map(), words: [] });
    const [labels, synonyms] = [empty(), empty()];
    await eachName(names, language, (concept, text, synonym) =>
      addEntry(synonym ? synonyms : labels, concept, text, synonym),
    );
    for (const [concept, code] of language === '' ? names.lattice.compiled.codes.entries() : []) {
      if (code) addEntry(synonyms, concept, code, true);
    }
    for (const index of [labels, synonyms]) index.words = [...index.postings.keys()].sort();
    return { labels, synonyms };
  });
}
