/** The MATCHES edges. A request that has any carries their digest as `_lmMatches`, so that few need to be read. */
import { hash } from 'node:crypto';
import type { GraphEdge } from '../graph.js';
import { batches, seek } from './connection.js';
import {
  deleteEdges,
  diffEdges,
  edgeProperties,
  edgesText,
  OUR_EDGE,
  STORED_EDGE,
  type StoredEdge,
} from './graph-edges.js';
import type { Access } from './graph-nodes.js';

const BATCH = 10_000;
/** What a request is taken to lose, since that is not known before it is read. */
const USUAL_LOSS = 50;

export async function writeMatches(
  { read, write }: Access,
  matches: ReadonlyMap<string, GraphEdge[]>,
  distrust: boolean,
): Promise<void> {
  const [{ found }] = await read<{ found: [string, string][] }>(
    'MATCH (n:Requested) WHERE n._lmMatches IS NOT NULL RETURN collect([n._lmKey, n._lmMatches]) AS found',
  );
  const digests = new Map(found);
  const changed = [...new Set([...digests.keys(), ...matches.keys()])].flatMap((key) => {
    const edges = matches.get(key) ?? [];
    const digest = edges.length > 0 ? hash('sha256', edgesText(edges), 'base64url').slice(0, 16) : null;
    return distrust || digest !== (digests.get(key) ?? null) ? [{ key, edges, digest }] : [];
  });
  for (const batch of batches(changed, BATCH, ({ edges }) => edges.length + USUAL_LOSS)) {
    const stored = await read<{ key: string; edges: StoredEdge[] }>(
      `UNWIND $keys AS key ${seek('n', 'Profile', '_lmKey', 'key')}
       RETURN key, [(n)<-[r:MATCHES]-(m) WHERE ${OUR_EDGE} | ${STORED_EDGE}] AS edges`,
      { keys: batch.map(({ key }) => key) },
    );
    const edgesOf = new Map(stored.map(({ key, edges }) => [key, edges]));
    const diffs = batch.map((request) => ({ ...request, ...diffEdges(edgesOf.get(request.key) ?? [], request.edges) }));
    await deleteEdges(
      write,
      diffs.flatMap(({ stale }) => stale),
      'm._lmMatches',
    );
    // A candidate may have been deleted since these results. Without a digest, the next round looks again.
    await write(
      `CALL () {
         UNWIND $rows AS row ${seek('n', 'Profile', '_lmKey', 'row.key')}
         CALL (n, row) {
           UNWIND row.added AS edge ${seek('m', 'Profile', '_lmKey', 'edge[0]')}
           CREATE (m)-[r:MATCHES]->(n) SET r = edge[1] RETURN count(*) AS made }
         SET n._lmMatches = CASE WHEN made = size(row.added) THEN row.digest ELSE '' END
       } RETURN 1`,
      {
        rows: diffs.map(({ key, digest, added }) => ({
          key,
          digest,
          added: added.map((edge) => [edge.other, edgeProperties(edge)]),
        })),
      },
    );
  }
}
