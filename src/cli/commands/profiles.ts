import type { EraseOptions } from '../../app/profiles/erase.js';
import type { IngestOptions, IngestResult } from '../../app/profiles/ingest.js';
import type { ProfileResult } from '../../app/profiles/show.js';
import { KIND_NAMES } from '../../model/drafts.js';
import { counted } from '../../model/text.js';
import { command } from '../command.js';
import { fields, paragraphs } from '../render.js';

export function renderIngest({
  read,
  stored,
  unchanged,
  deleted,
  rejected,
  repeated,
  erased,
  rarityRefreshed,
}: IngestResult): string {
  const parts = Object.entries({
    stored,
    unchanged,
    'set aside': rejected,
    repeated,
    'erased earlier': erased,
    deleted,
  })
    .filter(([name, count]) => count > 0 || name === 'stored')
    .map(([name, count]) => `${count.toLocaleString('en')} ${name}`);
  return `Read ${counted(read, 'profile')}: ${parts.join(', ')}.${rarityRefreshed ? ' The rarity weights were taken again.' : ''}`;
}

function renderProfile(profile: ProfileResult): string {
  const stated = profile.stated.map(({ label, must, importance = 1 }) => {
    const marks = [must && 'must', importance !== 1 && `importance ${importance}`].filter(Boolean);
    return marks.length > 0 ? `${label} (${marks.join(', ')})` : label;
  });
  return paragraphs(
    fields({
      Id: profile.id,
      Label: profile.label,
      Kind: profile.kind,
      Source: profile.source ?? 'the ontology',
      Attributes: Object.entries(profile.attributes ?? {})
        .map((pair) => pair.join('='))
        .join(', '),
      Excludes: profile.exclude?.map(({ label }) => label).join('; '),
      'Any of': profile.anyOf?.map((group) => group.map(({ label }) => label).join(' or ')).join('; '),
    }),
    ['States:', ...stated].join('\n  '),
    `With all that these imply, its filter has ${counted(profile.concepts.length, 'concept')}; --json lists them.`,
  );
}

export const profileCommands = [
  command({
    usage: 'ingest [file...]',
    summary: 'Add or replace profiles from JSON Lines, tables, RDF or a SPARQL endpoint; - is standard input',
    options: [
      {
        flags: '--kind <kind>',
        help: 'the kind of records that state none',
        choices: KIND_NAMES,
      },
      { flags: '--source <name>', help: 'the name of the source (default: its path or endpoint)' },
      { flags: '--sync', help: 'delete the profiles that this source wrote last and no longer has' },
      { flags: '--force', help: "let --sync delete more than a fifth of the source's profiles" },
      { flags: '--sparql <url>', help: 'pull from this endpoint' },
      { flags: '--query <file>', help: "a SELECT whose variables are the table's columns" },
      { flags: '--since <time>', help: 'pull only the profiles modified since then' },
      { flags: '--page-size <n>', help: 'the most rows to ask for at once', type: 'number' },
      { flags: '--timeout <seconds>', help: 'the time allowed for one request', type: 'number' },
      { flags: '--retries <n>', help: 'how often a failed request is made again', type: 'number' },
    ],
    run: async ({ kb, onProgress }, [files]: [string[]], options: IngestOptions) =>
      (await kb()).ingest(files, { ...options, onProgress }),
    render: renderIngest,
    exitCode: ({ rejected }) => (rejected > 0 ? 4 : 0),
  }),
  command({
    usage: 'profile <id>',
    summary: 'Look a profile up by id or label',
    run: async ({ kb }, [id]: [string]) => (await kb()).profile(id),
    render: renderProfile,
  }),
  command({
    usage: 'delete <id>',
    summary: 'Delete a profile; a later ingest may bring it back',
    run: async ({ kb }, [id]: [string]) => (await kb()).delete(id),
    render: ({ id }) => `Deleted ${id}.`,
  }),
  command({
    usage: 'erase <id>',
    summary: 'Remove a person from everything stored, and keep later ingests from bringing them back',
    options: [
      { flags: '--force', help: 'bar an id even if no profile has it' },
      { flags: '--no-purge', help: 'leave cleaning the disk to the next import, ingest or compact' },
      { flags: '--undo', help: 'let the id be ingested again' },
    ],
    run: async ({ kb }, [id]: [string], options: EraseOptions) => (await kb()).erase(id, options),
    render: ({ id, erased }) => (erased ? `Erased ${id}.` : `${id} can be ingested again.`),
  }),
];
