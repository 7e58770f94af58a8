import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { filterOf, holdsConcept } from '../../src/lattice/filter.js';
import { OVERLAP_MEASURES } from '../../src/matching/overlap.js';
import { compareScores } from '../../src/matching/score.js';
import { uniformWeights } from '../../src/matching/weights.js';
import { jsonSection } from '../../src/model/columns.js';
import { countEligible } from '../../src/search/eligible.js';
import { overlapMeasure } from '../../src/search/overlap-measure.js';
import { Pool } from '../../src/search/pool.js';
import { rankByBounds } from '../../src/search/rank-by-bounds.js';
import { latticeOf, turtleOf } from '../support/kb.js';
import { seeded } from '../support/worlds.js';
import { GRIDS, laidOut, naivePage, profileMaker, randomLattice, randomWeights, scoreAll } from './support.js';

const STYLES = ['uniform', 'tenths', 'long', 'extreme'];
const RUNS = Number(process.env.RUNS ?? 1);
const forSeeds = (runs, check) =>
  fc.assert(
    fc.asyncProperty(fc.noShrink(fc.noBias(fc.nat())), (seed) => check(seeded(seed))),
    { seed: 6, numRuns: runs * RUNS },
  );
const stored = (pool) =>
  Pool.open(
    pool.lattice,
    pool.serialize().map((section) => new Uint8Array(section)),
  );

/** A pool after some rounds of replacing, adding and deleting, with the profiles that it should hold. */
function churned(random, pool, make, rounds) {
  const live = new Map(Array.from(pool.profiles(), (profile) => [profile.id, profile]));
  let changed = pool;
  for (let round = 0; round < rounds; round++) {
    const ids = Array.from({ length: 1 + random.below(40 >> round) }, () => `p${random.below(1.2 * pool.size)}`);
    const changes = new Map(ids.map((id) => [id, random.chance(0.4) ? undefined : make(pool.kind, id)]));
    for (const [id, profile] of changes) profile ? live.set(id, profile) : live.delete(id);
    changed = changed.with(changes);
  }
  return { pool: changed, profiles: [...live.values()] };
}

function checkQueries(random, { pool, profiles }, anchor, measure) {
  const { lattice } = pool;
  const where = random.chance(0.25) ? new Map([['region', [random.pick(['west', 'west', 'nowhere'])]]]) : undefined;
  const scored = scoreAll(lattice, measure, anchor, profiles, where);
  const some = random.pick(scored.slice(0, 60))?.score;
  expect(countEligible(lattice, anchor, [pool], where)).toBe(scored.length);
  for (const min of [undefined, undefined, 0, some?.value]) {
    const [k, offset, limit] = [
      [1, 3, 10, 10, 200, Infinity],
      [0, 0, 2, 30],
      [5, 50, Infinity],
    ].map(random.pick);
    const query = { anchor, pools: [pool], where, k, min, offset, limit };
    expect(measure.rank(query)).toEqual(naivePage(scored, query));
    if (k < 200 && random.chance(0.3))
      expect(rankByBounds(lattice, measure.scorer(anchor), query)).toEqual(naivePage(scored, query));
  }
  if (!some?.value) return;
  const query = { anchor, pools: [pool], where, k: 1, min: some.value, offset: 0, limit: 0, against: some };
  expect(measure.rank(query).counts).toEqual({
    better: scored.filter(({ score }) => compareScores(score, some) > 0).length,
    equal: scored.filter(({ score }) => compareScores(score, some) === 0).length,
  });
}

async function randomPool(random, { grids, kind, size, concepts, ...shape }) {
  const lattice = await randomLattice(random, concepts, grids);
  const make = profileMaker(random, lattice, shape);
  const profiles = Array.from({ length: size }, (_, at) => make(kind, `p${at}`));
  return { lattice, make, pool: Pool.of(lattice, kind, profiles), other: kind === 'given' ? 'requested' : 'given' };
}

describe.each(Object.keys(GRIDS))('with blow-ups: %s', (grids) => {
  test.each(['given', 'requested'])('ranking %s profiles equals scoring them all', (kind) =>
    forSeeds(10, async (random) => {
      const shape = { grids, kind, size: random.pick([1, 33, 150]), concepts: random.pick([4, 12, 40]) };
      const { lattice, make, pool, other } = await randomPool(random, shape);
      const state = churned(random, stored(random.chance(0.6) ? laidOut(pool) : pool), make, random.below(4));
      for (const name of OVERLAP_MEASURES) {
        const measure = overlapMeasure(name, randomWeights(random, lattice, random.pick(STYLES)));
        for (let query = 0; query < 2; query++) checkQueries(random, state, make(other, 'anchor'), measure);
      }
    }),
  );

  test('bounds, holders and addTo agree with the filters', () =>
    forSeeds(6, async (random) => {
      const kind = random.pick(['given', 'requested']);
      const { lattice, make, pool, other } = await randomPool(random, { grids, kind, size: 120, concepts: 15 });
      const [part] = (random.chance(0.5) ? laidOut(pool) : pool).parts;
      const profiles = [...pool.profiles()];
      const filters = profiles.map(({ nodes }) => filterOf(lattice, nodes));
      for (let concept = 0; concept < lattice.size; concept++) {
        const sums = new Float64Array(profiles.length);
        part.index.addTo(sums, concept, 2);
        expect([...sums]).toEqual(filters.map((filter) => (holdsConcept(filter, concept) ? 2 : 0)));
        expect(part.index.holders(concept)).toBe(sums.filter(Boolean).length);
      }
      for (const name of OVERLAP_MEASURES) {
        const weights = randomWeights(random, lattice, random.pick(STYLES));
        const scorer = overlapMeasure(name, weights).scorer(make(other, 'anchor'));
        const bounds = scorer.bounds(part);
        expect(profiles.filter((profile, row) => !(scorer.score(profile).value <= bounds[row] * (1 + 1e-12)))).toEqual(
          [],
        );
      }
    }));
});

