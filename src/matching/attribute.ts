/** Spreads a score that is not plain overlap over the rows of a plain explanation. */
import { describeNode, nodeByIri } from '../lattice/describe.js';
import type { Lattice } from '../lattice/lattice.js';
import type { ConceptRef } from '../model/profile.js';
import type { Explanation, Matched } from './explain.js';

/** What a request puts on one concept, and how much of that is met. */
export interface Share {
  concept: number;
  asked: number;
  met: number;
  /** For a concept that the candidate does not hold. */
  why?: { via?: ConceptRef; text: string };
}

/**
 * Afterwards contributions add up to `score`, and losses to the part of the weight that is not met.
 * `reach` gives the concepts for which a requirement's node accounts, each with how directly it does.
 */
export function attribute(
  lattice: Lattice,
  plain: Explanation,
  shares: Share[],
  score: number,
  reach: (node: number) => ReadonlyMap<number, number>,
): Explanation {
  const rows = plain.requirements.map((requirement) => {
    const node = nodeByIri(lattice, requirement.iri) as number;
    return { requirement: Object.assign(requirement, { contribution: 0, loss: 0 }), node, reached: reach(node) };
  });
  const [asked, met] = [
    shares.reduce((sum, share) => sum + share.asked, 0),
    shares.reduce((sum, share) => sum + share.met, 0),
  ];
  const held = new Map(plain.matched.map((entry) => [entry.iri, entry]));
  const matched: Matched[] = [];
  for (const share of shares) {
    const closest = rows.reduce((most, { reached }) => Math.max(most, reached.get(share.concept) ?? 0), 0);
    const owners = rows.filter(({ reached }) => (reached.get(share.concept) ?? 0) === closest);
    const preferring = (unwanted: string) => {
      const others = owners.filter(({ requirement }) => requirement.status !== unwanted);
      return (others.length > 0 ? others : owners).map(({ requirement }) => requirement);
    };
    const [losers, earners] = [preferring('met'), preferring('missing')];
    if (asked > 0) for (const loser of losers) loser.loss += (share.asked - share.met) / asked / losers.length;
    if (share.met === 0) continue;
    const contribution = (score * share.met) / met;
    for (const earner of earners) earner.contribution += contribution / earners.length;
    const concept = describeNode(lattice, share.concept);
    const stated = rows.some(({ node }) => lattice.conceptOf(node) === share.concept);
    matched.push({ ...concept, stated, text: concept.label, ...held.get(concept.iri), ...share.why, contribution });
  }
  return {
    ...plain,
    matched: matched.sort((a, b) => b.contribution - a.contribution),
    missing: plain.missing.sort((a, b) => b.loss - a.loss),
  };
}
