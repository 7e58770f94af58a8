/** Tests what was learned: on the requests that it came from, and on requests that it has not seen. */
import { candidates, findingOf } from '../../learning/findings.js';
import { foldsOf, type JudgedList, levelsOf } from '../../learning/judgments.js';
import {
  byRequest,
  type Figures,
  gainOver,
  meanFigures,
  pairCounts,
  tiesOf,
  withIntervals,
} from '../../learning/metrics.js';
import { INELIGIBLE, type Ranker } from '../../learning/scoring.js';
import type { Weights } from '../../matching/weights.js';
import type { Problem } from '../../model/errors.js';
import type { OnProgress } from '../../model/progress.js';
import { overlapMeasure } from '../../search/overlap-measure.js';
import type { Run } from './runs.js';
import type { Study } from './study.js';
import type { Finding, HeldOut, LearnResult } from './types.js';

const EXAMPLES_SHOWN = 50;

export async function heldOutOf(
  study: Study,
  run: Run,
  active: Weights,
  folds: number,
  onProgress?: OnProgress,
): Promise<HeldOut | undefined> {
  const { telling, scoring } = study;
  const foldOf = foldsOf(telling, folds);
  const [learned, alone, usual, before]: Figures[][] = [[], [], [], []];
  const fit = (weights: Weights) => overlapMeasure('fit', weights);
  for (let fold = 0; fold < folds; fold++) {
    onProgress?.({ step: 'testing on held-out requests', done: fold, total: folds, unit: 'folds' });
    const own = await run.learnFrom((id) => foldOf.get(id) !== fold);
    if (!own) return undefined;
    const [byDefault, byWeights] = [fit(active), fit(own.weights)];
    for (const [at, listed] of telling.entries()) {
      if (foldOf.get(listed.requested.id) !== fold) continue;
      const list = scoring.whole(listed);
      const figures = async (ranker: Ranker) => study.figures(list, await scoring.scores(ranker, list));
      learned[at] = await figures(own.measure);
      alone[at] = run.stored.base === 'fit' ? learned[at] : await figures(byWeights);
      usual[at] = await figures(byDefault);
      before[at] = run.before?.[at] ?? (await figures(fit(run.prior)));
    }
  }
  const requests = (figures: Figures[]) => byRequest(telling, figures);
  return {
    folds,
    requests: foldOf.size,
    ...withIntervals(requests(learned)),
    before: { measure: run.stored.base, weights: run.prior.name, ...meanFigures(requests(before)) },
    default: { weights: active.name, ...meanFigures(requests(usual)) },
    weightsAlone: meanFigures(requests(alone)),
    gain: gainOver(requests(learned), requests(before)),
  };
}

export function verdictOn({ ndcg10, before, gain, default: usual }: HeldOut): Problem[] {
  const shown = (other: number) => `nDCG@10 ${ndcg10.toFixed(3)} against ${other.toFixed(3)}`;
  const start = `${before.measure} with ${before.weights} weights`;
  const noBetter = (what: string, other: number) => ({
    code: 'no-better-than-default',
    message: `On held-out requests the result is no better than ${what}: ${shown(other)}.`,
    remedy: 'Keep using that, or judge candidates for more requests.',
  });
  if (ndcg10 <= usual.ndcg10) return [noBetter(`the default, fit with ${usual.weights} weights`, usual.ndcg10)];
  if (gain.value <= 0) return [noBetter(`its default start, ${start}`, before.ndcg10)];
  if (gain.interval[0] > 0) return [];
  const message = `The lead over ${start} may be chance, so the result may be no better: ${shown(before.ndcg10)}.`;
  return [{ code: 'gain-uncertain', message, remedy: 'Judge candidates for more requests.' }];
}

/** A tie does not keep a ranking. `proven` says that the exact check has found all of them kept. */
export async function unkeptBy(
  ranker: Ranker,
  { telling, scoring }: Study,
  proven = false,
): Promise<LearnResult['unkept']> {
  let [count, of] = [0, 0];
  let worst: { gap: number; finding(): Finding }[] = [];
  for (const listed of telling) {
    const list = scoring.whole(listed);
    const scores = proven
      ? Float64Array.from(list.judgments, ({ value }) => value)
      : await scoring.scores(ranker, list);
    const { kept, all } = pairCounts(tiesOf(scores).map((tie) => tie.map((at) => list.judgments[at].value)));
    count += all - kept;
    of += all;
    worst = [...worst, ...inversions(list, scores)].sort((a, b) => b.gap - a.gap).slice(0, EXAMPLES_SHOWN);
  }
  return { count, of, examples: worst.map(({ finding }) => finding()) };
}

/** Each candidate against the best scoring of those judged lower. */
function* inversions({ judgments }: JudgedList, scores: Float64Array) {
  let best: number | undefined;
  for (const level of levelsOf([...judgments.keys()], (at) => judgments[at].value)) {
    for (const at of level) {
      if (best === undefined || scores[at] > scores[best]) continue;
      const pair = [judgments[at], judgments[best]];
      const [own, other] = [scores[at], scores[best]];
      const outcome =
        own === INELIGIBLE
          ? 'the first fails a condition of the job'
          : other < 0 || own < 0
            ? 'they score the other way round'
            : `they score ${own.toFixed(3)} and ${other.toFixed(3)}`;
      const gap = Math.max(0, other) - Math.max(0, own);
      yield { gap, finding: () => findingOf(pair, `ranks ${candidates(pair[0], pair[1])}, but ${outcome}`) };
    }
    for (const at of level) if (best === undefined || scores[at] > scores[best]) best = at;
  }
}
