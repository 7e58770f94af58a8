/** Scores the candidates of a judged list as `top` would rank them, and gives the baselines. */
import { type Filter, filterOf } from '../lattice/filter.js';
import type { Lattice } from '../lattice/lattice.js';
import { hasConditions, meetsConditions } from '../matching/conditions.js';
import { statedOf } from '../matching/related.js';
import { roundedScore } from '../matching/score.js';
import type { Profile } from '../model/profile.js';
import type { Scorer } from '../search/measure.js';
import type { Pool } from '../search/pool.js';
import type { JudgedList, Pause } from './judgments.js';

/** Whoever fails a condition of the request ties for the last place. */
export const INELIGIBLE = -3;

export interface Ranker {
  scorer(requested: Profile): Pick<Scorer, 'score'> & Partial<Scorer>;
}

export class Scoring {
  private readonly lattice: Lattice;
  private readonly pause: Pause;
  private readonly pool?: Pool;
  private readonly everyone: Profile[];
  private readonly filters = new Map<Profile, Filter>();

  /** With a pool, each of its profiles that a list leaves out has the value 0 there. */
  constructor(lattice: Lattice, pause: Pause, pool?: Pool) {
    this.lattice = lattice;
    this.pause = pause;
    this.pool = pool;
    this.everyone = [...(pool?.profiles() ?? [])];
  }

  /** The list with its unlisted candidates. These are made when needed, since all lists together may be too many. */
  whole(list: JudgedList): JudgedList {
    if (!this.pool) return list;
    const { requested, judge } = list;
    const listed = new Map(list.judgments.map((judgment) => [judgment.given.id, judgment]));
    const judgments = this.everyone.map((given) => ({ requested, judge, value: 0, ...listed.get(given.id), given }));
    return { ...list, judgments };
  }

  /**
   * For a `whole` list. An unlisted candidate who cannot reach any listed one is not scored unless `all` says so,
   * but gets a negative number: the order among those changes no figure.
   */
  async scores(ranker: Ranker, { requested, judgments }: JudgedList, all = false): Promise<Float64Array> {
    const scorer = ranker.scorer(requested);
    const scores = new Float64Array(judgments.length).fill(INELIGIBLE);
    const conditional = hasConditions(requested);
    const unlisted: number[] = [];
    let floor = all ? 0 : Infinity;
    for (let at = 0; at < judgments.length; at++) {
      const { given, line } = judgments[at];
      if (at % 16 === 0) await this.pause();
      if (conditional && !meetsConditions(this.lattice, this.filterOf(given), requested)) continue;
      if (line === undefined) unlisted.push(at);
      else {
        scores[at] = scorer.score(given).value;
        floor = Math.min(floor, scores[at]);
      }
    }
    const bounds = unlisted.length > 0 ? this.boundsOf(scorer) : undefined;
    for (const at of unlisted) {
      if (at % 16 === 0) await this.pause();
      const bound = bounds?.[at] ?? Infinity;
      if (bound * (1 + 1e-9) < floor) scores[at] = Math.min(1, bound) - 2;
      else scores[at] = bound === 0 ? 0 : scorer.score(judgments[at].given).value;
    }
    return scores;
  }

  /** The lines that put someone who fails a condition of the request above someone else. */
  favouredIneligible(listed: JudgedList): number[] {
    if (!hasConditions(listed.requested)) return [];
    const { requested, judgments } = this.whole(listed);
    const least = judgments.reduce((low, { value }) => Math.min(low, value), Infinity);
    return judgments.flatMap(({ given, value, line }) =>
      line !== undefined && value > least && !meetsConditions(this.lattice, this.filterOf(given), requested)
        ? line
        : [],
    );
  }

  /** In the order of `everyone`. */
  private boundsOf(scorer: Partial<Scorer>): Float64Array | undefined {
    if (!scorer.bounds) return undefined;
    const all = new Float64Array(this.everyone.length);
    let count = 0;
    for (const part of this.pool?.parts ?? []) {
      const bounds = scorer.bounds(part);
      for (let row = 0; row < part.segment.size; row++) if (!part.dead.has(row)) all[count++] = bounds[row];
    }
    return all;
  }

  private filterOf(profile: Profile): Filter {
    const filter = this.filters.get(profile) ?? filterOf(this.lattice, profile.nodes);
    this.filters.set(profile, filter);
    return filter;
  }
}

/**
 * What one gets without an ontology: the share of the requested concepts that are stated, and the TF-IDF cosine, with
 * the given profiles as its documents.
 */
export async function baselinesOf(given: Pool, pause: Pause): Promise<Record<'overlap' | 'tfidf', Ranker>> {
  const { lattice } = given;
  const counts = new Float64Array(lattice.size);
  for (const profile of given.profiles()) {
    await pause();
    for (const concept of statedOf(lattice, profile).concepts) counts[concept]++;
  }
  const squares = counts.map((count) => Math.log((given.size + 1) / (count + 1)) ** 2);
  const sum = (concepts: number[]) => concepts.reduce((total, concept) => total + squares[concept], 0);
  const known = new Map<Profile, number[]>();
  const conceptsOf = (profile: Profile) => {
    if (!known.has(profile)) known.set(profile, statedOf(lattice, profile).concepts);
    return known.get(profile) as number[];
  };
  const ranker = (score: (shared: number[], given: number[], requested: number[]) => number): Ranker => ({
    scorer(requested) {
      const asked = new Set(conceptsOf(requested));
      return {
        score(given) {
          const shared = conceptsOf(given).filter((concept) => asked.has(concept));
          return shared.length > 0
            ? roundedScore(score(shared, conceptsOf(given), conceptsOf(requested)))
            : { value: 0 };
        },
      };
    },
  });
  return {
    overlap: ranker((shared, _, requested) => shared.length / requested.length),
    tfidf: ranker((shared, given, requested) => sum(shared) / Math.sqrt(sum(given) * sum(requested) || 1)),
  };
}
