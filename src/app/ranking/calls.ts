import { lazy } from '../calls.js';
import type { Session } from '../session.js';

export function rankingCalls(session: Session) {
  return {
    /** Scores and explains one pair. */
    match: lazy(session, async () => (await import('./match.js')).match),
    /** The best profiles of the other kind, ties included. */
    top: lazy(session, async () => (await import('./top.js')).top),
  };
}
