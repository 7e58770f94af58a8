/**
 * Keeps the public graph up with the store. One process writes it at a time, and looks again after it has let go, so
 * a write that finds the graph taken can leave its change to the holder.
 */
import { setTimeout as sleep } from 'node:timers/promises';
import { LatticematchError } from '../../model/errors.js';
import { type Graph, GraphAltered, type GraphWriter } from '../../store/graph.js';
import type { Session } from '../session.js';
import { Stale } from '../snapshot.js';
import { followsLog, project, type RoundOptions } from './project.js';

const POLL_MS = 50;

export interface SettleOptions extends RoundOptions {
  /** Whether to wait for another writer, until the graph shows at least what is committed now. */
  wait: boolean;
}

export async function settle(session: Session, graph: Graph, { wait, ...options }: SettleOptions): Promise<void> {
  let target: number | undefined;
  let { distrust = false } = options;
  let reached = false;
  for (;;) {
    const position = await graph.position();
    target ??= position.stamp;
    const shown = position.mark?.stamp ?? 0;
    if (shown === position.stamp && !distrust) return;
    reached ||= shown >= target && !distrust;
    const patient = wait && !reached;
    // A bulk run settles at its end, and a single write should not take on that much in its place.
    if (!wait && !followsLog(position, await session.store.head()) && (await graph.running())) return;
    const writer = await graph.take();
    if (!writer && !patient) return;
    if (!writer) await sleep(POLL_MS);
    else {
      const outcome = await round(session, writer, { ...options, distrust });
      reached ||= outcome === 'finished';
      if (outcome !== 'stale') distrust = outcome === 'altered';
    }
  }
}

async function round(session: Session, writer: GraphWriter, options: RoundOptions) {
  try {
    const snapshot = await session.snapshot();
    // What the position says of the log holds only up to its own stamp.
    const behind = snapshot.head.indexed > writer.position.stamp;
    const position = behind ? { ...writer.position, logged: false } : writer.position;
    await writer.finish(await project(snapshot, { ...writer, position }, options));
    return 'finished';
  } catch (error) {
    if (error instanceof Stale) return 'stale';
    if (!(error instanceof GraphAltered)) throw error;
    if (!options.distrust) return 'altered';
    throw new LatticematchError('graph-altered', 'Somebody deletes concepts from the graph while it is written.', {
      remedy: 'Stop that, and run "latticematch graph rebuild".',
      fault: 'unavailable',
    });
  } finally {
    await writer.release();
  }
}

/** `settle` after a write, whose caller must learn that it was not lost. */
export async function settleAfterWrite(session: Session, graph: Graph, options: SettleOptions): Promise<void> {
  try {
    await settle(session, graph, options);
  } catch (error) {
    if (!(error instanceof LatticematchError)) throw error;
    const reason = `${error.reason} The change is stored, but the public graph does not show all of it yet.`;
    throw new LatticematchError(error.code, reason, {
      remedy: `${error.remedy} The next write finishes the graph; so does "latticematch graph settle".`,
      fault: error.fault,
      cause: error,
    });
  }
}
