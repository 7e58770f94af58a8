import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { checkSettled, opened } from './support.js';

/** Every later release must open this database, so the file is never made again. */
const FIXTURE = new URL('../fixtures/store-format-1/neo4j.cypher', import.meta.url);

export function formatTests(db) {
  test('a database of format 1 can be read, written and rolled back', async () => {
    await db.wipe();
    for (const statement of readFileSync(FIXTURE, 'utf8').trim().split(/;$/m).filter(Boolean))
      await db.query(statement);
    const kb = await opened(db.url);
    expect(await kb.status()).toMatchObject({ version: 2, conceptCount: 4, given: 3, requested: 1, weights: 'own' });
    // The job asks for Programming (1) and Java (2), each with half as much again for its second year, and SQL (3).
    const expected = [
      { id: 'ana', label: 'Ana', score: 1, rank: 1 },
      { id: 'cy', score: 4 / 7.5, rank: 2 },
      { id: 'ben', score: 3 / 7.5, rank: 3 },
    ];
    for (const engine of ['index', 'cypher']) expect((await kb.top('job', { engine })).results).toEqual(expected);
    expect(await kb.ingest([{ id: 'erased', kind: 'given', concepts: ['SQL'] }])).toMatchObject({ erased: 1 });
    await kb.put({ id: 'new', kind: 'given', concepts: ['Java'] });
    expect(await kb.rollback()).toMatchObject({ version: 1, conceptCount: 3, diff: { profilesAffected: 1 } });
    await checkSettled(db, kb);
  });
}
