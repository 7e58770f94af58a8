import { afterAll, beforeAll, expect, test } from 'vitest';
import { open } from '../../src/index.js';
import { run, turtleOf } from '../support/kb.js';
import { scratch } from '../support/scratch.js';
import { loadWorld, randomWorld } from '../support/worlds.js';

const folder = scratch();
const store = folder.fresh();
const ORDER = { skill: [], language: ['skill'], de: ['language'], fr: ['language'], sql: ['skill'], git: ['skill'] };
let kb;

beforeAll(async () => {
  kb = await open(store);
  await kb.import([folder.file('skills.ttl', turtleOf(ORDER))]);
  await kb.weights.use('uniform');
  await kb.ingest([
    { id: 'both', kind: 'requested', concepts: ['de', 'fr', 'sql', 'git'] },
    { id: 'speaker', kind: 'requested', concepts: ['fr'] },
    { id: 'coder', kind: 'requested', concepts: ['git'] },
    { id: 'ana', kind: 'given', concepts: ['de', 'fr', 'sql'] },
    { id: 'ben', kind: 'given', concepts: ['sql'] },
  ]);
});
afterAll(() => kb.close());

test.each([
  ['mix.csv', 'measure,weights,branch,share\nfit,,language,30%\nfit,,rest,70%\n'],
  ['mix.json', '{"parts": [{"branch": ["language"], "share": 0.3}, {"branch": "rest", "share": 0.7}]}'],
  ['mix.yaml', '- {branch: language, share: 3}\n- {branch: rest, share: 7}\n'],
])('languages and the rest are mixed from %s', async (name, text) => {
  await kb.measure.set('mix', folder.file(name, text));
  const match = await kb.match('ana', 'both', { measure: 'mix' });
  expect(match.score).toBeCloseTo(0.3 + (0.7 * 2) / 3, 11);
  expect(match.parts.map(({ branch }) => branch)).toEqual(['language', 'rest']);
  for (const list of [match.matched, match.requirements])
    expect(list.reduce((sum, { contribution }) => sum + contribution, 0)).toBeCloseTo(match.score, 11);
  // A branch in which the request names nothing drops out.
  expect((await kb.match('ben', 'coder', { measure: 'mix' })).score).toBe(0.5);
  expect((await kb.match('ben', 'speaker', { measure: 'mix' })).score).toBe(0);
});

test.each([
  ['share\n0\n', 'invalid-measure', 2],
  ['share,branch\n30%,language\n70,rest\n', 'invalid-measure', 3],
  ['share,brnch\n1,language\n', 'invalid-measure', undefined],
  ['share,Weight\n1,rarity\n', 'invalid-measure', undefined],
  ['share,branch\n1,rest\n1,klingon\n', 'unknown-concept', 3],
  ['share,measure\n1,fitt\n', 'unknown-measure', 2],
  ['share,weights\n1,none\n', 'unknown-weights', 2],
  ['share,measure,branch\n1,maxent,language\n', 'invalid-measure', 2],
  ['[\n{"share": 1},\n{"share": 1, "wieghts": "uniform"}]', 'invalid-measure', 3],
  ['[]', 'invalid-measure', undefined],
])('%j is refused', async (text, code, line) => {
  await expect(kb.measure.set('bad', folder.file('bad', text))).rejects.toMatchObject({ code, line });
});

test('a table may have capitals, and a column of its own is warned of', async () => {
  const file = folder.file('noted.csv', 'Measure,Weights,Share,Note\nFIT,Uniform,3,agreed\nInverse,,1,\n');
  const { parts, warnings } = await kb.measure.set('noted', file);
  expect(parts).toEqual([
    { measure: 'fit', weights: 'uniform', share: 0.75 },
    { measure: 'inverse', share: 0.25 },
  ]);
  expect(warnings).toMatchObject([{ code: 'unknown-column', message: 'The column "Note" is ignored.' }]);
});

test('mixes are listed, shown and deleted, and one that cannot be used says why', async () => {
  await kb.weights.set('own', undefined, { from: 'rarity' });
  await kb.measure.set('__proto__', [
    { weights: 'own', share: 1 },
    { measure: 'inverse', share: 3 },
  ]);
  expect((await kb.measure.list()).measures).toContainEqual({ name: '__proto__', type: 'mix' });
  expect((await run(['measure', 'show', '__proto__', '--store', store])).stdout).toMatch(/25% +fit +own +everything/);
  await expect(kb.measure.set('outer', [{ measure: '__proto__', share: 1 }])).rejects.toThrow('itself a mix');
  await expect(kb.measure.set('fit', [{ share: 1 }])).rejects.toMatchObject({ code: 'reserved-name' });
  await kb.weights.delete('own');
  await expect(kb.top('both', { measure: '__proto__' })).rejects.toThrow('The measure "__proto__" cannot be used');
  await kb.measure.delete('__proto__');
  await expect(kb.measure.show('__proto__')).rejects.toMatchObject({ code: 'unknown-measure' });
});

test.each([1, 2, 3, 4])('top-k by a mix equals scoring every pair (world %i)', async (seed) => {
  const world = randomWorld(seed, { given: 60, requested: 30 });
  const own = await open(folder.fresh());
  await loadWorld(own, world, folder);
  await own.relate();
  const measures = ['fit', 'inverse', 'balanced', 'related', 'fuzzy', 'fuzzy-balanced'];
  let next = 2 * seed;
  const measure = () => measures[next++ % measures.length];
  await own.measure.set('mix', [
    { measure: measure(), weights: 'own', branch: 'c2', share: 2 },
    { measure: measure(), branch: ['c3', 'c4'], share: 1 },
    { measure: measure(), weights: 'uniform', branch: seed > 2 ? undefined : 'rest', share: 4 },
  ]);
  for (const anchor of world.profiles.filter((_, at) => at % 12 === 0)) {
    const scored = [];
    for (const { id } of world.profiles.filter(({ kind }) => kind !== anchor.kind)) {
      const pair = anchor.kind === 'given' ? [anchor.id, id] : [id, anchor.id];
      const { score, eligible } = await own.match(...pair, { measure: 'mix' });
      expect(score).toBeGreaterThanOrEqual(0);
      if (eligible && score > 0) scored.push({ id, score });
    }
    const expected = scored
      .map((result) => ({ ...result, rank: 1 + scored.filter(({ score }) => score > result.score).length }))
      .filter(({ rank }) => rank <= 2)
      .sort((a, b) => a.rank - b.rank || (a.id < b.id ? -1 : 1));
    expect((await own.top(anchor.id, { k: 2, measure: 'mix' })).results).toEqual(expected);
  }
  await own.close();
});
