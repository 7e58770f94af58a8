/** Puts ontologies together. */

import type { Annotations, ByLanguage, ExtraEdge, Occupation, Ontology } from '../model/ontology.js';
import { compareText } from '../model/text.js';
import type { Iri } from '../model/vocabulary.js';
import { sortedAxioms } from './canonical.js';

/**
 * Later ones add to earlier ones. Where only one value can stand (a label or description in one language, a code,
 * an edge's degree, a role's order) the later one does, and a label that it displaces stays as a synonym.
 * The arguments are not changed, but the result may share parts with them.
 */
export function mergeOntologies(ontologies: Ontology[]): Ontology {
  if (ontologies.length === 1) return ontologies[0];
  const all = <T>(part: (ontology: Ontology) => T[]) => ontologies.flatMap(part);
  const annotations = new Map<Iri, Annotations>();
  for (const [iri, later] of all((ontology) => Object.entries(ontology.annotations))) {
    const earlier = annotations.get(iri);
    annotations.set(iri, earlier ? mergeAnnotations(earlier, later) : later);
  }
  const occupations = new Map<Iri, Occupation>();
  for (const later of all((ontology) => ontology.occupations)) {
    const earlier = occupations.get(later.iri);
    occupations.set(later.iri, { ...earlier, ...later, essential: union(earlier?.essential, later.essential) });
  }
  const namedEdges = all((ontology) => ontology.namedEdges ?? []);
  return {
    classes: union(all((ontology) => ontology.classes)),
    objectRoles: union(all((ontology) => ontology.objectRoles)),
    dataRoles: union(all((ontology) => ontology.dataRoles)),
    individuals: union(all((ontology) => ontology.individuals)),
    axioms: sortedAxioms(all((ontology) => ontology.axioms)),
    annotations: sortedRecord(annotations),
    // A prefix keeps its first meaning, so that an addition cannot redirect the names that are in use.
    prefixes: sortedRecord(new Map(all((ontology) => Object.entries(ontology.prefixes)).reverse())),
    orders: sortedRecord(new Map(all((ontology) => Object.entries(ontology.orders)))),
    edges: lastEdges(all((ontology) => ontology.edges)),
    ...(namedEdges.length > 0 && { namedEdges }),
    occupations: [...occupations.values()].sort((a, b) => compareText(a.iri, b.iri)),
  };
}

/** Sorted, with only the last of the edges between two concepts. */
export function lastEdges(edges: ExtraEdge[]): ExtraEdge[] {
  return edges
    .toSorted((a, b) => compareText(a.from, b.from) || compareText(a.to, b.to))
    .filter(({ from, to }, at, sorted) => from !== sorted[at + 1]?.from || to !== sorted[at + 1].to);
}

export function sortedRecord<T>(entries: Map<string, T>): Record<string, T> {
  return Object.fromEntries([...entries.keys()].sort().map((key) => [key, entries.get(key) as T]));
}

function mergeAnnotations(earlier: Annotations, later: Annotations): Annotations {
  const merged = { ...earlier, ...later };
  if (merged.labels) merged.labels = byLanguage(earlier.labels, later.labels);
  if (merged.descriptions) merged.descriptions = byLanguage(earlier.descriptions, later.descriptions);
  if (merged.replacedBy) merged.replacedBy = union(earlier.replacedBy, later.replacedBy);
  // A file that only mentions a concept guesses its category; the earlier one knows.
  if (earlier.category) merged.category = earlier.category;
  const synonyms = new Map<string, string[]>();
  for (const names of [earlier.labels, earlier.synonyms, later.synonyms]) {
    for (const [language, more] of Object.entries(names ?? {})) {
      const others = union(synonyms.get(language), [more].flat()).filter((name) => name !== merged.labels?.[language]);
      if (others.length > 0) synonyms.set(language, others);
    }
  }
  if (synonyms.size > 0) merged.synonyms = sortedRecord(synonyms);
  else delete merged.synonyms;
  return merged;
}

function byLanguage(earlier: ByLanguage<string> = {}, later: ByLanguage<string> = {}): ByLanguage<string> {
  return sortedRecord(new Map([...Object.entries(earlier), ...Object.entries(later)]));
}

function union(first: string[] = [], second: string[] = []): string[] {
  return [...new Set(first.concat(second))].sort();
}
