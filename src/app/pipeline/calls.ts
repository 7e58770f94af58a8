import { lazy } from '../calls.js';
import type { Session } from '../session.js';

export function pipelineCalls(session: Session) {
  return {
    /** Runs a pipeline file on this knowledge base, whatever store the file names. */
    run: lazy(session, async () => (await import('./run.js')).runPipeline),
  };
}
