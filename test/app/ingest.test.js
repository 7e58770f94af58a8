import { existsSync } from 'node:fs';
import { afterEach, beforeEach, describe, expect, test } from 'vitest';
import { open } from '../../src/index.js';
import { sample, turtleOf } from '../support/kb.js';
import { scratch } from '../support/scratch.js';

const folder = scratch();
const person = (id, ...concepts) => ({ id, kind: 'given', concepts });
const people = (count, concept = 'a') => Array.from({ length: count }, (_, at) => person(`p${at}`, concept));
const file = (name, records) =>
  folder.file(name, records.map((r) => (typeof r === 'string' ? r : JSON.stringify(r))).join('\n'));
const stated = async (id) => (await kb.profile(id)).stated.map(({ label }) => label);
let kb;
let store;

beforeEach(async () => {
  store = folder.fresh();
  kb = await open(store);
  await kb.import([folder.file('order.ttl', turtleOf({ a: [], b: ['a'], c: [] }))]);
});
afterEach(() => kb.close());

test('a bad record is set aside with its line, keeps its stored form, and does not stop the others', async () => {
  await kb.ingest([person('kept', 'a'), { id: 'job', kind: 'requested', concepts: ['a'] }]);
  const bad = [
    person('kept', 'nonsense'),
    person('job', 'a'),
    person('empty'),
    person('x'.repeat(1001), 'a'),
    person('must', { concept: 'a', must: true }),
    { id: 'zero', kind: 'requested', concepts: [{ concept: 'a', importance: 0 }] },
  ];
  const result = await kb.ingest([file('mixed.jsonl', [person('good', 'b'), ...bad])]);
  expect(result).toMatchObject({ read: 7, stored: 1, rejected: 6 });
  expect(result.problems.map(({ line }) => line)).toEqual([2, 3, 4, 5, 6, 7]);
  expect(result.problems.slice(0, 4).map(({ code }) => code)).toEqual([
    'unknown-concept',
    'id-taken',
    'no-concepts',
    'invalid-id',
  ]);
  expect(await stated('kept')).toEqual(['a']);
});

test('a run that fails stores nothing', async () => {
  await expect(kb.ingest([file('fine.jsonl', people(3)), folder.fresh('absent')])).rejects.toMatchObject({
    fault: 'input',
  });
  expect(await kb.status()).toMatchObject({ given: 0, revision: 0 });
});

test('the same profiles again change nothing, in whatever order they list their concepts', async () => {
  await kb.ingest([person('p', 'b', 'c')]);
  expect(await kb.ingest([person('p', 'c', 'b')])).toMatchObject({ stored: 0, unchanged: 1, revision: 1 });
});

test.each([3, 300])('of records with one id the last counts, with a warning (among %i)', async (count) => {
  await kb.ingest([person('back', 'a')]);
  const result = await kb.ingest([person('p0', 'c'), person('back', 'c'), ...people(count, 'b'), person('back', 'a')]);
  expect(result).toMatchObject({ read: count + 3, stored: count, unchanged: 1, repeated: 2 });
  expect(result.warnings.map(({ code }) => code)).toEqual(['repeated-id', 'repeated-id']);
  expect([await stated('p0'), await stated('back')]).toEqual([['b'], ['a']]);
});

test('any text is an id, a label or an attribute', async () => {
  const ids = ['__proto__', '007', 'é😀', '"; DROP', '\uffee'];
  const attributes = JSON.parse('{"__proto__":"x=y"}');
  await kb.ingest(ids.map((id) => ({ ...person(id, 'a'), label: `of ${id}`, attributes })));
  await kb.compact();
  const { results } = await kb.top({ kind: 'requested', concepts: ['a'] }, { where: '__proto__=x=y' });
  expect(results.map(({ id }) => id)).toEqual(ids.toSorted());
  expect((await kb.profile('OF É😀')).id).toBe('é😀');
  expect(await kb.delete('of 007')).toEqual({ id: '007', deleted: true });
});

describe.each([10, 400])('--sync over %i profiles', (count) => {
  test('deletes only what this source wrote last and no longer has', async () => {
    await kb.ingest([file('source.jsonl', people(count))]);
    await kb.ingest([person('p0', 'a'), person('other', 'a')], { source: 'elsewhere' });
    const next = [person('p2', 'nonsense'), ...people(count, 'b').slice(3)];
    expect(await kb.ingest([file('source.jsonl', next)], { sync: true })).toMatchObject({ deleted: 1, rejected: 1 });
    expect((await kb.status()).given).toBe(count);
    await expect(kb.profile('p1')).rejects.toMatchObject({ code: 'unknown-profile' });
  });

  test('refuses to delete over a fifth, and deletes nobody after an unreadable line', async () => {
    await kb.ingest([file('source.jsonl', people(count))]);
    const broken = await kb.ingest([file('source.jsonl', [...people(count - 1), '{"id": "p'])], { sync: true });
    expect(broken).toMatchObject({ deleted: 0, warnings: [{ code: 'sync-skipped' }] });
    const few = file('source.jsonl', people(2, 'c'));
    await expect(kb.ingest([few], { sync: true })).rejects.toMatchObject({ code: 'too-many-deleted' });
    expect(await stated('p0')).toEqual(['a']);
    expect(await kb.ingest([few], { sync: true, force: true })).toMatchObject({ deleted: count - 2 });
    expect((await kb.status()).given).toBe(2);
  });
});

test('rarity is a snapshot, taken again once a fifth of the profiles have changed', async () => {
  const rarity = async () => (await kb.concept('c')).weight;
  expect((await kb.ingest(people(100))).rarityRefreshed).toBe(true);
  expect(await rarity()).toBeCloseTo((0.1 + Math.log(101)) ** 3, 5);
  expect((await kb.ingest(people(19, 'c'))).rarityRefreshed).toBe(false);
  expect(await rarity()).toBeCloseTo((0.1 + Math.log(101)) ** 3, 5);
  expect((await kb.ingest(people(20, 'c'))).rarityRefreshed).toBe(true);
  expect(await rarity()).toBeCloseTo((0.1 + Math.log(101 / 21)) ** 3, 5);
  await kb.put(person('p99', 'c'));
  await kb.weights.refresh();
  expect(await rarity()).toBeCloseTo((0.1 + Math.log(101 / 22)) ** 3, 5);
});

test('a second handle sees each write, and concurrent single writes are all kept', async () => {
  const other = await open(store);
  expect((await other.status()).given).toBe(0);
  await Promise.all(people(30).map((profile, at) => (at % 2 ? kb : other).put(profile)));
  expect(await other.status()).toMatchObject({ given: 30, revision: 30 });
  await kb.ingest(people(500, 'c'));
  expect((await other.top({ kind: 'requested', concepts: ['c'] })).total).toBe(500);
  await other.close();
});

test('exported profiles are ingested again as unchanged', async () => {
  await kb.import([sample('recruiting.ttl')], { force: true });
  const { stored } = await kb.ingest([sample('candidates.jsonl'), sample('jobs.jsonl')]);
  const again = await kb.ingest([folder.file('export.jsonl', await kb.export('profiles'))]);
  expect(again).toMatchObject({ read: stored, unchanged: stored, warnings: [] });
});

test('without an ontology it says so, and creates nothing', async () => {
  const location = folder.fresh();
  const empty = await open(location);
  await expect(empty.ingest(people(1))).rejects.toMatchObject({ code: 'no-ontology' });
  expect(await empty.status()).toMatchObject({ version: 0, conceptCount: 0, given: 0, requested: 0 });
  expect(existsSync(location)).toBe(false);
  await empty.close();
});
