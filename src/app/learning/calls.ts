import { lazy } from '../calls.js';
import type { Session } from '../session.js';

export function learningCalls(session: Session) {
  return {
    /** Learns weights and a measure from judgments. Without `save` it stores nothing. */
    learn: lazy(session, async () => (await import('./learn.js')).learn),
    /** Measures ranking quality against judgments, beside the baselines. */
    evaluate: lazy(session, async () => (await import('./evaluate.js')).evaluate),
  };
}
