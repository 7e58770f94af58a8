/** Labels in the reader's language. */
import { setImmediate } from 'node:timers/promises';
import { nodeByIri, nodeLabel } from '../../lattice/describe.js';
import type { Names } from '../../lattice/names.js';
import type { Session } from '../session.js';
import type { Snapshot } from '../snapshot.js';

export interface LanguageOption {
  /** A language tag. English, then any other, stands in where a label has no such form. */
  lang?: string;
}

/** Up to this many languages are all searched, whichever was asked for. */
const FEW = 4;

/** The tags of the ontology's labels and synonyms; the empty one stands for text without a tag. */
export function languagesOf(snapshot: Snapshot): Promise<string[]> {
  return snapshot.derive('languages', [], async () => {
    const tags = new Set<string>();
    for (const { labels, synonyms } of Object.values((await snapshot.names()).naming.annotations)) {
      for (const tag in labels) tags.add(tag);
      for (const tag in synonyms) tags.add(tag);
    }
    return [...tags.add('')].sort();
  });
}

/** The languages to look in, the reader's own first. */
export async function searchedLanguages(snapshot: Snapshot, lang = 'en'): Promise<string[]> {
  const all = await languagesOf(snapshot);
  const like = (wanted: string) => all.filter((tag) => tag.split('-')[0] === wanted.toLowerCase().split('-')[0]);
  const preferred = [...like(lang), ...like('en')];
  return [...new Set([...preferred, '', ...(all.length <= FEW + 1 || preferred.length === 0 ? all : [])])];
}

/** Visits the labels and synonyms of one language, pausing so that a server goes on answering. */
export async function eachName(
  { lattice, naming }: Names,
  language: string,
  visit: (concept: number, text: string, synonym: boolean) => void,
): Promise<void> {
  const entries = [...lattice.iris.map((iri, c) => [iri, c] as const), ...Object.entries(lattice.compiled.aliases)];
  for (const [at, [iri, concept]] of entries.entries()) {
    const { labels, synonyms } = naming.annotations[iri] ?? {};
    // A concept without any label goes by its local name.
    const label = labels
      ? labels[language]
      : language === '' && at < lattice.size
        ? lattice.labels[concept]
        : undefined;
    if (label) visit(concept, label, false);
    for (const synonym of synonyms?.[language] ?? []) visit(concept, synonym, true);
    if (at % 250 === 249) await setImmediate();
  }
}

/** A copy of any result in which concepts and occupations carry their labels in that language. */
export function translate<T>(session: Session, result: T, lang: string): Promise<T> {
  return session.read(async (snapshot) => {
    const names = await snapshot.names();
    const { lattice } = names;
    const { occupations } = await snapshot.population();
    const copy = (value: unknown): unknown => {
      if (typeof value !== 'object' || value === null) return value;
      if (Array.isArray(value)) return value.map(copy);
      // Attributes and records are the user's own data, whatever their keys are called.
      const own = (key: string) => key === 'attributes' || key === 'record';
      const fields = Object.fromEntries(
        Object.entries(value).map(([key, item]) => [key, own(key) ? item : copy(item)]),
      );
      const iri = fields.iri ?? (typeof fields.id === 'string' && occupations.locate(fields.id) && fields.id);
      const node = typeof iri === 'string' && 'label' in fields ? nodeByIri(lattice, iri) : undefined;
      // A retired concept keeps its own label, not its successor's.
      if (node === undefined || lattice.retired(iri as string)) return fields;
      return { ...fields, label: nodeLabel(lattice, node, names.label(lattice.conceptOf(node), lang)) };
    };
    return copy(result) as T;
  });
}
