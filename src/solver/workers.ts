import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { messageOf } from '../model/errors.js';
import type { Report, Task } from './packed.js';
import type { Solution } from './program.js';

const SCRIPT = new URL('../../dist/solver/worker.js', import.meta.url);
const MOST_WORKERS = Math.min(8, Math.max(2, availableParallelism()));
/** How long after its deadline a solver may take to stop by itself, in ms. */
const GRACE = 500;
/** An idle worker is ended after this many ms, since WebAssembly never gives memory back. */
const IDLE = 60_000;
const LONGEST_TIMER = 2 ** 31 - 1;

const idle = new Map<Worker, NodeJS.Timeout>();
const waiting: (() => void)[] = [];
let busy = 0;

function takeWorker(): Worker {
  for (const [worker, timer] of idle) {
    clearTimeout(timer);
    idle.delete(worker);
    worker.ref();
    return worker;
  }
  // The parent's flags, such as --input-type, can stop a worker from starting.
  const worker = new Worker(SCRIPT, { execArgv: [] });
  const forget = () => idle.delete(worker);
  return worker.on('error', forget).on('exit', forget);
}

function rest(worker: Worker): void {
  worker.unref();
  const retire = () => {
    idle.delete(worker);
    void worker.terminate();
  };
  idle.set(worker, setTimeout(retire, IDLE).unref());
}

/** Solves in a worker as soon as one is free, and ends that worker if it overruns the deadline. */
export function runInWorker(task: Task): Promise<Solution> {
  return new Promise((resolve) => {
    let best: Solution = { status: 'time-limit', bound: -Infinity };
    let worker: Worker | undefined;
    const finish = (solution: Solution, reusable: boolean) => {
      clearTimeout(timer);
      resolve(solution);
      if (!worker) return void waiting.splice(waiting.indexOf(begin), 1);
      worker.off('message', onReport).off('error', onError).off('exit', onExit);
      if (reusable) rest(worker);
      else void worker.terminate();
      busy--;
      waiting.shift()?.();
    };
    const onReport = ({ final, solution }: Report) => {
      if (final) finish(solution, true);
      else best = solution;
    };
    const onError = (error: unknown) => finish({ ...best, status: 'failed', reason: messageOf(error) }, false);
    const onExit = () => onError('the worker ended');
    const begin = () => {
      worker = takeWorker().on('message', onReport).on('error', onError).on('exit', onExit);
      busy++;
      worker.postMessage(task);
    };
    const delay = task.deadline - Date.now() + GRACE;
    const timer = delay < LONGEST_TIMER ? setTimeout(() => finish(best, false), delay) : undefined;
    if (busy < MOST_WORKERS) begin();
    else waiting.push(begin);
  });
}
