import { describeNode } from '../../lattice/describe.js';
import { expand, filterSize, holds, mostSpecific } from '../../lattice/filter.js';
import { close } from '../../matching/closed.js';
import { meetsConditions } from '../../matching/conditions.js';
import { overlapScore, weigh } from '../../matching/overlap.js';
import { compareScores } from '../../matching/score.js';
import { atMost, type NodeSet, termOf, without } from '../../matching/terms/term.js';
import { LatticematchError, type Problem } from '../../model/errors.js';
import type { ConceptRef } from '../../model/profile.js';
import { counted, quoted } from '../../model/text.js';
import { usageError } from '../options.js';
import { findProfile, type ProfileRef } from '../profiles/find.js';
import { checkRankable } from '../ranking/scope.js';
import type { Session } from '../session.js';
import { loadWeights } from '../weights/sets.js';

const MOST_NODES = 1_000_000;

export interface CompareOptions {
  /** The request. */
  for: ProfileRef;
  /** For the scores that are shown. The verdict does not depend on them. */
  weights?: string;
}

export interface Compared {
  id: string;
  label?: string;
  /** `fit` under the named weights. */
  score: number;
  /** Whether the request's conditions are met. They are no part of the verdict. */
  eligible: boolean;
  /** The most specific of the requested concepts that only this one has. */
  only: ConceptRef[];
}

export interface CompareResult {
  requested: { id: string; label?: string };
  a: Compared;
  b: Compared;
  /** How A's fit stands to B's under every choice of positive weights, or `depends` if either can be ahead. */
  verdict: 'better' | 'worse' | 'equal' | 'depends';
  weights: string;
  /** Who is ahead under those weights. */
  ahead: 'a' | 'b' | 'neither';
  /** The most specific of the requested concepts that both have, and that neither has. */
  both: ConceptRef[];
  neither: ConceptRef[];
  warnings: Problem[];
}

export function compare(
  session: Session,
  first: ProfileRef,
  second: ProfileRef,
  options: CompareOptions,
): Promise<CompareResult> {
  return session.read(async (snapshot) => {
    if (options?.for === undefined) throw usageError('Say for which request to compare them.', 'Add --for REQUEST.');
    const found = [
      await findProfile(snapshot, first, 'given'),
      await findProfile(snapshot, second, 'given'),
      await findProfile(snapshot, options.for, 'requested'),
    ];
    const weights = await loadWeights(snapshot, options.weights);
    const { lattice } = weights;
    const [a, b, request] = found.map(({ profile }) => weigh(weights, close(lattice, profile)));
    checkRankable(request.profile);
    const size = filterSize(lattice, request.filter);
    if (size > MOST_NODES) {
      const reason = `${quoted(request.profile.id)} implies ${counted(size, 'concept')}, too many to compare one by one.`;
      throw new LatticematchError('too-many-terms', reason, { remedy: 'Give the roles fewer values in the ontology.' });
    }
    const asked = new Set(expand(lattice, request.filter));
    const [hasA, hasB] = [a, b].map(({ filter }) => new Set([...asked].filter((node) => holds(lattice, filter, node))));
    const [termA, termB] = [termOf(hasA, asked), termOf(hasB, asked)];
    const [below, above] = [atMost(termA, termB), atMost(termB, termA)];
    const [scoreA, scoreB] = [a, b].map((given) => overlapScore('fit', weights, given, request));
    const describe = (nodes: NodeSet) => mostSpecific(lattice, [...nodes]).map((node) => describeNode(lattice, node));
    const side = ({ profile, filter }: typeof a, score: number, only: NodeSet): Compared => ({
      id: profile.id,
      label: profile.label,
      score,
      eligible: meetsConditions(lattice, filter, request.profile),
      only: describe(only),
    });
    const lead = compareScores(scoreA, scoreB);
    return {
      requested: { id: request.profile.id, label: request.profile.label },
      a: side(a, scoreA.value, without(hasA, hasB)),
      b: side(b, scoreB.value, without(hasB, hasA)),
      verdict: below && above ? 'equal' : above ? 'better' : below ? 'worse' : 'depends',
      weights: weights.name,
      ahead: lead > 0 ? 'a' : lead < 0 ? 'b' : 'neither',
      both: describe(without(hasA, without(hasA, hasB))),
      neither: describe(without(without(asked, hasA), hasB)),
      warnings: found.flatMap(({ warnings }) => warnings),
    };
  });
}
