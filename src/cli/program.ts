/** Builds the parser from the table of commands. */
import { Command, InvalidArgumentError, Option } from 'commander';
import type { AnyCommand, OptionSpec } from './command.js';
import { COMMANDS, GROUPS } from './commands/index.js';

export interface GlobalOptions {
  store?: string;
  json?: boolean;
  debug?: boolean;
  quiet?: boolean;
}

export const GLOBAL_OPTIONS: OptionSpec[] = [
  { flags: '--store <location>', help: 'a folder or a Neo4j URL (default: LATTICEMATCH_STORE, or ./.latticematch)' },
  { flags: '--json', help: 'print the result as one JSON value' },
  { flags: '--quiet', help: 'show no progress' },
  { flags: '--debug', help: 'show the stack trace of an error' },
];

export type Execute = (spec: AnyCommand, args: unknown[], options: Record<string, unknown>) => Promise<void>;

export function buildProgram(version: string, execute: Execute): Command {
  const program = new Command('latticematch')
    .description('Match candidates and jobs over an ontology, and explain why. Try "latticematch demo".')
    .version(version)
    .configureHelp({ showGlobalOptions: true })
    .showHelpAfterError('  Add --help to see the usage.')
    .configureOutput({ outputError: (text, out) => out(text.replace(/^error:/, 'error [invalid-usage]')) })
    .exitOverride();
  for (const spec of GLOBAL_OPTIONS) program.addOption(optionOf(spec));
  for (const spec of COMMANDS) {
    const [first, ...rest] = spec.usage.split(' ');
    const parent = Object.hasOwn(GROUPS, first)
      ? (program.commands.find((known) => known.name() === first) ?? program.command(first).description(GROUPS[first]))
      : program;
    const leaf = parent.command(parent === program ? spec.usage : rest.join(' ')).description(spec.summary);
    for (const option of spec.options ?? []) leaf.addOption(optionOf(option));
    leaf.action(() => execute(spec, leaf.processedArgs, leaf.opts()));
  }
  return program;
}

function optionOf({ flags, help, type, choices }: OptionSpec): Option {
  const option = new Option(flags, help);
  if (choices) option.choices(choices);
  if (type === 'number') option.argParser(parseNumber);
  if (type === 'list') option.argParser((value: string, earlier: string[] = []) => [...earlier, value]);
  return option;
}

function parseNumber(text: string): number {
  if (text.trim() === '' || !Number.isFinite(Number(text))) throw new InvalidArgumentError('It is not a number.');
  return Number(text);
}
