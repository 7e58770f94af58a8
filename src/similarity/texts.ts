/** The text by which each concept is compared with the others. */
import { inLanguage } from '../lattice/labels.js';
import type { Lattice } from '../lattice/lattice.js';
import type { Annotations, ByLanguage } from '../model/ontology.js';
import type { Iri } from '../model/vocabulary.js';

export interface ConceptText {
  concept: number;
  label: string;
  synonyms: string[];
  description: string;
}

export interface Wording {
  annotations: Record<Iri, Annotations>;
  descriptions(iri: Iri): ByLanguage<string> | undefined;
}

/** Skills, and then occupations: the two are never similar to each other. ESCO's groups are left out. */
export function textsOf(lattice: Lattice, { annotations, descriptions }: Wording, wanted?: string): ConceptText[][] {
  const language = wanted ?? commonestLanguage(lattice, annotations);
  const [skills, occupations]: ConceptText[][] = [[], []];
  lattice.iris.forEach((iri, concept) => {
    const category = lattice.compiled.categories[concept];
    if (category === 'skillGroup' || category === 'iscoGroup') return;
    const { labels, synonyms } = annotations[iri] ?? {};
    (category === 'occupation' ? occupations : skills).push({
      concept,
      label: inLanguage(labels, language) ?? spelledOut(lattice.labels[concept]),
      synonyms: [...new Set([...(inLanguage(synonyms, language) ?? []), ...(synonyms?.[''] ?? [])])],
      description: inLanguage(descriptions(iri), language) ?? '',
    });
  });
  return [skills, occupations];
}

/** For each language without its region, how many concepts have a label in it. */
export function languageCounts(lattice: Lattice, annotations: Wording['annotations']): Map<string, number> {
  const counts = new Map<string, number>();
  for (const iri of lattice.iris) {
    const languages = new Set(Object.keys(annotations[iri]?.labels ?? {}).map((tag) => tag.split('-')[0]));
    for (const language of languages) counts.set(language, (counts.get(language) ?? 0) + 1);
  }
  return counts;
}

function commonestLanguage(lattice: Lattice, annotations: Wording['annotations']): string {
  const counts = [...languageCounts(lattice, annotations)];
  const english = (language: string) => Number(language === 'en');
  counts.sort(([a, m], [b, n]) => n - m || english(b) - english(a) || (a < b ? -1 : 1));
  return counts[0]?.[0] ?? 'en';
}

/** "DataAnalysis" and "data_analysis" are two words. Labels are not split so, or JavaScript would be a kind of Java. */
function spelledOut(localName: string): string {
  return localName.replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2').replaceAll('_', ' ');
}

/** What an embedding model reads. */
export function sentenceOf({ label, description }: ConceptText): string {
  return description ? `${label}. ${description}` : label;
}
