import { expect, onTestFinished } from 'vitest';
import { open } from '../../src/index.js';

/** A knowledge base that is closed after the test. */
export async function opened(location) {
  const kb = await open(location);
  onTestFinished(() => kb.close());
  return kb;
}

export async function emptied(db) {
  await db.wipe();
  return opened(db.url);
}

const sorted = (properties) => JSON.stringify(Object.entries(properties).sort());

/** Our public nodes and their edges, as sorted lines. With `identities`, a node or edge that was made anew differs. */
export async function publicGraph(db, { identities = false } = {}) {
  const rows = await db.query(
    `MATCH (n:Concept|Profile) WHERE n._lmKey IS NOT NULL
     RETURN elementId(n) AS id, labels(n) AS labels, properties(n) AS properties,
       [(n)-[r]->(m) | [type(r), coalesce(m.iri, m.id), properties(r), elementId(r)]] AS edges`,
  );
  const lines = rows.flatMap(({ id, labels, properties, edges }) => [
    `${labels.sort()} ${sorted(properties)} ${identities ? id : ''}`,
    ...edges.map(
      ([type, to, own, edge]) =>
        `${properties.iri ?? properties.id} ${type} ${to} ${sorted(own)} ${identities ? edge : ''}`,
    ),
  ]);
  return lines.sort();
}

/** The graph is settled, nothing staged is left, and reading every node finds nothing to repair. */
export async function checkSettled(db, kb, gone) {
  const { version, revision, conceptCount, given } = await kb.status();
  const [found] = await db.query(
    `MATCH (k:KnowledgeBase), (s:LatticematchState {name: 'store'})
     RETURN k.version AS version, k.revision AS revision, k.settled AS settled, s.json AS state,
       COUNT { (:Concept&!BlowUp) } AS conceptCount, COUNT { (:Given) } AS given,
       COUNT { (r:LatticematchRecord WHERE r.before IS NOT NULL OR r.text IS NULL OR r.run > s.run) } AS staged,
       COLLECT { MATCH (c:LatticematchChunk) RETURN DISTINCT c.file } AS files`,
  );
  expect(found).toMatchObject({ version, revision, settled: true, conceptCount, given, staged: 0 });
  expect(found.files.sort()).toEqual(Object.values(JSON.parse(found.state).files).sort());
  const before = await publicGraph(db, { identities: true });
  await kb.graph.rebuild();
  expect(await publicGraph(db, { identities: true })).toEqual(before);
  if (gone) expect(JSON.stringify(await db.query('MATCH (n) RETURN n {.*, data: null}'))).not.toMatch(gone);
}

export async function until(test) {
  for (const end = Date.now() + 90_000; !(await test()); ) {
    if (Date.now() > end) throw new Error('It never happened.');
    await new Promise((resolve) => setTimeout(resolve, 5));
  }
}
