/** The `evaluate` command. */
import { GroupShares } from '../../learning/groups.js';
import { agreementOf } from '../../learning/judges.js';
import { byRequest, type Figures, gainOver, withIntervals } from '../../learning/metrics.js';
import { baselinesOf } from '../../learning/scoring.js';
import { LatticematchError } from '../../model/errors.js';
import { counted, quoted } from '../../model/text.js';
import { mixDocument, type StoredMix } from '../mixes/load.js';
import { wholeNumber } from '../options.js';
import { loadMeasure } from '../ranking/measures.js';
import type { Session } from '../session.js';
import { readRows } from './input.js';
import { measureWarnings } from './learned.js';
import { seenBefore } from './seen.js';
import { ineligibleWarnings, nothingSaid, requestCount, studyOf } from './study.js';
import type { EvaluateOptions, EvaluateResult, JudgmentInput } from './types.js';

const BASELINES = ['overlap', 'tfidf'] as const;
/** With fewer requests, bootstrap intervals are too narrow. */
const FEW_REQUESTS = 10;

export async function evaluate(
  session: Session,
  input: JudgmentInput,
  options: EvaluateOptions = {},
): Promise<EvaluateResult> {
  const k = wholeNumber('k', options.k, 10);
  const rows = await readRows(input);
  return session.read(async (snapshot) => {
    const { measure, weights } = await loadMeasure(snapshot, options);
    const study = await studyOf(snapshot, rows, options);
    const { telling, scoring, warnings } = study;
    if (telling.length === 0) throw nothingSaid(rows.file);
    const { group } = options;
    const { given } = await snapshot.population();
    if (group !== undefined && !given.parts.some(({ segment }) => segment.hasAttribute(group))) {
      throw new LatticematchError('unknown-attribute', `No given profile has the attribute ${quoted(String(group))}.`, {
        remedy: 'Check its spelling and letter case.',
      });
    }
    const parts = (await snapshot.json<StoredMix>(mixDocument(measure.name)))?.parts;
    const measures = parts?.map((part) => part.measure) ?? [measure.name];
    const sets = parts?.map((part) => part.weights ?? weights.name) ?? [weights.name];
    const remedy = 'Use other requests, or the held-out figures of "learn".';
    warnings.push(...(await seenBefore(snapshot, study, [...measures, ...sets], remedy)));
    for (const name of new Set(measures)) warnings.push(...(await measureWarnings(snapshot, name)));
    const baselines = await baselinesOf(given, study.pause);
    const rankers = [measure, ...BASELINES.map((name) => baselines[name])];
    const groups = group === undefined ? undefined : new GroupShares(group, k);
    const figures = rankers.map((): Figures[] => []);
    for (const [done, listedOnly] of telling.entries()) {
      options.onProgress?.({ step: 'evaluating', done, total: telling.length, unit: 'requests' });
      const list = scoring.whole(listedOnly);
      for (const [at, ranker] of rankers.entries()) {
        const scores = await scoring.scores(ranker, list, at === 0 && groups !== undefined);
        figures[at].push(study.figures(list, scores));
        if (at === 0) groups?.add(list, scores);
      }
    }
    warnings.push(...ineligibleWarnings(study));
    if (requestCount(telling) < FEW_REQUESTS) {
      const message = `With ${counted(requestCount(telling), 'request')} the figures are rough, and their intervals too narrow.`;
      warnings.push({ code: 'few-requests', message, remedy: 'Judge candidates for more requests.' });
    }
    const [own, ...others] = figures.map((all) => byRequest(telling, all));
    return {
      measure: measure.name,
      weights: weights.name,
      judgments: study.count,
      requests: own.length,
      ...withIntervals(own),
      baselines: BASELINES.map((name, at) => ({ name, ...withIntervals(others[at]), gain: gainOver(own, others[at]) })),
      groups: groups && { attribute: group as string, k, shares: groups.shares() },
      agreement: agreementOf(study.lists),
      warnings,
    };
  });
}
