/** Writes nodes of the public graph by difference. A digest is only ever stored with what it describes. */
import { hash } from 'node:crypto';
import { setTimeout } from 'node:timers/promises';
import { type EdgeType, GraphAltered, type GraphEdge, type GraphNode, type NodeType } from '../graph.js';
import { batches, type Run, seek } from './connection.js';
import {
  deleteEdges,
  diffEdges,
  edgeProperties,
  edgesText,
  OUR_EDGE,
  STORED_EDGE,
  type StoredEdge,
  typed,
} from './graph-edges.js';

export interface Access {
  read: Run;
  /** Fails once the right to write the graph is lost. */
  write: Run;
}

/** How many edges one transaction writes. A node counts as several. */
const BATCH = 50_000;
const NODE_SIZE = 6;
const REMOVED_AT_ONCE = 500;
/** A statement leaves only while this thread is idle. */
const SENDING_MS = 20;

const SHAPES: Record<NodeType, { labels: string[]; edges: EdgeType[]; always: string[] }> = {
  Concept: { labels: ['BlowUp'], edges: ['SUBCONCEPT_OF', 'SUGGESTS'], always: ['iri', 'label'] },
  Profile: { labels: ['Given', 'Requested'], edges: ['HAS', 'STATES', 'ASKS'], always: ['id', 'source', 'origin'] },
};

interface Stored {
  key: string;
  /** The names of the properties that we wrote, beyond those that every node has. */
  own: string[] | null;
  edges: StoredEdge[];
}

type Digested = GraphNode & { digest: string };

