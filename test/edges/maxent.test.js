import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { filterOf } from '../../src/lattice/filter.js';
import { evidenceOf, fitModel, logProbability, probabilities } from '../../src/matching/maxent/model.js';
import { loadSupport } from '../../src/search/edges/support.js';
import { bases, edgesTurtle } from '../gap/support.js';
import { EX, graded, latticeOf, run, turtleOf } from '../support/kb.js';
import { golden, ratio } from '../support/shared.js';
import { randomWorld } from '../support/worlds.js';

const { fresh } = bases();
const examples = golden.D_enriched.maxent;
const support = await loadSupport();
const turtle = ({ lattice, extra_edges }) =>
  turtleOf(lattice, edgesTurtle(extra_edges.map(([a, b, d]) => [a, b, ratio(d)])));
const many = (count, entry) => Array.from({ length: count }, (_, at) => entry(at));
const leaves = (count, parent, prefix = 'c') => Object.fromEntries(many(count, (at) => [`${prefix}${at}`, [parent]]));
const match = (kb, given, requested, options) =>
  kb.match({ concepts: given }, { concepts: requested }, { measure: 'maxent', weights: 'uniform', ...options });
const near = (value) => expect.closeTo(value, 5.7);

/** A model of the whole ontology, and queries by name. The value is -1 for impossible evidence. */
async function wholeModel(text, mode) {
  const lattice = await latticeOf(text);
  const nodes = (names) => names.map((name) => lattice.find(EX + name));
  const model = fitModel(lattice, { id: 'all', nodes: [...lattice.iris.keys()] }, { mode, hops: 0, support });
  const ask = (given, requested) => {
    const evidence = evidenceOf(model, filterOf(lattice, nodes(given)));
    const logarithm = logProbability(model, nodes(requested), evidence);
    if (logarithm === undefined) return { value: -1, coverage: -1 };
    const chances = Array.from(lattice.above(nodes(requested)), probabilities(model, evidence));
    return { value: Math.exp(logarithm), coverage: chances.reduce((a, b) => a + b) / chances.length };
  };
  const multiplier = (from, to) => {
    const [a, b] = nodes([from, to]).map((node) => model.graph.variableOf.get(node));
    return model.multipliers[model.graph.edges.findIndex((edge) => edge.from === a && edge.to === b)] ?? 0;
  };
  return { ask, multiplier };
}

describe('the worked examples', () => {
  const graphs = Object.entries(examples).filter(([, example]) => example.lattice);
  test.each(graphs.flatMap(([name, example]) => ['lower', 'exact'].map((mode) => [name, mode, example])))(
    '%s, %s',
    async (_, mode, example) => {
      const { ask, multiplier } = await wholeModel(turtle(example), mode);
      expect(example.extra_edges.map(([from, to]) => multiplier(from, to))).toEqual(
        example[mode].multipliers.map(near),
      );
      for (const { given, requested, value, coverage } of example[mode].queries) {
        expect(ask(given, requested)).toEqual({ value: near(value), coverage: near(coverage) });
      }
    },
  );

  test('local models', async () => {
    const kb = await fresh(turtle(examples.reconstructed_graph));
    const { ask } = await wholeModel(turtle(examples.reconstructed_graph), 'lower');
    for (const { given, requested, scope, ...values } of examples.local_two_hops_on_reconstructed_graph_lower_mode) {
      expect(await match(kb, given, requested, { hops: 2 })).toMatchObject({
        score: near(values.local),
        coverage: near(values.local_coverage),
        scope: { conceptCount: scope.length, narrowed: false },
      });
      expect(ask(given, requested).value).toEqual(near(values.whole_graph));
    }
  });

  test('missing leaves, and a group with many children', async () => {
    const kb = await fresh(turtleOf({ top: [], ...leaves(40, 'top') }));
    for (const [m, value] of Object.entries(examples.m_missing_leaves)) {
      const { score, logarithm, baseline } = await match(
        kb,
        ['top'],
        many(+m, (at) => `c${at}`),
      );
      expect([score / value, logarithm, baseline * (2 ** m + 1)]).toEqual([near(1), near(-m * Math.LN2), near(1)]);
    }
    for (const [m, value] of Object.entries(examples.group_with_m_children_given_only_top)) {
      const { ask } = await wholeModel(turtleOf({ top: [], group: ['top'], ...leaves(+m, 'group') }), 'lower');
      expect(ask(['top'], ['group']).value).toEqual(near(value));
    }
  });
});

