/** Gathers rankings and writes them to the store's decision log once a second, so that no request waits for a disk. */
import type { Decision } from '../app/workbench/decisions.js';
import { unavailable } from './errors.js';

export interface DecisionLog {
  /** Throws while the log cannot be written, so that rankings are not handed out unrecorded. */
  add(decision: Decision): void;
  flush(): Promise<void>;
  close(): Promise<void>;
}

const EVERY_MS = 1000;
/** Entries wait while a large ingest holds the store, up to this many ids. */
const MOST_WAITING = 2_000_000;

export function createDecisionLog(
  write: (batch: Decision[]) => Promise<unknown>,
  onError: (error: unknown) => void,
): DecisionLog {
  let waiting: Decision[] = [];
  let ids = 0;
  let failing = false;
  let writing: Promise<unknown> = Promise.resolve();

  async function writeWaiting(): Promise<void> {
    const batch = waiting;
    if (batch.length === 0) return;
    waiting = [];
    try {
      await write(batch);
      for (const { results } of batch) ids -= 1 + results.length;
      failing = false;
    } catch (error) {
      waiting = batch.concat(waiting);
      failing = true;
      throw error;
    }
  }

  function flush(): Promise<void> {
    const done = writing.then(writeWaiting);
    writing = done.catch(onError);
    return done;
  }

  const timer = setInterval(() => flush().catch(() => {}), EVERY_MS).unref();
  return {
    add(decision) {
      if (failing || ids > MOST_WAITING) {
        const remedy = "Try again in a moment. If it lasts, see the server's log and check the store.";
        throw unavailable('decision-log-failed', 'The decision log cannot be written, so nothing is ranked.', remedy);
      }
      waiting.push(decision);
      ids += 1 + decision.results.length;
    },
    flush,
    close() {
      clearInterval(timer);
      return flush();
    },
  };
}
