/** Similarity from shared words: the cosine of TF-IDF vectors. It knows no language, and so suits any. */
import { highest, type NeighbourBuilder } from './neighbours.js';
import type { ConceptText } from './texts.js';

const NEAREST = 50;
/** Cutting words to this length stands in for stemming. */
const STEM = 6;
const LEAST_COSINE = 0.05;
/** Short texts share few words even when they mean much the same, so a degree is the cosine to this power. */
const POWER = 0.7;

const UNSPACED = '\\p{scx=Han}\\p{scx=Hiragana}\\p{scx=Katakana}\\p{sc=Thai}\\p{sc=Lao}\\p{sc=Khmer}\\p{sc=Myanmar}';
const WORD = new RegExp(`((?:(?!\\p{P})[${UNSPACED}])+)|(?:(?![${UNSPACED}])[\\p{L}\\p{N}\\p{M}])+[+#]*`, 'gu');

/** Scripts that put no space between words give each two neighbouring characters. */
export function termsOf(text: string): string[] {
  const plain = text
    .normalize('NFKD')
    .replace(/[\u0300-\u036f]/g, '')
    .normalize()
    .toLowerCase();
  const terms: string[] = [];
  for (const [word, unspaced] of plain.matchAll(WORD)) {
    const characters = [...word];
    if (!unspaced || characters.length === 1) terms.push(characters.slice(0, STEM).join(''));
    else for (let at = 1; at < characters.length; at++) terms.push(characters[at - 1] + characters[at]);
  }
  return terms;
}

/** Adds each text's nearest to the builder, and yields after each step, so that the caller can let other work run. */
export function* relateByWords(texts: readonly ConceptText[], builder: NeighbourBuilder): Generator<number> {
  const postings = new Map<string, { texts: number[]; weights: number[] }>();
  const bags: Map<string, number>[] = [];
  for (const { label, synonyms, description } of texts) {
    const bag = new Map<string, number>();
    for (const term of termsOf([label, label, ...synonyms, description].join(' ')))
      bag.set(term, (bag.get(term) ?? 0) + 1);
    for (const term of bag.keys()) {
      const posting = postings.get(term) ?? { texts: [], weights: [] };
      postings.set(term, posting);
      posting.texts.push(bags.length);
    }
    bags.push(bag);
    yield 0;
  }
  // The commonest words say next to nothing, and would cost nearly all the time.
  const commonest = Math.max(200, Math.min(0.15 * texts.length, 2500));
  const vectors = [];
  for (const bag of bags) {
    const vector = [...bag].flatMap(([term, count]) => {
      const posting = postings.get(term);
      if (!posting || posting.texts.length > commonest) return [];
      return { posting, weight: (1 + Math.log(count)) * Math.log((texts.length + 1) / posting.texts.length) };
    });
    const length = Math.sqrt(vector.reduce((sum, { weight }) => sum + weight * weight, 0));
    for (const entry of vector) {
      entry.weight /= length;
      entry.posting.weights.push(entry.weight);
    }
    vectors.push(vector);
    yield 0;
  }
  const cosines = new Float64Array(texts.length);
  for (const [own, vector] of vectors.entries()) {
    cosines.fill(0);
    for (const { posting, weight } of vector) accumulate(cosines, posting.texts, posting.weights, weight);
    cosines[own] = 0;
    for (const other of highest(cosines, NEAREST, LEAST_COSINE))
      builder.add(texts[own].concept, texts[other].concept, cosines[other] ** POWER);
    yield own + 1;
  }
}

function accumulate(sums: Float64Array, places: number[], amounts: number[], factor: number): void {
  for (let at = 0; at < places.length; at++) sums[places[at]] += factor * amounts[at];
}