export async function writeNodes(
  { read, write }: Access,
  type: NodeType,
  nodes: Iterable<GraphNode>,
  digests?: ReadonlyMap<string, string>,
): Promise<string[]> {
  function* changed(): Generator<Digested> {
    for (const node of nodes) {
      const text = `${node.label} ${JSON.stringify(node.properties)} ${edgesText(node.edges)}`;
      const digest = hash('sha256', text, 'base64url').slice(0, 16);
      if (digests?.get(node.key) !== digest) yield { ...node, digest };
    }
  }
  const loosened = new Set<string>();
  async function apply(plan: Plan): Promise<void> {
    await deleteEdges(write, plan.stale, 'n._lmDigest');
    const [{ whole }] = await write<{ whole: boolean }>(STATEMENTS[type], plan.parameters());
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
  return [...loosened];
}

async function readNodes(read: Run, type: NodeType, keys: string[]): Promise<Stored[]> {
  if (keys.length === 0) return [];
  return read<Stored>(
    `UNWIND $keys AS key ${seek('n', type, '_lmKey', 'key')}
     RETURN key, n._lmOwn AS own,
       [(n)-[r:${SHAPES[type].edges.join('|')}]->(m) WHERE ${OUR_EDGE} | ${STORED_EDGE}] AS edges`,
    { keys },
  );
}

/** The parameters of one statement. Edges name their ends by position, so that each end is looked up once. */
class Plan {
  readonly stale: StoredEdge[] = [];
  size = 0;
  private readonly type: NodeType;
  private readonly updated: { label: string; properties: object }[] = [];
  private readonly created: Record<string, object[]>;
  private readonly targets = new Map<string, number>();
  /** By type and node, the targets; for a type with properties, each followed by the position of those. */
  private readonly edges: Record<string, number[][]>;
  private readonly propertyAt = new Map<string, number>();
  private readonly properties: object[] = [];

  constructor(type: NodeType) {
    this.type = type;
    this.created = Object.fromEntries([type, ...SHAPES[type].labels].map((label) => [label, []]));
    this.edges = Object.fromEntries(SHAPES[type].edges.map((edge) => [edge, []]));
  }

  /** Call it for all nodes before `create`, and that in the order of the labels: the statement lists them so. */
  update(node: Digested, stored: Stored): void {
    const { added, stale } = diffEdges(stored.edges, node.edges);
    const dropped = Object.fromEntries([...(stored.own ?? []), '_lmOwn'].map((key) => [key, null]));
    this.updated.push({ label: node.label ?? '', properties: { ...dropped, ...this.propertiesOf(node) } });
    for (const edge of stale) this.stale.push(edge);
    this.addEdges(added);
  }

  create(node: Digested): void {
    this.created[node.label ?? this.type].push(this.propertiesOf(node));
    this.addEdges(node.edges);
  }

  parameters() {
    const { updated, created, edges, properties } = this;
    return {
      updated,
      created,
      edges,
      properties,
      targets: [...this.targets.keys()],
    };
  }

  private propertiesOf({ key, digest, properties, weight }: Digested): object {
    const result = typed(properties);
    const own = Object.keys(result).filter((name) => !SHAPES[this.type].always.includes(name));
    if (own.length > 0) result._lmOwn = own;
    if (weight !== undefined) result.weight = weight;
    return Object.assign(result, { _lmKey: key, _lmDigest: digest });
  }

  private addEdges(edges: GraphEdge[]): void {
    for (const lists of Object.values(this.edges)) lists.push([]);
    for (const edge of edges) {
      const list = this.edges[edge.type][this.size];
      if (!this.targets.has(edge.other)) this.targets.set(edge.other, this.targets.size);
      list.push(this.targets.get(edge.other) as number);
      if (!edge.properties) continue;
      const text = JSON.stringify(edge.properties);
      if (!this.propertyAt.has(text)) this.propertyAt.set(text, this.properties.push(edgeProperties(edge)) - 1);
      list.push(this.propertyAt.get(text) as number);
    }
    this.size++;
  }
}

function statementFor(type: NodeType): string {
  const { labels, edges } = SHAPES[type];
  const when = (test: string, action: string) => `FOREACH (yes IN CASE WHEN ${test} THEN [1] ELSE [] END | ${action})`;
  const relabel = labels.map(
    (label) =>
      `${when(`row.label = '${label}'`, `SET n:${label}`)} ${when(`row.label <> '${label}'`, `REMOVE n:${label}`)}`,
  );
  const groups = [type, ...labels];
  const create = groups.map(
    (label) => `CALL () {
      UNWIND $created.${label} AS row CREATE (n:${label === type ? type : `${type}:${label}`}) SET n = row
      RETURN collect(n) AS new${label} }`,
  );
  const link = edges.map((edge, at) =>
    at === 0
      ? `FOREACH (m IN [to IN $edges.${edge}[at] | targets[toInteger(to)]] | CREATE (n)-[:${edge}]->(m))`
      : `FOREACH (i IN [pair IN range(1, size($edges.${edge}[at]) / 2) | 2 * pair - 2] |
           FOREACH (m IN [targets[toInteger($edges.${edge}[at][i])]] |
             CREATE (n)-[r:${edge}]->(m) SET r = $properties[toInteger($edges.${edge}[at][i + 1])]))`,
  );
  return `
    CALL () {
      UNWIND $updated AS row ${seek('n', type, '_lmKey', 'row.properties._lmKey')}
      SET n += row.properties ${relabel.join(' ')}
      RETURN collect(n) AS updated }
    ${create.join('\n')}
    CALL () { UNWIND $targets AS key ${seek('m', 'Concept', '_lmKey', 'key')} RETURN collect(m) AS targets }
    WITH updated + ${groups.map((label) => `new${label}`).join(' + ')} AS nodes, targets,
      size(updated) = size($updated) AND size(targets) = size($targets) AS whole
    FOREACH (at IN CASE WHEN whole THEN range(0, size(nodes) - 1) ELSE [] END |
      FOREACH (n IN [nodes[at]] | ${link.join('\n')}))
    FOREACH (n IN CASE WHEN whole THEN [] ELSE nodes END | REMOVE n._lmDigest)
    RETURN whole`;
}

const STATEMENTS = { Concept: statementFor('Concept'), Profile: statementFor('Profile') };

export async function removeNodes({ write }: Access, type: NodeType, all: Iterable<string>): Promise<string[]> {
  const loosened = new Set<string>();
  for (const keys of batches(all, REMOVED_AT_ONCE)) {
    const [{ above }] = await write<{ above: string[] }>(
      `CALL () {
         UNWIND $keys AS key ${seek('n', type, '_lmKey', 'key')} MATCH (n)-[:HAS|SUBCONCEPT_OF]->(m)
         RETURN collect(DISTINCT CASE WHEN m:BlowUp THEN m._lmKey END) AS above }
       CALL () {
         UNWIND $keys AS key ${seek('n', type, '_lmKey', 'key')} MATCH (n)-[:MATCHES]->(m) WHERE m._lmMatches IS NOT NULL
         SET m._lmMatches = '' }
       CALL () { UNWIND $keys AS key ${seek('n', type, '_lmKey', 'key')} DETACH DELETE n }
       RETURN above`,
      { keys },
    );
    for (const key of above) loosened.add(key);
  }
  return [...loosened];
}
