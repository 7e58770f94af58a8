/** Answers one query for many requests, with as many threads as help. Each opens the store for itself. */
import { availableParallelism, freemem } from 'node:os';
import { setImmediate as yieldTurn } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { LatticematchError, type Problem } from '../../model/errors.js';
import type { Profile } from '../../model/profile.js';
import type { OnProgress } from '../../model/progress.js';
import type { Ranking } from '../../search/measure.js';
import { profileById } from '../../search/population.js';
import { findProfile } from '../profiles/find.js';
import { checkRankable } from '../ranking/scope.js';
import type { Snapshot } from '../snapshot.js';
import { prepare } from './query.js';
import type { WatchQuery } from './watches.js';

export interface Answer {
  profile: { id: string; label?: string };
  /** Absent where the request cannot be ranked. */
  ranking?: Ranking;
  problems: Problem[];
}

/** A worker takes part only if it finds the store in this very state. */
export interface Assignment {
  location: string;
  identity: string;
  stamp: number;
  query: WatchQuery;
}

const BATCH = 32;
/** About what a worker needs to start, in milliseconds. */
const WORTH_A_THREAD = 700;

export async function answerer(snapshot: Snapshot, query: WatchQuery): Promise<(ids: string[]) => Promise<Answer[]>> {
  const [population, prepared] = [await snapshot.population(), await prepare(snapshot, query)];
  async function answer(id: string): Promise<Answer> {
    const request = profileById(population, id) as Profile;
    const profile = { id, label: request.label };
    try {
      checkRankable(request);
      const flagged = request.lapsed ? (await findProfile(snapshot, id)).warnings : [];
      const ranking = prepared.rank(request);
      return { profile, ranking, problems: [...flagged, ...(ranking.warnings ?? [])] };
    } catch (error) {
      if (!(error instanceof LatticematchError) || error.fault !== 'input') throw error;
      return { profile, problems: [error.toProblem()] };
    }
  }
  return (ids) => Promise.all(ids.map(answer));
}

export async function answerAll(
  snapshot: Snapshot,
  query: WatchQuery,
  ids: string[],
  options: { threads?: number; onProgress?: OnProgress },
): Promise<{ answers: Answer[]; threads: number }> {
  const answer = await answerer(snapshot, query);
  const { identity, stamp } = snapshot.head;
  const assignment: Assignment = { location: snapshot.store.location, identity, stamp, query };
  const batches = Math.ceil(ids.length / BATCH);
  const idsOf = (batch: number) => ids.slice(batch * BATCH, (batch + 1) * BATCH);
  const answers: Answer[][] = [];
  const workers: Worker[] = [];
  const helped = new Set<Worker>();
  const awaited: Promise<void>[] = [];
  let [next, done] = [0, 0];

  function finish(batch: number, found: Answer[]): void {
    answers[batch] = found;
    done += found.length;
    options.onProgress?.({ step: 'ranking', done, total: ids.length, unit: 'requests' });
  }

  /** Resolves when the worker is ready or has given up. */
  function start(): Promise<unknown> {
    const worker = new Worker(new URL('../../../dist/app/standing/worker.js', import.meta.url), {
      workerData: assignment,
      execArgv: [],
    });
    workers.push(worker);
    const replies = new Map<number, () => void>();
    function handOut(): void {
      if (next >= batches) return;
      const batch = next++;
      awaited.push(new Promise((resolve) => replies.set(batch, resolve)));
      worker.postMessage([batch, idsOf(batch)]);
    }
    worker.on('message', (message: 'ready' | [number, Answer[]]) => {
      // A second batch in its queue keeps it busy while this thread works on its own.
      if (message === 'ready') handOut();
      else {
        helped.add(worker);
        finish(...message);
        replies.get(message[0])?.();
      }
      handOut();
    });
    // Whatever a worker leaves undone is done here, where the same fault would show.
    worker.on('error', () => {});
    worker.once('exit', () => {
      for (const resolve of replies.values()) resolve();
    });
    return new Promise((resolve) => worker.once('message', resolve).once('exit', resolve));
  }

  try {
    if (options.threads) await Promise.all(Array.from({ length: Math.min(options.threads, batches) - 1 }, start));
    for (let own = 0, began = 0; next < batches; own++) {
      const batch = next++;
      finish(batch, await answer(idsOf(batch)));
      await yieldTurn();
      // The first batch pays for loading, and says little about the pace.
      if (own === 0) began = performance.now();
      else if (!options.threads && workers.length === 0 && own % 4 === 0) {
        const left = ((performance.now() - began) / own) * (batches - next);
        for (let count = helpersFor(left); count > 0; count--) start();
      }
    }
    await Promise.all(awaited);
    for (let batch = 0; batch < batches; batch++) if (!answers[batch]) finish(batch, await answer(idsOf(batch)));
  } finally {
    await Promise.all(workers.map((worker) => worker.terminate()));
  }
  return { answers: answers.flat(), threads: 1 + helped.size };
}

function helpersFor(milliseconds: number): number {
  const memory = Math.min(freemem(), process.availableMemory());
  const affordable = Math.floor(memory / 2 / process.memoryUsage.rss());
  return Math.min(availableParallelism() - 1, affordable, Math.floor(milliseconds / WORTH_A_THREAD));
}
