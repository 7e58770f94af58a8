/**
 * One statement that writes a batch of nodes with their edges. It has only the clauses that the batch needs, since
 * Neo4j takes longer to plan one with all of them than to run it.
 */
import type { EdgeType, GraphEdge, GraphNode, NodeType } from '../graph.js';
import { type Parameters, seek } from './connection.js';
import { diffEdges, edgeProperties, type StoredEdge, typed } from './graph-edges.js';

/** The first type of edge has no properties, and the others always have. */
export const SHAPES: Record<NodeType, { labels: string[]; edges: EdgeType[]; always: string[] }> = {
  Concept: { labels: ['BlowUp'], edges: ['SUBCONCEPT_OF', 'SUGGESTS'], always: ['iri', 'label'] },
  Profile: { labels: ['Given', 'Requested'], edges: ['HAS', 'STATES', 'ASKS'], always: ['id', 'source', 'origin'] },
};

export interface Stored {
  key: string;
  labels: string[];
  /** The names of the properties that we wrote, beyond those that every node has. */
  own: string[] | null;
  edges: StoredEdge[];
}

export type Digested = GraphNode & { digest: string };

/** Edges name their ends by position, so that each end is looked up once. */
export class Plan {
  /** To be dealt with before the statement runs. */
  readonly stale: StoredEdge[] = [];
  readonly relabelled: { key: string; label: string }[] = [];
  private size = 0;
  private readonly type: NodeType;
  private readonly updated: object[] = [];
  private readonly created: Record<string, object[]> = {};
  private readonly targets = new Map<string, number>();
  /** By type and node, the targets; for a type with properties, each followed by the position of those. */
  private readonly edges: Record<string, number[][]>;
  private readonly propertyAt = new Map<string, number>();
  private readonly properties: object[] = [];

  constructor(type: NodeType) {
    this.type = type;
    this.edges = Object.fromEntries(SHAPES[type].edges.map((edge) => [edge, []]));
  }

  /** Call it for all nodes before `create`, and that label by label: the statement lists them so. */
  update(node: Digested, stored: Stored): void {
    const { added, stale } = diffEdges(stored.edges, node.edges);
    const dropped = Object.fromEntries([...(stored.own ?? []), '_lmOwn'].map((key) => [key, null]));
    this.updated.push({ ...dropped, ...this.propertiesOf(node) });
    if (SHAPES[this.type].labels.some((label) => stored.labels.includes(label) !== (label === node.label)))
      this.relabelled.push({ key: node.key, label: node.label ?? '' });
    for (const edge of stale) this.stale.push(edge);
    this.addEdges(added);
  }

  /** For a node that lacks only these edges and its digest. */
  complete(key: string, digest: string, edges: GraphEdge[]): void {
    this.updated.push({ _lmKey: key, _lmDigest: digest });
    this.addEdges(edges);
  }

  create(node: Digested): void {
    const label = node.label ?? this.type;
    this.created[label] ??= [];
    this.created[label].push(this.propertiesOf(node));
    this.addEdges(node.edges);
  }

  /** It returns `whole`, which is false if a node that it needs is missing. */
  statement(): [text: string, parameters: Parameters] {
    const { type, updated, created, properties } = this;
    const edges = Object.entries(this.edges).filter(([, lists]) => lists.some(({ length }) => length > 0));
    const groups = Object.keys(created).map((label) => [
      `new${label}`,
      `UNWIND $created.${label} AS row CREATE (n:${label === type ? type : `${type}:${label}`}) SET n = row`,
    ]);
    if (updated.length > 0)
      groups.unshift(['updated', `UNWIND $updated AS row ${seek('n', type, '_lmKey', 'row._lmKey')} SET n += row`]);
    const link = edges.map(([edge]) =>
      edge === SHAPES[type].edges[0]
        ? `FOREACH (m IN [to IN $edges.${edge}[at] | targets[toInteger(to)]] | CREATE (n)-[:${edge}]->(m))`
        : `FOREACH (i IN [pair IN range(1, size($edges.${edge}[at]) / 2) | 2 * pair - 2] |
             FOREACH (m IN [targets[toInteger($edges.${edge}[at][i])]] |
               CREATE (n)-[r:${edge}]->(m) SET r = $properties[toInteger($edges.${edge}[at][i + 1])]))`,
    );
    const linkAll = `FOREACH (at IN CASE WHEN whole THEN range(0, size(nodes) - 1) ELSE [] END |
      FOREACH (n IN [nodes[at]] | ${link.join('\n')}))`;
    const text = `
      ${groups.map(([name, clauses]) => `CALL () { ${clauses} RETURN collect(n) AS ${name} }`).join('\n')}
      CALL () { UNWIND $targets AS key ${seek('m', 'Concept', '_lmKey', 'key')} RETURN collect(m) AS targets }
      WITH ${groups.map(([name]) => name).join(' + ')} AS nodes, targets
      WITH nodes, targets, size(nodes) = $size AND size(targets) = size($targets) AS whole
      ${link.length > 0 ? linkAll : ''}
      FOREACH (n IN CASE WHEN whole THEN [] ELSE nodes END | REMOVE n._lmDigest)
      RETURN whole`;
    const targets = [...this.targets.keys()];
    return [text, { updated, created, edges: Object.fromEntries(edges), properties, targets, size: this.size }];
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
