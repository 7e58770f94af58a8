// Lists what programs may rely on, and adds what is new to the snapshot in test/fixtures. It never removes an entry.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { COMMANDS } from '../dist/cli/commands/index.js';
import { GLOBAL_OPTIONS } from '../dist/cli/program.js';
import * as library from '../dist/index.js';
import { ROUTES } from '../dist/server/routes/index.js';
import { root } from './processes.mjs';

const SNAPSHOT = join(root, 'test/fixtures/interface.json');

export function promised() {
  return existsSync(SNAPSHOT) ? JSON.parse(readFileSync(SNAPSHOT, 'utf8')) : [];
}

export async function offered() {
  // Opening a folder creates nothing.
  const kb = await library.open(join(root, '.latticematch-unused'));
  const types = [...readFileSync(join(root, 'src/index.ts'), 'utf8').matchAll(/export (?:type )?\{([^}]*)\}/g)];
  const flags = (options = []) =>
    options.flatMap(({ flags: text, choices = [] }) => {
      const names = text.match(/(?<=^|\s)--?[\w-]+/g);
      return [...names, ...choices.map((choice) => `${names.at(-1)} ${choice}`)];
    });
  const entries = [
    ...types.flatMap(([, names]) => names.match(/\w+(?=\s*(?:,|$))/g).map((name) => `export ${name}`)),
    ...Object.entries(kb).flatMap(([name, call]) =>
      [name, ...Object.keys(call).map((action) => `${name}.${action}`)].map((path) => `call ${path}`),
    ),
    ...flags(GLOBAL_OPTIONS).map((flag) => `flag ${flag}`),
    ...COMMANDS.flatMap(({ usage, options }) => {
      const name = usage.replace(/ [<[].*/, '');
      return [`command ${name}`, ...flags(options).map((flag) => `command ${name} ${flag}`)];
    }),
    ...Object.values(ROUTES)
      .flat()
      .flatMap(({ method, path, input }) =>
        ['', ...Object.keys(input.shape)].map((key) => `route ${method} ${path} ${key}`.trim()),
      ),
  ];
  await kb.close();
  return [...new Set(entries)].sort();
}

if (process.argv[1]?.endsWith('interface.mjs')) {
  writeFileSync(SNAPSHOT, `${JSON.stringify([...new Set([...promised(), ...(await offered())])].sort(), null, 1)}\n`);
}
