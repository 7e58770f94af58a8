import type {
  Agreement,
  EvaluateOptions,
  EvaluateResult,
  Finding,
  Interval,
  LearnOptions,
  LearnResult,
  MeasuredQuality,
  MovedWeight,
  Quality,
  WeightsDiff,
} from '../../app/learning/types.js';
import { counted } from '../../model/text.js';
import { command, MEASURE_OPTIONS, type OptionSpec } from '../command.js';
import { paragraphs, table } from '../render.js';

const SHOWN = 8;
const DIFF_SHOWN = 50;

const JUDGMENT_OPTIONS: OptionSpec[] = [
  {
    flags: '--unlisted <how>',
    help: 'with zero, candidates who are not listed for a judged job have the value 0',
    choices: ['ignore', 'zero'],
  },
  { flags: '--judge <name>', help: "use only this judge's rows" },
  { flags: '--lenient', help: 'skip the rows that cannot be used' },
];

const fixed = (value: number) => value.toFixed(3);
const percent = (share: number) => `${(100 * share).toFixed(1)}%`;
const short = (value: number) => Number(value.toPrecision(4));
const range = ([low, high]: Interval) => `${fixed(low)} to ${fixed(high)}`;

function qualityTable(heading: string, rows: [string, Quality & Partial<MeasuredQuality>][]): string {
  const cells = ({ intervals, ...own }: (typeof rows)[0][1]) =>
    (['ndcg10', 'map', 'pairwise'] as const).map(
      (name) => `${fixed(own[name])}${intervals ? ` (${range(intervals[name])})` : ''}`,
    );
  return table(
    [heading, 'nDCG@10', 'MAP', 'Pairwise'],
    rows.map(([name, quality]) => [name, ...cells(quality)]),
  );
}

function findings(heading: string, all: (Finding & { mark?: string })[], total = all.length, shown = SHOWN) {
  const lines = all
    .slice(0, shown)
    .map(
      ({ lines, text, mark = '' }) => `  ${lines.length === 1 ? 'line' : 'lines'} ${lines.join(', ')}${mark}: ${text}`,
    );
  const more = total > lines.length ? ['  … --json has more.'] : [];
  return all.length > 0 && [heading, ...lines, ...more].join('\n');
}

function movedTable(moved: MovedWeight[]) {
  const rows = moved.map(({ from, to, factor, label }) => [short(from), short(to), `×${short(factor)}`, label]);
  return moved.length > 0 && table(['From>', 'To>', 'Factor>', 'Concept'], rows);
}

function agreementTable(agreement: Agreement[]) {
  const rows = agreement.map(({ judges, shared, agreement: share, tau }) => [
    judges.map((judge) => judge || '(unnamed)').join(' and '),
    shared,
    share === null ? '' : percent(share),
    tau?.toFixed(2),
  ]);
  return rows.length > 0 && table(['Judges', 'Both judged>', 'Ranked alike>', 'Tau>'], rows);
}

function renderLearn(result: LearnResult): string {
  const { method, feasible, heldOut, unkept, saved, judge } = result;
  const source = `${counted(result.judgments, 'judgment')}${judge ? ` by ${judge}` : ''} on ${counted(result.requests, 'request')}`;
  const failed = method === 'exact' && !feasible;
  const proof = result.certificate.map((step) => ({ ...step, mark: step.times === 1 ? '' : ` (${step.times} times)` }));
  const violations = result.violations.map((own) => ({ ...own, mark: ` (constraint ${own.constraint})` }));
  const told = new Set([...violations, ...proof].map(({ lines }) => lines.join()));
  const parameters = Object.entries(result.parameters ?? {}).map(([name, value]) => [name, short(value)]);
  return paragraphs(
    method === 'fitted'
      ? `Fitted ${result.measure} to ${source}, starting from ${result.from} weights.`
      : `${failed ? 'No weights keep' : 'Found weights that keep'} every ranking of ${source}.`,
    findings(
      proof.length === 1 ? 'No weights for fit can keep this:' : 'Under fit, these rankings contradict each other:',
      proof,
      proof.length,
      failed ? Infinity : SHOWN,
    ),
    findings(`Implausible (${result.violationCount.toLocaleString('en')}):`, violations, result.violationCount),
    findings(
      'Odd:',
      result.oddities.filter(({ lines }) => !told.has(lines.join())),
    ),
    agreementTable(result.agreement),
    findings(
      `Not kept: ${unkept.count.toLocaleString('en')} of ${counted(unkept.of, 'ranking')}.`,
      unkept.examples,
      unkept.count,
    ),
    parameters.length > 0 && table(['Parameter', 'Value>'], parameters),
    movedTable(result.moved.slice(0, SHOWN)),
    heldOut &&
      qualityTable(`Held out, in ${heldOut.folds} folds`, [
        ['learned measure', heldOut],
        ['fit with the learned weights', heldOut.weightsAlone],
        [`before: ${heldOut.before.measure} with ${heldOut.before.weights}`, heldOut.before],
        [`default: fit with ${heldOut.default.weights}`, heldOut.default],
      ]),
    saved === undefined
      ? `Nothing was saved.${failed ? ' Without --exact, learn keeps what it can.' : ' --save NAME stores the result.'}`
      : `Saved ${saved}. Rank with --measure ${/^[\w.-]+$/.test(saved) ? saved : JSON.stringify(saved)}, or with its weights alone by --weights; "weights use" activates those.`,
    ...(result.perJudge ?? []).map(renderLearn),
  );
}

