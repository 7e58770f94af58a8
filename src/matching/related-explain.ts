/** Breaks a score with partial credit down by requirement. */
import { describeNode } from '../lattice/describe.js';
import { filterOf } from '../lattice/filter.js';
import type { Node, Profile } from '../model/profile.js';
import { close } from './closed.js';
import { shortfalls } from './evidence.js';
import { type Explanation, explain, type Matched, type Requirement } from './explain.js';
import { Anchor, type Credit, type Relatedness } from './related.js';

/** Contributions add up to `score`, and losses to what the request's side lacks of 1. */
export function explainRelated(
  relatedness: Relatedness,
  given: Profile,
  requested: Profile,
  score: number,
): Explanation {
  const { weights } = relatedness;
  const { lattice, values } = weights;
  const statedOnly = { ...requested, nodes: requested.nodes.slice(0, requested.stated) };
  const plain = explain(weights, close(lattice, given), close(lattice, statedOnly), 0);
  const nodes = [...new Set(statedOnly.nodes)];
  const credits = new Anchor(relatedness, requested).credits(given, true).requested;
  const massOf = ({ concept, importance }: Credit) => values[concept] * importance;
  const earnedBy = (credit: Credit) => massOf(credit) * credit.degree * credit.share;
  const asked = credits.reduce((sum, credit) => sum + massOf(credit), 0);
  const earned = credits.reduce((sum, credit) => sum + earnedBy(credit), 0);

  const matched: Matched[] = [];
  for (const credit of credits) {
    const rows = nodes.flatMap((node, at) =>
      lattice.conceptOf(node) === credit.concept ? { node, requirement: plain.requirements[at] } : [],
    );
    const unmet = rows.filter(({ requirement }) => requirement.status !== 'met');
    const contribution = earned > 0 ? (score * earnedBy(credit)) / earned : 0;
    for (const { node, requirement } of rows) {
      requirement.contribution = contribution / rows.length;
      requirement.loss = requirement.status === 'met' ? 0 : (massOf(credit) - earnedBy(credit)) / asked / unmet.length;
      if (credit.via !== undefined)
        Object.assign(requirement, asSimilar(node, credit.via, credit.degree, requirement.must));
    }
    if (credit.degree === 0) continue;
    const { via, text, similarity } = rows[0].requirement;
    matched.push({ ...describeNode(lattice, credit.concept), contribution, via, similarity, stated: true, text });
  }

  function asSimilar(node: Node, via: Node, similarity: number, must: boolean): Partial<Requirement> {
    const concept = lattice.conceptOf(node);
    const statedAxes = given.statedAxes?.[given.nodes.indexOf(via)] ?? 0;
    // The skill is read as if it were the requested concept, with its own years and levels.
    const cell = lattice.gridOf(lattice.conceptOf(via)).lift(lattice.cellOf(via), lattice.gridOf(concept));
    const filter = filterOf(lattice, [lattice.node(concept, cell)]);
    const gaps = shortfalls(lattice, { node: via, filter, inferred: false, statedAxes }, node);
    const own = describeNode(lattice, lattice.conceptOf(via));
    const degree =
      similarity >= 0.995 || similarity < 0.005 ? Number(similarity.toPrecision(3)) : +similarity.toFixed(2);
    const text = [
      `asks for ${lattice.labels[concept]}; has ${own.label}, similar, ${degree}`,
      ...gaps.map((gap) => gap.text),
      ...(must ? ['that does not meet a must'] : []),
    ].join('; ');
    return { status: 'similar', via: own, similarity, shortfalls: gaps, text };
  }

  return {
    ...plain,
    matched: matched.sort((a, b) => b.contribution - a.contribution),
    missing: plain.requirements.filter(({ status }) => status !== 'met').sort((a, b) => b.loss - a.loss),
  };
}
