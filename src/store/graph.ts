/** The public graph of a store that has one. The application says what belongs in it; the store writes the difference. */

export type Property = string | number | boolean | string[] | number[] | boolean[];
export type Properties = Record<string, Property | undefined>;

export type NodeType = 'Concept' | 'Profile';
export type EdgeType = 'SUBCONCEPT_OF' | 'SUGGESTS' | 'HAS' | 'STATES' | 'ASKS' | 'MATCHES';

export interface GraphEdge {
  type: EdgeType;
  /** The key of the node at the other end. */
  other: string;
  properties?: Properties;
}

/** A node with its edges to concepts. */
export interface GraphNode {
  /** Short, and the same in every version. Only nodes that have one are ours. */
  key: string;
  label?: 'BlowUp' | 'Given' | 'Requested';
  properties: Properties;
  /** Apart from the properties, since `reweigh` changes it without the node being compared. */
  weight?: number;
  edges: GraphEdge[];
  /** More edges, to concepts that are not in the graph until later in the same write. */
  late?: GraphEdge[];
}

/** A weight set. A blow-up weighs its base's value, divided by its `_lmDivisor` unless the set is flat. */
export interface Weighing {
  byIri: Record<string, number>;
  flat: boolean;
}

/** What the graph showed when it was last finished. */
export interface GraphMark {
  stamp: number;
  /** The application's own note of what that was made from. */
  inputs: Record<string, string>;
}

export interface GraphPosition {
  /** The stamp of the store's head. */
  stamp: number;
  /** Absent if the graph was never finished, or has been written to since. */
  mark?: GraphMark;
  /** Whether the log holds every record that was written after the mark. */
  logged: boolean;
}

/** A node of ours that an edge should lead to is missing, so somebody else has changed the graph. */
export class GraphAltered extends Error {}

/** The right to write the graph. Every method works in bounded transactions. */
export interface GraphWriter {
  /** As it was when the right was taken. */
  readonly position: GraphPosition;
  /** Tells analysts that the graph is changing, where no commit has. */
  unsettle(): Promise<void>;
  /** The digest of every node of ours, by key. */
  digests(type: NodeType): Promise<Map<string, string>>;
  /** Those of the keys that no node has. */
  missing(type: NodeType, keys: string[]): Promise<string[]>;
  /**
   * Makes the nodes as described. A concept must exist, or come earlier, before an edge can lead to it. With
   * `digests`, a node that they show to be unchanged is not read. Returns the blow-ups that lost an edge. Writes of
   * different profiles may be under way at once.
   */
  write(type: NodeType, nodes: Iterable<GraphNode>, digests?: ReadonlyMap<string, string>): Promise<string[]>;
  /** Returns the blow-ups that lost an edge. */
  remove(type: NodeType, keys: Iterable<string>): Promise<string[]>;
  /** Those of the blow-ups to which no edge of ours leads. */
  unused(keys: string[]): Promise<string[]>;
  reweigh(weighing: Weighing): Promise<void>;
  /** Makes these the only MATCHES edges of ours, by the key of the request. `distrust` reads every one. */
  writeMatches(matches: ReadonlyMap<string, GraphEdge[]>, distrust: boolean): Promise<void>;
  /** Records what the graph now shows, and gives up the right. */
  finish(mark: GraphMark): Promise<void>;
  /** Gives up the right. Without `finish` before it, the next writer compares everything. */
  release(): Promise<void>;
}

/** Which profiles come near the top by `fit`, in floating point. */
export interface ShortlistQuery {
  k: number;
  /** The lowest score to include. */
  floor: number;
  /** Properties, each with the values of which a profile must have one. */
  where: [property: string, values: readonly string[]][];
  anchor: RequestedAnchor | GivenAnchor;
}

export interface RequestedAnchor {
  kind: 'requested';
  /** The share of the request that each concept carries, by key. */
  shares: Map<string, number>;
  /** Groups of concepts, of each of which a candidate must hold one. */
  needs: string[][];
  excludes: string[];
}

export interface GivenAnchor {
  kind: 'given';
  /** The keys of the whole filter. */
  holds: string[];
  origins: string[];
  weighing: Weighing;
}

export interface Graph {
  position(): Promise<GraphPosition>;
  /** Whether a bulk run is alive. */
  running(): Promise<boolean>;
  /** Undefined while somebody else is writing. */
  take(): Promise<GraphWriter | undefined>;
  /** The best k, and all whose score is within rounding of the last of them. */
  shortlist(query: ShortlistQuery): Promise<{ id: string; score: number }[]>;
}
