import type { Gap, GapOptions, GapResult, Standing } from '../../app/gap/types.js';
import { counted, listed } from '../../model/text.js';
import { command, SCOPE_OPTIONS, WEIGHTS_OPTION } from '../command.js';
import { named, paragraphs, score, table } from '../render.js';
import { DESCRIBED_OPTIONS, type DescribedOptions, profileRef } from './ranking.js';

const number = (value: number) => value.toLocaleString('en', { maximumFractionDigits: 6 });
const indented = (lines: string[]) => lines.map((line) => `  ${line}`).join('\n');

function nounOf({ form, among }: GapResult): string {
  return form !== 'forward' ? 'candidate' : among === 'ontology' ? 'occupation' : 'job';
}

function standingsTable({ standings, targets, lost }: Gap, result: GapResult): string {
  const position = ({ rank, score: value }: Standing['after']) => [rank === null ? 'none' : number(rank), score(value)];
  const rows = standings.map((target) => [
    target.label ?? target.id,
    ...position(target.before),
    ...position(target.after),
    target.opened ? 'new' : '',
  ]);
  const noun = nounOf(result);
  const heading = noun[0].toUpperCase() + noun.slice(1);
  return [
    table([heading, 'Rank now>', 'Fit now>', 'Rank then>', 'Fit then>', ''], rows),
    targets.length > rows.length && `and ${number(targets.length - rows.length)} more.`,
    lost.length > 0 && `It leaves the top ${result.k} of ${listed(lost)}.`,
  ]
    .filter(Boolean)
    .join('\n');
}

function renderOne(gap: Gap, at: number, result: GapResult): string {
  const { steps, courses, concepts, cost, proven, lowerBound, targets } = gap;
  const reached = counted(targets.length, nounOf(result));
  if (concepts.length === 0)
    return paragraphs(
      `Nothing needs to change: already in the top ${result.k} of ${reached}.`,
      standingsTable(gap, result),
    );
  const title = at > 0 ? `Alternative ${at}` : proven ? 'The cheapest way' : 'The best way found';
  const least = lowerBound > 0 ? `; none costs less than ${number(lowerBound)}` : '';
  const doubt = proven ? '' : ` (not proven the cheapest${least})`;
  const size =
    result.costs === 'unit' ? `, one for each concept that is ${result.form === 'relax' ? 'dropped' : 'added'}` : '';
  const lines =
    courses?.map(
      (course) =>
        `Take ${course.course} (${number(course.cost)}): ${listed(course.concepts.map(({ label }) => label))}`,
    ) ?? steps.map(({ text }) => text);
  return paragraphs(`${title} costs ${number(cost)}${size}${doubt}:\n${indented(lines)}`, standingsTable(gap, result));
}

function renderSingles(result: GapResult): string | false {
  const noun = nounOf(result);
  const heading =
    result.form === 'relax'
      ? 'The requirements that cost the most candidates'
      : `The single ${result.costs === 'courses' ? 'courses' : 'skills'} that open the most ${noun}s`;
  const lines = result.singles.map(({ text, cost, opens, loses, targets }) => {
    const names = targets.slice(0, 3).map(({ id, label }) => label ?? id);
    const examples = `${names.join(', ')}${opens > names.length ? ', …' : ''}`;
    return `${text} (cost ${number(cost)}): ${counted(opens, `more ${noun}`)} (${examples})${loses > 0 ? `, but loses ${loses}` : ''}`;
  });
  return lines.length > 0 && `${heading}:\n${indented(lines)}`;
}

function renderNone({ proven, form, costs }: GapResult): string {
  if (!proven) return 'No way was found in the time allowed.';
  if (form === 'reverse') return 'No added requirements achieve this. To drop some instead, use --relax.';
  if (costs === 'courses') return 'No set of these courses achieves this.';
  if (form === 'relax')
    return 'Dropping requirements cannot achieve this: too few candidates share a concept with the job and meet its anyOf and exclude conditions, which always stay.';
  return "No added skills achieve this: the jobs' exclude conditions stand in the way.";
}

export function renderGap(result: GapResult): string {
  const { profile, k, l, targetCount, weights, gaps, form, among } = result;
  const rivals =
    form === 'forward'
      ? ''
      : {
          ingested: ', against ingested jobs',
          ontology: ', against occupations',
          all: ', against jobs and occupations',
        }[among];
  const noun =
    form === 'forward' ? { ingested: 'ingested job', ontology: 'occupation', all: 'request' }[among] : 'candidate';
  return paragraphs(
    `To put ${named(profile)} in the top ${k} of ${l} of ${counted(targetCount, noun)}${rivals}, with ${weights} weights:`,
    ...gaps.map((gap, at) => renderOne(gap, at, result)),
    gaps.length === 0 && renderNone(result),
    renderSingles(result),
  );
}

export const gapCommands = [
  command({
    usage: 'gap [profile]',
    summary: 'Find the cheapest change that puts a profile in the top k of l others',
    options: [
      { flags: '-k, --k <n>', help: 'the place to reach (default: 10)', type: 'number' },
      { flags: '-l, --l <n>', help: 'for how many targets (default: all of --target, or 1)', type: 'number' },
      { flags: '--relax', help: 'for a job: drop requirements rather than add them' },
      { flags: '--target <profile...>', help: 'only these count as targets' },
      { flags: '--alternatives <n>', help: 'also list the next n cheapest gaps', type: 'number' },
      { flags: '--costs <file|closeness>', help: 'a table concept,cost, or "closeness" (default: 1 for each concept)' },
      { flags: '--courses <file>', help: 'a table course,cost,concepts; the answer is then a set of courses' },
      WEIGHTS_OPTION,
      ...SCOPE_OPTIONS,
      { flags: '--time-limit <seconds>', help: 'then give the best answer so far (default: 30)', type: 'number' },
      {
        flags: '--solver <name>',
        help: 'js is pure JavaScript, for small cases (default: highs)',
        choices: ['highs', 'js'],
      },
      ...DESCRIBED_OPTIONS,
    ],
    run: async ({ kb, onProgress }, [name]: [string?], options: GapOptions & DescribedOptions) => {
      const ref = profileRef(name, options);
      return (await kb()).gap(ref, { ...options, onProgress });
    },
    render: renderGap,
  }),
];
