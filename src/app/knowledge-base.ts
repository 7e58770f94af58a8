import { DEFAULT_STORE, openStore } from '../store/open.js';
import { lazy } from './calls.js';
import type { Export } from './export.js';
import { gapCalls } from './gap/calls.js';
import { graphCalls } from './graph/calls.js';
import { learningCalls } from './learning/calls.js';
import { logicCalls } from './logic/calls.js';
import { mixCalls } from './mixes/calls.js';
import { ontologyCalls } from './ontology/calls.js';
import { pipelineCalls } from './pipeline/calls.js';
import { profileCalls } from './profiles/calls.js';
import { rankingCalls } from './ranking/calls.js';
import { relateCalls } from './relate/calls.js';
import { Session } from './session.js';
import { standingCalls } from './standing/calls.js';
import { termsCalls } from './terms/calls.js';
import { weightsCalls } from './weights/calls.js';
import { workbenchCalls } from './workbench/calls.js';

/** The calls of the library. They mirror the commands, and take their flags as camel-case options. */
export type KnowledgeBase = ReturnType<typeof knowledgeBase>;

export function knowledgeBase(session: Session) {
  return {
    ...ontologyCalls(session),
    ...logicCalls(session),
    ...profileCalls(session),
    ...rankingCalls(session),
    ...standingCalls(session),
    ...gapCalls(session),
    ...termsCalls(session),
    ...weightsCalls(session),
    ...mixCalls(session),
    ...relateCalls(session),
    ...learningCalls(session),
    ...workbenchCalls(session),
    ...pipelineCalls(session),
    ...graphCalls(session),
    status: lazy(session, async () => (await import('./status.js')).status),
    export: lazy(session, async () => (await import('./export.js')).exportText),
    /** The text of `export` in pieces, for more than a string can hold. */
    async *exportPieces(what: Export): AsyncGenerator<string> {
      yield* (await import('./export.js')).exportPieces(session, what);
    },
    close: () => session.close(),
  };
}

export async function openSession(store?: string): Promise<Session> {
  return new Session(await openStore(store ?? (process.env.LATTICEMATCH_STORE || DEFAULT_STORE)));
}

/**
 * Opens a knowledge base. Nothing is created until something is written.
 *
 * @param store A folder or a Neo4j URL. By default `LATTICEMATCH_STORE`, or `./.latticematch`.
 * @example
 * const kb = await open('./kb');
 * await kb.import(['esco.zip']);
 * await kb.ingest(['people.csv']);
 * const { results } = await kb.top('software developer', { k: 10 });
 * await kb.close();
 */
export async function open(store?: string): Promise<KnowledgeBase> {
  return knowledgeBase(await openSession(store));
}
