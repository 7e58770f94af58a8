import { counted } from '../../model/text.js';
import { command } from '../command.js';
import { paragraphs, table } from '../render.js';

const SHOWN = 50;

export const weightsCommands = [
  command({
    usage: 'weights list',
    summary: 'List the weight sets',
    run: async ({ kb }) => (await kb()).weights.list(),
    render: ({ sets }) =>
      table(
        ['Name', '', ''],
        sets.map(({ name, active, builtIn }) => [name, builtIn ? 'built in' : 'saved', active ? 'active' : '']),
      ),
  }),
  command({
    usage: 'weights show [name]',
    summary: 'Show a weight set, heaviest first (default: the active one)',
    options: [
      { flags: '--limit <n>', help: `how many concepts (default: ${SHOWN}, or all with --json)`, type: 'number' },
    ],
    run: async ({ kb, json }, [name]: [string?], { limit }: { limit?: number }) =>
      (await kb()).weights.show(name, { limit: limit ?? (json ? undefined : SHOWN) }),
    render: ({ name, weights, total }) =>
      paragraphs(
        table(
          ['Weight>', `Concept, in ${name}`],
          weights.map(({ weight, label }) => [weight, label]),
        ),
        weights.length < total && `Showing ${weights.length} of ${counted(total, 'concept')}.`,
      ),
  }),
  command({
    usage: 'weights use <name>',
    summary: 'Make a weight set the default',
    run: async ({ kb }, [name]: [string]) => (await kb()).weights.use(name),
    render: ({ active }) => `The active weight set is ${active}.`,
  }),
  command({
    usage: 'weights set <name> [file]',
    summary: 'Save a weight set from a table with the columns concept and weight',
    options: [
      { flags: '--from <name>', help: 'the set that gives the other concepts their weights (default: 1 each)' },
    ],
    run: async ({ kb }, [name, file]: [string, string?], options: { from?: string }) =>
      (await kb()).weights.set(name, file, options),
    render: ({ name, count }) =>
      `Saved ${name}, with ${counted(count, 'weight')} of its own. "latticematch weights use" activates it.`,
  }),
  command({
    usage: 'weights delete <name>',
    summary: 'Delete a saved weight set',
    run: async ({ kb }, [name]: [string]) => (await kb()).weights.delete(name),
    render: ({ deleted }) => `Deleted ${deleted}.`,
  }),
  command({
    usage: 'weights refresh',
    summary: "Take the rarity weights again from today's profiles",
    run: async ({ kb }) => (await kb()).weights.refresh(),
    render: ({ profiles }) => `The rarity weights were taken again, from ${counted(profiles, 'profile')}.`,
  }),
];
