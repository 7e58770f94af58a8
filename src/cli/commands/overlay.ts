import type { OverlayOptions } from '../../app/workbench/overlay.js';
import { command, type OptionSpec } from '../command.js';
import { readTextFile } from './extract.js';
import { renderImport } from './ontology.js';

const OPTIONS: OptionSpec[] = [
  { flags: '--dry-run', help: 'show what would change and whom it would affect, and store nothing' },
  { flags: '--force', help: 'go on even if many concepts are lost' },
];

export const overlayCommands = [
  command({
    usage: 'overlay show',
    summary: 'Print the local edits as Turtle',
    run: async ({ kb }) => (await kb()).overlay.show(),
    render: ({ turtle }) => turtle.replaceAll('\r\n', '\n').trimEnd() || '# There are no local edits.',
  }),
  command({
    usage: 'overlay set <file>',
    summary: 'Replace the local edits by a Turtle file, or by standard input with -',
    options: OPTIONS,
    run: async ({ kb }, [file]: [string], options: OverlayOptions) =>
      (await kb()).overlay.set(await readTextFile(file), options),
    render: renderImport,
  }),
  command({
    usage: 'overlay clear',
    summary: 'Remove all local edits',
    options: OPTIONS,
    run: async ({ kb }, _, options: OverlayOptions) => (await kb()).overlay.clear(options),
    render: renderImport,
  }),
];
