import { lazy } from '../calls.js';
import type { Session } from '../session.js';

export function ontologyCalls(session: Session) {
  return {
    /** Compiles sources into the next version of the ontology, in place of the last. */
    import: lazy(session, async () => (await import('./import.js')).importOntology),
    rollback: lazy(session, async () => (await import('./import.js')).rollback),
    diff: lazy(session, async () => (await import('./diff.js')).diffVersions),
    concept: lazy(session, async () => (await import('./concept.js')).lookUpConcept),
    /** The join and the meet of two concepts. */
    bounds: lazy(session, async () => (await import('./concept.js')).conceptBounds),
  };
}
