import { usageError } from '../../app/options.js';
import type { ProfileInput, ProfileRef } from '../../app/profiles/find.js';
import type { MatchResult } from '../../app/ranking/match.js';
import type { MeasureOptions } from '../../app/ranking/measures.js';
import type { TopOptions, TopResult } from '../../app/ranking/top.js';
import { KIND_NAMES } from '../../model/drafts.js';
import { messageOf } from '../../model/errors.js';
import { command, MEASURE_OPTIONS, type OptionSpec, SCOPE_OPTIONS } from '../command.js';
import { named, paragraphs, score, table } from '../render.js';
import { ALL_OPTIONS, type AllOptions, renderTopAll, runTopAll } from './standing.js';

export interface DescribedOptions {
  concept?: string[];
  kind?: ProfileInput['kind'];
}

export const DESCRIBED_OPTIONS: OptionSpec[] = [
  {
    flags: '--concept <name...>',
    help: 'in place of a profile: its concepts, each a name or JSON such as {"concept":"Java","years":3}',
  },
  {
    flags: '--kind <kind>',
    help: 'the kind of the profile that --concept describes (default: requested)',
    choices: KIND_NAMES,
  },
];

/** The profile that the argument names, or that `--concept` describes. */
export function profileRef(name: string | undefined, { concept, kind }: DescribedOptions): ProfileRef {
  if (name !== undefined && !concept && !kind) return name;
  if (name !== undefined || !concept)
    throw usageError('Say for whom to rank.', 'Name one profile, or describe one with --concept and --kind.');
  const parse = (text: string) => {
    try {
      return text.startsWith('{') ? JSON.parse(text) : text;
    } catch (error) {
      throw usageError(
        `--concept ${text} is not JSON: ${messageOf(error)}.`,
        `Write a name, or '{"concept":"Java","years":3}'.`,
      );
    }
  };
  return { kind: kind ?? 'requested', concepts: concept.map(parse) };
}

const AMONG = {
  ingested: 'ingested jobs',
  ontology: "the ontology's occupations",
  all: 'ingested jobs and occupations',
};

export function renderTop({ profile, measure, weights, among, results, total, offset }: TopResult): string {
  const whom = profile.kind === 'requested' ? 'candidates' : AMONG[among];
  const heading = `Best of ${whom} for ${named(profile)}, by ${measure} with ${weights} weights`;
  if (results.length === 0) return `${heading}: ${total > 0 ? `none on this page, of ${total}` : 'none qualifies'}.`;
  const labelled = results.some(({ label, lapsed }) => label || lapsed);
  const rows = results.map(({ rank, score: value, id, label = '', lapsed }) => [
    rank,
    score(value),
    id,
    lapsed ? `${label} [flagged]` : label,
  ]);
  return paragraphs(
    `${heading}:`,
    table(['Rank>', 'Score>', 'Id', labelled ? 'Label' : ''], rows),
    results.length < total && `Showing ${offset + 1} to ${offset + results.length} of ${total.toLocaleString('en')}.`,
  );
}

export function renderMatch(result: MatchResult): string {
  const { given, requested, measure, weights, requirements, conditions } = result;
  const rows = requirements.map(({ status, label, must, contribution, text }) => [
    status,
    must ? `${label} (must)` : label,
    score(contribution),
    text,
  ]);
  const broken = conditions.filter(({ met }) => !met).map(({ text }) => text);
  return paragraphs(
    `${named(given)} for ${named(requested)}\n${measure} ${score(result.score)} with ${weights} weights (inverse ${score(result.inverse)})`,
    broken.length > 0 && `Not eligible, so left out of rankings: ${broken.join('; ')}.`,
    table(['', 'Requirement', 'Adds>', 'Why'], rows),
    result.notes?.join('\n'),
  );
}

export const rankingCommands = [
  command({
    usage: 'match <given> <requested>',
    summary: 'Score one candidate for one job, and explain it',
    options: MEASURE_OPTIONS,
    run: async ({ kb }, [given, requested]: [string, string], options: MeasureOptions) =>
      (await kb()).match(given, requested, options),
    render: renderMatch,
  }),
  command({
    usage: 'top [profile]',
    summary: 'Rank the best profiles of the other kind, ties included',
    options: [
      { flags: '-k, --k <n>', help: 'how many (default: 10)', type: 'number' },
      ...MEASURE_OPTIONS,
      {
        flags: '--rerank <n>',
        help: 'for maxent: how many of the best by fuzzy are scored (default: 200 candidates or 30 requests)',
        type: 'number',
      },
      {
        flags: '--min <score>',
        help: 'the lowest score to include; 0 includes those that score nothing',
        type: 'number',
      },
      ...SCOPE_OPTIONS,
      { flags: '--limit <n>', help: 'the size of the page (default: k and 1,000 more of a tie)', type: 'number' },
      { flags: '--offset <n>', help: 'how many results to skip', type: 'number' },
      {
        flags: '--engine <engine>',
        help: 'cypher ranks inside Neo4j, by fit (default: index)',
        choices: ['index', 'cypher'],
      },
      ...DESCRIBED_OPTIONS,
      ...ALL_OPTIONS,
    ],
    run: async (context, [name]: [string?], options: TopOptions & DescribedOptions & AllOptions) => {
      if (options.all || options.threads !== undefined) return runTopAll(context, name, options);
      const ref = profileRef(name, options);
      return (await context.kb()).top(ref, options);
    },
    render: (result) => ('requests' in result ? renderTopAll(result) : renderTop(result)),
  }),
];
