/**
 * Variable elimination, kept as a junction tree so that all probabilities share its work. Every table is scaled to
 * a sum of 1 after each step, and the scales are carried as logarithms.
 */
import { type Ban, entailment, type Graph, orderedStates } from './graph.js';

/** The variable that is eliminated, at bit 0, with its neighbours at that moment. */
export interface Clique {
  variables: number[];
  /** Those that some world may have. */
  states: Int32Array;
  /** A later clique, or -1. It holds all variables but the first. */
  parent: number;
  /** For each of the parent's states, the state of those variables. */
  fromParent: Int32Array;
}

/** A distribution: for each clique its states' probabilities, and those of what it shares with its parent. */
export interface Tables {
  own: Float64Array[];
  shared: Float64Array[];
}

export interface Tree {
  cliques: Clique[];
  /** For each variable, the clique that eliminates it. */
  home: number[];
  width: number;
}

/** Eliminates in minimum-degree order. None if that is wider than allowed. */
export function junctionTree(graph: Graph, bans: Ban[], mostWidth: number): Tree | undefined {
  const neighbours = graph.nodes.map(() => new Set<number>());
  const connect = (group: number[]) => {
    for (const a of group) for (const b of group) if (a !== b) neighbours[a].add(b);
  };
  for (const [variable, above] of graph.implies.entries()) for (const other of above) connect([variable, other]);
  for (const { from, to } of graph.edges) connect([from, to]);
  for (const { variables } of bans) connect(variables);

  const groups: number[][] = [];
  const home: number[] = [];
  for (const left = new Set(graph.nodes.keys()); left.size > 0; ) {
    let next = -1;
    for (const variable of left) if (next < 0 || neighbours[variable].size <= neighbours[next].size) next = variable;
    const around = [...neighbours[next]];
    if (around.length > mostWidth) return undefined;
    for (const other of around) neighbours[other].delete(next);
    connect(around);
    left.delete(next);
    home[next] = groups.push([next, ...around]) - 1;
  }

  const entails = entailment(graph);
  const states = groups.map((variables) => {
    let allowed = orderedStates(variables, entails);
    for (const ban of bans) {
      const bits = ban.variables.map((variable) => variables.indexOf(variable));
      if (!bits.includes(-1)) allowed = allowed.filter((state) => ban.allows(project(state, bits)));
    }
    return Int32Array.from(allowed);
  });
  const cliques = groups.map((variables, at): Clique => {
    const rest = variables.slice(1);
    const parent = rest.length === 0 ? -1 : Math.min(...rest.map((variable) => home[variable]));
    const bits = rest.map((variable) => groups[parent].indexOf(variable));
    return {
      variables,
      states: states[at],
      parent,
      fromParent: states[parent]?.map((state) => project(state, bits)) ?? new Int32Array(),
    };
  });
  return { cliques, home, width: groups.reduce((most, { length }) => Math.max(most, length - 1), 0) };
}

function project(state: number, bits: number[]): number {
  let projected = 0;
  for (let at = 0; at < bits.length; at++) projected |= ((state >> bits[at]) & 1) << at;
  return projected;
}

/** Every world equally likely. */
export function uniformTables(tree: Tree): Tables {
  const tables = {
    own: tree.cliques.map(({ states }) => new Float64Array(states.length).fill(1)),
    shared: tree.cliques.map(({ variables }) => new Float64Array(2 ** (variables.length - 1)).fill(1)),
  };
  for (const at of tree.cliques.keys()) passUp(tree, tables, at);
  distribute(tree, tables);
  return tables;
}

/** Scales to a sum of 1, and gives the logarithm of the sum that it had. */
export function normalise(table: Float64Array): number {
  let sum = 0;
  for (let at = 0; at < table.length; at++) sum += table[at];
  if (sum > 0) for (let at = 0; at < table.length; at++) table[at] /= sum;
  return Math.log(sum);
}

/** Tells a clique's parent what the clique has learned. Gives the logarithm of the mass that was scaled away. */
export function passUp({ cliques }: Tree, tables: Tables, at: number): number {
  const { states, parent, fromParent } = cliques[at];
  const own = tables.own[at];
  const mass = normalise(own);
  if (parent < 0) return mass;
  const [before, now] = [tables.shared[at], new Float64Array(tables.shared[at].length)];
  for (let i = 0; i < own.length; i++) now[states[i] >> 1] += own[i];
  const table = tables.own[parent];
  for (let i = 0; i < table.length; i++)
    if (table[i] > 0) table[i] *= now[fromParent[i]] && now[fromParent[i]] / before[fromParent[i]];
  tables.shared[at] = now;
  return mass + normalise(table);
}

export function passDown({ cliques }: Tree, tables: Tables, at: number): void {
  const { states, parent, fromParent } = cliques[at];
  if (parent < 0) return;
  const [before, now] = [tables.shared[at], new Float64Array(tables.shared[at].length)];
  const [table, own] = [tables.own[parent], tables.own[at]];
  for (let i = 0; i < table.length; i++) now[fromParent[i]] += table[i];
  for (let i = 0; i < own.length; i++) if (own[i] > 0) own[i] *= now[states[i] >> 1] / before[states[i] >> 1];
  tables.shared[at] = now;
}

export function distribute(tree: Tree, tables: Tables): void {
  for (let at = tree.cliques.length - 1; at >= 0; at--) passDown(tree, tables, at);
}

/** The logarithm of the probability that all the variables hold, and tables that `distribute` makes conditional on it. */
export function observe(tree: Tree, prior: Tables, variables: Iterable<number>): { logarithm: number; tables: Tables } {
  const tables = { own: [...prior.own], shared: [...prior.shared] };
  const change = (at: number) => {
    if (tables.own[at] === prior.own[at]) tables.own[at] = prior.own[at].slice();
    return tables.own[at];
  };
  for (const variable of variables) {
    const [own, { states }] = [change(tree.home[variable]), tree.cliques[tree.home[variable]]];
    for (let i = 0; i < own.length; i++) if ((states[i] & 1) === 0) own[i] = 0;
  }
  let logarithm = 0;
  for (const [at, { parent }] of tree.cliques.entries()) {
    if (tables.own[at] === prior.own[at]) continue;
    if (parent >= 0) change(parent);
    logarithm += passUp(tree, tables, at);
  }
  return { logarithm, tables };
}

/** For each variable, its probability given that all the observed ones hold. */
export function posterior(tree: Tree, prior: Tables, observed: Iterable<number>): number[] {
  const { tables } = observe(tree, prior, observed);
  tables.own = tables.own.map((own, at) => (own === prior.own[at] ? own.slice() : own));
  distribute(tree, tables);
  return tree.home.map((at) =>
    tables.own[at].reduce((sum, mass, i) => sum + (tree.cliques[at].states[i] & 1) * mass, 0),
  );
}
