/** From any relation to a partial order: cycles merged, implied edges dropped. Nothing here recurses. */

export interface Order {
  /** The inputs merged into each element. Parents come before their children. */
  members: number[][];
  /** Direct parents, ascending. */
  parents: number[][];
  /** For each input its element, or -1 if it was left out. */
  elementOf: Int32Array;
}

/**
 * The order that `supers` generates among the inputs to `keep`. Paths through the others still count.
 * Elements are numbered by depth and then by their first member, so the result does not depend on the edges' order.
 */
export function compileOrder(supers: readonly (readonly number[])[], keep: (input: number) => boolean): Order {
  const { components, componentOf } = stronglyConnected(supers);
  const kept = components.map((members) => members.filter(keep).sort((a, b) => a - b));
  const reduce = reducer(components.length);
  components.forEach((members, component) => {
    const above = new Set<number>();
    for (const member of members) {
      for (const sup of supers[member]) {
        const parent = componentOf[sup];
        if (parent === component) continue;
        if (kept[parent].length > 0) above.add(parent);
        else for (const further of reduce.parents[parent]) above.add(further);
      }
    }
    reduce.add(component, [...above]);
  });
  const { depth } = reduce;
  const sorted = [...kept.keys()]
    .filter((component) => kept[component].length > 0)
    .sort((a, b) => depth[a] - depth[b] || kept[a][0] - kept[b][0]);
  const position = new Int32Array(components.length);
  const elementOf = new Int32Array(supers.length).fill(-1);
  sorted.forEach((component, element) => {
    position[component] = element;
    for (const member of kept[component]) elementOf[member] = element;
  });
  return {
    members: sorted.map((component) => kept[component]),
    parents: sorted.map((component) => reduce.parents[component].map((p) => position[p]).sort((a, b) => a - b)),
    elementOf,
  };
}

/** Tarjan's algorithm. A component comes after all that it reaches. */
function stronglyConnected(edges: readonly (readonly number[])[]): { components: number[][]; componentOf: Int32Array } {
  const componentOf = new Int32Array(edges.length).fill(-1);
  const [entered, low, next] = [0, 0, 0].map(() => new Int32Array(edges.length));
  const components: number[][] = [];
  const open: number[] = [];
  let clock = 0;
  for (let root = 0; root < edges.length; root++) {
    const path = entered[root] ? [] : [root];
    while (path.length > 0) {
      const at = path[path.length - 1];
      if (!entered[at]) {
        entered[at] = low[at] = ++clock;
        open.push(at);
      }
      if (next[at] < edges[at].length) {
        const to = edges[at][next[at]++];
        if (!entered[to]) path.push(to);
        else if (componentOf[to] < 0) low[at] = Math.min(low[at], entered[to]);
        continue;
      }
      path.pop();
      if (path.length > 0) low[path[path.length - 1]] = Math.min(low[path[path.length - 1]], low[at]);
      if (low[at] !== entered[at]) continue;
      const members = open.splice(open.lastIndexOf(at));
      for (const member of members) componentOf[member] = components.length;
      components.push(members);
    }
  }
  return { components, componentOf };
}

/** Takes elements parents first, and keeps of each one's ancestors only the direct parents. */
function reducer(size: number) {
  const parents: number[][] = [];
  const depth = new Int32Array(size);
  const seenBy = new Int32Array(size).fill(-1);
  // Skew-binary jump pointers along each element's deepest parent. They spare the search in very deep hierarchies.
  const jump = new Int32Array(size);

  function onDeepestPath(from: number, ancestor: number): boolean {
    let at = from;
    while (depth[at] > depth[ancestor]) at = depth[jump[at]] >= depth[ancestor] ? jump[at] : parents[at][0];
    return at === ancestor;
  }

  function add(element: number, above: number[]): void {
    parents[element] = [];
    jump[element] = element;
    if (above.length === 0) return;
    const [deepest] = above.sort((a, b) => depth[b] - depth[a]);
    const candidates = above.filter((other) => other === deepest || !onDeepestPath(deepest, other));
    const floor = depth[candidates[candidates.length - 1]];
    for (const candidate of candidates) {
      if (seenBy[candidate] === element) continue;
      parents[element].push(candidate);
      const pending = [candidate];
      for (let at = pending.pop(); at !== undefined; at = pending.pop()) {
        for (const parent of parents[at]) {
          if (depth[parent] < floor || seenBy[parent] === element) continue;
          seenBy[parent] = element;
          pending.push(parent);
        }
      }
    }
    depth[element] = depth[deepest] + 1;
    const far = jump[deepest];
    jump[element] = depth[deepest] - depth[far] === depth[far] - depth[jump[far]] ? jump[far] : deepest;
  }

  return { parents, depth, add };
}
