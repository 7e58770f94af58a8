/** `graph status`, `graph settle` and `graph rebuild`. */
import { LatticematchError } from '../../model/errors.js';
import type { OnProgress } from '../../model/progress.js';
import type { Graph } from '../../store/graph.js';
import type { Session } from '../session.js';
import { settle } from './settle.js';

export interface GraphStatus {
  store: string;
  version: number;
  revision: number;
  /** Whether the public graph shows exactly the committed state. */
  settled: boolean;
  /** Whether an import or ingest is under way. */
  running: boolean;
}

export function graphOf({ store }: Session, what: string): Graph {
  if (store.graph) return store.graph;
  throw new LatticematchError('needs-neo4j', `${what} needs a Neo4j store, and ${store.location} is a folder.`, {
    remedy: 'Name one with --store. "latticematch copy FOLDER URL" puts a knowledge base there.',
  });
}

export async function graphStatus(session: Session): Promise<GraphStatus> {
  const graph = graphOf(session, 'The graph');
  const { mark } = await graph.position();
  const { version, revision, stamp } = await session.store.head();
  const settled = (mark?.stamp ?? 0) === stamp;
  return { store: session.store.location, version, revision, settled, running: await graph.running() };
}

type Options = { onProgress?: OnProgress };

export async function settleGraph(session: Session, { onProgress }: Options = {}): Promise<GraphStatus> {
  await settle(session, graphOf(session, 'The graph'), { wait: true, onProgress });
  return graphStatus(session);
}

export async function rebuildGraph(session: Session, { onProgress }: Options = {}): Promise<GraphStatus> {
  const graph = graphOf(session, 'The graph');
  await session.read((snapshot) => snapshot.version());
  await settle(session, graph, { wait: true, distrust: true, onProgress });
  return graphStatus(session);
}
