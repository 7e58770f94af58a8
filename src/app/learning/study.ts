/** What `learn` and `evaluate` both start from. */
import { isInformative, type JudgedList, type Judgments, type Pause } from '../../learning/judgments.js';
import { type Figures, figuresOf } from '../../learning/metrics.js';
import { Scoring } from '../../learning/scoring.js';
import { LatticematchError, type Problem } from '../../model/errors.js';
import { counted, listed } from '../../model/text.js';
import { oneOf } from '../options.js';
import { pauser } from '../pause.js';
import type { Snapshot } from '../snapshot.js';
import { type Rows, resolveRows } from './input.js';
import type { JudgmentOptions } from './types.js';

/** `lists` hold only what is listed: `scoring.whole` adds the rest. */
export interface Study extends Judgments {
  /** The lists that rank anyone above anyone. */
  telling: JudgedList[];
  /** How many judgments are listed, and how many there are with the unlisted. */
  count: number;
  wholeCount: number;
  scoring: Scoring;
  /** For a whole list. */
  figures(list: JudgedList, scores: Float64Array): Figures;
  pause: Pause;
  warnings: Problem[];
}

export async function studyOf(snapshot: Snapshot, rows: Rows, options: JudgmentOptions): Promise<Study> {
  const zero = oneOf('unlisted', options.unlisted, ['ignore', 'zero']) === 'zero';
  const { lists, ranked, warnings } = await resolveRows(snapshot, rows, options);
  const { given } = await snapshot.population();
  const pause = pauser();
  const values = lists.flatMap(({ judgments }) => judgments.map(({ value }) => value));
  if (values.length === 0) {
    const remedy = 'Add rows given,requested,value that name stored profiles.';
    throw new LatticematchError('no-judgments', 'There are no usable judgments.', { remedy, file: rows.file });
  }
  const hasZeros = ({ judgments }: JudgedList) => zero && judgments.length < given.size;
  const telling = lists.filter((list) => isInformative(list) || (hasZeros(list) && list.judgments[0].value !== 0));
  // Each judge has a scale of their own.
  const lowest = new Map<string | undefined, number>();
  for (const list of lists) {
    const start = Math.min(lowest.get(list.judge) ?? Infinity, hasZeros(list) ? 0 : Infinity);
    lowest.set(
      list.judge,
      list.judgments.reduce((least, { value }) => Math.min(least, value), start),
    );
  }
  if (telling.length > 0 && telling.length < lists.length) {
    const message = `For ${counted(lists.length - telling.length, 'request')} all judged candidates tie, so no figure counts them.`;
    warnings.push({ code: 'requests-tied', message, remedy: zero ? undefined : UNLISTED_HINT });
  }
  return {
    lists,
    ranked,
    telling,
    count: values.length,
    wholeCount: zero ? lists.length * given.size : values.length,
    scoring: new Scoring(given.lattice, pause, zero ? given : undefined),
    figures: ({ judgments, judge }, scores) =>
      figuresOf(
        judgments.map(({ value }) => value),
        scores,
        lowest.get(judge) as number,
      ),
    pause,
    warnings,
  };
}

const UNLISTED_HINT = 'If only the suitable candidates are listed, --unlisted zero gives all others the value 0.';

export function nothingSaid(file?: string): LatticematchError {
  return new LatticematchError(
    'judgments-all-tied',
    'The judgments say nothing: for each request, all judged candidates are tied.',
    { remedy: `${UNLISTED_HINT} Otherwise, judge some better and some worse for one request.`, file },
  );
}

export function ineligibleWarnings({ telling, scoring }: Study): Problem[] {
  const lines = telling.flatMap((list) => scoring.favouredIneligible(list)).sort((a, b) => a - b);
  if (lines.length === 0) return [];
  const message = `These lines favour a candidate who fails a condition of the job, and so is left out of rankings: ${listed(lines)}.`;
  return [{ code: 'judged-ineligible', message, remedy: 'Check whether the condition is meant.' }];
}

export function requestCount(lists: readonly Pick<JudgedList, 'requested'>[]): number {
  return new Set(lists.map(({ requested }) => requested.id)).size;
}
