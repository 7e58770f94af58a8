import { lazy } from '../calls.js';
import type { Session } from '../session.js';

export function gapCalls(session: Session) {
  return {
    /** The cheapest change that puts a profile in the top k of l others. */
    gap: lazy(session, async () => (await import('./gap.js')).gap),
  };
}
