/** The public graph: who may write it, and how far it has come. */
import { LatticematchError } from '../../model/errors.js';
import type { Graph, GraphMark, GraphPosition, GraphWriter, NodeType, Weighing } from '../graph.js';
import { batches, type Connection, locked, seek } from './connection.js';
import { writeMatches } from './graph-matches.js';
import { type Access, removeNodes, writeNodes } from './graph-nodes.js';
import { GIVE_UP, type Lease, type Leases } from './leases.js';
import { shortlist, weightOf } from './shortlist.js';
import { KNOWLEDGE_BASE, parseState, STORE } from './state.js';

const PAGE = 20_000;

export function openGraph(connection: Connection, leases: Leases): Graph {
  const { read } = connection;
  const { location } = connection.address;
  const positionOf = (row?: { state: string; mark: string | null }): GraphPosition => {
    if (!row) return { stamp: 0, logged: false };
    const { head, dropped, unlogged } = parseState(row.state, location);
    const mark: GraphMark | undefined = row.mark === null ? undefined : JSON.parse(row.mark);
    return { stamp: head.stamp, mark, logged: mark !== undefined && Math.max(dropped, unlogged) <= mark.stamp };
  };
  return {
    async position() {
      const [row] = await read<{ state: string; mark: string | null }>(
        `MATCH ${STORE} OPTIONAL MATCH (g:LatticematchState {name: 'graph'}) RETURN s.json AS state, g.json AS mark`,
      );
      return positionOf(row);
    },
    running: async () => (await leases.holder('store'))?.alive ?? false,
    async take() {
      const holder = await leases.holder('graph');
      const lease = holder?.alive ? undefined : await leases.take('graph', holder, () => overtaken(location));
      if (!lease) return undefined;
      try {
        // The mark is taken away, so that a writer that dies leaves none.
        const [row] = await lease.write<{ state: string; mark: string | null }>(
          `WITH s AS g, s.json AS mark REMOVE g.json WITH mark MATCH ${STORE} RETURN s.json AS state, mark`,
        );
        return writer({ read, write: lease.write }, lease, positionOf(row));
      } catch (error) {
        await lease.release();
        throw error;
      }
    },
    shortlist: (query) => shortlist(read, query),
  };
}

function writer(access: Access, lease: Lease, position: GraphPosition): GraphWriter {
  const select = async (statement: string, all: string[]) => {
    const found: string[][] = [];
    for (const keys of batches(all, PAGE)) {
      const [row] = await access.read<{ keys: string[] }>(
        `UNWIND $keys AS key ${statement} RETURN collect(key) AS keys`,
        { keys },
      );
      found.push(row.keys);
    }
    return found.flat();
  };
  return {
    position,
    unsettle: async () => void (await access.write(`MERGE ${KNOWLEDGE_BASE} SET k.settled = false RETURN 1`)),
    digests: (type) => digests(access, type),
    missing: (type, keys) => select(`OPTIONAL ${seek('n', type, '_lmKey', 'key')} WITH key, n WHERE n IS NULL`, keys),
    write: (type, nodes, known) => writeNodes(access, type, nodes, known),
    remove: (type, keys) => removeNodes(access, type, keys),
    unused: (keys) =>
      select(
        `${seek('b', 'Concept', '_lmKey', 'key')}
         WHERE NOT EXISTS { (b)<-[:HAS|SUBCONCEPT_OF]-(below) WHERE below._lmKey IS NOT NULL }`,
        keys,
      ),
    reweigh: (weighing) => reweigh(access, weighing),
    writeMatches: (matches, distrust) => writeMatches(access, matches, distrust),
    async finish(mark) {
      await access.write(
        `SET s.json = $mark WITH 1 AS done
         MATCH ${STORE} ${locked('s')}
         MERGE ${KNOWLEDGE_BASE} SET k.version = s.version, k.revision = s.revision, k.settled = (s.stamp = $stamp)
         WITH k CALL () { ${GIVE_UP} } RETURN 1`,
        { mark: JSON.stringify(mark), stamp: mark.stamp },
      );
      lease.forget();
    },
    release: () => lease.release(),
  };
}

const page = (type: NodeType) => `MATCH (n:${type}) USING INDEX n:${type}(_lmKey) WHERE n._lmKey > $after
  WITH n ORDER BY n._lmKey LIMIT ${PAGE}`;

async function digests({ read }: Access, type: NodeType): Promise<Map<string, string>> {
  const found = new Map<string, string>();
  for (let after = ''; ; ) {
    const [{ keys, values }] = await read<{ keys: string[]; values: string[] }>(
      `${page(type)} RETURN collect(n._lmKey) AS keys, collect(coalesce(n._lmDigest, '')) AS values`,
      { after },
    );
    for (const [at, key] of keys.entries()) found.set(key, values[at]);
    if (keys.length < PAGE) return found;
    after = keys[keys.length - 1];
  }
}

async function reweigh({ write }: Access, weighing: Weighing): Promise<void> {
  for (let [after, count] = ['', PAGE]; count === PAGE; ) {
    [{ after, count }] = await write<{ after: string; count: number }>(
      `CALL () {
         ${page('Concept')}
         WITH n, ${weightOf('n')} AS weight
         FOREACH (changed IN CASE WHEN weight <> coalesce(n.weight, -1) THEN [1] ELSE [] END | SET n.weight = weight)
         RETURN max(n._lmKey) AS after, count(*) AS count
       } RETURN after, count`,
      { after, ...weighing },
    );
  }
}

function overtaken(location: string): LatticematchError {
  return new LatticematchError('lock-lost', `This run stalled, and another took over the graph at ${location}.`, {
    remedy: 'That one finishes it.',
    fault: 'unavailable',
  });
}
