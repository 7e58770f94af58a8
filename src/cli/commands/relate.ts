import type { RelateOptions, RelateResult } from '../../app/relate/relate.js';
import { counted } from '../../model/text.js';
import { command } from '../command.js';
import { paragraphs, score, table } from '../render.js';

function renderRelate(result: RelateResult, { strike, unstrike }: RelateOptions): string {
  const { method, model, concepts, pairs, embedded, struck, shown } = result;
  const struckPairs = struck.filter((pair) => !shown || pair.some(({ iri }) => iri === shown.iri));
  const strikes = struckPairs.map(([a, b]) => `  ${a.label} / ${b.label}`).join('\n');
  if (strike || unstrike) return strikes ? `Struck for good:\n${strikes}` : 'No pair is struck.';
  if (shown) {
    const rows = shown.similar.map(({ degree, label, source }) => [score(degree), label, source]);
    return paragraphs(
      rows.length > 0
        ? table(['Degree>', `Similar to ${shown.label}`, 'From'], rows)
        : `Nothing is similar to ${shown.label}.`,
      strikes && `Struck for good:\n${strikes}`,
    );
  }
  if (!method) return 'The similarities are deleted, and imports no longer look for them.';
  const how = model ? `${model} (${counted(embedded, 'text')} embedded)` : 'their words';
  return [
    `Found ${counted(pairs, 'similar pair')} among ${counted(concepts, 'concept')}, by ${how}.`,
    ...(struck.length > 0 ? [`Struck pairs stay struck: ${struck.length}.`] : []),
    'Rank with --measure related. Each import brings the pairs up to date.',
  ].join('\n');
}

export const relateCommands = [
  command({
    usage: 'relate',
    summary: "Find similar concepts from the ontology's text, now and after each import",
    options: [
      { flags: '--model <name|folder>', help: 'use an embedding model, such as Xenova/all-MiniLM-L6-v2, not words' },
      { flags: '--language <tag>', help: 'whose texts to compare (default: the language with most labels)' },
      { flags: '--show <concept>', help: 'list what is similar to a concept' },
      { flags: '--limit <n>', help: 'how many --show lists (default: 20)', type: 'number' },
      { flags: '--strike <concept...>', help: 'two concepts that are not similar, for good' },
      { flags: '--unstrike <concept...>', help: 'undo --strike' },
      { flags: '--off', help: 'delete the similarities, and stop finding them after imports' },
    ],
    run: async ({ kb, onProgress }, _: [], options: RelateOptions) => (await kb()).relate({ ...options, onProgress }),
    render: renderRelate,
  }),
];
