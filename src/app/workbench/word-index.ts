/** Finds names by the beginnings of their words. */
import { foldedWords } from '../../extract/words.js';

export interface Entry {
  concept: number;
  text: string;
  synonym: boolean;
  /** Its folded words, each after a space. */
  key: string;
  /** Of the text, without a bracketed remark at its end. */
  length: number;
}

export interface WordIndex {
  postings: Map<string, Entry[]>;
  /** Sorted, once all entries are in. */
  words: string[];
}

export function addEntry({ postings }: WordIndex, concept: number, text: string, synonym: boolean): void {
  const words = foldedWords(text);
  const entry = { concept, text, synonym, length: text.replace(/ \(.*\)$/, '').length, key: ` ${words.join(' ')}` };
  for (const word of new Set(words)) {
    const known = postings.get(word);
    if (known) known.push(entry);
    else postings.set(word, [entry]);
  }
}

/** Visits each entry in which every prefix begins a word, some more than once; with `whole`, at least those in which each is one. */
export function eachMatch(
  index: WordIndex,
  prefixes: readonly string[],
  visit: (entry: Entry) => void,
  whole = false,
): void {
  const lists = prefixes.map((prefix) =>
    (whole ? [prefix] : wordsFrom(index, prefix)).map((word) => index.postings.get(word) ?? []),
  );
  const sizes = lists.map((list) => list.reduce((sum, { length }) => sum + length, 0));
  const rarest = sizes.indexOf(Math.min(...sizes));
  const others = prefixes.filter((_, at) => at !== rarest).map((prefix) => ` ${prefix}`);
  for (const entries of lists[rarest] ?? []) {
    for (const entry of entries) if (others.every((prefix) => entry.key.includes(prefix))) visit(entry);
  }
}

/** The prefix if any word has it; else the commonest word that begins one slip of the finger away. */
export function corrected(index: WordIndex, prefix: string): string {
  if (prefix.length < 4 || wordsFrom(index, prefix).length > 0) return prefix;
  const uses = (word: string) => index.postings.get(word)?.length ?? 0;
  const near = wordsFrom(index, prefix[0]).filter((word) => beginsNearly(word, prefix));
  return near.sort((a, b) => uses(b) - uses(a))[0] ?? prefix;
}

function beginsNearly(word: string, prefix: string): boolean {
  let at = 0;
  while (at < prefix.length && word[at] === prefix[at]) at++;
  const rest = prefix.slice(at + 1);
  const swapped = word[at] === prefix[at + 1] && word[at + 1] === prefix[at] && word.startsWith(rest.slice(1), at + 2);
  return (
    swapped || word.startsWith(rest, at + 1) || word.startsWith(rest, at) || word.startsWith(prefix.slice(at), at + 1)
  );
}

function wordsFrom({ words }: WordIndex, prefix: string): string[] {
  let low = 0;
  for (let high = words.length; low < high; ) {
    const middle = (low + high) >>> 1;
    if (words[middle] < prefix) low = middle + 1;
    else high = middle;
  }
  let end = low;
  while (end < words.length && words[end].startsWith(prefix)) end++;
  return words.slice(low, end);
}
