/**
 * Runs slow and blocking calls away from the thread that answers requests. Each worker is a process with its own
 * handle on the store: unlike a thread it can be killed at any point, or run out of memory, and leave no lock behind.
 */
import { type ChildProcess, fork } from 'node:child_process';
import type { KnowledgeBase } from '../app/knowledge-base.js';
import { type ErrorOptions, LatticematchError } from '../model/errors.js';
import { unavailable } from './errors.js';

export interface Call {
  /** `['overlay', 'add']` stands for `kb.overlay.add`. */
  path: string[];
  args: unknown[];
}

export type Outcome =
  { result: unknown } | { refused: { code: string; reason: string } & ErrorOptions } | { failed: Error };

export interface LaneOptions {
  store: string;
  workers: number;
  /** How many calls may wait. */
  queue: number;
  /** Seconds after which a call is abandoned. A lane that writes has none. */
  deadline?: number;
}

export interface Lane {
  /**
   * The library's calls, run in this lane. Arguments and results must be plain data. A call whose caller is `gone` by
   * its turn is skipped, so that questions that a page has since changed do not hold up the current one.
   */
  calls(gone?: () => boolean): KnowledgeBase;
  /** How many calls are running or waiting. */
  load(): number;
  close(): Promise<void>;
}

interface Job extends Call {
  gone?(): boolean;
  resolve(result: unknown): void;
  reject(error: unknown): void;
}

interface Worker {
  process: ChildProcess;
  exited: Promise<void>;
  job?: Job;
  timer?: NodeJS.Timeout;
}

const SCRIPT = new URL('../../dist/server/worker.js', import.meta.url);
/** A worker holds its own copy of the index, so an idle one is let go. */
const IDLE_MS = 120_000;

export function createLane({ store, workers: size, queue, deadline }: LaneOptions): Lane {
  const workers = new Set<Worker>();
  const waiting: Job[] = [];
  let closed = false;

  function start(): Worker {
    const child = fork(SCRIPT, {
      env: { ...process.env, LATTICEMATCH_STORE: store },
      execArgv: process.execArgv.filter((flag) => flag.startsWith('--max-')),
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
    });
    const exited = new Promise<void>((resolve) => child.once('exit', () => resolve()).on('error', () => resolve()));
    const worker: Worker = { process: child, exited };
    void exited.then(() => dismiss(worker, lost()));
    child.on('message', (outcome: Outcome) => {
      if (!worker.job) return;
      settle(worker.job, outcome);
      worker.job = undefined;
      after(worker, IDLE_MS, () => dismiss(worker));
      dispatch();
    });
    workers.add(worker);
    return worker;
  }

  function after(worker: Worker, ms: number | undefined, action: () => void): void {
    clearTimeout(worker.timer);
    worker.timer = ms === undefined ? undefined : setTimeout(action, ms).unref();
  }

  function dismiss(worker: Worker, why?: LatticematchError): void {
    if (!workers.delete(worker)) return;
    clearTimeout(worker.timer);
    const { job, process: child } = worker;
    worker.job = undefined;
    if (job || !child.connected) child.kill('SIGKILL');
    else child.disconnect();
    job?.reject(why);
    dispatch();
  }

  function dispatch(): void {
    while (waiting.length > 0) {
      if (waiting[0].gone?.()) {
        waiting.shift()?.reject(unavailable('abandoned', 'The caller has left.'));
        continue;
      }
      const worker = [...workers].find(({ job }) => !job) ?? (workers.size < size ? start() : undefined);
      if (!worker) return;
      const job = waiting.shift() as Job;
      worker.job = job;
      after(worker, deadline && deadline * 1000, () => dismiss(worker, tooSlow(deadline ?? 0)));
      worker.process.send({ path: job.path, args: job.args } satisfies Call);
    }
  }

  function run(call: Call & Pick<Job, 'gone'>): Promise<unknown> {
    return new Promise((resolve, reject) => {
      if (closed) throw stopping();
      if (waiting.length >= queue) throw unavailable('server-busy', `${queue} calls of this kind are waiting already.`);
      waiting.push({ ...call, resolve, reject });
      dispatch();
    });
  }

  const remote = (path: string[], gone?: () => boolean): unknown =>
    new Proxy(() => {}, {
      get: (_, name) => (typeof name === 'string' && name !== 'then' ? remote([...path, name], gone) : undefined),
      apply: (_, __, args) => run({ path, args, gone }),
    });

  return {
    calls: (gone) => remote([], gone) as KnowledgeBase,
    load: () => waiting.length + [...workers].filter(({ job }) => job).length,
    async close() {
      closed = true;
      for (const job of waiting.splice(0)) job.reject(stopping());
      const all = [...workers];
      for (const worker of all) dismiss(worker, stopping());
      await Promise.all(all.map(({ exited }) => exited));
    },
  };
}

function settle(job: Job, outcome: Outcome): void {
  if ('result' in outcome) job.resolve(outcome.result);
  else if ('failed' in outcome) job.reject(outcome.failed);
  else job.reject(new LatticematchError(outcome.refused.code, outcome.refused.reason, outcome.refused));
}

const stopping = () => unavailable('server-stopping', 'The server is stopping.');

const lost = () =>
  unavailable(
    'worker-lost',
    'The process that worked on this request ended, perhaps for lack of memory.',
    'Try again. A write was stored whole or not at all.',
  );

const tooSlow = (seconds: number) =>
  unavailable(
    'too-slow',
    `The request was abandoned after ${seconds} seconds.`,
    'Ask for less, use the command, or start the server with a larger --max-seconds.',
  );
