import { usageError } from '../../app/options.js';
import type { TopAllOptions, TopAllResult } from '../../app/standing/all.js';
import type { QueryOptions } from '../../app/standing/query.js';
import type { RankResult } from '../../app/standing/rank.js';
import type { WatchOptions, WatchResult, WatchSummary } from '../../app/standing/watch.js';
import { counted, listed } from '../../model/text.js';
import { type Context, command, MEASURE_OPTIONS, type OptionSpec, SCOPE_OPTIONS } from '../command.js';
import { named, paragraphs, score, table } from '../render.js';

const QUERY_OPTIONS: OptionSpec[] = [
  { flags: '-k, --k <n>', help: 'how many places count (default: 10)', type: 'number' },
  ...MEASURE_OPTIONS,
  { flags: '--min <score>', help: 'the lowest score that counts', type: 'number' },
  ...SCOPE_OPTIONS.filter(({ flags }) => flags.startsWith('--where')),
];

const QUERY_KEYS = QUERY_OPTIONS.map(({ flags }) => /--(\w+)/.exec(flags)?.[1] as string);

const MISSING_SHOWN = 10;

export const ALL_OPTIONS: OptionSpec[] = [
  { flags: '--all', help: 'in place of a profile: rank for every request, and watch each from now on' },
  { flags: '--threads <n>', help: 'with --all, how many threads (default: all cores, if worth it)', type: 'number' },
];

export type AllOptions = Pick<TopAllOptions, 'threads'> & { all?: boolean };

export async function runTopAll(context: Context, name: string | undefined, options: TopAllOptions & AllOptions) {
  if (!options.all) throw usageError('--threads goes with --all.', 'Leave it out for one profile.');
  const single = ['concept', 'kind', 'limit', 'offset', 'engine'].find((flag) => flag in options);
  if (name !== undefined || single)
    throw usageError(`--all does not go with ${single ? `--${single}` : 'a profile'}.`, 'Leave one of them out.');
  return (await context.kb()).topAll({ ...options, onProgress: context.onProgress });
}

export function renderTopAll({ requests, measure, weights }: TopAllResult): string {
  const rows = requests.flatMap(({ profile, results, total, cut }) => [
    ...results.map((result) => [named(profile), result.rank, score(result.score), named(result)]),
    ...(cut || total === 0
      ? [[named(profile), '', '', cut ? `(${total - results.length} more tie)` : '(nobody)']]
      : []),
  ]);
  return paragraphs(
    `Best of candidates for ${counted(requests.length, 'request')}, by ${measure} with ${weights} weights:`,
    table(['Request', 'Rank>', 'Score>', 'Candidate'], rows),
  );
}

function renderWatch(result: WatchResult): string {
  const { profile, k, measure, weights, started, results, groups, entered, left, since } = result;
  const byRank = new Map(groups.map((group) => [group.rank, group]));
  const fresh = new Set(entered.map(({ id }) => id));
  const rows = results.map((ranked, at) => {
    const group = byRank.get(at + 1);
    const counts = [group?.better, group?.equal, group?.worse];
    return [ranked.rank, score(ranked.score), ...counts, named(ranked), fresh.has(ranked.id) ? 'new' : ''];
  });
  return paragraphs(
    `${started ? 'Now watching the' : 'The'} top ${k} for ${named(profile)}, by ${measure} with ${weights} weights:`,
    rows.length > 0
      ? table(['Rank>', 'Score>', 'Better>', 'Equal>', 'Worse>', 'Candidate', ''], rows)
      : 'Nobody qualifies.',
    !started &&
      `Since ${since}: ${entered.length} new, ${left.length} left${left.length > 0 ? ` (${listed(left)})` : ''}.`,
  );
}

function renderWatches(watches: WatchSummary[], suspended: boolean): string {
  if (watches.length === 0 && suspended) return 'No watch can be answered now.';
  if (watches.length === 0) return 'There are no standing results. Start one with "latticematch watch REQUEST".';
  return table(
    ['Request', 'k>', 'Measure', 'In it>', 'Left>', 'New'],
    watches.map(({ profile, k, measure, total, left, entered }) => [
      named(profile),
      k,
      measure,
      total,
      left.length,
      listed(entered.map(({ id }) => id)),
    ]),
  );
}

function renderRank(result: RankResult): string {
  const { given, requested, rank, total, k, inTop, reasons, missing } = result;
  const number = (count: number) => count.toLocaleString('en');
  const place = rank === null ? 'is left out of the ranking' : `is at place ${number(rank)} of ${number(total)}`;
  const rows = missing.slice(0, MISSING_SHOWN).map(({ label, loss, text }) => [label, score(loss), text]);
  return paragraphs(
    [
      `${named(given)} ${place} for ${named(requested)}.`,
      `${result.measure} ${score(result.score)} with ${result.weights} weights: ${number(result.better)} better, ${number(result.equal)} equal, ${number(result.worse)} worse.`,
    ].join('\n'),
    inTop ? `In the top ${k}.` : [`Not in the top ${k}:`, ...reasons.map(({ text }) => `  ${text}`)].join('\n'),
    rows.length > 0 && table(['Missing', 'Costs>', 'Why'], rows),
    missing.length > rows.length && `And ${missing.length - rows.length} more; "latticematch match" lists them all.`,
  );
}

export const standingCommands = [
  command({
    usage: 'rank <given> <requested>',
    summary: 'Show where a candidate stands for a job, and why they are not in the top k',
    options: QUERY_OPTIONS,
    run: async ({ kb }, [given, requested]: [string, string], options: QueryOptions) =>
      (await kb()).rank(given, requested, options),
    render: renderRank,
  }),
  command({
    usage: 'watch [requested]',
    summary: "Keep a job's top k standing and show who is new in it; without a job, list all",
    options: [...QUERY_OPTIONS, { flags: '--seen', help: 'after showing who is new, count them as seen' }],
    async run({ kb }, [name]: [string?], options: WatchOptions) {
      if (name !== undefined) return (await kb()).watch(name, options);
      if (QUERY_KEYS.some((key) => key in options))
        throw usageError('Say which request to watch.', 'Name one, or watch all with "latticematch top --all".');
      return (await kb()).watches(options);
    },
    render: (result) =>
      'watches' in result ? renderWatches(result.watches, result.warnings.length > 0) : renderWatch(result),
  }),
  command({
    usage: 'unwatch [requested]',
    summary: 'Stop watching a job',
    options: [{ flags: '--all', help: 'stop watching every one' }],
    run: async ({ kb }, [name]: [string?], options: { all?: boolean }) => (await kb()).unwatch(name, options),
    render: ({ unwatched }) =>
      `Stopped watching ${unwatched.length === 1 ? unwatched[0] : counted(unwatched.length, 'request')}.`,
  }),
];
