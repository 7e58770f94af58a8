/** Remembers the concepts that a new version lacks, and finds what succeeds them. */
import type { Ontology } from '../model/ontology.js';
import type { Iri } from '../model/vocabulary.js';
import type { Retired } from './compiled.js';
import type { Lattice } from './lattice.js';

/**
 * Every concept of `previous`, or retired before it, that is no live class of `next`. One whose code returns under an
 * IRI that `previous` did not have is replaced by that. A code that passes to a known concept was only reassigned.
 */
export function retiredSince(previous: Lattice, next: Ontology): Record<Iri, Retired> {
  const { annotations } = next;
  const live = new Set(next.classes.filter((iri) => !annotations[iri]?.deprecated));
  const key = ({ code, category }: Pick<Retired, 'code' | 'category'>) => `${category ?? ''} ${code}`;
  const newcomers = new Map<string, Iri[]>();
  for (const iri of live) {
    if (annotations[iri]?.code === undefined || previous.find(iri) !== undefined) continue;
    newcomers.set(key(annotations[iri]), [...(newcomers.get(key(annotations[iri])) ?? []), iri]);
  }

  const { iris, labels, codes, categories, aliases } = previous.compiled;
  const gone = Object.entries(previous.compiled.retired).filter(([iri]) => !live.has(iri));
  const vanish = (iri: Iri, concept: number) => {
    if (live.has(iri)) return;
    const [code, category] = [codes[concept] ?? undefined, categories[concept] ?? undefined];
    gone.push([iri, { reason: 'removed', label: labels[concept], code, category }]);
  };
  iris.forEach(vanish);
  const equivalents = new Map<number, Iri[]>();
  for (const [iri, concept] of Object.entries(aliases)) {
    vanish(iri, concept);
    equivalents.set(concept, [...(equivalents.get(concept) ?? [iris[concept]]), iri]);
  }

  return Object.fromEntries(
    gone.map(([iri, entry]) => {
      const replacedBy = [
        annotations[iri]?.replacedBy,
        equivalents.get(previous.find(iri) ?? -1)?.filter((other) => live.has(other)),
        entry.replacedBy,
        entry.code === undefined ? undefined : newcomers.get(key(entry)),
      ].find((successors) => successors?.length);
      return [iri, { ...entry, reason: annotations[iri]?.deprecated ? 'deprecated' : entry.reason, replacedBy }];
    }),
  );
}
