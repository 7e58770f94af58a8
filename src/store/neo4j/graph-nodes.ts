/** Writes nodes of the public graph by difference. A digest is only ever stored with what it describes. */
import { hash } from 'node:crypto';
import { setTimeout } from 'node:timers/promises';
import { GraphAltered, type GraphEdge, type GraphNode, type NodeType } from '../graph.js';
import { batches, type Run, seek } from './connection.js';
import { deleteEdges, edgesText, OUR_EDGE, STORED_EDGE } from './graph-edges.js';
import { type Digested, Plan, SHAPES, type Stored } from './graph-plan.js';

export interface Access {
  read: Run;
  /** Fails once the right to write the graph is lost. */
  write: Run;
}

/** How many edges one transaction writes. A node counts as several. */
const BATCH = 120_000;
const NODE_SIZE = 6;
const REMOVED_AT_ONCE = 500;
/** A statement leaves only while this thread is idle. */
const SENDING_MS = 20;

export async function writeNodes(
  { read, write }: Access,
  type: NodeType,
  nodes: Iterable<GraphNode>,
  digests?: ReadonlyMap<string, string>,
): Promise<string[]> {
  const incomplete: { key: string; digest: string; late: GraphEdge[] }[] = [];
  function* changed(): Generator<Digested> {
    for (const node of nodes) {
      const { key, label, properties, edges, late } = node;
      const text = `${label} ${JSON.stringify(properties)} ${edgesText(late ? [...edges, ...late] : edges)}`;
      const digest = hash('sha256', text, 'base64url').slice(0, 16);
      if (late) incomplete.push({ key, digest, late });
      if (late || digests?.get(key) !== digest) yield { ...node, digest: late ? '' : digest };
    }
  }
  const loosened = new Set<string>();
  async function apply(plan: Plan): Promise<void> {
    await deleteEdges(write, plan.stale, 'n._lmDigest');
    if (plan.relabelled.length > 0) await write(relabel(type), { rows: plan.relabelled });
    const [{ whole }] = await write<{ whole: boolean }>(...plan.statement());
    if (!whole) throw new GraphAltered();
    for (const { other, blowUp } of plan.stale) if (blowUp) loosened.add(other);
  }
  // The next batch is planned while Neo4j writes this one.
  let writing: Promise<void> = Promise.resolve();
  try {
    for (const batch of batches(changed(), BATCH, ({ edges }) => NODE_SIZE + edges.length)) {
      const keys = batch.map(({ key }) => key).filter((key) => digests?.has(key) ?? true);
      const stored = new Map((await readNodes(read, type, keys)).map((node) => [node.key, node]));
      const plan = new Plan(type);
      for (const node of batch) if (stored.has(node.key)) plan.update(node, stored.get(node.key) as Stored);
      for (const label of [undefined, ...SHAPES[type].labels])
        for (const node of batch) if (!stored.has(node.key) && node.label === label) plan.create(node);
      await writing;
      writing = apply(plan);
      await Promise.race([writing, setTimeout(SENDING_MS)]);
    }
  } finally {
    await writing;
  }
  for (const batch of batches(incomplete, BATCH, ({ late }) => NODE_SIZE + late.length)) {
    const plan = new Plan(type);
    for (const { key, digest, late } of batch) plan.complete(key, digest, late);
    await apply(plan);
  }
  return [...loosened];
}

async function readNodes(read: Run, type: NodeType, keys: string[]): Promise<Stored[]> {
  if (keys.length === 0) return [];
  return read<Stored>(
    `UNWIND $keys AS key ${seek('n', type, '_lmKey', 'key')}
     RETURN key, labels(n) AS labels, n._lmOwn AS own,
       [(n)-[r:${SHAPES[type].edges.join('|')}]->(m) WHERE ${OUR_EDGE} | ${STORED_EDGE}] AS edges`,
    { keys },
  );
}

/** A profile that is no request any more loses its MATCHES here, since they are only looked for among requests. */
function relabel(type: NodeType): string {
  const when = (test: string, action: string) => `FOREACH (yes IN CASE WHEN ${test} THEN [1] ELSE [] END | ${action})`;
  const set = SHAPES[type].labels.map(
    (label) =>
      `${when(`row.label = '${label}'`, `SET n:${label}`)} ${when(`row.label <> '${label}'`, `REMOVE n:${label}`)}`,
  );
  return `CALL () {
    UNWIND $rows AS row ${seek('n', type, '_lmKey', 'row.key')}
    SET n._lmDigest = '' ${set.join(' ')}
    WITH n WHERE NOT n:Requested REMOVE n._lmMatches
    FOREACH (edge IN [(n)<-[r:MATCHES]-(m) WHERE ${OUR_EDGE} | r] | DELETE edge)
  } RETURN 1`;
}

const VOID_DIGESTS: Record<NodeType, string> = {
  Concept: `FOREACH (below IN [(n)<-[r]-(m) WHERE ${OUR_EDGE} | m] | SET below._lmDigest = '')`,
  Profile: `MATCH (n)-[:MATCHES]->(m) WHERE m._lmMatches IS NOT NULL SET m._lmMatches = ''`,
};

/** Voids each digest that covered a deleted edge: the writer may die, and a later state may want that node back. */
export async function removeNodes({ write }: Access, type: NodeType, all: Iterable<string>): Promise<string[]> {
  const loosened = new Set<string>();
  for (const keys of batches(all, REMOVED_AT_ONCE)) {
    const [{ above }] = await write<{ above: string[] }>(
      `CALL () {
         UNWIND $keys AS key ${seek('n', type, '_lmKey', 'key')} MATCH (n)-[:HAS|SUBCONCEPT_OF]->(m)
         RETURN collect(DISTINCT CASE WHEN m:BlowUp THEN m._lmKey END) AS above }
       CALL () { UNWIND $keys AS key ${seek('n', type, '_lmKey', 'key')} ${VOID_DIGESTS[type]} }
       CALL () { UNWIND $keys AS key ${seek('n', type, '_lmKey', 'key')} DETACH DELETE n }
       RETURN above`,
      { keys },
    );
    for (const key of above) loosened.add(key);
  }
  return [...loosened];
}
