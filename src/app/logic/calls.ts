import { lazy } from '../calls.js';
import type { Session } from '../session.js';

export function logicCalls(session: Session) {
  return {
    why: lazy(session, async () => (await import('./why.js')).why),
    check: lazy(session, async () => (await import('./check.js')).check),
  };
}