test.each([
  ['none', 'given', 13_000],
  ['even', 'given', 5000],
  ['none', 'requested', 5000],
])('a pool of several chunks is pruned exactly (blow-ups: %s, %s)', (grids, kind, size) =>
  forSeeds(1, async (random) => {
    const shape = { grids, kind, size, concepts: 400, themes: 30, length: 12 };
    const { lattice, make, pool, other } = await randomPool(random, shape);
    const state = churned(random, stored(pool), make, 2);
    expect(state.pool.parts[0].index.layout).toBe('blocks');
    const lists = laidOut(Pool.of(lattice, kind, state.profiles), 'lists');
    for (const [at, name] of [...OVERLAP_MEASURES, 'balanced'].entries()) {
      const measure = overlapMeasure(name, randomWeights(random, lattice, at % 2 ? 'uniform' : 'tenths'));
      checkQueries(random, state, make(other, 'anchor'), measure);
      // Many more requests against the index of plain lists, which the tests above hold equal to the naive ranking.
      for (let round = 0; round < (kind === 'given' ? 40 : 4); round++) {
        const query = { anchor: make(other, 'anchor'), k: random.pick([1, 10, 100]), offset: 0, limit: 200 };
        expect(measure.rank({ ...query, pools: [state.pool] })).toEqual(measure.rank({ ...query, pools: [lists] }));
      }
    }
  }),
);

describe('ties', () => {
  const profile = (kind, id, nodes) => ({ id, kind, origin: 'ingested', nodes, stated: nodes.length });
  const idOf = (at) => `p${String(at).padStart(6, '0')}`;

  test('profiles with one filter share an entry, however they state it', async () => {
    const lattice = await latticeOf(turtleOf({ a: [], b: ['a'], c: [] }));
    const [a, b, c] = ['a', 'b', 'c'].map((name) => lattice.labels.indexOf(name));
    const stated = [
      [b, c],
      [c, b],
      [a, b, c, c],
      [a, c],
    ];
    const [{ index }] = Pool.of(
      lattice,
      'given',
      stated.map((nodes, at) => profile('given', idOf(at), nodes)),
    ).parts;
    expect([...index.entries.starts]).toEqual([0, 3, 4]);
  });

  test('a wide tie is paged without reading the profiles in it', async () => {
    const leaves = Array.from({ length: 120 }, (_, at) => [`c${at}`, ['root']]);
    const lattice = await latticeOf(turtleOf({ root: [], ...Object.fromEntries(leaves) }));
    const people = Array.from({ length: 50_000 }, (_, at) =>
      profile('given', idOf(at), [1 + (at % 120), 1 + (Math.floor(at / 120) % 120)]),
    );
    const pool = Pool.of(lattice, 'given', people).with(new Map([[idOf(3), undefined]]));
    const { segment } = pool.parts[0];
    const read = { id: 0, profile: 0 };
    for (const method of Object.keys(read)) {
      const original = segment[method].bind(segment);
      segment[method] = (row) => ++read[method] && original(row);
    }
    const query = { anchor: profile('requested', 'job', [0]), pools: [pool], k: 1, offset: 40_000, limit: 2 };
    expect(overlapMeasure('fit', uniformWeights(lattice)).rank(query)).toEqual({
      results: [40_001, 40_002].map((at) => ({ id: idOf(at), score: 1, rank: 1 })),
      total: 49_999,
    });
    expect(read.profile).toBe(0);
    expect(read.id).toBeLessThan(10);
  });
});

test('a request with more terms than the kernel first has room for is ranked', async () => {
  const random = seeded(1);
  const { lattice, pool } = await randomPool(random, { grids: 'none', kind: 'given', size: 100, concepts: 1500 });
  const nodes = Array.from(lattice.iris.keys());
  const query = { anchor: { id: 'all', kind: 'requested', nodes }, k: 5, offset: 0, limit: 50 };
  const measure = overlapMeasure('fit', uniformWeights(lattice));
  const expected = measure.rank({ ...query, pools: [pool] });
  expect(measure.rank({ ...query, pools: [laidOut(pool)] })).toEqual(expected);
  expect(measure.rank({ ...query, pools: [stored(pool)] })).toEqual(expected);
});

test('an index of another format is built again', async () => {
  const random = seeded(2);
  const { lattice, make, pool } = await randomPool(random, { grids: 'none', kind: 'given', size: 50, concepts: 9 });
  const [, ...sections] = pool.serialize().map((section) => new Uint8Array(section));
  const old = Pool.open(lattice, [jsonSection({ index: -1 }), ...sections.slice(0, -3)]);
  const measure = overlapMeasure('fit', uniformWeights(lattice));
  checkQueries(random, { pool: old, profiles: [...pool.profiles()] }, make('requested', 'job'), measure);
});
