import type { CopyOptions } from '../../app/copy.js';
import type { GraphStatus } from '../../app/graph/manage.js';
import { counted } from '../../model/text.js';
import { command } from '../command.js';
import { fields } from '../render.js';

function render({ store, version, revision, settled, running }: GraphStatus): string {
  return fields({
    Store: store,
    Version: version,
    Revision: revision,
    Graph: settled ? 'settled' : 'not settled: it does not show all that is committed',
    'Bulk run': running ? 'under way' : 'none',
  });
}

export const graphCommands = [
  command({
    usage: 'copy <from> <to>',
    summary: 'Copy a whole knowledge base from one store to another',
    options: [{ flags: '--force', help: 'replace a knowledge base that the target holds' }],
    async run({ onProgress }, [from, to]: [string, string], options: CopyOptions) {
      const source = await (await import('../../app/knowledge-base.js')).open(from);
      return source.copy(to, { ...options, onProgress }).finally(() => source.close());
    },
    render: ({ from, to, version, conceptCount, profiles }) =>
      `Copied version ${version}, with ${counted(conceptCount, 'concept')} and ${counted(profiles, 'profile')}, from ${from} to ${to}.`,
  }),
  command({
    usage: 'graph status',
    summary: 'Show whether the graph in Neo4j is settled, and whether a run is under way',
    run: async ({ kb }) => (await kb()).graph.status(),
    render,
  }),
  command({
    usage: 'graph settle',
    summary: 'Finish the graph after an interrupted run',
    run: async ({ kb, onProgress }) => (await kb()).graph.settle({ onProgress }),
    render,
  }),
  command({
    usage: 'graph rebuild',
    summary: 'Compare every node and edge with the stored state, and repair changes made by hand',
    run: async ({ kb, onProgress }) => (await kb()).graph.rebuild({ onProgress }),
    render,
  }),
];
