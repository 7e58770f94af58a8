import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { open } from '../../src/index.js';
import { fractionOf, toNumber } from '../../src/matching/fraction.js';
import { turtleOf } from '../support/kb.js';
import { scratch } from '../support/scratch.js';
import { golden, ratio } from '../support/shared.js';
import { loadWorld, randomWorld } from '../support/worlds.js';

const folder = scratch();
const given = (concepts) => ({ kind: 'given', concepts });
const requested = (concepts) => ({ kind: 'requested', concepts });
const sum = (rows, field) => rows.reduce((total, row) => total + row[field], 0);

async function weighted(order, weights) {
  const kb = await open(folder.fresh());
  await kb.import([folder.file('order.ttl', turtleOf(order))]);
  const rows = Object.entries(weights).map(([concept, weight]) => `${concept},${ratio(weight)}`);
  await kb.weights.set('own', folder.file('weights.csv', ['concept,weight', ...rows].join('\n')));
  await kb.weights.use('own');
  return kb;
}

describe('the worked examples', () => {
  test.each([
    ['the measure', golden.A_measure],
    ['top-k', golden.C_queries.top_k],
  ])('the table of %s', async (_, example) => {
    const kb = await weighted(example.lattice, example.weights);
    const filters = Object.values(example.filters);
    const row = (f) => Promise.all(filters.map(async (g) => (await kb.match(given(f), requested(g))).exact));
    expect(await Promise.all(filters.map(row))).toEqual(example.table_row_given_col_requested);
    for (const pair of example.overqualification ?? []) {
      const result = await kb.match(given(pair.given), requested(pair.requested));
      expect([result.score, result.inverse]).toEqual([ratio(pair.fit), ratio(pair.inverse)]);
    }
    await kb.close();
  });

  test('the answers of top-k', async () => {
    const { lattice, weights, candidates, request, answers, scores } = golden.C_queries.top_k;
    const kb = await weighted(lattice, weights);
    await kb.ingest(Object.entries(candidates).map(([id, concepts]) => ({ id, ...given(concepts) })));
    for (const [k, ids] of Object.entries(answers)) {
      const { results, total } = await kb.top(requested(request), { k: Number(k) });
      expect(results.map(({ id, score }) => [id, score])).toEqual(ids.map((id) => [id, ratio(scores[id])]));
      expect(total).toBe(ids.length);
    }
    await kb.close();
  });
});

test('decimal weights tie exactly: 0.1 + 0.2 is 0.3', async () => {
  const kb = await weighted({ a: [], b: [], c: [] }, { a: 0.1, b: 0.2, c: 0.3 });
  await kb.ingest([
    { id: 'x', ...given(['a', 'b']) },
    { id: 'y', ...given(['c']) },
  ]);
  const { results } = await kb.top(requested(['a', 'b', 'c']), { k: 1, min: 0.5 });
  expect(results).toEqual([
    { id: 'x', score: 0.5, rank: 1 },
    { id: 'y', score: 0.5, rank: 1 },
  ]);
  await kb.close();
});

test('a fraction converts to the nearest double, whatever its size', () => {
  const whole = fc.integer({ min: 1, max: 2 ** 31 - 1 });
  const property = fc.property(
    whole,
    whole,
    fc.bigInt(1n, 10n ** 60n),
    fc.double({ min: 1e-12, max: 1e12, noNaN: true }),
    (a, b, factor, x) => {
      expect(toNumber({ num: BigInt(a) * factor, den: BigInt(b) * factor })).toBe(a / b);
      expect(toNumber(fractionOf(x))).toBe(x);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 500 });
});

describe.each([1, 2, 3, 4, 5, 6, 7, 8])('random world %i', (seed) => {
  const world = randomWorld(seed, { blowUps: seed > 2 });
  const { naive, profiles, random } = world;
  const settings = () => ({
    measure: random.pick(['fit', 'inverse', 'balanced']),
    weights: random.pick(['uniform', 'own']),
  });

  test('factored scores equal those of the fully expanded lattice, and explanations add up', async () => {
    const kb = await open(folder.fresh());
    expect((await loadWorld(kb, world, folder)).rejected).toBe(0);
    for (const f of profiles.filter(({ kind }) => kind === 'given').slice(0, 10)) {
      expect((await kb.profile(f.id)).concepts).toHaveLength(naive.filter(f).size);
      for (const g of profiles.filter(({ kind }) => kind === 'requested')) {
        const options = settings();
        const result = await kb.match(f.id, g.id, options);
        expect(result.score).toBeCloseTo(
          naive.value(naive.score(f, g, options.measure, options.weights), options.measure),
          13,
        );
        expect(result.eligible).toBe(naive.eligible(f, g));
        expect(sum(result.matched, 'contribution')).toBeCloseTo(result.score, 12);
        expect(sum(result.requirements, 'contribution')).toBeCloseTo(result.score, 12);
        expect(sum(result.requirements, 'loss')).toBeCloseTo(1 - result.fit, 12);
        expect(result.missing.length === 0).toBe(result.fit === 1);
      }
    }
    await kb.close();
  });

  test('top equals brute force in both directions, ties included, also after single writes', async () => {
    const kb = await open(folder.fresh());
    await loadWorld(kb, world, folder);
    await kb.compact();
    const stored = new Map(profiles.map((profile) => [profile.id, profile]));
    for (let round = 0; round < 60; round++) {
      const { id, kind } = random.pick(profiles);
      if (stored.has(id) && random.chance(0.2)) stored.delete((await kb.delete(id)).id);
      else await kb.put(stored.set(id, world.profile(kind, id)).get(id));
      const anchor = world.profile(random.pick(['given', 'requested']), 'anchor');
      const options = { ...settings(), k: 1 + random.below(6), min: random.pick([undefined, undefined, 0, 0.5]) };
      const region = random.pick([undefined, 'east']);
      const others = [...stored.values()].filter(({ attributes }) => !region || attributes.region === region);
      const expected = naive.top(anchor, others, options);
      const offset = random.below(2);
      const { results, total } = await kb.top(anchor, { ...options, offset, where: region && { region } });
      expect(results).toEqual(expected.slice(offset).map((row) => ({ ...row, score: expect.closeTo(row.score, 13) })));
      expect(total).toBe(expected.length);
    }
    await kb.close();
  });
});

test('an explanation names the skill that meets a requirement, and lists only the most specific of what is missing', async () => {
  const order = { IT: [], SQL: ['IT'], PostgreSQL: ['SQL'], Languages: ['IT'], Java: ['Languages'] };
  const kb = await weighted(order, { IT: 1 });
  const { matched, missing } = await kb.match(given(['PostgreSQL']), requested(['SQL', 'Java', 'Languages']));
  expect(matched.find(({ label }) => label === 'SQL')).toMatchObject({
    text: 'PostgreSQL, a kind of SQL',
    contribution: 0.25,
  });
  expect(missing.map(({ label }) => label)).toEqual(['Java']);
  await kb.close();
});
