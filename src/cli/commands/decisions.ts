import type { DecisionQuery } from '../../app/workbench/decisions.js';
import { counted, listed } from '../../model/text.js';
import { command } from '../command.js';
import { paragraphs, table } from '../render.js';

export const decisionCommands = [
  command({
    usage: 'decisions list',
    summary: 'List the rankings that "serve --decision-log" recorded, newest first',
    options: [
      { flags: '--profile <id>', help: 'only rankings for this profile, or in which it appears' },
      { flags: '--since <date>', help: 'only from this date or time on' },
      { flags: '--limit <n>', help: 'how many (default: 100)', type: 'number' },
    ],
    run: async ({ kb }, _, options: DecisionQuery) => (await kb()).decisions.list(options),
    render({ decisions, more }) {
      if (decisions.length === 0) return 'No ranking is recorded.';
      const rows = decisions.map(({ at, profile, basis, results }) => [
        at,
        profile,
        basis.measure,
        `${basis.weights} (${basis.weightsVersion})`,
        basis.version,
        basis.revision,
        listed(
          results.map(({ id }) => id),
          3,
        ),
      ]);
      return paragraphs(
        table(['At', 'For', 'Measure', 'Weights', 'Version>', 'Revision>', 'Results'], rows),
        more && 'There are more; raise --limit.',
      );
    },
  }),
  command({
    usage: 'decisions prune <before>',
    summary: 'Delete the recorded rankings made before a date',
    run: async ({ kb }, [before]: [string]) => (await kb()).decisions.prune(before),
    render: ({ deleted }) => `Deleted ${counted(deleted, 'ranking')}.`,
  }),
];
