#!/usr/bin/env node
import { readFileSync } from 'node:fs';
import { CommanderError } from 'commander';
import type { Session } from '../app/session.js';
import { LatticematchError, messageOf, type Problem } from '../model/errors.js';
import type { Context } from './command.js';
import { progressReporter, report, write } from './output.js';
import { buildProgram, type Execute, type GlobalOptions } from './program.js';
import { printable } from './render.js';

const PROBLEMS_SHOWN = 50;
const progress = progressReporter();
let opened: Promise<Session> | undefined;

const execute: Execute = async (spec, args, options) => {
  const { store, json = false, quiet } = program.opts<GlobalOptions>();
  const library = () => import('../app/knowledge-base.js');
  const session = () => {
    opened ??= library().then(({ openSession }) => openSession(store));
    return opened;
  };
  const context: Context = {
    session,
    kb: async () => (await library()).knowledgeBase(await session()),
    store: store ?? (process.env.LATTICEMATCH_STORE || undefined),
    json,
    onProgress: quiet ? () => {} : progress.onProgress,
    write,
  };
  const result = await spec.run(context, args, options);
  progress.clear();
  if (result === undefined) return;
  const { warnings = [], problems = [] } = result as { warnings?: Problem[]; problems?: Problem[] };
  reportAll('warning', warnings);
  reportAll('set aside', problems);
  process.exitCode = spec.exitCode?.(result) ?? 0;
  const text = json || !spec.render ? JSON.stringify(result, null, 2) : printable(spec.render(result, options));
  await write(`${text}\n`);
};

function reportAll(level: string, problems: Problem[]): void {
  for (const problem of problems.slice(0, PROBLEMS_SHOWN)) report(level, problem);
  if (problems.length > PROBLEMS_SHOWN) process.stderr.write(`${level}: there are more; --json lists them.\n`);
}

function fail(error: unknown): void {
  progress.clear();
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : 2;
    // The parser has written its message, and may have stopped before it came to --json.
    if (error.exitCode !== 0 && process.argv.includes('--json')) {
      const message = error.code === 'commander.help' ? 'No command is named.' : error.message.replace(/^error: /, '');
      const usage = { code: 'invalid-usage', message, remedy: 'Add --help to see the usage.' };
      process.stdout.write(`${JSON.stringify({ error: usage }, null, 2)}\n`);
    }
    return;
  }
  const { debug, json } = program.opts<GlobalOptions>();
  const known = error instanceof LatticematchError ? error : unexpected(error);
  report('error', known.toProblem());
  if (debug) console.error(error);
  if (json) process.stdout.write(`${JSON.stringify({ error: known }, null, 2)}\n`);
  process.exitCode = known.exitCode;
}

function unexpected(error: unknown): LatticematchError {
  // An error with a system call comes from the machine, not from a fault of ours.
  const system = error instanceof Error && 'syscall' in error;
  return new LatticematchError(system ? 'system-error' : 'internal-error', messageOf(error), {
    remedy: system
      ? 'Check the disk and its permissions, and try again.'
      : 'This is a bug. Run it again with --debug, and report what it prints.',
    fault: 'unavailable',
  });
}

/** Every write is one transaction, so leaving at any moment loses nothing. A command may handle the signal itself. */
function interrupted(signal: 'SIGINT' | 'SIGTERM'): void {
  if (process.listenerCount(signal) > 1) return;
  progress.clear();
  report('error', {
    code: 'interrupted',
    message: 'Interrupted. The store holds its last complete state.',
    remedy: 'Run it again to finish.',
  });
  process.exit(signal === 'SIGINT' ? 130 : 143);
}

process.on('SIGINT', interrupted).on('SIGTERM', interrupted);
process.stderr.on('error', () => {});
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  // A reader such as `head` has seen enough, which is no failure.
  if (error.code === 'EPIPE') process.exit();
  report('error', {
    code: 'output-failed',
    message: `The result could not be written: ${error.message}.`,
    remedy: 'Check where the output goes. What was stored stays stored.',
  });
  process.exit(3);
});

const { version } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8'));
const program = buildProgram(version, execute);
await program.parseAsync().catch(fail);
await opened?.then((session) => session.close()).catch(() => {});
