/** A thread of `top --all`. */
import { parentPort, workerData } from 'node:worker_threads';
import { openSession } from '../knowledge-base.js';
import { type Assignment, answerer } from './parallel.js';

const { location, identity, stamp, query } = workerData as Assignment;
const session = await openSession(location);
const snapshot = await session.snapshot();
if (snapshot.head.identity === identity && snapshot.head.stamp === stamp) {
  const answer = await answerer(snapshot, query);
  parentPort?.on('message', async ([batch, ids]: [number, string[]]) =>
    parentPort?.postMessage([batch, await answer(ids)]),
  );
  parentPort?.postMessage('ready');
} else await session.close();
