/** The maximum-entropy model of one request. Its values are exact for its scope, and for nothing wider. */
import { type Filter, holds } from '../../lattice/filter.js';
import type { Lattice } from '../../lattice/lattice.js';
import { LatticematchError } from '../../model/errors.js';
import type { Node, Profile } from '../../model/profile.js';
import { quoted } from '../../model/text.js';
import { type EdgeMode, type Fit, fit } from './fit.js';
import { type Graph, localGraph } from './graph.js';
import { junctionTree, observe, posterior, type Tree } from './tree.js';
import { forcedZeros, type Support } from './zeros.js';

export const MOST_WIDTH = 16;

export interface ModelOptions {
  mode: EdgeMode;
  /** How many extra edges away from the request the scope should reach. */
  hops: number;
  /** For exact mode. */
  support?: Support;
}

export interface Model extends Fit {
  lattice: Lattice;
  graph: Graph;
  tree: Tree;
  mode: EdgeMode;
  /** Fewer than were asked for if the scope had to be narrowed. */
  hops: number;
  /** Whether it had to leave out the blow-ups that the request does not state. */
  coarse: boolean;
  narrowed: boolean;
}

export function fitModel(
  lattice: Lattice,
  request: Pick<Profile, 'id' | 'label' | 'nodes'>,
  options: ModelOptions,
): Model {
  const { mode, support = () => undefined } = options;
  const name = quoted(request.label ?? request.id);
  const scopes = (request.nodes.some((node) => node >= lattice.size) ? [false, true] : [false]).flatMap((coarse) =>
    Array.from({ length: options.hops + 1 }, (_, fewer) => ({ coarse, hops: options.hops - fewer })),
  );
  for (const [attempt, { hops, coarse }] of scopes.entries()) {
    const graph = localGraph(lattice, request.nodes, hops, coarse);
    const tree = graph && junctionTree(graph, mode === 'exact' ? forcedZeros(graph, support) : [], MOST_WIDTH);
    if (!graph || !tree) continue;
    const fitted = fit(tree, graph.edges, mode);
    // In lower mode every world is possible, so a probability of 0 means that doubles ran out.
    const sound = mode === 'exact' || Number.isFinite(observe(tree, fitted.tables, graph.nodes.keys()).logarithm);
    if (fitted.converged && sound)
      return { ...fitted, lattice, graph, tree, mode, hops, coarse, narrowed: attempt > 0 };
    const reason = `The maximum-entropy model of ${name} did not converge in ${fitted.sweeps.toLocaleString('en')} sweeps, so it gives no score.`;
    throw new LatticematchError('maxent-not-converged', reason, {
      remedy:
        mode === 'exact'
          ? 'Its exact degrees may contradict each other. Use --edges lower, or --hops 0.'
          : 'Use --hops 0, or --measure fuzzy.',
    });
  }
  throw new LatticematchError(
    'maxent-too-wide',
    `The concepts of ${name} are too many or too entangled for a maximum-entropy model, even without their neighbours (the limit is a width of ${MOST_WIDTH}).`,
    { remedy: 'Use --measure fuzzy, or ask for fewer concepts.' },
  );
}

/** The variables that a candidate is known to have. Whatever lies outside the scope is lost. */
export function evidenceOf({ lattice, graph }: Model, given: Filter): number[] {
  const evidence: number[] = [];
  for (const [variable, node] of graph.nodes.entries()) if (holds(lattice, given, node)) evidence.push(variable);
  return evidence;
}

/** The natural logarithm of P(all the nodes | evidence). Undefined if the evidence is impossible. */
export function logProbability(
  { graph, tree, tables }: Model,
  nodes: readonly Node[],
  evidence: number[],
): number | undefined {
  const known = observe(tree, tables, evidence).logarithm;
  if (known === -Infinity) return undefined;
  const all = new Set([...evidence, ...nodes.map((node) => graph.variableOf.get(node) as number)]);
  return all.size === evidence.length ? 0 : Math.min(0, observe(tree, tables, all).logarithm - known);
}

/** P(node | evidence), for evidence that is possible and nodes of the scope. */
export function probabilities({ graph, tree, tables }: Model, evidence: number[]): (node: Node) => number {
  const values = posterior(tree, tables, evidence);
  for (const variable of evidence) values[variable] = 1;
  return (node) => Math.min(1, values[graph.variableOf.get(node) as number]);
}

/** To the digits that fitting makes sure of. */
export function trusted(value: number): number {
  return Number(value.toPrecision(9));
}
