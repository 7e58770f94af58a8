/**
 * Edges of the public graph. HAS and SUBCONCEPT_OF between two nodes of ours are ours. Those of the other types are
 * ours only if they carry `_lm`, a checksum of the properties that we gave them.
 */
import { crc32 } from 'node:zlib';
import type { EdgeType, GraphEdge, Properties } from '../graph.js';
import { batches, type Run } from './connection.js';

/** Tests the edge `r`, whose other end is `m`. */
export const OUR_EDGE = `m._lmKey IS NOT NULL AND (r:HAS OR r:SUBCONCEPT_OF OR r._lm IS NOT NULL)`;

/** Reads the edge `r` as a `StoredEdge`. */
export const STORED_EDGE = `{id: elementId(r), type: type(r), other: m._lmKey, mark: r._lm, blowUp: m:BlowUp}`;

const DELETED_AT_ONCE = 20_000;

export interface StoredEdge {
  id: string;
  type: EdgeType;
  other: string;
  mark: number | null;
  blowUp: boolean;
}

/** The property that is a float even where it is whole. */
const FLOAT: Partial<Record<EdgeType, string>> = {
  SUGGESTS: 'degree',
  STATES: 'importance',
  ASKS: 'importance',
  MATCHES: 'score',
};

export function markOf({ properties }: GraphEdge): number | null {
  return properties ? crc32(JSON.stringify(properties)) : null;
}

/** The same for the same edges, in whatever order. */
export function edgesText(edges: GraphEdge[]): string {
  return edges
    .map((edge) => identity(edge, markOf(edge)))
    .sort()
    .join();
}

export function diffEdges(stored: StoredEdge[], wanted: GraphEdge[]): { added: GraphEdge[]; stale: StoredEdge[] } {
  const left = new Map<string, StoredEdge[]>();
  for (const edge of stored) {
    const text = identity(edge, edge.mark);
    left.set(text, [...(left.get(text) ?? []), edge]);
  }
  const added = wanted.filter((edge) => !left.get(identity(edge, markOf(edge)))?.shift());
  return { added, stale: [...left.values()].flat() };
}

/** Also voids the digest that covered them, in case the writer dies before it sets the new one. */
export async function deleteEdges(
  write: Run,
  edges: StoredEdge[],
  digest: 'n._lmDigest' | 'm._lmMatches',
): Promise<void> {
  for (const batch of batches(edges, DELETED_AT_ONCE)) {
    await write(
      `CALL () { UNWIND $ids AS id MATCH (n)-[r]->(m) WHERE elementId(r) = id SET ${digest} = '' DELETE r } RETURN 1`,
      { ids: batch.map(({ id }) => id) },
    );
  }
}

function identity({ type, other }: Pick<GraphEdge, 'type' | 'other'>, mark: number | null): string {
  return `${other} ${type} ${mark}`;
}

export function edgeProperties(edge: GraphEdge): Record<string, unknown> {
  return typed({ ...edge.properties, _lm: markOf(edge) ?? undefined }, FLOAT[edge.type]);
}

/** For the driver: whole numbers as integers, and nothing that is undefined. */
export function typed(properties: Properties, float?: string): Record<string, unknown> {
  const result: Record<string, unknown> = {};
  for (const [key, value] of Object.entries(properties)) {
    if (value === undefined) continue;
    if (Array.isArray(value)) result[key] = value.every(Number.isSafeInteger) ? value.map(BigInt) : value;
    else result[key] = key !== float && Number.isSafeInteger(value) ? BigInt(value) : value;
  }
  return result;
}
