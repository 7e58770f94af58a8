import type { ShownMix } from '../../app/mixes/manage.js';
import { command } from '../command.js';
import { paragraphs, table } from '../render.js';

function renderParts({ parts }: ShownMix): string {
  return table(
    ['Share>', 'Measure', 'Weights', 'Branch'],
    parts.map(({ share, measure, weights = '(as asked)', branch = 'everything' }) => [
      `${Number((100 * share).toFixed(1))}%`,
      measure,
      weights,
      Array.isArray(branch) ? branch.map(({ label }) => label).join(', ') : branch,
    ]),
  );
}

export const measureCommands = [
  command({
    usage: 'measure set <name> <file>',
    summary: 'Save a mix from JSON, YAML or a table with the columns measure, weights, branch and share',
    run: async ({ kb }, [name, file]: [string, string]) => (await kb()).measure.set(name, file),
    render: (mix) => paragraphs(`Saved ${mix.name}. Pass it to --measure.`, renderParts(mix)),
  }),
  command({
    usage: 'measure list',
    summary: 'List the measures',
    run: async ({ kb }) => (await kb()).measure.list(),
    render: ({ measures }) =>
      table(
        ['Name', 'Type'],
        measures.map(({ name, type }) => [name, type]),
      ),
  }),
  command({
    usage: 'measure show <name>',
    summary: 'Show the parts of a saved mix',
    run: async ({ kb }, [name]: [string]) => (await kb()).measure.show(name),
    render: renderParts,
  }),
  command({
    usage: 'measure delete <name>',
    summary: 'Delete a saved or learned measure',
    run: async ({ kb }, [name]: [string]) => (await kb()).measure.delete(name),
    render: ({ deleted }) => `Deleted ${deleted}.`,
  }),
];
