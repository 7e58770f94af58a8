import { expect, test } from 'vitest';
import { turtleOf } from '../support/kb.js';
import { seeded } from '../support/worlds.js';
import { bases, csv, labels } from './support.js';

const { fresh, folder } = bases();
const person = (id, ...concepts) => ({ id, kind: 'given', concepts });
const job = (id, ...concepts) => ({ id, kind: 'requested', concepts });
const under = (names) => turtleOf({ top: [], ...Object.fromEntries([...names].map((name) => [name, ['top']])) });
const weigh = (kb, weights) => kb.weights.set('own', folder.file('own.csv', csv('concept,weight', weights)));

test('a new requirement that dwarfs the request can tie with a rival', async () => {
  const kb = await fresh(under('bc'), [job('own', 'b'), job('rival', 'b', 'c'), person('ana', 'c')]);
  for (const c of [1e5, 3e6, 7e7, 1e12]) {
    await weigh(kb, { c });
    const { gaps } = await kb.gap('own', { k: 1, weights: 'own' });
    expect(gaps, `weight ${c}`).toMatchObject([{ cost: 1, proven: true, concepts: [{ label: 'c' }] }]);
  }
});

test('a huge cost that cannot be avoided does not hide a small saving', async () => {
  const kb = await fresh(under('abcdez'), [
    person('ana', 'top'),
    person('ben', 'a', 'b', 'z'),
    job('job', ...'abcde', { concept: 'z', must: true }),
  ]);
  await weigh(kb, { a: 3, b: 3, c: 5, d: 3, e: 1 });
  const { gaps } = await kb.gap('ana', { k: 1, weights: 'own', costs: { a: 4, b: 4, c: 5, d: 6, e: 4, z: 1e12 } });
  expect(gaps).toMatchObject([{ cost: 1e12 + 8, proven: true }]);
  expect(labels(gaps[0].concepts)).toEqual(['a', 'b', 'z']);
});

test.each([
  ['cents', [0.01, 0.02, 0.05, 1, 1800.5, 1e12], 100],
  ['whole numbers', [1, 2, 3, 999, 1e6, 1e9, 1e12], 1],
])('costs in %s that lie far apart come cheapest first', async (_, prices, scale) => {
  const random = seeded(3);
  const names = [...'abcdefghi'];
  const wants = Array.from({ length: 9 }, () => [...new Set([1, 2, 3].map(() => random.pick(names)))]);
  const jobs = wants.map((concepts, at) => job(`j${at}`, ...concepts));
  const kb = await fresh(under(names), [person('ana', 'top'), person('ben', ...names), ...jobs]);
  const sets = Array.from({ length: 2 ** names.length }, (_, bits) => names.filter((_, at) => (bits >> at) & 1));
  for (let round = 0; round < 5; round++) {
    const costs = Object.fromEntries(names.map((name) => [name, random.pick(prices)]));
    const l = 2 + random.below(4);
    const works = (set) => wants.filter((concepts) => concepts.every((name) => set.includes(name))).length >= l;
    const price = (set) => set.reduce((sum, name) => sum + Math.round(costs[name] * scale), 0);
    const minimal = sets.filter((set) => works(set) && !set.some((_, at) => works(set.toSpliced(at, 1))));
    const cheapest = minimal.map(price).sort((a, b) => a - b);
    const { gaps, proven } = await kb.gap('ana', { k: 1, l, costs, alternatives: 2 });
    expect([proven, gaps.map(({ concepts }) => price(labels(concepts)))]).toEqual([true, cheapest.slice(0, 3)]);
  }
});

test('a maximum-entropy score too small for a double is not passed off as 0', async () => {
  const names = Array.from({ length: 1100 }, (_, at) => `c${at}`);
  const kb = await fresh(under(names), [person('ana', 'c0'), job('job', ...names)]);
  const warnings = [{ code: 'maxent-underflow' }];
  const logarithm = expect.closeTo(-1099 * Math.LN2, 4);
  expect(await kb.match('ana', 'job', { measure: 'maxent' })).toMatchObject({ logarithm, warnings });
  expect(await kb.top('job', { measure: 'maxent' })).toMatchObject({ warnings });
});
