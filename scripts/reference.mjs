// Writes docs/reference.md from the table of commands. A test holds the page equal to it.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { COMMANDS } from '../dist/cli/commands/index.js';
import { GLOBAL_OPTIONS } from '../dist/cli/program.js';
import { root } from './processes.mjs';

const cell = (text) => text.replaceAll('|', '\\|');

function optionTable(options = []) {
  const row = ({ flags, help, choices }) =>
    `| \`${cell(choices ? flags.replace(/<.*>/, choices.join('|')) : flags)}\` | ${cell(help[0].toUpperCase() + help.slice(1))} |`;
  return options.length === 0 ? '' : `\n| Option | Meaning |\n| --- | --- |\n${options.map(row).join('\n')}\n`;
}

export function referencePage() {
  const commands = COMMANDS.map(
    ({ usage, summary, options }) => `\n### \`${usage}\`\n\n${summary}.\n${optionTable(options)}`,
  );
  return `# Reference

<!-- Made by "node scripts/reference.mjs" from the table of commands. -->

Results go to standard output, and progress and warnings to standard error. An error has a stable code, its file and line where there is one, and a remedy; with \`--json\` it is also printed as \`{"error": …}\`. The routes of the [server](server.md) are described at its \`/openapi.json\`.

| Exit status | Meaning |
| --- | --- |
| 0 | Done |
| 1 | The input or the request is at fault |
| 2 | Wrong usage |
| 3 | A store or endpoint failed, so a retry may help |
| 4 | Stored, but some records were set aside |
| 130, 143 | Interrupted; the store holds its last complete state |

## The library

\`open(store)\` gives a knowledge base whose methods mirror the commands. They take the arguments in order and then the flags in camel case, return what \`--json\` prints, and throw \`LatticematchError\`. A command with actions is \`kb.weights.use(name)\`, or \`kb.weights('use', name)\`.

Beyond the commands: \`kb.put(profile)\` writes one profile, even during a bulk run. \`ingest\` also takes profiles as objects, and \`import\` takes RDF/JS sources and rdflib graphs. Wherever a profile is named for a query, an object may describe one that is not stored. \`export\` returns the text, and \`exportPieces\` streams it. Long calls take \`onProgress\`.

## Options of every command
${optionTable(GLOBAL_OPTIONS)}
## Commands
${commands.join('')}`;
}

if (process.argv[1]?.endsWith('reference.mjs')) writeFileSync(join(root, 'docs/reference.md'), referencePage());
