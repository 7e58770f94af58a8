/** Standing results as MATCHES edges. */
import type { GraphEdge } from '../../store/graph.js';
import type { Snapshot } from '../snapshot.js';
import { watchesOf } from '../standing/watches.js';
import { keyOf } from './keys.js';

/** By the key of the request. `cut` marks the members of a tie that goes on past the last edge. */
export async function matchEdges(snapshot: Snapshot): Promise<Map<string, GraphEdge[]>> {
  if ((await watchesOf(snapshot)).length === 0) return new Map();
  const { standingResults } = await import('../standing/results.js');
  return new Map(
    (await standingResults(snapshot)).map(({ requested, results, cut }) => [
      keyOf(requested),
      results.map(({ id, score, rank }) => ({
        type: 'MATCHES',
        other: keyOf(id),
        properties: { score, rank, cut: cut && rank === results[results.length - 1].rank },
      })),
    ]),
  );
}
