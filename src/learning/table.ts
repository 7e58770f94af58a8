/** One judge's judgments as a partial table h(F, G), whose rows and columns are filters. */
import { expand, filterOf } from '../lattice/filter.js';
import type { Lattice } from '../lattice/lattice.js';
import type { Node, Profile } from '../model/profile.js';
import { append, type Judgment, mixed, type Pause } from './judgments.js';

/** Equal sets are one object. */
export interface NodeSet {
  /** Ascending. */
  nodes: Node[];
  /** The sum of a random number for each node, so that the hash of a set without one node is at hand. */
  hash: number;
  /** The judged filters that have just this node more. */
  larger: Map<Node, NodeSet>;
  /** Its cells as a given profile, and its columns as a request. */
  cells: Cell[];
  columns: Column[];
}

export interface Column {
  filter: NodeSet;
  /** Without importances. Only such columns are the G of the theory; the others are tested within themselves. */
  plain: boolean;
  cells: Map<NodeSet, Cell>;
}

export interface Cell {
  row: NodeSet;
  column: Column;
  /** F ∩ G. */
  meet: NodeSet;
  value: number;
  judgment: Judgment;
}

export interface Table {
  rows: NodeSet[];
  columns: Column[];
  /** Judgments that give one cell two values, because different profiles have the same filter. */
  twins: [Judgment, Judgment][];
}

const hashOfNode = (node: Node) => mixed(node + 1);

/** With `ranked`, each request has a column of its own, since ranks hold within one request only. */
export async function tableOf(
  lattice: Lattice,
  judgments: readonly Judgment[],
  ranked: boolean,
  pause: Pause,
): Promise<Table> {
  const sets = new Map<number, NodeSet[]>();
  const intern = (nodes: Node[]): NodeSet => {
    const hash = nodes.reduce((sum, node) => sum + hashOfNode(node), 0);
    const known = sets.get(hash)?.find((set) => set.nodes.length === nodes.length && contains(set.nodes, nodes));
    if (known) return known;
    const set: NodeSet = { nodes, hash, larger: new Map(), cells: [], columns: [] };
    append(sets, hash, set);
    return set;
  };
  const filters = new Map<Profile, NodeSet>();
  const setOf = (profile: Profile): NodeSet => {
    const set = filters.get(profile) ?? intern(expand(lattice, filterOf(lattice, profile.nodes)).sort((a, b) => a - b));
    filters.set(profile, set);
    return set;
  };
  const columns = new Map<NodeSet | Profile, Column>();
  const twins: Table['twins'] = [];
  for (const judgment of judgments) {
    await pause();
    const { given, requested, value } = judgment;
    const [row, filter] = [setOf(given), setOf(requested)];
    const plain = !requested.importances?.some((importance) => importance !== 1);
    const key = plain && !ranked ? filter : requested;
    const column = columns.get(key) ?? { filter, plain, cells: new Map<NodeSet, Cell>() };
    if (!columns.has(key)) filter.columns.push(column);
    columns.set(key, column);
    const twin = column.cells.get(row);
    if (twin && twin.value !== value) twins.push([twin.judgment, judgment]);
    if (twin) continue;
    const cell = { row, column, meet: intern(intersection(row.nodes, filter.nodes)), value, judgment };
    column.cells.set(row, cell);
    row.cells.push(cell);
  }

  const judged = new Set(filters.values());
  for (const set of judged) {
    await pause();
    for (const node of set.nodes) {
      for (const less of sets.get(set.hash - hashOfNode(node)) ?? []) {
        if (!judged.has(less) || less.nodes.length + 1 !== set.nodes.length || has(less, node)) continue;
        if (contains(set.nodes, less.nodes)) less.larger.set(node, set);
      }
    }
  }
  return { rows: [...judged].filter(({ cells }) => cells.length > 0), columns: [...columns.values()], twins };
}

export function has({ nodes }: NodeSet, node: Node): boolean {
  let low = 0;
  for (let high = nodes.length; low < high; ) {
    const middle = (low + high) >>> 1;
    if (nodes[middle] < node) low = middle + 1;
    else high = middle;
  }
  return nodes[low] === node;
}

function intersection(a: readonly Node[], b: readonly Node[]): Node[] {
  const shared: Node[] = [];
  for (let i = 0, j = 0; i < a.length && j < b.length; ) {
    if (a[i] === b[j]) shared.push(a[i]);
    if (a[i] <= b[j]) i++;
    else j++;
  }
  return shared;
}

function contains(whole: readonly Node[], part: readonly Node[]): boolean {
  return intersection(whole, part).length === part.length;
}
