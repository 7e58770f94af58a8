/** The file that marks a bulk run. Callers take it and check it inside a write transaction, so there is no race. */
import { readFileSync, readlinkSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { storeBusy } from '../store.js';

/** A holder that has not touched the file for this long is dead. */
const LAPSE_MS = 6000;
/** A thread touches it, because the main one may compute for longer than that. */
const HEARTBEAT = `
  const { workerData } = require('node:worker_threads');
  const { utimes } = require('node:fs');
  const touch = () => utimes(workerData, new Date(), new Date(), () => {});
  touch();
  setInterval(touch, 1000);`;

interface Holder {
  token: string;
  /** Where `pid` has its meaning. */
  machine: string;
  pid: number;
  /** Tells the process from a later one with its number, where the system says. */
  started?: string;
}

export interface RunLock {
  held(): boolean;
  release(): void;
}

export function takeRunLock(folder: string): RunLock {
  const path = join(folder, 'run.lock');
  const other = readHolder(path);
  if (other && isAlive(other, path)) throw storeBusy(folder, `process ${other.pid}`);
  const own: Holder = {
    token: crypto.randomUUID(),
    machine: machine(),
    pid: process.pid,
    started: startOf(process.pid),
  };
  writeFileSync(path, JSON.stringify(own));
  let worker: Worker | undefined;
  // Most runs are over before a thread would have started.
  const timer = setTimeout(() => {
    worker = new Worker(HEARTBEAT, { eval: true, workerData: path, execArgv: [] });
    worker.on('error', () => {}).unref();
  }, 100).unref();
  const held = () => readHolder(path)?.token === own.token;
  return {
    held,
    release() {
      clearTimeout(timer);
      void worker?.terminate();
      if (held()) rmSync(path, { force: true });
    },
  };
}

function readHolder(path: string): Holder | undefined {
  return attempt(() => JSON.parse(readFileSync(path, 'utf8')));
}

function isAlive(holder: Holder, path: string): boolean {
  if (holder.machine === machine()) {
    if (holder.started !== undefined) return startOf(holder.pid) === holder.started;
    try {
      process.kill(holder.pid, 0);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === 'ESRCH') return false;
    }
  }
  return Date.now() - (attempt(() => statSync(path).mtimeMs) ?? 0) < LAPSE_MS;
}

/** Containers can share a host name and not their process numbers. */
function machine(): string {
  return `${hostname()} ${attempt(() => readlinkSync('/proc/self/ns/pid')) ?? ''}`;
}

function startOf(pid: number): string | undefined {
  const stat = attempt(() => readFileSync(`/proc/${pid}/stat`, 'utf8'));
  const fields = stat?.slice(stat.lastIndexOf(')') + 2).split(' ');
  return fields?.[0] === 'Z' ? undefined : fields?.[19];
}

function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}
