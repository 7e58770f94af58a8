/** `maxent` as a measure. Scores have no useful bounds, so `rank` re-ranks the best by `fuzzy`, and says so. */
import { filterOf } from '../../lattice/filter.js';
import type { Lattice } from '../../lattice/lattice.js';
import { explainMaxent, inconsistent, modelWarnings, underflow, underflows } from '../../matching/maxent/explain.js';
import {
  evidenceOf,
  fitModel,
  logProbability,
  type Model,
  type ModelOptions,
  trusted,
} from '../../matching/maxent/model.js';
import { reaches, type Score } from '../../matching/score.js';
import type { Weights } from '../../matching/weights.js';
import { LatticematchError, type Problem } from '../../model/errors.js';
import type { Profile } from '../../model/profile.js';
import { counted, listed } from '../../model/text.js';
import type { Measure, Ranking, RankQuery } from '../measure.js';
import { type Entry, rankScored } from '../rank-by-bounds.js';
import { fuzzyMeasure } from './fuzzy.js';

export interface MaxentOptions extends ModelOptions {
  /** How many profiles `rank` scores. */
  rerank?: number;
}

/** Candidates share one model, while each request needs its own. */
const RERANKED = { requested: 200, given: 30 };
const KEPT_MODELS = 16;

const models = new WeakMap<Lattice, Map<string, Model>>();

function modelFor(lattice: Lattice, request: Profile, options: ModelOptions): Model {
  const known = models.get(lattice) ?? new Map<string, Model>();
  models.set(lattice, known);
  const key = `${options.mode} ${options.hops} ${request.nodes}`;
  const model = known.get(key) ?? fitModel(lattice, request, options);
  known.delete(key);
  known.set(key, model);
  for (const oldest of known.keys()) if (known.size > KEPT_MODELS) known.delete(oldest);
  return model;
}

export function maxentMeasure(weights: Weights, options: MaxentOptions): Measure {
  const { lattice } = weights;

  /** Undefined for a candidate whom the model rules out. */
  function valuer(request: Profile): (candidate: Profile) => (Score & { logarithm: number }) | undefined {
    const model = modelFor(lattice, request, options);
    const known = new Map<string, number | undefined>();
    return (candidate) => {
      const evidence = evidenceOf(model, filterOf(lattice, candidate.nodes));
      const key = evidence.join();
      if (!known.has(key)) known.set(key, logProbability(model, request.nodes, evidence));
      const logarithm = known.get(key);
      return logarithm === undefined ? undefined : { value: trusted(Math.exp(logarithm)), logarithm };
    };
  }
  const score = (given: Profile, requested: Profile) => valuer(requested)(given) ?? { value: 0 };

  function rank(query: RankQuery): Ranking {
    const { anchor, pools, k, min } = query;
    const count = options.rerank ?? Math.max(RERANKED[anchor.kind], 2 * k);
    const first = fuzzyMeasure('fuzzy', weights).rank({
      ...query,
      k: count + 1,
      min: 0,
      offset: 0,
      limit: count,
      against: undefined,
    });
    if (query.against && first.total > count) {
      const reason = `A place by maxent needs everyone's score, and there are more than ${counted(count, 'profile')}.`;
      throw new LatticematchError('maxent-reranked', reason, {
        remedy: 'Narrow them with --where, or use --measure fuzzy.',
      });
    }
    const own = anchor.kind === 'requested' ? valuer(anchor) : undefined;
    const warnings = own ? modelWarnings(modelFor(lattice, anchor, options), anchor) : [ACROSS_REQUESTS];
    const entries: Entry[] = [];
    const impossible: string[] = [];
    const tiny: string[] = [];
    for (const { id } of first.results) {
      const [{ part, row }] = pools.flatMap((pool) => pool.locate(id) ?? []);
      const other = part.segment.profile(row);
      try {
        const value = own ? own(other) : valuer(other)(anchor);
        if (!own) warnings.push(...modelWarnings(modelFor(lattice, other, options), other));
        if (value && underflows(value.logarithm)) tiny.push(id);
        if (!value) impossible.push(id);
        else if (min === undefined ? value.value > 0 : reaches(value, min))
          entries.push({ segment: part.segment, row, score: value });
      } catch (error) {
        if (!(error instanceof LatticematchError)) throw error;
        warnings.push({ ...error.toProblem(), message: `${error.reason} It is left out.` });
      }
    }
    if (impossible.length > 0) {
      const problem = inconsistent('what the candidate has').toProblem();
      warnings.push({ ...problem, message: `${problem.message} Left out: ${listed(impossible)}.` });
    }
    if (tiny.length > 0) warnings.push(underflow(listed(tiny)));
    if (first.total > count) {
      warnings.push({
        code: 'maxent-reranked',
        message: `Only the best ${counted(count, own ? 'candidate' : 'request')} by fuzzy fit were re-ranked by maxent; one of the others could score higher.`,
        remedy: 'Raise --rerank to score more.',
      });
    }
    return { ...rankScored(entries, query), warnings };
  }

  return {
    name: 'maxent',
    score,
    explain: (given, requested) => explainMaxent(weights, modelFor(lattice, requested, options), given, requested),
    scorer(anchor) {
      const own = anchor.kind === 'requested' ? valuer(anchor) : (other: Profile) => score(anchor, other);
      return {
        bounds: ({ segment }) => new Float64Array(segment.size).fill(1),
        score: (other) => own(other) ?? { value: 0 },
      };
    },
    rank,
  };
}

const ACROSS_REQUESTS: Problem = {
  code: 'maxent-across-requests',
  message: 'Each request has a model of its own, so these scores do not compare well: short requests score higher.',
  remedy: 'Use --measure fuzzy to rank requests.',
};
