import { lazy } from '../calls.js';
import type { Session } from '../session.js';

export function termsCalls(session: Session) {
  return {
    /** Whether one candidate fits a request better than another under all weights, or only under some. */
    compare: lazy(session, async () => (await import('./compare.js')).compare),
    /** The lattice of matching value terms of a small ontology. */
    terms: lazy(session, async () => (await import('./terms.js')).terms),
    /** Whether a set of matching pairs over a small ontology is admissible. */
    admissible: lazy(session, async () => (await import('./admissible.js')).admissible),
  };
}
