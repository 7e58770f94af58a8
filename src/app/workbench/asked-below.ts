/** Makes advice concrete. The cheapest gap is often a field such as "skilled trade", which nobody learns as such. */
import { describeNode } from '../../lattice/describe.js';
import type { ConceptRef } from '../../model/profile.js';
import type { Iri } from '../../model/vocabulary.js';
import { profileById } from '../../search/population.js';
import type { Session } from '../session.js';

export interface AskedBelow {
  /** Those of the concepts that none of the jobs names, each with what they do name beneath it, commonest first. */
  fields: { iri: Iri; asked: ConceptRef[] }[];
}

/** An id that is not a stored job is left out. */
export function askedBelow(session: Session, concepts: Iri[], jobs: string[]): Promise<AskedBelow> {
  return session.read(async (snapshot) => {
    const [lattice, population] = [await snapshot.lattice(), await snapshot.population()];
    const counts = new Map<number, number>();
    for (const id of jobs) {
      const job = profileById(population, id);
      if (job?.kind !== 'requested') continue;
      for (const concept of new Set(job.nodes.slice(0, job.stated).map((node) => lattice.conceptOf(node))))
        counts.set(concept, (counts.get(concept) ?? 0) + 1);
    }
    const fields = new Map(concepts.map((iri): [Iri, ConceptRef[]] => [iri, []]));
    for (const [concept] of [...counts].sort(([, a], [, b]) => b - a)) {
      fields.delete(lattice.iris[concept]);
      for (const above of lattice.reach([concept]))
        fields.get(lattice.iris[above])?.push(describeNode(lattice, concept));
    }
    return { fields: [...fields].filter(([, asked]) => asked.length > 0).map(([iri, asked]) => ({ iri, asked })) };
  });
}