/** Lists all worlds, and scales their probabilities edge by edge. Undefined if that does not settle. */
function listedModel({ names, order }, edges, mode) {
  const worlds = many(2 ** names.length, (bits) => new Set(names.filter((_, at) => (bits >> at) & 1)))
    .filter((world) => [...world].every((name) => order[name].every((parent) => world.has(parent))))
    .filter((world) => edges.every(([a, b, d]) => d < 1 || !world.has(a) || world.has(b)));
  const soft = edges.filter(([, , d]) => d < 1);
  const features = worlds.map((world) => soft.map(([a, b, d]) => (world.has(a) ? Number(world.has(b)) - d : 0)));
  const possible = mode === 'exact' && soft.length > 0 ? support(features) : worlds.map(() => true);
  const mass = possible.map(Number);
  const total = (test) => mass.reduce((sum, value, at) => sum + (test(at) ? value : 0), 0);
  const multipliers = soft.map(() => 0);
  for (let moved = 1; moved > 1e-11; ) {
    moved = 0;
    for (const [e, [, , d]] of soft.entries()) {
      const [both, alone] = [total((at) => features[at][e] > 0), total((at) => features[at][e] < 0)];
      if (alone === 0) continue;
      const step = Math.max(Math.log((d * alone) / ((1 - d) * both)), mode === 'lower' ? -multipliers[e] : -Infinity);
      multipliers[e] += step;
      moved = Math.max(moved, Math.abs(step));
      for (const at of mass.keys()) mass[at] *= Math.exp(step * features[at][e]);
    }
  }
  const all = (some) => total((at) => some.every((name) => worlds[at].has(name)));
  return (given, requested) => (all(given) === 0 ? -1 : all([...given, ...requested]) / all(given));
}

test.each(['lower', 'exact'])('elimination equals a listing of all worlds, in %s mode', async (mode) => {
  const property = fc.asyncProperty(fc.nat(), async (seed) => {
    const world = randomWorld(seed, { concepts: 8, blowUps: false });
    const { random, names } = world;
    const drawn = many(1 + random.below(7), () => [
      random.pick(names),
      random.pick(names),
      random.pick([0.3, 0.3, 0.6, 0.9, 1]),
    ]);
    const edges = [
      ...new Map(drawn.filter(([a, b]) => a !== b).map((edge) => [`${edge[0]} ${edge[1]}`, edge])).values(),
    ];
    const { ask } = await wholeModel(world.turtle + edgesTurtle(edges), mode);
    const listed = listedModel(world, edges, mode);
    for (const [given, requested] of many(6, () =>
      [0, 1].map((least) => many(least + random.below(3), () => random.pick(names))),
    )) {
      expect(ask(given, requested).value).toBeCloseTo(listed(given, requested), 7);
    }
  });
  await fc.assert(property, { seed: 2, numRuns: 60 });
});

