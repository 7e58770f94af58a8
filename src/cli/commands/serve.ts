import type { ServerOptions } from '../../server/index.js';
import { type Context, command, type OptionSpec } from '../command.js';
import { report } from '../output.js';

export const ADDRESS_OPTIONS: OptionSpec[] = [
  { flags: '--port <n>', help: 'the port; 0 takes any free one (default: 8080)', type: 'number' },
  {
    flags: '--host <address>',
    help: 'where to listen; any but loopback needs LATTICEMATCH_TOKEN (default: 127.0.0.1)',
  },
];

/** Serves until a signal comes. A second signal ends the process at once. */
export async function serve(
  { json, write }: Context,
  options: ServerOptions,
  onReady?: (url: string) => void,
): Promise<undefined> {
  const { startServer } = await import('../../server/index.js');
  const server = await startServer({ ...options, token: process.env.LATTICEMATCH_TOKEN });
  const signalled = new Promise<void>((resolve) => {
    let signals = 0;
    const stop = (signal: string) => (signals++ === 0 ? resolve() : process.exit(signal === 'SIGINT' ? 130 : 143));
    process.on('SIGINT', stop).on('SIGTERM', stop);
  });
  await write(json ? `${JSON.stringify({ url: server.url })}\n` : `Listening on ${server.url} (Ctrl-C stops it).\n`);
  onReady?.(server.url);
  await signalled;
  await server.close();
}

/** Only for somebody at a terminal with a screen; the address is printed anyway. */
export async function openBrowser(url: string): Promise<void> {
  const { platform, env, stdout } = process;
  if (!stdout.isTTY || env.CI || (platform === 'linux' && !env.DISPLAY && !env.WAYLAND_DISPLAY)) return;
  const { spawn } = await import('node:child_process');
  const opener = platform === 'darwin' ? 'open' : platform === 'win32' ? 'explorer' : 'xdg-open';
  spawn(opener, [url], { stdio: 'ignore', detached: true })
    .on('error', () => report('warning', { code: 'no-browser', message: `Open ${url} in your browser.` }))
    .unref();
}

export const serveCommands = [
  command({
    usage: 'serve',
    summary: 'Serve the workbench page and the HTTP API',
    options: [
      ...ADDRESS_OPTIONS,
      { flags: '--decision-log', help: 'record every ranking in the store' },
      { flags: '--max-body <bytes>', help: 'the largest request body (default: 1048576)', type: 'number' },
      { flags: '--max-k <n>', help: 'the largest k, l or limit (default: 1000)', type: 'number' },
      { flags: '--max-seconds <n>', help: 'the longest time limit of a solver (default: 30)', type: 'number' },
      {
        flags: '--workers <n>',
        help: 'how many solver calls, and how many slow queries, run at once (default: 2)',
        type: 'number',
      },
      {
        flags: '--stop-seconds <n>',
        help: 'how long a stop waits for requests under way (default: 8)',
        type: 'number',
      },
      {
        flags: '--log-level <level>',
        help: 'what goes to standard error (default: info)',
        choices: ['debug', 'info', 'warn', 'error', 'silent'],
      },
    ],
    run: (context, _, options: ServerOptions) => serve(context, { ...options, store: context.store }),
  }),
];
