/** Says in words how a candidate's stated skills bear on one requested node. */
import { amount, isUnit, nodeLabel, restrictionPhrase, restrictionsOf, valueLabel } from '../lattice/describe.js';
import { type Filter, filterOf, holds, holdsConcept } from '../lattice/filter.js';
import { type Axis, digitFor, digitOf, valueAt } from '../lattice/grid.js';
import type { Lattice } from '../lattice/lattice.js';
import type { Node, Profile, Value } from '../model/profile.js';

/** One of a profile's nodes, with all that it implies. */
export interface Skill {
  node: Node;
  filter: Filter;
  inferred: boolean;
  statedAxes: number;
}

export interface Shortfall {
  role: string;
  required: Value;
  /** Null where it is not stated. */
  has: Value | null;
  text: string;
}

export function skillsOf(lattice: Lattice, { nodes, stated, statedAxes }: Profile): Skill[] {
  return nodes.map((node, at) => ({
    node,
    filter: filterOf(lattice, [node]),
    inferred: at >= stated,
    statedAxes: statedAxes?.[at] ?? 0,
  }));
}

/** The skill that best meets a node: one under its base concept, with the fewest shortfalls, the nearest. */
export function bestSkill(lattice: Lattice, skills: Skill[], node: Node): Skill | undefined {
  const rate = (skill: Skill) => {
    const gaps = holds(lattice, skill.filter, node) ? [] : shortfalls(lattice, skill, node);
    const reached = lattice.gridOf(lattice.conceptOf(node)).count([reachedCell(lattice, skill, node)]).all;
    return { skill, keys: [gaps.length, -reached, Number(skill.inferred), skill.filter.concepts.length] };
  };
  const rated = skills.filter((skill) => holdsConcept(skill.filter, lattice.conceptOf(node))).map(rate);
  return rated.sort((a, b) => a.keys.map((key, at) => key - b.keys[at]).find(Boolean) ?? 0)[0]?.skill;
}

/** "PostgreSQL, a kind of SQL", or just "SQL". */
export function kindPhrase(lattice: Lattice, skill: Skill, concept: number): string {
  const own = lattice.conceptOf(skill.node);
  return own === concept ? lattice.labels[own] : `${lattice.labels[own]}, a kind of ${lattice.labels[concept]}`;
}

/** "has PostgreSQL, a kind of SQL (4 years)", for a skill that meets the node. */
export function metPhrase(lattice: Lattice, skill: Skill, node: Node): string {
  const values = restrictionsOf(lattice, node).flatMap(({ axis }) => {
    const value = heldValue(lattice, skill, axis);
    return value === undefined ? [] : axis.ordered ? amount(axis.role, value) : restrictionPhrase(axis, value);
  });
  const phrase = kindPhrase(lattice, skill, lattice.conceptOf(node));
  const basis = skill.inferred ? ", by the ontology's definition" : '';
  return `has ${phrase}${values.length > 0 ? ` (${values.join(', ')})` : ''}${basis}`;
}

/** Where a skill under the node's base concept falls short of the node. */
export function shortfalls(lattice: Lattice, skill: Skill, node: Node): Shortfall[] {
  const reached = reachedCell(lattice, skill, node);
  return restrictionsOf(lattice, node)
    .filter(({ axis, value }) => digitOf(axis, reached) !== digitFor(axis, value))
    .map(({ axis, value }) => {
      const has = heldValue(lattice, skill, axis);
      return { role: axis.role.name, required: value, has: has ?? null, text: shortfallPhrase(axis, value, has) };
    });
}

function shortfallPhrase(axis: Axis, required: Value, has: Value | undefined): string {
  const { role } = axis;
  if (has === undefined) return `${role.label} not stated (needs ${valueLabel(role, required)})`;
  if (isUnit(role)) return `has ${has} of ${amount(role, required)}`;
  return `has ${amount(role, has)}, ${axis.ordered ? 'needs' : 'not'} ${valueLabel(role, required)}`;
}

/** The tightest cell of the node's concept that both the skill and the node imply. */
function reachedCell(lattice: Lattice, skill: Skill, node: Node): number {
  const concept = lattice.conceptOf(node);
  return lattice.gridOf(concept).common(skill.filter.cells.get(concept)?.[0] ?? 0, lattice.cellOf(node));
}

/** The skill's value for an axis's role, if it was stated or its concept implies more than the lowest. */
function heldValue(lattice: Lattice, skill: Skill, wanted: Axis): Value | undefined {
  const { axes } = lattice.gridOf(lattice.conceptOf(skill.node));
  const at = axes.findIndex(({ role }) => role === wanted.role);
  const value = at < 0 ? undefined : valueAt(axes[at], lattice.cellOf(skill.node));
  if (value === undefined) return undefined;
  return (skill.statedAxes >> at) & 1 || digitFor(wanted, value) > 0 ? value : undefined;
}

/** "has Java, also programming languages", for a candidate who meets only something above the node. */
export function nearbyPhrase(lattice: Lattice, skills: Skill[], shared: number): string {
  const skill = bestSkill(lattice, skills, shared);
  const own = skill && lattice.conceptOf(skill.node);
  if (own === undefined || own === shared) return `has only the broader ${nodeLabel(lattice, shared)}`;
  return `nearest is ${lattice.labels[own]}, also under ${lattice.labels[shared]}`;
}