describe('what is said plainly', () => {
  test('an inconsistent model', async () => {
    const people = [
      ['ana', 'a'],
      ['ben', 'b'],
    ].map(([id, concept]) => ({ id, kind: 'given', concepts: [concept] }));
    const kb = await fresh(turtle(examples.contradictory), people);
    await expect(match(kb, ['a'], ['c'], { edges: 'exact' })).rejects.toMatchObject({ code: 'maxent-inconsistent' });
    const ranking = await kb.top({ kind: 'requested', concepts: ['c'] }, { measure: 'maxent', edges: 'exact' });
    expect(ranking.results).toMatchObject([{ id: 'ben', score: 0.5 }]);
    expect(ranking.warnings).toMatchObject([{ code: 'maxent-inconsistent', message: expect.stringContaining('ana') }]);
    expect(await match(kb, ['b'], ['a', 'c'], { edges: 'exact' })).toMatchObject({
      score: 0,
      logarithm: null,
      warnings: [{ code: 'maxent-inconsistent' }],
    });
  });

  test('a narrowed scope, and a request that is too wide by itself', async () => {
    const [sources, ends] = [many(18, (at) => `s${at}`), many(18, (at) => `e${at}`)];
    const edges = sources.flatMap((source) => ends.map((end) => [source, end, 0.9]));
    const kb = await fresh(
      turtleOf({ top: [], ...leaves(18, 'top', 's'), ...leaves(18, 'top', 'e') }, edgesTurtle(edges)),
    );
    expect(await match(kb, ['s0'], ends)).toMatchObject({
      logarithm: near(-18 * Math.LN2),
      scope: { hops: 0, narrowed: true },
      warnings: [{ code: 'maxent-scope-narrowed' }],
    });
    await expect(match(kb, ['s0'], [...sources, ...ends])).rejects.toMatchObject({ code: 'maxent-too-wide' });
  });

  describe('in a model too large for a linear program', () => {
    const padding = many(7, (at) => [`s${at}`, `e${at}`, 0.8]);
    const order = {
      top: [],
      a: ['top'],
      b: ['top'],
      c: ['b'],
      d: ['top'],
      ...leaves(7, 'top', 's'),
      ...leaves(7, 'top', 'e'),
    };
    const rest = padding.map(([, end]) => end);

    test('equal degrees to a concept and its parent still fit', async () => {
      const kb = await fresh(turtleOf(order, edgesTurtle([...padding, ['a', 'b', 0.3], ['a', 'c', 0.3]])));
      expect((await match(kb, ['a', ...rest], ['c', ...rest], { edges: 'exact' })).score).toEqual(near(0.3));
      expect((await match(kb, ['a', 'b', ...rest], ['c', ...rest], { edges: 'exact' })).score).toBe(1);
    });

    test('a failure to converge', async () => {
      // P(a, b) is both 0.5 P(a) and 0.9 P(b), and likewise around a cycle, which only 0 satisfies.
      const cycle = [
        ['a', 'b'],
        ['b', 'd'],
        ['d', 'a'],
      ].flatMap(([x, y]) => [
        [x, y, 0.5],
        [y, x, 0.9],
      ]);
      const kb = await fresh(turtleOf(order, edgesTurtle([...padding, ...cycle])));
      await expect(match(kb, ['c'], ['a', ...rest], { edges: 'exact' })).rejects.toMatchObject({
        code: 'maxent-not-converged',
      });
      await expect(match(kb, ['c'], ['a'], { edges: 'exact' })).rejects.toMatchObject({ code: 'maxent-inconsistent' });
    });
  });

  test('a re-ranking, and the figures beside the score', async () => {
    const people = [
      ['ana', 'a'],
      ['ben', 'b'],
      ['cem', 'top'],
    ].map(([id, concept]) => ({ id, kind: 'given', concepts: [concept] }));
    const kb = await fresh(turtle(examples.one_edge), [...people, { id: 'job', kind: 'requested', concepts: ['b'] }]);
    const all = await kb.top('job', { measure: 'maxent' });
    expect(all.results.map(({ id, score }) => [id, score])).toEqual([
      ['ben', 1],
      ['ana', 0.7],
      ['cem', near(0.595888)],
    ]);
    expect(all.warnings).toEqual([]);
    const cut = await run(['top', 'job', '--measure', 'maxent', '--rerank', '2', '--json', '--store', kb.location]);
    expect(cut.json).toMatchObject({ total: 2, warnings: [{ code: 'maxent-reranked' }] });
    expect(await kb.rank('ana', 'job', { measure: 'maxent' })).toMatchObject({ rank: 2 });
    await expect(kb.rank('ana', 'job', { measure: 'maxent', rerank: 1 })).rejects.toMatchObject({
      code: 'maxent-reranked',
    });
    expect((await kb.top('ana', { measure: 'maxent' })).warnings).toMatchObject([{ code: 'maxent-across-requests' }]);
    const { stdout } = await run([
      'match',
      'ana',
      'job',
      '--measure',
      'maxent',
      '--weights',
      'uniform',
      '--store',
      kb.location,
    ]);
    expect(stdout).toMatch(/Logarithm -0.357; [\d.]+ without any evidence; coverage 0.85/);
  });
});

test('blow-ups are variables too', async () => {
  const kb = await fresh(turtleOf({ Java: [] }, graded('Java', 'years', [1, 2, 3, 4])));
  expect((await match(kb, [{ concept: 'Java', years: 2 }], [{ concept: 'Java', years: 4 }])).score).toEqual(
    near(1 / 3),
  );
});

test('a grid that is too wide is narrowed to the values that are stated', async () => {
  const grid = ['years', 'level']
    .map((role) =>
      graded(
        'IT',
        role,
        many(12, (at) => at + 1),
      ),
    )
    .join('');
  const kb = await fresh(turtleOf({ IT: [], Code: ['IT'], Java: ['Code'] }, grid));
  const java = (years) => [{ concept: 'Java', years, level: 12 }];
  const warnings = [{ code: 'maxent-scope-narrowed', message: expect.stringContaining('years and levels') }];
  expect(await match(kb, java(11), java(12))).toMatchObject({ score: 0.5, scope: { conceptCount: 4 }, warnings });
  expect((await match(kb, java(12), java(12))).score).toBe(1);
});
