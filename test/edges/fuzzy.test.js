import { describe, expect, test } from 'vitest';
import { gradesOf } from '../../src/matching/fuzzy/graded.js';
import { Weights } from '../../src/matching/weights.js';
import { fuzzyMeasure } from '../../src/search/edges/fuzzy.js';
import { Pool } from '../../src/search/pool.js';
import { bases, edgesTurtle } from '../gap/support.js';
import { EX, graded, latticeOf, run, turtleOf } from '../support/kb.js';
import { golden, ratio } from '../support/shared.js';
import { loadWorld, randomWorld } from '../support/worlds.js';

const { fresh, folder } = bases();
const example = golden.D_enriched.fuzzy;
const turtle = ({ lattice, extra_edges }) =>
  turtleOf(lattice, edgesTurtle(extra_edges.map(([a, b, d]) => [a, b, ratio(d)])));
const sum = (list, of) => list.reduce((total, item) => total + of(item), 0);

describe('the worked examples', () => {
  test.each([
    [example.O1, example.grades_O1, example],
    [example.O2, example.grades_O2, example],
    ...Object.entries(example.cycle.grades).map(([name, grades]) => [[name], grades, example.cycle]),
  ])('grades of %s', async (names, expected, graph) => {
    const lattice = await latticeOf(turtle(graph));
    const { grade, reached } = gradesOf(
      lattice,
      names.map((name) => lattice.find(EX + name)),
    );
    expect(Object.fromEntries(Array.from(reached, (concept) => [lattice.labels[concept], grade[concept]]))).toEqual(
      Object.fromEntries(Object.entries(expected).map(([name, value]) => [name, expect.closeTo(ratio(value), 12)])),
    );
  });

  test('scores, and the paths behind them', async () => {
    const profiles = ['O1', 'O2'].flatMap((name) =>
      ['given', 'requested'].map((kind) => ({ id: `${kind}-${name}`, kind, concepts: example[name] })),
    );
    const kb = await fresh(turtle(example), profiles);
    const options = { measure: 'fuzzy', weights: 'uniform' };
    const [first, second] = [
      await kb.match('given-O1', 'requested-O2', options),
      await kb.match('given-O2', 'requested-O1', options),
    ];
    expect(first.score).toBeCloseTo(ratio(example.given_O1_requested_O2), 11);
    expect(second.score).toBeCloseTo(ratio(example.given_O2_requested_O1), 11);
    expect(first.paths).toContainEqual(
      expect.objectContaining({ side: 'requested', text: 'PHP suggests Javascript, 0.9' }),
    );
    const { stdout } = await run(['match', 'given-O2', 'requested-O1', '--measure', 'fuzzy', '--store', kb.location]);
    expect(stdout).toMatch(/partly +XML .* PHP suggests HTML, which suggests XML, 0.7/);
  });
});

test('a suggested concept brings the blow-ups that it implies, at its grade', async () => {
  const more = `${graded('Java', 'years', [1, 2, 3])}${graded('Senior', 'years', [2, 3])}${edgesTurtle([['Kotlin', 'Senior', 0.5]])}`;
  const kb = await fresh(turtleOf({ Java: [], Senior: ['Java'], Kotlin: [] }, more), [
    { id: 'ana', kind: 'given', concepts: ['Kotlin'] },
  ]);
  const job = { kind: 'requested', concepts: [{ concept: 'Java', years: 3 }] };
  const { results } = await kb.top(job, { measure: 'fuzzy', weights: 'uniform' });
  expect(results).toMatchObject([{ id: 'ana', score: expect.closeTo((0.5 + 0.5 + 0) / 3, 11) }]);
});

test.each([0, -0.5, 1.5])('the degree %s is refused', async (degree) => {
  await expect(fresh(turtleOf({ a: [], b: [] }, edgesTurtle([['a', 'b', degree]])))).rejects.toMatchObject({
    code: 'invalid-edge',
  });
});

/** Over the fully expanded lattice, by relaxing every edge until nothing changes. */
function naiveFuzzy({ naive }, edges, given, requested, set) {
  const grades = (concepts) => {
    const grade = new Map([...naive.filter({ concepts })].map((node) => [node, 1]));
    for (const _ of edges) {
      for (const [from, to, degree] of edges) {
        for (const node of naive.filter({ concepts: [{ concept: to }] })) {
          grade.set(node, Math.max(grade.get(node) ?? 0, (grade.get(from) ?? 0) * degree));
        }
      }
    }
    return [...grade];
  };
  const weight = (node) => Number(naive.weight(node, set));
  const f = new Map(grades(given.concepts));
  const levels = [...new Set(requested.concepts.map(({ importance = 1 }) => importance))].sort((a, b) => b - a);
  let [shared, asked, plain] = [0, 0, 0];
  for (const [at, level] of levels.entries()) {
    const g = grades(requested.concepts.filter(({ importance = 1 }) => importance >= level));
    plain = sum(g, ([node, grade]) => weight(node) * Math.min(grade, f.get(node) ?? 0));
    shared += (level - (levels[at + 1] ?? 0)) * plain;
    asked += (level - (levels[at + 1] ?? 0)) * sum(g, ([node, grade]) => weight(node) * grade);
  }
  const inverse = shared / (shared + sum([...f], ([node, grade]) => weight(node) * grade) - plain);
  return { fuzzy: shared / asked, 'fuzzy-balanced': Math.sqrt((shared / asked) * inverse) };
}

