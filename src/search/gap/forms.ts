/** The three forms of a gap, each as items and as a goal for every target. */
import { nodeLabel } from '../../lattice/describe.js';
import { expand, type Filter, filterOf, filterSize, holds, mostSpecific, nodeParents } from '../../lattice/filter.js';
import type { Lattice } from '../../lattice/lattice.js';
import { type Closed, close, exactImportanceAt, importanceAt } from '../../matching/closed.js';
import { meetsConditions } from '../../matching/conditions.js';
import type { Weights } from '../../matching/weights.js';
import { LatticematchError } from '../../model/errors.js';
import type { Node, Profile } from '../../model/profile.js';
import { counted, quoted } from '../../model/text.js';
import type { Change, Clause, Goal, Item } from './problem.js';

/** A candidate adds skills, a request adds requirements, or a request drops some. */
export type GapForm = 'forward' | 'reverse' | 'relax';

export interface Course {
  name: string;
  cost: number;
  nodes: Node[];
}

export interface Setting {
  weights: Weights;
  own: Profile;
  form: GapForm;
  cost(node: Node): number;
  /** If given, a candidate learns by these alone. */
  courses?: readonly Course[];
  /** The defined concepts that a blow-up amounts to: five years of Java may be senior Java. */
  defined?(node: Node): Node[];
}

export interface Form {
  /** It grows while goals are made. */
  items: Item[];
  /** None if no change can win the target. */
  goal(target: Profile): Goal | undefined;
  /** The nodes that a change adds or drops. */
  nodes(change: Change): Node[];
  /** The profile after a change. */
  apply(change: Change): Profile;
}

/** Each blow-up is a variable of the program, so a profile's filter must be small enough to list. */
const MOST_NODES = 200_000;

export function formOf(setting: Setting): Form {
  return setting.form === 'relax' ? dropping(setting) : adding(setting);
}

function adding(setting: Setting): Form {
  const { weights, own, form, courses } = setting;
  const { lattice } = weights;
  const closed = close(lattice, own);
  const held = new Map(nodesOf(lattice, own, closed.filter).map((node) => [node, importanceOf(lattice, closed, node)]));
  // A new requirement has the importance 1, to which it also raises the concepts above it.
  const rise = (node: Node) => Math.max(0, 1 - (held.get(node) ?? 0));
  const items: Item[] = [];
  const index = new Map<Node, number>();

  function create(node: Node): number {
    const known = index.get(node);
    if (known !== undefined) return known;
    const fresh = new Map<Node, Node[]>([[node, []]]);
    for (const next of fresh.keys()) {
      const above = implied(setting, next).filter((other) => rise(other) > 0);
      fresh.set(next, above);
      for (const other of above) if (!index.has(other) && !fresh.has(other)) fresh.set(other, []);
    }
    const ordered = [...fresh].sort(([a], [b]) => lattice.conceptOf(a) - lattice.conceptOf(b) || a - b);
    for (const [at, [next]] of ordered.entries()) index.set(next, items.length + at);
    for (const [next, above] of ordered) {
      const derived = courses !== undefined || held.has(next);
      items.push({
        node: next,
        cost: derived ? 0 : setting.cost(next),
        needs: above.map((other) => index.get(other) as number),
        derived,
        growth: form === 'reverse' ? weights.of(next) * rise(next) : 0,
      });
    }
    return index.get(node) as number;
  }

  courses?.forEach(({ cost, nodes }, course) => {
    const needs = nodes.filter((node) => !held.has(node)).map(create);
    if (needs.length > 0) items.push({ course, cost, needs, derived: false, growth: 0 });
  });
  const itemOf = (node: Node) => (courses ? index.get(node) : create(node));

  function jobGoal(job: Profile): Goal | undefined {
    if (job.exclude?.some((node) => held.has(node))) return undefined;
    const asked = close(lattice, job);
    const goal: Goal = { shared: 0, total: 0, items: [], gains: [], clauses: [] };
    for (const node of nodesOf(lattice, job, asked.filter)) {
      const weight = weights.of(node) * (job.importances ? importanceAt(lattice, asked, node) : 1);
      goal.total += weight;
      if (held.has(node)) goal.shared += weight;
      else addGain(goal, itemOf(node), weight);
    }
    const itemsOf = (nodes: Node[]) => nodes.flatMap((node) => itemOf(node) ?? []);
    for (const group of [...(job.must ?? []).map((node) => [node]), ...(job.anyOf ?? [])]) {
      if (!group.some((node) => held.has(node))) goal.clauses.push({ on: itemsOf(group), off: [] });
    }
    for (const item of itemsOf(job.exclude ?? [])) goal.clauses.push({ on: [], off: [item] });
    return goal;
  }

  let total = 0;
  for (const [node, importance] of held) total += weights.of(node) * importance;

  function candidateGoal(candidate: Profile): Goal | undefined {
    const filter = filterOf(lattice, candidate.nodes);
    if (!meetsConditions(lattice, filter, own)) return undefined;
    const goal: Goal = { shared: 0, total, items: [], gains: [], clauses: [] };
    for (const node of nodesOf(lattice, candidate, filter)) {
      goal.shared += weights.of(node) * (held.get(node) ?? 0);
      if (rise(node) > 0) addGain(goal, create(node), weights.of(node) * rise(node));
    }
    return goal;
  }

  const nodes = (change: Change) => nodesIn(items, change).filter((node) => !held.has(node));
  return {
    items,
    nodes,
    goal(target) {
      const goal = form === 'forward' ? jobGoal(target) : candidateGoal(target);
      // A score of 0 wins nothing.
      if (goal?.shared === 0) goal.clauses.push({ on: goal.items, off: [] });
      return goal?.clauses.every(({ on, off }) => on.length + off.length > 0) ? goal : undefined;
    },
    apply(change) {
      const added = mostSpecific(lattice, nodes(change));
      const importances = own.importances && [...own.importances, ...added.map(() => 1)];
      return { ...own, nodes: [...own.nodes, ...added], importances };
    },
  };
}

