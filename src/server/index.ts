/** Starts and stops the server. */
import type { AddressInfo } from 'node:net';
import { type DestinationStream, destination, pino, stdTimeFunctions } from 'pino';
import { knowledgeBase, openSession } from '../app/knowledge-base.js';
import { numberBetween, wholeNumber } from '../app/options.js';
import { LatticematchError, messageOf } from '../model/errors.js';
import { quoted } from '../model/text.js';
import { DEFAULT_STORE } from '../store/open.js';
import { buildApp } from './app.js';
import { createDecisionLog } from './decision-log.js';
import { refusal } from './errors.js';
import { isLoopback } from './guards.js';
import { createLane } from './lanes.js';
import { createMetrics } from './metrics.js';
import type { Limits } from './route.js';

export interface ServerOptions extends Partial<Limits> {
  store?: string;
  host?: string;
  /** 0 takes any free one. */
  port?: number;
  token?: string;
  decisionLog?: boolean;
  /** How many solver calls run at once, and how many slow queries. */
  workers?: number;
  /** How long a stop waits for requests. The default leaves time before the 10 s after which Docker kills. */
  stopSeconds?: number;
  logLevel?: string;
  /** Standard error by default. */
  logTo?: DestinationStream;
}

export interface Server {
  url: string;
  /** Takes no new requests, finishes those under way, and writes what the decision log still holds. */
  close(): Promise<void>;
}

export async function startServer(options: ServerOptions = {}): Promise<Server> {
  const { host = '127.0.0.1' } = options;
  const token = options.token?.trim() || undefined;
  checkAccess(host, token);
  const port = wholeNumber('port', numberBetween('port', options.port, 0, 65535), 8080, 0);
  const workers = wholeNumber('workers', options.workers, 2);
  const stopSeconds = numberBetween('stop-seconds', options.stopSeconds, 0, 86_400) ?? 8;
  const limits = {
    maxBody: wholeNumber('max-body', options.maxBody, 2 ** 20),
    maxK: wholeNumber('max-k', options.maxK, 1000),
    maxSeconds: numberBetween('max-seconds', options.maxSeconds, 0.001, 86_400) ?? 30,
  };
  const log = pino(
    { level: options.logLevel ?? 'info', timestamp: stdTimeFunctions.isoTime, base: undefined },
    // A write for each line would cost about as much as a ranking. What is still held is written at exit.
    options.logTo ?? destination({ dest: 2, sync: false, minLength: 8192, periodicFlush: 100 }),
  );
  const store = options.store ?? (process.env.LATTICEMATCH_STORE || DEFAULT_STORE);
  const session = await openSession(store);
  const kb = knowledgeBase(session);
  // A solver stops itself at its limit; the deadline also covers loading the store and preparing the program.
  const deadline = 2 * limits.maxSeconds + 30;
  const lanes = {
    writer: createLane({ store, workers: 1, queue: 10_000 }),
    builder: createLane({ store, workers: 1, queue: 100 }),
    slow: createLane({ store, workers, queue: 100, deadline }),
    solver: createLane({ store, workers, queue: 20, deadline }),
  };
  const failed = (error: unknown) =>
    log.error({ code: (error as LatticematchError).code }, 'the decision log was not written');
  const decisions = options.decisionLog
    ? createDecisionLog((batch) => lanes.writer.calls().decisions.record(batch), failed)
    : undefined;
  const { writer, builder, slow, solver } = lanes;
  const [writes, builds] = [writer.calls(), builder.calls()];
  // It runs for every request, where spreading a shared object is slow.
  const servicesFor = (gone?: () => boolean) => ({
    session,
    kb,
    limits,
    decisions,
    writer: writes,
    builder: builds,
    slow: slow.calls(gone),
    solver: solver.calls(gone),
  });
  const app = buildApp({ servicesFor, metrics: createMetrics(kb, lanes), log, token });

  async function stop(): Promise<void> {
    const cut = setTimeout(async () => {
      await Promise.all([builder, slow, solver].map((lane) => lane.close()));
      app.server.closeAllConnections();
    }, stopSeconds * 1000);
    // A kept-alive connection that was busy when the stop began would otherwise stay open.
    const sweep = setInterval(() => app.server.closeIdleConnections(), 50);
    try {
      await app.close();
      await decisions?.close();
    } finally {
      clearTimeout(cut);
      clearInterval(sweep);
      await Promise.all(Object.values(lanes).map((lane) => lane.close()));
      await session.close();
    }
  }

  try {
    // Loads the index, so that the first request is as quick as the rest and a broken store is reported now.
    const { version } = await kb.status();
    await app.listen({ host: host.replace(/^\[(.*)\]$/, '$1'), port }).catch((error) => {
      throw cannotListen(error, host, port);
    });
    const bound = app.server.address() as AddressInfo;
    const address = ['0.0.0.0', '::'].includes(bound.address) ? '127.0.0.1' : bound.address;
    const url = `http://${address.includes(':') ? `[${address}]` : address}:${bound.port}`;
    log.info({ url, version, token: token !== undefined, decisionLog: decisions !== undefined }, 'listening');
    let stopped: Promise<void> | undefined;
    return {
      url,
      close() {
        stopped ??= stop().then(() => log.info('stopped'));
        return stopped;
      },
    };
  } catch (error) {
    await stop();
    throw error;
  }
}

function checkAccess(host: string, token: string | undefined): void {
  if (token !== undefined && !/^[ -~]+$/.test(token)) {
    throw refusal('invalid-token', 'LATTICEMATCH_TOKEN has characters that a header cannot carry.', 'Use ASCII only.');
  }
  if (token !== undefined || isLoopback(host)) return;
  throw refusal(
    'token-required',
    `Anybody who reaches ${quoted(host)} could read and change every profile.`,
    'Set LATTICEMATCH_TOKEN to a long secret, or leave out --host to serve this machine only.',
  );
}

function cannotListen(error: NodeJS.ErrnoException, host: string, port: number): LatticematchError {
  const busy = error.code === 'EADDRINUSE';
  return new LatticematchError(
    busy ? 'port-in-use' : 'cannot-listen',
    busy ? `Port ${port} is in use.` : `The server cannot listen on ${host}:${port}: ${messageOf(error)}.`,
    { remedy: busy ? 'Stop what uses it, or choose another with --port.' : 'Check --host and --port.', cause: error },
  );
}