test.each([1, 2, 4, 5])('match and top equal the naive theory in world %i', async (seed) => {
  const world = randomWorld(seed, { concepts: 14, given: 40, requested: 26, blowUps: seed % 2 === 0 });
  const { random, names, profiles, naive } = world;
  const edges = Array.from({ length: 2 * seed + 2 }, () => [
    random.pick(names),
    random.pick(names),
    random.pick([0.3, 0.5, 0.9, 1]),
  ]);
  const kb = await fresh();
  await loadWorld(kb, { ...world, turtle: world.turtle + edgesTurtle(edges) }, folder);
  for (const anchor of profiles.filter((_, at) => at % 13 === 0)) {
    const weights = random.pick(['own', 'uniform']);
    const all = profiles
      .filter(({ kind }) => kind !== anchor.kind)
      .map((other) => ({ id: other.id, pair: anchor.kind === 'given' ? [anchor, other] : [other, anchor] }))
      .filter(({ pair }) => naive.eligible(...pair))
      .map((entry) => ({ ...entry, scores: naiveFuzzy(world, edges, ...entry.pair, weights) }));
    for (const measure of ['fuzzy', 'fuzzy-balanced']) {
      const k = 1 + random.below(4);
      const expected = all
        .map(({ id, scores }) => ({
          id,
          score: scores[measure],
          rank: 1 + all.filter((other) => other.scores[measure] > scores[measure] + 1e-11).length,
        }))
        .filter(({ rank, score }) => rank <= k && score > 0)
        .sort((a, b) => a.rank - b.rank || (a.id < b.id ? -1 : 1));
      const { results } = await kb.top(anchor.id, { k, measure, weights });
      expect(results).toEqual(expected.map((entry) => ({ ...entry, score: expect.closeTo(entry.score, 10) })));
      for (const { pair, scores } of all.slice(0, 2)) {
        const { score, requirements, matched } = await kb.match(pair[0].id, pair[1].id, { measure, weights });
        const parts = [sum(requirements, (row) => row.contribution), sum(matched, (row) => row.contribution)];
        expect([score, ...parts]).toEqual(Array(3).fill(expect.closeTo(scores[measure], 10)));
        expect(sum(requirements, (row) => row.loss)).toBeCloseTo(1 - scores.fuzzy, 10);
      }
    }
  }
});

test.each([
  ['given', 6000],
  ['requested', 21_000],
])('in a pool of many %s profiles, top equals scoring them all', async (kind, size) => {
  const { random, names, turtle: order } = randomWorld(9, { concepts: 80, blowUps: false });
  const edges = Array.from({ length: 30 }, () => [random.pick(names), random.pick(names), random.pick([0.3, 0.9])]);
  const lattice = await latticeOf(order + edgesTurtle(edges));
  const weights = new Weights(
    lattice,
    'own',
    Float64Array.from(names, () => random.pick([0.01, 1, 7, 30])),
  );
  const profile = (id, of) => {
    const nodes = Array.from({ length: 4 }, () => random.below(80));
    const importances =
      of === 'requested' && random.chance(0.3) ? nodes.map(() => random.pick([0.5, 1, 4])) : undefined;
    return { id, kind: of, origin: 'ingested', nodes, stated: 4, importances };
  };
  const profiles = Array.from({ length: size }, (_, at) => profile(`p${at}`, kind));
  const pool = Pool.of(lattice, kind, profiles);
  expect(pool.parts[0].index.layout).toBe('blocks');
  for (let round = 0; round < (kind === 'given' ? 12 : 2); round++) {
    const measure = fuzzyMeasure(round % 2 ? 'fuzzy-balanced' : 'fuzzy', weights);
    const anchor = profile('anchor', kind === 'given' ? 'requested' : 'given');
    const scorer = measure.scorer(anchor);
    const scores = profiles.map((other) => scorer.score(other).value).sort((a, b) => b - a);
    const { results } = measure.rank({ anchor, pools: [pool], k: 25, offset: 0, limit: size });
    expect(results.map(({ score }) => score)).toEqual(scores.filter((score) => score >= scores[24]));
  }
});