const BASELINE_NAMES = { overlap: 'flat overlap', tfidf: 'TF-IDF cosine' };

function renderEvaluate(result: EvaluateResult): string {
  const { measure, weights, baselines, groups } = result;
  return paragraphs(
    `${counted(result.judgments, 'judgment')} on ${counted(result.requests, 'request')}, with 95% intervals:`,
    qualityTable('', [
      [`${measure} with ${weights}`, result],
      ...baselines.map((own): [string, Quality] => [BASELINE_NAMES[own.name], own]),
    ]),
    baselines
      .map(
        ({ name, gain }) =>
          `Lead over ${BASELINE_NAMES[name]} in nDCG@10: ${fixed(gain.value)} (${range(gain.interval)}).`,
      )
      .join('\n'),
    groups &&
      table(
        [groups.attribute, 'Profiles>', `Of the top ${groups.k}>`, 'By chance>', 'By the judges>'],
        groups.shares.map(({ value, profiles, share, poolShare, judgedShare }) => [
          value ?? '(not stated)',
          profiles,
          ...[share, poolShare, judgedShare].map(percent),
        ]),
      ),
    agreementTable(result.agreement),
  );
}

function renderDiff({ from, to, scale, total, moved }: WeightsDiff): string {
  return paragraphs(
    `From ${from} to ${to}, ${counted(total, 'weight')} moved${scale === 1 ? '' : `, beyond a common factor of ${short(scale)}`}.`,
    movedTable(moved),
    moved.length < total && `Showing the ${moved.length} that moved furthest.`,
  );
}

export const learningCommands = [
  command({
    usage: 'weights diff <first> [second]',
    summary: 'Show what moved between two weight sets, or in one since the set that it was made from',
    options: [
      { flags: '--limit <n>', help: `how many concepts (default: ${DIFF_SHOWN}, or all with --json)`, type: 'number' },
    ],
    run: async ({ kb, json }, [first, second]: [string, string?], { limit }: { limit?: number }) =>
      (await kb()).weights.diff(first, second, { limit: limit ?? (json ? undefined : DIFF_SHOWN) }),
    render: renderDiff,
  }),
  command({
    usage: 'learn <file>',
    summary: 'Learn weights and a measure from a table with the columns given, requested and value',
    options: [
      { flags: '--save <name>', help: 'store the result as a weight set and a measure, without activating it' },
      { flags: '--force', help: 'let --save replace the active weight set' },
      { flags: '--exact', help: 'keep every ranking under fit, or prove that no weights can' },
      { flags: '--from <name>', help: 'the weights to start from (default: rarity; with --exact, none)' },
      { flags: '--measure <name>', help: 'what to fit (default: related once "relate" has run, else balanced)' },
      {
        flags: '--folds <n>',
        help: 'the folds of the held-out test (default: 5; with --exact, no test)',
        type: 'number',
      },
      ...JUDGMENT_OPTIONS,
      { flags: '--per-judge', help: 'also make a fit for each judge, saved as NAME-JUDGE' },
      { flags: '--solver <name>', help: 'the solver (default: highs)', choices: ['highs', 'js'] },
      { flags: '--time-limit <seconds>', help: 'for the solver (default: 120 with --exact, else 5)', type: 'number' },
    ],
    run: async ({ kb, onProgress }, [file]: [string], options: LearnOptions) =>
      (await kb()).learn(file, { ...options, onProgress }),
    render: renderLearn,
    exitCode: ({ method, feasible }) => Number(method === 'exact' && !feasible),
  }),
  command({
    usage: 'evaluate <file>',
    summary: 'Measure ranking quality against judgments, beside the baselines',
    options: [
      ...MEASURE_OPTIONS,
      ...JUDGMENT_OPTIONS,
      { flags: '--group <attribute>', help: "show each group's share of the top k" },
      { flags: '-k, --k <n>', help: 'for --group (default: 10)', type: 'number' },
    ],
    run: async ({ kb, onProgress }, [file]: [string], options: EvaluateOptions) =>
      (await kb()).evaluate(file, { ...options, onProgress }),
    render: renderEvaluate,
  }),
];
