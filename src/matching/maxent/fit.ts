/** Finds the multipliers of the extra edges, one edge at a time. */
import type { SoftEdge } from './graph.js';
import { distribute, normalise, passDown, passUp, type Tables, type Tree, uniformTables } from './tree.js';

/** Whether an edge's degree is the least probability of its end given its source, or that probability itself. */
export const EDGE_MODES = ['lower', 'exact'] as const;
export type EdgeMode = (typeof EDGE_MODES)[number];

export interface Fit {
  tables: Tables;
  multipliers: number[];
  sweeps: number;
  converged: boolean;
}

/** No multiplier moves by more. Scores keep fewer digits, so that profiles that are alike by symmetry tie. */
const SETTLED = 1e-11;
/** Sweeps end after about this many table entries. */
const WORK = 1e8;

export function fit(tree: Tree, edges: SoftEdge[], mode: EdgeMode): Fit {
  const { cliques, home } = tree;
  const tables = uniformTables(tree);
  const multipliers = edges.map(() => 0);
  const edgesAt = cliques.map((): number[] => []);
  for (const [edge, { from, to }] of edges.entries()) edgesAt[Math.min(home[from], home[to])].push(edge);
  const tour = tourOf(tree, edgesAt);

  /** Makes one edge's constraint hold, and says by how much its multiplier moved. */
  function adjust(at: number, edge: number): number {
    const { from, to, degree } = edges[edge];
    const { variables, states } = cliques[at];
    const table = tables.own[at];
    const [source, end] = [1 << variables.indexOf(from), 1 << variables.indexOf(to)];
    let [both, alone] = [0, 0];
    for (let i = 0; i < table.length; i++) {
      if ((states[i] & source) === 0) continue;
      if (states[i] & end) both += table[i];
      else alone += table[i];
    }
    if (both + alone === 0 || (mode === 'lower' && (alone === 0 || both === 0))) return 0;
    const wanted = Math.log((degree * alone) / ((1 - degree) * both));
    const step = mode === 'lower' ? Math.max(wanted, -multipliers[edge]) : wanted;
    if (step === 0) return 0;
    // If the end is certain or impossible, only a source that never holds keeps an exact degree.
    const finite = Number.isFinite(step);
    const [withEnd, without] = finite ? [Math.exp(step * (1 - degree)), Math.exp(-step * degree)] : [0, 0];
    for (let i = 0; i < table.length; i++) if (states[i] & source) table[i] *= states[i] & end ? withEnd : without;
    normalise(table);
    if (finite) multipliers[edge] += step;
    return Math.abs(step);
  }

  const size = tour.reduce((sum, { at }) => sum + cliques[at].states.length + cliques[at].fromParent.length + 20, 1);
  const most = Math.max(200, Math.min(20_000, WORK / size));
  let [sweeps, moved] = [0, Infinity];
  for (; moved >= SETTLED && sweeps < most; sweeps++) {
    moved = 0;
    for (const { at, down } of tour) {
      if (!down) passUp(tree, tables, at);
      else {
        passDown(tree, tables, at);
        for (const edge of edgesAt[at]) moved = Math.max(moved, adjust(at, edge));
      }
    }
  }
  distribute(tree, tables);
  return { tables, multipliers, sweeps, converged: moved < SETTLED };
}

/** A walk down to each clique that has edges and back, so that a clique is up to date when it is reached. */
function tourOf({ cliques }: Tree, edgesAt: number[][]): { at: number; down: boolean }[] {
  const children = cliques.map((): number[] => []);
  const stack: { at: number; down: boolean }[] = [];
  for (const [at, { parent }] of cliques.entries()) {
    if (edgesAt[at].length + children[at].length === 0) continue;
    if (parent < 0) stack.push({ at, down: true });
    else children[parent].push(at);
  }
  const tour: typeof stack = [];
  for (let step = stack.pop(); step; step = stack.pop()) {
    tour.push(step);
    if (step.down) stack.push({ at: step.at, down: false }, ...children[step.at].map((at) => ({ at, down: true })));
  }
  return tour;
}
