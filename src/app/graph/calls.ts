import { group, lazy } from '../calls.js';
import type { Session } from '../session.js';

export function graphCalls(session: Session) {
  const manage = () => import('./manage.js');
  return {
    /** The public graph of a Neo4j store. */
    graph: group({
      status: lazy(session, async () => (await manage()).graphStatus),
      /** Finishes what an interrupted run left. */
      settle: lazy(session, async () => (await manage()).settleGraph),
      /** Reads every node and edge, and repairs what was changed by hand. */
      rebuild: lazy(session, async () => (await manage()).rebuildGraph),
    }),
    /** Copies this knowledge base to another store. */
    copy: lazy(session, async () => (await import('../copy.js')).copy),
  };
}
