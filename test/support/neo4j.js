/** A real Neo4j for the tests of one file. Only a server that was started here is ever wiped. */
import neo4j from 'neo4j-driver';
import { afterAll, beforeAll, describe, test } from 'vitest';
import { neo4jMissing, startNeo4j } from '../../scripts/neo4j.mjs';

/**
 * Like `describe`, with a server that lives as long as the block. Without Java and Maven the block is skipped under a
 * name that says why, and in CI it fails.
 */
export function describeWithNeo4j(name, body) {
  const missing = neo4jMissing();
  const db = {};
  if (missing && process.env.CI) {
    test(name, () => {
      throw new Error(`CI must run the Neo4j tests, but ${missing}.`);
    });
  } else if (missing) describe.skip(`${name} (skipped: ${missing})`, () => body(db));
  else {
    describe(name, () => {
      beforeAll(async () => {
        // The simplest compiler makes a short-lived server ready soonest.
        Object.assign(db, connect(await startNeo4j({ javaOptions: ['-XX:TieredStopAtLevel=1'] })));
        Object.assign(process.env, db.env);
      });
      afterAll(() => db.stop?.());
      body(db);
    });
  }
}

function connect(server) {
  const driver = neo4j.driver(server.url, neo4j.auth.basic(server.username, server.password), {
    notificationFilter: { minimumSeverityLevel: 'OFF' },
    disableLosslessIntegers: true,
  });
  async function query(text, parameters) {
    const session = driver.session();
    try {
      return (await session.run(text, parameters)).records.map((record) => record.toObject());
    } finally {
      await session.close();
    }
  }
  return {
    server,
    driver,
    url: server.url,
    env: { NEO4J_USERNAME: server.username, NEO4J_PASSWORD: server.password, NEO4J_DATABASE: '' },
    query,
    /** The first column of the first row. */
    value: async (text, parameters) => Object.values((await query(text, parameters))[0] ?? {})[0],
    wipe: () => query('MATCH (n) CALL (n) { DETACH DELETE n } IN TRANSACTIONS OF 2000 ROWS'),
    async stop() {
      await driver.close();
      await server.stop();
    },
  };
}
