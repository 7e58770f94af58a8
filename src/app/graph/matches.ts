/** Standing results as MATCHES edges. */
import type { GraphEdge } from '../../store/graph.js';
import type { Snapshot } from '../snapshot.js';

export async function matchEdges(_snapshot: Snapshot): Promise<Map<string, GraphEdge[]>> {
  return new Map();
}
