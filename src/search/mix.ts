/** A weighted mean of measures, each over the whole lattice or one branch of it. */
import type { Lattice } from '../lattice/lattice.js';
import type { Explanation, Matched, Requirement } from '../matching/explain.js';
import { roundedScore, type Score } from '../matching/score.js';
import type { Problem } from '../model/errors.js';
import type { Profile } from '../model/profile.js';
import type { Measure, Scorer } from './measure.js';
import { rankByBounds } from './rank-by-bounds.js';

export interface MixPart {
  /** With a branch, its weights are 0 outside it. */
  measure: Measure;
  weights: string;
  share: number;
  branch?: { label: string; covers: Uint8Array };
}

export interface PartScore {
  measure: string;
  weights: string;
  branch?: string;
  /** Its share for this request: 0 if the request asks for nothing in the branch. */
  share: number;
  score: number;
}

export interface MixExplanation extends Explanation {
  parts: PartScore[];
  warnings: Problem[];
}

/** `plain` is any measure over the whole lattice. It tells what is met, and the parts tell what that is worth. */
export function mixMeasure(name: string, lattice: Lattice, parts: MixPart[], plain: Measure): Measure {
  /** A branch in which the request names nothing drops out, and the other parts grow in proportion. */
  function sharesFor({ nodes }: Profile): number[] {
    const shares = parts.map(({ branch, share }) =>
      !branch || nodes.some((node) => branch.covers[lattice.conceptOf(node)]) ? share : 0,
    );
    const total = shares.reduce((sum, share) => sum + share, 0);
    return shares.map((share) => share && share / total);
  }

  function mean(requested: Profile, scoreOf: (part: number) => Score): Score {
    return roundedScore(
      sharesFor(requested).reduce((sum, share, at) => sum + (share && share * finite(scoreOf(at).value)), 0),
    );
  }

  function scorer(anchor: Profile): Scorer {
    const scorers: Scorer[] = [];
    const scorerOf = (at: number) => {
      scorers[at] ??= parts[at].measure.scorer(anchor);
      return scorers[at];
    };
    const requested = anchor.kind === 'requested';
    const fixed = requested || parts.every(({ branch }) => !branch) ? sharesFor(anchor) : undefined;
    return {
      bounds(part) {
        const bounds = new Float64Array(part.segment.size);
        for (const at of parts.keys()) {
          if (fixed?.[at] === 0) continue;
          const own = scorerOf(at).bounds(part);
          for (let row = 0; row < bounds.length; row++) {
            const bound = Number.isNaN(own[row]) ? 1 : own[row];
            // Where the shares differ from row to row, a mean is still no higher than its highest term.
            bounds[row] = fixed ? bounds[row] + fixed[at] * bound : Math.max(bounds[row], bound);
          }
        }
        return bounds;
      },
      score: (other) => mean(requested ? anchor : other, (at) => scorerOf(at).score(other)),
    };
  }

  function explain(given: Profile, requested: Profile): MixExplanation {
    const whole = plain.explain(given, requested);
    for (const requirement of whole.requirements) Object.assign(requirement, { contribution: 0, loss: 0 });
    const matched = new Map<string, Matched>();
    const warnings: Problem[] = [];
    const scores = sharesFor(requested).map((share, at): PartScore => {
      const { measure, weights, branch } = parts[at];
      const row = { measure: measure.name, weights, branch: branch?.label, share };
      if (share === 0) return { ...row, score: 0 };
      const own: Explanation & { warnings?: Problem[] } = measure.explain(given, requested);
      warnings.push(...(own.warnings ?? []));
      for (const entry of own.matched) {
        const contribution = share * finite(entry.contribution) + (matched.get(entry.iri)?.contribution ?? 0);
        matched.set(entry.iri, { ...(matched.get(entry.iri) ?? entry), contribution });
      }
      for (const requirement of own.requirements) addRequirement(whole.requirements, requirement, share);
      return { ...row, score: finite(measure.score(given, requested).value) };
    });
    return {
      ...whole,
      matched: [...matched.values()].sort((a, b) => b.contribution - a.contribution),
      missing: whole.missing.sort((a, b) => b.loss - a.loss),
      parts: scores,
      warnings: distinct(warnings),
    };
  }

  return {
    name,
    score: (given, requested) => mean(requested, (at) => parts[at].measure.score(given, requested)),
    explain,
    scorer,
    rank(query) {
      // A ranking of nobody still tells what a part has to warn of.
      const warnings = parts.flatMap(({ measure }) => measure.rank({ ...query, pools: [] }).warnings ?? []);
      return { ...rankByBounds(lattice, scorer(query.anchor), query), warnings: distinct(warnings) };
    },
  };
}

function addRequirement(requirements: Requirement[], own: Requirement, share: number): void {
  const [contribution, loss] = [share * finite(own.contribution), share * finite(own.loss)];
  const known = requirements.find(({ iri }) => iri === own.iri);
  if (known) Object.assign(known, { contribution: known.contribution + contribution, loss: known.loss + loss });
  else requirements.push({ ...own, contribution, loss });
}

function distinct(warnings: Problem[]): Problem[] {
  return [...new Map(warnings.map((warning) => [warning.message, warning])).values()];
}

/** A profile that has no weight in a branch gives 0/0 there, which counts as 0. */
function finite(value: number): number {
  return value || 0;
}
