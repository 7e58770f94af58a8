/** What belongs beside a maximum-entropy value, since the value alone says little. */
import { nodeByIri } from '../../lattice/describe.js';
import { holds } from '../../lattice/filter.js';
import { LatticematchError, type Problem } from '../../model/errors.js';
import type { Node, Profile } from '../../model/profile.js';
import { counted, quoted } from '../../model/text.js';
import { attribute, type Share } from '../attribute.js';
import { close, importanceAt } from '../closed.js';
import { type Explanation, explain } from '../explain.js';
import type { Weights } from '../weights.js';
import type { EdgeMode } from './fit.js';
import { evidenceOf, logProbability, MOST_WIDTH, type Model, probabilities, trusted } from './model.js';

/** Contributions divide the score as coverage is divided, and losses add up to 1 - `coverage`. */
export interface MaxentExplanation extends Explanation {
  edges: EdgeMode;
  /** The natural logarithm of the score. Null where the request is impossible. */
  logarithm: number | null;
  /** The score of a candidate of whom nothing is known. */
  baseline: number;
  /** The share of the request's weight that the candidate is expected to have. */
  coverage: number;
  scope: {
    conceptCount: number;
    edgeCount: number;
    hops: number;
    width: number;
    narrowed: boolean;
    evidenceCount: number;
  };
  notes: string[];
  warnings: Problem[];
}

export function explainMaxent(weights: Weights, model: Model, given: Profile, requested: Profile): MaxentExplanation {
  const { lattice, graph, hops, narrowed } = model;
  const [f, g] = [close(lattice, given), close(lattice, requested)];
  const evidence = evidenceOf(model, f.filter);
  const logarithm = logProbability(model, requested.nodes, evidence);
  if (logarithm === undefined) throw inconsistent(`what ${quoted(given.label ?? given.id)} has`);
  const [score, baseline] = [logarithm, logProbability(model, requested.nodes, []) as number].map((log) =>
    trusted(Math.exp(log)),
  );
  const chance = probabilities(model, evidence);
  const held = new Set(evidence.map((variable) => graph.nodes[variable]));

  const shares = new Map<number, Share>();
  let [asked, met] = [0, 0];
  for (const node of graph.nodes.filter((variable) => holds(lattice, g.filter, variable))) {
    const concept = lattice.conceptOf(node);
    const why = held.has(concept)
      ? undefined
      : { text: `${lattice.labels[concept]}, with probability ${short(chance(concept))}` };
    const share = shares.get(concept) ?? { concept, asked: 0, met: 0, why };
    const weight = weights.of(node) * importanceAt(lattice, g, node);
    shares.set(concept, { ...share, asked: share.asked + weight, met: share.met + weight * chance(node) });
    asked += weight;
    met += weight * chance(node);
  }
  const plain = explain(weights, f, g, score);
  for (const requirement of plain.requirements) {
    const probability = trusted(chance(nodeByIri(lattice, requirement.iri) as Node));
    const text =
      requirement.status === 'met' ? requirement.text : `${requirement.text}; probability ${short(probability)}`;
    Object.assign(requirement, { probability, text });
  }
  const reach = (node: Node) => new Map(Array.from(lattice.reach([node]), (concept) => [concept, 1]));
  const coverage = met && trusted(met / asked);
  const scope = {
    conceptCount: graph.nodes.length,
    edgeCount: graph.edges.length,
    hops,
    width: model.tree.width,
    narrowed,
  };
  const possible = logarithm > -Infinity;
  return {
    ...attribute(lattice, plain, [...shares.values()], score, reach),
    edges: model.mode,
    logarithm: possible ? trusted(logarithm) : null,
    baseline,
    coverage,
    scope: { ...scope, evidenceCount: evidence.length },
    notes: [
      `Logarithm ${possible ? short(logarithm) : 'undefined'}; ${short(baseline)} without any evidence; coverage ${short(coverage)}.`,
      `The model (${model.mode} mode) has ${counted(scope.conceptCount, 'concept')} around this request, of which the candidate has ${evidence.length}, and ${counted(scope.edgeCount, 'uncertain edge')}.`,
      'The score is no real-world probability, and does not compare across requests.',
    ],
    warnings: [
      ...modelWarnings(model, requested),
      ...(underflows(logarithm) ? [underflow(quoted(given.label ?? given.id))] : []),
    ],
  };
}

export function modelWarnings(model: Model, request: Profile): Problem[] {
  const name = quoted(request.label ?? request.id);
  const problems: Problem[] = [];
  if (model.narrowed) {
    const reach = model.hops === 0 ? "the request's own concepts" : counted(model.hops, 'hop');
    const values = model.coarse ? ' and to the years and levels that it states' : '';
    problems.push({
      code: 'maxent-scope-narrowed',
      message: `The scope for ${name} was narrowed to ${reach}${values}, as the model would be wider than ${MOST_WIDTH}. What lies outside it earns nothing.`,
      remedy: 'Use --measure fuzzy to count everything.',
    });
  }
  if (model.mode === 'exact' && logProbability(model, request.nodes, []) === -Infinity) {
    problems.push(inconsistent(`what ${name} asks for`).toProblem());
  }
  return problems;
}

export function inconsistent(what: string): LatticematchError {
  const reason = `The model is inconsistent: with their degrees taken as exact, the extra edges make ${what} impossible.`;
  return new LatticematchError('maxent-inconsistent', reason, { remedy: 'Use --edges lower, or correct the degrees.' });
}

/** Whether a probability is above 0, but too small for a double to hold all its digits. */
export function underflows(logarithm: number): boolean {
  return logarithm > -Infinity && logarithm < Math.log(2 ** -1022);
}

export function underflow(whose: string): Problem {
  return {
    code: 'maxent-underflow',
    message: `For ${whose} the score is below 1e-307, so it loses digits or counts as 0.`,
    remedy: 'Compare the logarithms that "match" shows, or use --measure fuzzy.',
  };
}

function short(value: number): string {
  return value !== 0 && Math.abs(value) < 0.001 ? value.toExponential(2) : String(Number(value.toPrecision(3)));
}
