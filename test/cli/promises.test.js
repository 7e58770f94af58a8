import { cpSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { offered, promised } from '../../scripts/interface.mjs';
import { open } from '../../src/index.js';
import { scratch } from '../support/scratch.js';

const folder = scratch();

test('every export, call, command, flag and route that was released is still there', async () => {
  const now = await offered();
  expect(promised().filter((entry) => !now.includes(entry))).toEqual([]);
  expect(
    now.filter((entry) => !promised().includes(entry)),
    'add these with "node scripts/interface.mjs"',
  ).toEqual([]);
});

/** Every later release must open this store, so it is never made again. */
const FORMAT_1 = fileURLToPath(new URL('../fixtures/store-format-1/embedded', import.meta.url));

test('an embedded store of format 1 opens whole, and can be written and rolled back', async () => {
  const store = folder.fresh();
  cpSync(FORMAT_1, store, { recursive: true });
  const kb = await open(store);
  expect(await kb.status()).toMatchObject({ version: 3, conceptCount: 5, given: 3, requested: 1, weights: 'own' });

  // The job asks for Programming (1) and Java (2), each with half as much again for its second year, and SQL (3).
  const ranking = [
    { id: 'ana', label: 'Ana', score: 1, rank: 1 },
    { id: 'cy', score: 4 / 7.5, rank: 2 },
    { id: 'ben', score: 3 / 7.5, rank: 3 },
  ];
  expect((await kb.top('job')).results).toEqual(ranking);
  expect((await kb.top('job', { where: 'region=east' })).total).toBe(1);
  expect((await kb.match('cy', 'job', { measure: 'half' })).score).toBeCloseTo((4 / 7.5 + 4 / 5) / 2, 9);
  expect((await kb.top('job', { measure: 'taught' })).results.map(({ id }) => id)).toEqual(['ana', 'ben', 'cy']);
  expect((await kb.match('ana', 'job', { measure: 'related' })).score).toBeCloseTo(1, 9);
  expect((await kb.watches()).watches).toHaveLength(1);
  expect((await kb.concept('our dialect')).parents).toMatchObject([{ label: 'SQL' }]);
  expect((await kb.profile('ana')).record.concepts[0]).toEqual({ concept: 'http://example.org/Java', years: 3 });

  expect(await kb.ingest([{ id: 'erased', kind: 'given', concepts: ['SQL'] }])).toMatchObject({ erased: 1 });
  await kb.put({ id: 'new', kind: 'given', concepts: ['Java'] });
  expect(await kb.rollback()).toMatchObject({ version: 1, conceptCount: 4, diff: { profilesAffected: 1 } });
  await kb.close();
});
