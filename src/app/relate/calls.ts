import { lazy } from '../calls.js';
import type { Session } from '../session.js';

export function relateCalls(session: Session) {
  return {
    /** Finds similar concepts from the ontology's text, shows them, or strikes a pair. */
    relate: lazy(session, async () => (await import('./relate.js')).relate),
  };
}
