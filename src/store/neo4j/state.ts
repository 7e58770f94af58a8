/** The one node whose change is a commit, and the schema around it. This is part of the store's format. */
import { checkFormat, EMPTY_HEAD, type Head, storeDamaged } from '../store.js';
import type { Connection, Run } from './connection.js';

export interface State {
  head: Head;
  /** For each document, the name that its chunks share. */
  files: Record<string, string>;
  /** The stamp of the last entry of the log. */
  logged: number;
  /** Entries up to this stamp no longer count. */
  dropped: number;
  /** The stamp of the last commit that wrote records without logging them. */
  unlogged: number;
}

export const EMPTY_STATE: State = { head: EMPTY_HEAD, files: {}, logged: 0, dropped: 0, unlogged: 0 };

export const STORE = "(s:LatticematchState {name: 'store'})";
export const KNOWLEDGE_BASE = "(k:KnowledgeBase {_lmKey: 'latticematch'})";

/** Undefined where nothing was ever written. */
export async function readState(run: Run, location: string): Promise<State | undefined> {
  const [row] = await run<{ json: string }>(`MATCH ${STORE} RETURN s.json AS json`);
  return row && parseState(row.json, location);
}

export function parseState(json: string, location: string): State {
  let state: State;
  try {
    state = JSON.parse(json);
    if (!Number.isInteger(state.head.format)) throw new SyntaxError('It has no format.');
  } catch (error) {
    throw storeDamaged(location, 'its LatticematchState node cannot be read', error);
  }
  checkFormat(state.head.format, location);
  return state;
}

const UNIQUE = [
  ['LatticematchState', 'name'],
  ['LatticematchLease', 'name'],
  ['LatticematchRecord', 'id'],
  ['LatticematchLog', 'stamp'],
  ['LatticematchChunk', 'key'],
  ['Concept', '_lmKey'],
  ['Profile', '_lmKey'],
];

/** Not unique, since other people's nodes may have these labels. All but the last are for analysts. */
const INDEXED = [
  ['Concept', 'iri'],
  ['Concept', 'label'],
  ['Profile', 'id'],
  ['Given', 'id'],
  ['Requested', 'id'],
  ['Requested', '_lmMatches'],
];

export async function createSchema({ write }: Connection): Promise<void> {
  const name = (label: string, key: string) => `latticematch_${label.replace('Latticematch', '')}_${key}`.toLowerCase();
  for (const [label, key] of UNIQUE) {
    await write(`CREATE CONSTRAINT ${name(label, key)} IF NOT EXISTS FOR (n:${label}) REQUIRE n.${key} IS UNIQUE`);
  }
  for (const [label, key] of INDEXED) {
    await write(`CREATE INDEX ${name(label, key)} IF NOT EXISTS FOR (n:${label}) ON (n.${key})`);
  }
}

/** The state, after making an empty store if there is none. The state's node comes last, so it proves the rest. */
export async function prepareState(connection: Connection): Promise<State> {
  const { location } = connection.address;
  const found = await readState(connection.read, location);
  if (found) return found;
  await createSchema(connection);
  const [{ json }] = await connection.write<{ json: string }>(
    `FOREACH (name IN ['store', 'graph'] | MERGE (l:LatticematchLease {name: name}) ON CREATE SET l.token = '')
     MERGE (g:LatticematchState {name: 'graph'}) ON CREATE SET g.owner = ''
     MERGE ${STORE} ON CREATE SET s.owner = '', s.stamp = 0, s.run = 0, s.json = $json
     RETURN s.json AS json`,
    { json: JSON.stringify(EMPTY_STATE) },
  );
  return parseState(json, location);
}
