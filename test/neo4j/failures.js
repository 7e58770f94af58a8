import { expect, test } from 'vitest';
import { freePort } from '../../scripts/neo4j.mjs';
import { openStore } from '../../src/store/open.js';
import { nightFiles, nightState } from '../store/nights.js';
import { run, turtleOf } from '../support/kb.js';
import { QUERIES } from './queries.js';
import { checkSettled, emptied, opened, until } from './support.js';

export function failureTests(db, folder) {
  /** A store with the first ontology and people. */
  async function loaded() {
    const kb = await emptied(db);
    const files = nightFiles(folder);
    await kb.import([files.import[0]]);
    await kb.ingest([files.ingest[0]]);
    return { kb, files };
  }

  const blocked = () => db.value("SHOW TRANSACTIONS YIELD status WHERE status STARTS WITH 'Blocked' RETURN count(*)");

  /** Starts the command, and returns once it waits for a node that a transaction of the test has locked. */
  async function heldUp(args, match) {
    const session = db.driver.session();
    const transaction = await session.beginTransaction();
    await transaction.run(`MATCH ${match} SET n.held = true`);
    let child;
    const outcome = run([...args, '--store', db.url], {
      onSpawn(spawned) {
        child = spawned;
      },
    });
    await until(blocked);
    return { child, outcome, letGo: () => session.close().catch(() => {}) };
  }

  test('reading an empty database writes nothing', async () => {
    const kb = await emptied(db);
    expect((await kb.status()).version).toBe(0);
    await expect(kb.top('x')).rejects.toMatchObject({ code: 'no-ontology' });
    expect(await kb.graph.settle()).toMatchObject({ settled: true, running: false });
    expect(await db.value('RETURN COUNT { () }')).toBe(0);
  });

  test('a wrong address or login is exit 3, and shows no password', async () => {
    const address = db.url.replace('bolt://', '');
    const closed = `127.0.0.1:${await freePort()}`;
    const cases = [
      [`bolt://neo4j:s3cret@${closed}`, {}, 'store-unreachable', 3],
      [`neo4j://${closed}`, { NEO4J_PASSWORD: 's3cret' }, 'store-unreachable', 3],
      [`bolt://nobody:s3cret@${address}`, {}, 'store-unauthorized', 3],
      [`neo4j://${address}`, { NEO4J_PASSWORD: '' }, 'store-unauthorized', 3],
      [db.url, { NEO4J_DATABASE: 'other' }, 'unknown-database', 3],
      [`bolt://neo4j:s3cret/s3cret@${address}`, {}, 'unknown-store', 2],
    ];
    for (const [store, env, code, status] of cases) {
      const result = await run(['status', '--json', '--debug', '--store', store], { env });
      expect([result.json.error.code, result.status]).toEqual([code, status]);
      expect(result.stdout + result.stderr).not.toMatch(new RegExp(`s3cret|${db.server.password}`));
    }
  });

  test('a routing URL with the login and the database in it works', async () => {
    await db.wipe();
    const address = db.url.replace('bolt://', '');
    const kb = await opened(`neo4j://neo4j:${db.server.password}@${address}/neo4j`);
    await kb.import([folder.file('one.ttl', turtleOf({ a: [] }))]);
    expect(await kb.status()).toMatchObject({ store: `neo4j://${address}/neo4j`, version: 1 });
  });

  test('a newer format is refused by name, and damage is reported', async () => {
    const kb = await emptied(db);
    await kb.import([folder.file('one.ttl', turtleOf({ a: [] }))]);
    await kb.put({ id: 'p', kind: 'given', concepts: ['a'] });
    const status = async () => (await opened(db.url)).status();
    await db.query("MATCH (c:LatticematchChunk) SET c.data = 'AAAA' + c.data");
    await expect(status()).rejects.toMatchObject({ code: 'store-damaged', exitCode: 3 });
    await db.query('MATCH (c:LatticematchChunk) DELETE c');
    await expect(status()).rejects.toThrow('is missing');
    await db.query('MATCH (l:LatticematchLog) DELETE l');
    await expect(status()).rejects.toThrow('its log');
    await db.query(
      `MATCH (s:LatticematchState {name: 'store'}) SET s.json = replace(s.json, '"format":1', '"format":2')`,
    );
    await expect(status()).rejects.toThrow('has format 2');
    await expect(kb.import([folder.file('one.ttl', '')])).rejects.toMatchObject({ code: 'newer-store-format' });
  });

  test('a run that computes for longer than a lease lasts keeps its lock', async () => {
    await db.wipe();
    const [store, other] = [await openStore(db.url), await openStore(db.url)];
    const lock = await store.lock();
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 7000);
    await expect(other.lock()).rejects.toMatchObject({ code: 'store-busy' });
    expect(await lock.commit({}, 0)).toMatchObject({ stamp: 1 });
    await lock.release();
    await Promise.all([store.close(), other.close()]);
  });

  test('a write that was waiting while its lock passed to another is refused', async () => {
    await db.wipe();
    const store = await openStore(db.url);
    const lock = await store.lock();
    const session = db.driver.session();
    const transaction = await session.beginTransaction();
    await transaction.run("MATCH (s:LatticematchState {name: 'store'}) SET s.owner = 'another'");
    const outcome = lock.commit({ documents: { late: [] } }, 0).catch((error) => error);
    await until(blocked);
    await transaction.commit();
    expect(await outcome).toMatchObject({ code: 'lock-lost' });
    expect(await db.value('RETURN COUNT { (:LatticematchChunk) }')).toBe(0);
    await Promise.all([session.close(), store.close()]);
  });

  test('a run that freezes while it stages loses its lock, and then cannot write', async () => {
    const { kb, files } = await loaded();
    const { child, outcome, letGo } = await heldUp(['ingest', files.ingest[1]], "(n:LatticematchRecord {id: 'p900'})");
    expect(await db.query(QUERIES.get('Whether a run is under way'))).toMatchObject([{ settled: true, running: true }]);
    child.kill('SIGSTOP');
    try {
      await letGo();
      await until(() => db.value('RETURN COUNT { (r:LatticematchRecord WHERE r.before IS NOT NULL) }'));
      expect(await nightState(kb)).toEqual({ import: 0, ingest: 0 });
      await kb.import([files.import[1]]);
    } finally {
      child.kill('SIGCONT');
    }
    expect(await outcome).toMatchObject({ status: 3, stderr: expect.stringContaining('lock-lost') });
    expect(await nightState(kb)).toEqual({ import: 1, ingest: 0 });
    await checkSettled(db, kb);
  });

  test('an unchanged import finishes the graph of a run that was killed after its commit', async () => {
    const { kb, files } = await loaded();
    const { child, outcome, letGo } = await heldUp(['import', files.import[1]], "(n:Concept {label: 'c6'})");
    child.kill('SIGKILL');
    await outcome;
    await letGo();
    expect(await nightState(kb)).toEqual({ import: 1, ingest: 0 });
    expect(await db.value('MATCH (k:KnowledgeBase) RETURN k.settled')).toBe(false);
    expect(await kb.graph.status()).toMatchObject({ settled: false, running: false });
    expect((await kb.import([files.import[1]])).changed).toBe(false);
    await checkSettled(db, kb);
  });

  test('Neo4j stopped during a write loses nothing, and an open knowledge base carries on', async () => {
    const { kb, files } = await loaded();
    const { outcome, letGo } = await heldUp(['ingest', files.ingest[1]], "(n:LatticematchRecord {id: 'p900'})");
    await db.server.halt('SIGKILL');
    await letGo();
    expect(await outcome).toMatchObject({ status: 3, stderr: expect.stringContaining('store-unreachable') });
    await expect(kb.status()).rejects.toMatchObject({ code: 'store-unreachable' });
    await db.server.start();
    expect(await nightState(kb)).toEqual({ import: 0, ingest: 0 });
    await kb.ingest([files.ingest[1]]);
    expect(await nightState(kb)).toEqual({ import: 0, ingest: 1 });
    await checkSettled(db, kb);
  });
}
