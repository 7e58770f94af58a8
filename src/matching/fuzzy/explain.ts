/** A fuzzy score by requirement, with the paths that gave the grades. */
import { describeNode, nodeByIri } from '../../lattice/describe.js';
import type { Lattice } from '../../lattice/lattice.js';
import type { ConceptRef, Node, Profile } from '../../model/profile.js';
import { listed } from '../../model/text.js';
import { attribute, type Share } from '../attribute.js';
import { close } from '../closed.js';
import { bestSkill, type Skill, skillsOf } from '../evidence.js';
import { type Explanation, explain } from '../explain.js';
import type { Weights } from '../weights.js';
import { gradedLayers, gradesOf, sharedBlowUps } from './graded.js';
import { spreadOf } from './spread.js';

/** How a profile comes by a concept that it does not imply. */
export interface FuzzyPath extends ConceptRef {
  /** On the side of the request, it is a requirement that the edges add. */
  side: 'given' | 'requested';
  grade: number;
  /** The profile's own concept at which the path starts. */
  via: ConceptRef;
  /** The extra edges. Between and after them the path may go up the hierarchy. */
  edges: { from: ConceptRef; to: ConceptRef; degree: number }[];
  /** "PHP suggests JavaScript, 0.9". */
  text: string;
}

export interface FuzzyExplanation extends Explanation {
  /** Those that bear on the score, the weightiest first. */
  paths: FuzzyPath[];
  notes: string[];
}

const NOTED = 5;

export function explainFuzzy(weights: Weights, given: Profile, requested: Profile, score: number): FuzzyExplanation {
  const { lattice, values } = weights;
  const plain = explain(weights, close(lattice, given), close(lattice, requested), score);
  const layers = gradedLayers(lattice, requested);
  const { concepts } = layers[layers.length - 1];
  const [offered, added] = [given, requested].map((profile) => pathsOf(lattice, profile, concepts));

  const f = gradesOf(lattice, given.nodes);
  const shares = new Map(Array.from(concepts, (concept): [number, Share] => [concept, { concept, asked: 0, met: 0 }]));
  for (const { concepts: some, grades, cells, step } of layers) {
    for (const [at, concept] of some.entries()) {
      const share = shares.get(concept) as Share;
      share.asked += step * (values[concept] * grades[at] + sharedBlowUps(weights, concept, cells, cells));
      const base = values[concept] * Math.min(grades[at], f.grade[concept]);
      share.met += step * (base + sharedBlowUps(weights, concept, cells, f.cells));
    }
  }
  for (const [concept, { via, text }] of offered) (shares.get(concept) as Share).why = { via, text };

  for (const requirement of plain.requirements) {
    const node = nodeByIri(lattice, requirement.iri) as Node;
    const path = offered.get(lattice.conceptOf(node));
    if (!path) continue;
    const caveat = requirement.must
      ? '; that does not meet a must'
      : node < lattice.size
        ? ''
        : '; its values are not suggested';
    const status = path.grade === 1 && caveat === '' ? 'met' : 'partly';
    Object.assign(requirement, { status, via: path.via, text: path.text + caveat });
  }
  plain.missing = plain.missing.filter(({ status }) => status !== 'met');
  const explanation = attribute(lattice, plain, [...shares.values()], score, (node) => {
    const { grade, reached } = gradesOf(lattice, [node]);
    return new Map(Array.from(reached, (concept) => [concept, grade[concept]]));
  });

  const by = (paths: Map<number, FuzzyPath>, size: (share: Share) => number) =>
    [...shares.values()]
      .filter((share) => paths.has(share.concept) && size(share) > 0)
      .sort((a, b) => size(b) - size(a))
      .map(({ concept }) => paths.get(concept) as FuzzyPath);
  const lacking = by(added, ({ asked, met }) => asked - met).filter(({ iri, edges }) => edges.at(-1)?.to.iri === iri);
  const examples = listed(
    lacking.map(({ text }) => `(${text})`),
    NOTED,
  );
  return {
    ...explanation,
    paths: [...by(offered, ({ met }) => met), ...by(added, ({ asked }) => asked)],
    notes:
      lacking.length > 0 ? [`The request is expanded too, and these additions are not fully met: ${examples}.`] : [],
  };
}

function pathsOf(lattice: Lattice, profile: Profile, concepts: Uint32Array): Map<number, FuzzyPath> {
  const skills = skillsOf(lattice, profile);
  const spread = spreadOf(lattice);
  spread.run(profile.nodes);
  const { labels } = lattice;
  const paths = new Map<number, FuzzyPath>();
  for (const concept of concepts) {
    const grade = Number(spread.grade[concept].toPrecision(12));
    const path = grade > 0 ? spread.path(concept) : [];
    if (path.length === 0) continue;
    const start = lattice.conceptOf((bestSkill(lattice, skills, path[0][0]) as Skill).node);
    let [text, here] = [labels[start], start];
    for (const [at, [from, to]] of path.entries()) {
      if (from !== here) text += `, a kind of ${labels[from]},`;
      else if (at > 0) text += ',';
      text += `${at > 0 ? ' which' : ''} suggests ${labels[to]}`;
      here = to;
    }
    if (here !== concept) text += `, a kind of ${labels[concept]}`;
    paths.set(concept, {
      ...describeNode(lattice, concept),
      side: profile.kind,
      grade,
      via: describeNode(lattice, start),
      edges: path.map(([from, to, degree]) => ({
        from: describeNode(lattice, from),
        to: describeNode(lattice, to),
        degree,
      })),
      text: `${text}, ${Number(grade.toPrecision(3))}`,
    });
  }
  return paths;
}
