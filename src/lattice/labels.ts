import type { Annotations, ByLanguage } from '../model/ontology.js';
import { type Iri, localName } from '../model/vocabulary.js';

/** The entry in the wanted language, else in English, else without a language, else the first by tag. */
export function inLanguage<T>(texts: ByLanguage<T> | undefined, language = 'en'): T | undefined {
  if (!texts) return undefined;
  const wanted = language.toLowerCase();
  if (Object.hasOwn(texts, wanted)) return texts[wanted];
  const tags = Object.keys(texts).sort();
  const like = (base: string) => tags.find((tag) => tag.split('-')[0] === base);
  return texts[like(wanted.split('-')[0]) ?? like('en') ?? tags[0]];
}

export function labelOf(iri: Iri, annotations: Annotations | undefined, language?: string): string {
  return inLanguage(annotations?.labels, language) ?? localName(iri);
}

/** The label first, then every other label, synonym and the local name. */
export function allNames(iri: Iri, annotations: Annotations | undefined): string[] {
  const { labels = {}, synonyms = {} } = annotations ?? {};
  const names = [
    labelOf(iri, annotations),
    ...Object.values(labels),
    localName(iri),
    ...Object.values(synonyms).flat(),
  ];
  return [...new Set(names)];
}
