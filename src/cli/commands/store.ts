import type { Export } from '../../app/export.js';
import { counted } from '../../model/text.js';
import { command } from '../command.js';
import { fields } from '../render.js';

export const storeCommands = [
  command({
    usage: 'status',
    summary: 'Show what the store holds',
    run: async ({ kb }) => (await kb()).status(),
    render: (status) =>
      status.version === 0
        ? `The store at ${status.store} is empty. Start with "latticematch import", or try "latticematch demo".`
        : fields({
            Store: `${status.store} (format ${status.format})`,
            Version: `${status.version} (kept: ${status.versions.map(({ version }) => version).join(', ')})`,
            Revision: status.revision,
            Concepts: status.conceptCount,
            'Blow-ups': status.blowUpCount || undefined,
            Given: status.given,
            Requested:
              status.requested.toLocaleString('en') +
              (status.occupations > 0 ? ` (${counted(status.occupations, 'occupation')})` : ''),
            Weights: status.weights,
          }),
  }),
  command({
    usage: 'export <what>',
    summary: 'Print the taxonomy or types (tab-separated), the lattice (Turtle) or the profiles (JSON Lines)',
    async run({ kb, json, write }, [what]: [Export]) {
      if (json) return { export: what, text: await (await kb()).export(what) };
      for await (const piece of (await kb()).exportPieces(what)) await write(piece);
      return undefined;
    },
  }),
  command({
    usage: 'compact',
    summary: 'Fold single writes into the stored index, and free the space of deleted profiles',
    run: async ({ kb }) => (await kb()).compact(),
    render: ({ profiles }) => `Compacted the store, with ${counted(profiles, 'profile')}.`,
  }),
];
