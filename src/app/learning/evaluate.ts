/** The `evaluate` command. */
import { GroupShares } from '../../learning/groups.js';
import { agreementOf } from '../../learning/judges.js';
import { byRequest, type Figures, gainOver, withIntervals } from '../../learning/metrics.js';
import { baselinesOf, INELIGIBLE } from '../../learning/scoring.js';
import { LatticematchError, type Problem } from '../../model/errors.js';
import { counted, listed, quoted } from '../../model/text.js';
import { wholeNumber } from '../options.js';
import { loadMeasure } from '../ranking/measures.js';
import { similarityWarnings } from '../relate/documents.js';
import type { Session } from '../session.js';
import type { Snapshot } from '../snapshot.js';
import { readRows } from './input.js';
import { judgmentsDocument, type KeptJudgment } from './names.js';
import { nothingSaid, requestCount, type Study, studyOf } from './study.js';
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
    warnings.push(...(await seenBefore(snapshot, study, [measure.name, weights.name])));
    if (measure.name === 'related') warnings.push(...(await similarityWarnings(snapshot)));
    const baselines = await baselinesOf(given, study.pause);
    const rankers = [measure, ...BASELINES.map((name) => baselines[name])];
    const groups = group === undefined ? undefined : new GroupShares(group, k);
    const figures = rankers.map((): Figures[] => []);
    const barred: number[] = [];
    for (const [done, listedOnly] of telling.entries()) {
      options.onProgress?.({ step: 'evaluating', done, total: telling.length, unit: 'requests' });
      const list = scoring.whole(listedOnly);
      for (const [at, ranker] of rankers.entries()) {
        const scores = await scoring.scores(ranker, list, at === 0 && groups !== undefined);
        figures[at].push(study.figures(list, scores));
        if (at > 0) continue;
        groups?.add(list, scores);
        const least = list.judgments.reduce((low, { value }) => Math.min(low, value), Infinity);
        for (const [place, { line, value }] of list.judgments.entries())
          if (scores[place] === INELIGIBLE && line !== undefined && value > least) barred.push(line);
      }
    }
    if (barred.length > 0) {
      const message = `These lines favour a candidate who fails a condition of the job, and so is ranked last: ${listed(barred.sort((a, b) => a - b))}.`;
      warnings.push({ code: 'judged-ineligible', message, remedy: 'Check whether the condition is meant.' });
    }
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

async function seenBefore(snapshot: Snapshot, { telling }: Study, names: string[]): Promise<Problem[]> {
  for (const name of names) {
    const kept = (await snapshot.json<KeptJudgment[]>(judgmentsDocument(name))) ?? [];
    const taught = new Set(kept.map(({ requested }) => requested));
    const count = requestCount(telling.filter(({ requested }) => taught.has(requested.id)));
    if (count === 0) continue;
    const message = `${quoted(name)} was learned from ${count} of these requests, so the figures flatter it.`;
    return [
      { code: 'evaluated-on-training', message, remedy: 'Use other requests, or the held-out figures of "learn".' },
    ];
  }
  return [];
}