/** What is kept keeps its importance. A `must` stays on fewer years or a lower level, and goes with its concept. */
function dropping(setting: Setting): Form {
  const { weights, own } = setting;
  const { lattice } = weights;
  const closed = close(lattice, own);
  const all = nodesOf(lattice, own, closed.filter).reverse();
  const index = new Map(all.map((node, item) => [node, item]));
  const importances = all.map((node) => importanceOf(lattice, closed, node));
  const items = all.map((node, item): Item => {
    return { node, cost: setting.cost(node), needs: [], derived: false, growth: -weights.of(node) * importances[item] };
  });
  all.forEach((node, item) => {
    for (const above of implied(setting, node)) items[index.get(above) ?? -1]?.needs.push(item);
  });
  const total = -items.reduce((sum, { growth }) => sum + growth, 0);
  const musts = (own.must ?? []).flatMap((node) => {
    const concept = lattice.conceptOf(node);
    const cells = lattice.gridOf(concept).implied([lattice.cellOf(node)]);
    return cells.map((cell) => index.get(lattice.node(concept, cell)) as number);
  });
  const lasting = { ...own, must: undefined };

  return {
    items,
    nodes: (change) => nodesIn(items, change),
    goal(candidate) {
      const filter = filterOf(lattice, candidate.nodes);
      if (!meetsConditions(lattice, filter, lasting)) return undefined;
      const lacking = musts.filter((item) => !holds(lattice, filter, all[item]));
      const clauses = lacking.map((item): Clause => ({ on: [item], off: [] }));
      const goal: Goal = { shared: 0, total, items: [], gains: [], clauses };
      all.forEach((node, item) => {
        if (!holds(lattice, filter, node)) return;
        goal.shared -= items[item].growth;
        addGain(goal, item, items[item].growth);
      });
      clauses.push({ on: [], off: goal.items });
      return goal.items.length > 0 ? goal : undefined;
    },
    apply({ has }) {
      const kept = (some: number[]) =>
        mostSpecific(
          lattice,
          some.flatMap((item) => (has[item] ? [] : all[item])),
        );
      const levels = [...new Set(importances)].map((level) => ({
        level,
        nodes: kept([...all.keys()].filter((item) => importances[item] === level)),
      }));
      const nodes = levels.flatMap((entry) => entry.nodes);
      return {
        ...own,
        nodes,
        stated: nodes.length,
        statedAxes: undefined,
        importances: own.importances && levels.flatMap((entry) => entry.nodes.map(() => entry.level)),
        must: own.must && kept(musts),
      };
    },
  };
}

function addGain(goal: Goal, item: number | undefined, gain: number): void {
  if (item === undefined) return;
  goal.items.push(item);
  goal.gains.push(gain);
}

function nodesIn(items: Item[], change: Change): Node[] {
  return change.items.flatMap((item) => items[item].node ?? []);
}

function implied({ weights, defined }: Setting, node: Node): Node[] {
  return [...nodeParents(weights.lattice, node), ...(defined?.(node) ?? [])];
}

/** The very decimal that was stated, which a sum of steps may miss. */
function importanceOf(lattice: Lattice, closed: Closed, node: Node): number {
  return closed.profile.importances ? Number(exactImportanceAt(lattice, closed, node)) / Number(closed.scale) : 1;
}

/** Parents first. */
function nodesOf(lattice: Lattice, { id, nodes }: Profile, filter: Filter): Node[] {
  const size = filterSize(lattice, filter);
  if (size <= MOST_NODES) return expand(lattice, filter);
  const widest = nodes.reduce((a, b) => Math.max(a, b));
  throw new LatticematchError(
    'gap-too-large',
    `${quoted(id)} implies ${counted(size, 'concept')} through values such as "${nodeLabel(lattice, widest)}"; a gap can weigh ${counted(MOST_NODES, 'concept')} for each profile.`,
    { remedy: 'Give the roles fewer values in the ontology, or choose other targets with --target.' },
  );
}
