/** Breaks a score down into what was met and what is missing. */
import { describeNode } from '../lattice/describe.js';
import { cellsAt, holds, holdsConcept, mostSpecific } from '../lattice/filter.js';
import type { Lattice } from '../lattice/lattice.js';
import type { ConceptRef, Node } from '../model/profile.js';
import { type Closed, requestedMass } from './closed.js';
import { type Condition, explainConditions } from './conditions.js';
import {
  bestSkill,
  kindPhrase,
  metPhrase,
  nearbyPhrase,
  type Shortfall,
  type Skill,
  shortfalls,
  skillsOf,
} from './evidence.js';
import type { Weights } from './weights.js';

/** A concept that both filters hold. */
export interface Matched extends ConceptRef {
  /** Its part of the score, its blow-ups included. These add up to the score. */
  contribution: number;
  /** The candidate's skill that meets it. */
  via?: ConceptRef;
  /** Where `via` is only similar: to what degree. */
  similarity?: number;
  /** Whether the request names it, rather than something below it. */
  stated: boolean;
  text: string;
}

/** One thing that the request states, and how the candidate stands to it. */
export interface Requirement extends ConceptRef {
  /** The concept, where this is a blow-up of it. */
  base?: ConceptRef;
  /**
   * `partly` means that the concept is held, but short of its years, level or other values; `similar`, that it is
   * lacking but `via` earns part of its credit, to the degree `similarity`.
   */
  status: 'met' | 'partly' | 'similar' | 'missing';
  similarity?: number;
  /** Its part of the score, with its share of the broader concepts above it. These add up to the score. */
  contribution: number;
  /** What lacking it costs in `fit`. These add up to 1 - fit. */
  loss: number;
  via?: ConceptRef;
  /** Under `maxent`: its probability, given what the candidate has. */
  probability?: number;
  shortfalls: Shortfall[];
  must: boolean;
  importance: number;
  text: string;
}

export interface Explanation {
  matched: Matched[];
  /** The most specific of what the request asks and the candidate lacks. */
  missing: Requirement[];
  requirements: Requirement[];
  conditions: Condition[];
  /** Whether all conditions are met. Who is not eligible has a score, but no place in a ranking. */
  eligible: boolean;
  /** Under `related` and learned measures: how much of the request is met, and how much of the candidate asked for. */
  sides?: { met: number; asked: number };
  /** Under a learned measure: the candidate's mean best score for other jobs, and what it multiplies the odds by. */
  hub?: { score: number; typical: number; lift: number };
}

/** Explains any score that is proportional to the weight that the two filters share. */
export function explain(weights: Weights, given: Closed, requested: Closed, score: number): Explanation {
  const { lattice } = weights;
  const skills = skillsOf(lattice, given.profile);
  const parts = [...requested.filter.concepts].map((concept) => ({
    concept,
    asked: requestedMass(weights, requested, concept),
    met: holdsConcept(given.filter, concept)
      ? requestedMass(weights, requested, concept, cellsAt(given.filter, concept))
      : 0,
  }));
  const asked = parts.reduce((sum, part) => sum + part.asked, 0);
  const met = parts.reduce((sum, part) => sum + part.met, 0);
  const rows = requirementRows(lattice, skills, given, requested);

  const matched: Matched[] = [];
  for (const part of parts) {
    const owners = rows.filter(({ under }) => under.has(part.concept));
    const unmet = owners.filter(({ requirement }) => requirement.status !== 'met');
    for (const { requirement } of unmet) requirement.loss += (part.asked - part.met) / asked / unmet.length;
    if (part.met === 0) continue;
    const contribution = (score * part.met) / met;
    // A broad concept is credited to what the candidate really has beneath it, if anything.
    const earners = owners.filter(({ requirement }) => requirement.status !== 'missing');
    const credited = earners.length > 0 ? earners : owners;
    for (const { requirement } of credited) requirement.contribution += contribution / credited.length;
    const skill = bestSkill(lattice, skills, part.concept);
    matched.push({
      ...describeNode(lattice, part.concept),
      contribution,
      via: skill && describeNode(lattice, lattice.conceptOf(skill.node)),
      stated: owners.some(({ node }) => lattice.conceptOf(node) === part.concept),
      text: skill ? kindPhrase(lattice, skill, part.concept) : lattice.labels[part.concept],
    });
  }

  const lacking = rows.filter(({ requirement }) => requirement.status !== 'met');
  const specific = new Set(
    mostSpecific(
      lattice,
      lacking.map(({ node }) => node),
    ),
  );
  const conditions = explainConditions(lattice, given.filter, requested.profile);
  return {
    matched: matched.sort((a, b) => b.contribution - a.contribution),
    missing: lacking
      .filter(({ node }) => specific.has(node))
      .map(({ requirement }) => requirement)
      .sort((a, b) => b.loss - a.loss),
    requirements: rows.map(({ requirement }) => requirement),
    conditions,
    eligible: conditions.every((condition) => condition.met),
  };
}

interface Row {
  node: Node;
  /** The base concepts that the row accounts for. */
  under: Set<number>;
  requirement: Requirement;
}

function requirementRows(lattice: Lattice, skills: Skill[], given: Closed, requested: Closed): Row[] {
  const { nodes, stated, importances, must } = requested.profile;
  const rows: Row[] = [];
  nodes.forEach((node, at) => {
    const under = new Set(lattice.reach([node]));
    const importance = importances?.[at] ?? 1;
    // What the reasoner derived from a stated requirement is folded into it, unless only the derived one is unmet.
    const owner = rows.find((row) => {
      if (at < stated) return row.node === node;
      const accounted = row.requirement.status !== 'met' || holds(lattice, given.filter, node);
      return accounted && under.has(lattice.conceptOf(row.node));
    });
    if (owner) {
      for (const concept of under) owner.under.add(concept);
      owner.requirement.importance = Math.max(owner.requirement.importance, importance);
      return;
    }
    const requirement: Requirement = {
      ...describeNode(lattice, node),
      ...(node >= lattice.size && { base: describeNode(lattice, lattice.conceptOf(node)) }),
      ...standing(lattice, skills, given, node),
      contribution: 0,
      loss: 0,
      must: must?.includes(node) ?? false,
      importance,
    };
    rows.push({ node, under, requirement });
  });
  return rows;
}

type Standing = Pick<Requirement, 'status' | 'via' | 'shortfalls' | 'text'>;

function standing(lattice: Lattice, skills: Skill[], given: Closed, node: Node): Standing {
  const concept = lattice.conceptOf(node);
  const skill = bestSkill(lattice, skills, node);
  if (!skill) {
    const shared = lattice.above([concept]).findLast((above) => holdsConcept(given.filter, above));
    const near = shared !== undefined && lattice.parents[concept].includes(shared);
    return {
      status: 'missing',
      shortfalls: [],
      text: near ? `lacks it; ${nearbyPhrase(lattice, skills, shared)}` : 'lacks it',
    };
  }
  const via = describeNode(lattice, lattice.conceptOf(skill.node));
  if (holds(lattice, skill.filter, node))
    return { status: 'met', via, shortfalls: [], text: metPhrase(lattice, skill, node) };
  const gaps = shortfalls(lattice, skill, node);
  const through = lattice.conceptOf(skill.node) === concept ? '' : ` (through ${kindPhrase(lattice, skill, concept)})`;
  return { status: 'partly', via, shortfalls: gaps, text: `${gaps.map(({ text }) => text).join('; ')}${through}` };
}
