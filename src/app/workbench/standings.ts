/** How several profiles stand to one, requirement by requirement: the summary under each line of a ranking. */
import { close } from '../../matching/closed.js';
import { explain, type Requirement } from '../../matching/explain.js';
import { profileById } from '../../search/population.js';
import { findProfile, type ProfileRef } from '../profiles/find.js';
import type { Session } from '../session.js';
import { loadWeights } from '../weights/sets.js';

export interface Standing {
  id: string;
  label?: string;
  requirements: Pick<Requirement, 'iri' | 'label' | 'base' | 'status'>[];
}

/** An id that is not stored, or not of the other kind, is left out. */
export function standings(session: Session, ref: ProfileRef, ids: string[]): Promise<{ standings: Standing[] }> {
  return session.read(async (snapshot) => {
    const { profile } = await findProfile(snapshot, ref);
    const population = await snapshot.population();
    // Whether a requirement is met does not depend on the weights.
    const weights = await loadWeights(snapshot, 'uniform');
    const own = close(weights.lattice, profile);
    const standingOf = (id: string): Standing[] => {
      const other = profileById(population, id);
      if (!other || other.kind === profile.kind) return [];
      const theirs = close(weights.lattice, other);
      const { requirements } =
        profile.kind === 'given' ? explain(weights, own, theirs, 1) : explain(weights, theirs, own, 1);
      return [
        {
          id,
          label: other.label,
          requirements: requirements.map(({ iri, label, base, status }) => ({ iri, label, base, status })),
        },
      ];
    };
    return { standings: ids.flatMap(standingOf) };
  });
}
