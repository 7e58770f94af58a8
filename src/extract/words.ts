/** Cuts labels and running text into words in the same way, so that they can be compared. */

export interface Word {
  text: string;
  /** Without case, accents or a plural ending. */
  key: string;
  start: number;
  end: number;
  /** What joins it to the word before: a space for blanks and hyphens, else the punctuation itself. */
  joint: string;
}

/** `C++`, `C#` and `.NET` keep their signs; the plus of "3+" and of "Java+SQL" is punctuation. */
const WORD = /(?:(?<![^\s(,/])\.(?=\p{L}))?[\p{L}\p{N}][\p{L}\p{N}\p{M}\u00ad]*(?:(?<=\p{L})(?:\+\+|[+#](?!\p{L})))?/gu;

/** Without case or accents. */
export function fold(text: string): string {
  if (/^[ -~]*$/.test(text)) return text.toLowerCase();
  return text
    .normalize('NFKD')
    .replace(/[\u0300-\u036f\u00ad]/g, '')
    .toUpperCase()
    .toLowerCase();
}

export function foldedWords(text: string): string[] {
  return fold(text).match(WORD) ?? [];
}

export function wordsOf(text: string): Word[] {
  const words: Word[] = [];
  let end = 0;
  for (const found of text.matchAll(WORD)) {
    const joint = jointOf(text.slice(end, found.index));
    end = found.index + found[0].length;
    words.push({ text: found[0], key: singular(found[0]), start: found.index, end, joint });
  }
  return words;
}

/** "APIs" and "PCs" are plurals; "AWS" and "iOS" are not. */
function singular(word: string): string {
  const key = fold(word);
  const plural = key.length > 3 ? /[^s]s$/.test(key) : /^[A-Z]{2}s$/.test(word);
  return plural ? key.slice(0, -1) : key;
}

function jointOf(gap: string): string {
  if (gap === ' ' || /^[-‐‑]$/.test(gap)) return ' ';
  const signs = gap.replace(/\s+/g, '').replace(/[‘’]/g, "'");
  // A wrapped line goes on; a blank line ends a phrase.
  return signs || (/\n\s*\n/.test(gap) ? '\n' : ' ');
}
