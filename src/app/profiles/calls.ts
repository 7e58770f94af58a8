import { lazy } from '../calls.js';
import type { Session } from '../session.js';

export function profileCalls(session: Session) {
  return {
    /** Adds or replaces profiles from files, objects or a SPARQL endpoint, all or nothing. */
    ingest: lazy(session, async () => (await import('./ingest.js')).ingest),
    /** Adds or replaces one profile, also while an import or ingest runs. */
    put: lazy(session, async () => (await import('./write.js')).putProfile),
    delete: lazy(session, async () => (await import('./write.js')).deleteProfile),
    erase: lazy(session, async () => (await import('./erase.js')).erase),
    compact: lazy(session, async () => (await import('./erase.js')).compact),
    profile: lazy(session, async () => (await import('./show.js')).showProfile),
  };
}
