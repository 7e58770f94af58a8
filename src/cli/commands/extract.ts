import type { ExtractOptions, ExtractResult, Mention } from '../../app/workbench/extract.js';
import { KIND_NAMES } from '../../model/drafts.js';
import { localName } from '../../model/vocabulary.js';
import { command } from '../command.js';
import { paragraphs, table } from '../render.js';

const DOUBTS: Record<NonNullable<Mention['doubt']>, string> = {
  'everyday-word': 'may be an everyday word',
  'general-word': 'a very general word',
  ambiguous: 'names several concepts',
  negated: 'the text denies it',
  'job-title': 'a job title',
};

export async function readTextFile(file: string): Promise<string> {
  return (await import('../../app/workbench/text-file.js')).readTextFile(file);
}

function renderExtract({ title, mentions }: ExtractResult): string {
  const rows = mentions.map(({ text, label, choices, values, years, need, doubt }) => {
    const stated = Object.entries(values).map(([role, value]) => `${localName(role)} ${localName(String(value))}`);
    const ungraded = years !== undefined && stated.length === 0 && `${years} years, not graded`;
    return [
      text,
      choices?.map((choice) => choice.label).join(' or ') ?? label,
      [...stated, ungraded, need === 'nice' ? 'nice to have' : need].filter(Boolean).join(', '),
      doubt && DOUBTS[doubt],
    ];
  });
  const doubted = mentions.some(({ doubt }) => doubt);
  return paragraphs(
    title,
    rows.length > 0
      ? table(['Text', 'Concept', 'Detail', doubted ? 'Left out' : ''], rows)
      : 'No concept is mentioned.',
  );
}

export const extractCommands = [
  command({
    usage: 'extract <file>',
    summary: 'List the concepts that a job ad or a CV mentions: text, or a saved page with a schema.org JobPosting',
    options: [
      {
        flags: '--kind <kind>',
        help: 'requested for an ad (default), given for a CV',
        choices: KIND_NAMES,
      },
      { flags: '--lang <tag>', help: 'the language of the text and of the labels (default: en)' },
    ],
    run: async ({ kb }, [file]: [string], options: ExtractOptions) =>
      (await kb()).extract(await readTextFile(file), options),
    render: renderExtract,
  }),
];
