import fc from 'fast-check';
import { expect, it } from 'vitest';
import { listLoss } from '../../src/learning/examples.js';
import { listsOf } from '../../src/learning/judgments.js';
import { figuresOf } from '../../src/learning/metrics.js';
import { checkPlausibility } from '../../src/learning/plausibility.js';
import { EX, latticeOf, turtleOf } from '../support/kb.js';
import { scratch } from '../support/scratch.js';
import { loadWorld, randomWorld, seeded } from '../support/worlds.js';
import { expectProof, loadTable, plainMasses, upward, withKb } from './support.js';

const folder = scratch();
const forSeeds = (numRuns, check) =>
  fc.assert(fc.asyncProperty(fc.noShrink(fc.noBias(fc.nat())), check), { seed: 7, numRuns });

function pairsOf({ profiles, random }, share) {
  const ofKind = (wanted) => profiles.filter(({ kind }) => kind === wanted);
  return ofKind('requested').flatMap((job) =>
    ofKind('given').flatMap((person) => (random.chance(share) ? [[person, job]] : [])),
  );
}

it('keeps all judgments that come from hidden weights, which break no constraint', () =>
  forSeeds(10, (seed) =>
    withKb(folder, async (kb) => {
      const world = randomWorld(seed, { given: 14, requested: 6 });
      await loadWorld(kb, world, folder);
      const rows = pairsOf(world, 0.7).map(([given, requested]) => ({
        given: given.id,
        requested: requested.id,
        value: world.naive.value(world.naive.score(given, requested, 'fit', 'own')),
      }));
      const from = [undefined, 'rarity', 'uniform'][seed % 3];
      expect(await kb.learn(rows, { exact: true, save: 'learned', from })).toMatchObject({
        feasible: true,
        violations: [],
        oddities: [],
        unkept: { count: 0 },
      });
      for (const { label, weight } of (await kb.weights.show('learned')).weights)
        expect(weight, label).toBeGreaterThan(0);
      const scores = await Promise.all(rows.map((row) => kb.match(row.given, row.requested, { measure: 'learned' })));
      for (const [at, row] of rows.entries()) row.score = scores[at].score;
      const broken = rows.filter((a) =>
        rows.some((b) => a.requested === b.requested && a.value < b.value && a.score >= b.score),
      );
      expect(broken).toEqual([]);
      expect((await kb.learn(rows, { exact: true, from: 'own' })).moved).toEqual([]);
    }),
  ));

it('proves in integers that no weights exist, or finds some that keep everything', async () => {
  const atoms = ['a', 'b', 'c', 'd', 'e', 'f', 'g'];
  const order = { top: [], ...Object.fromEntries(atoms.map((atom) => [atom, ['top']])) };
  const triples = atoms.flatMap((a, i) =>
    atoms.slice(i + 1).flatMap((b, j) => atoms.slice(i + j + 2).map((c) => [a, b, c])),
  );
  const sizes = new Set();
  await withKb(folder, async (kb) => {
    // Of equally large profiles none covers another, so only the solver can find the contradiction.
    const all = await loadTable(
      kb,
      folder,
      order,
      triples.map((given) => ({ given, requested: atoms, value: 0 })),
    );
    const shuffled = all.map((row, at) => ({ ...row, value: (at * 13) % 35 }));
    expect((await kb.learn(shuffled, { exact: true })).certificate).toMatchObject([{ times: 1 }, { times: 1 }]);
    await forSeeds(80, async (seed) => {
      const random = seeded(seed);
      const grades = random.pick([2, 3, 50]);
      const rows = all.filter(() => random.chance(0.25)).map((row) => ({ ...row, value: random.below(grades) }));
      if (rows.length === 0) return;
      const { feasible, certificate, weights } = await kb.learn(rows, { exact: true });
      sizes.add(Math.min(3, certificate.length));
      if (!feasible) return expectProof(certificate, rows, plainMasses(order));
      const total = ({ given }) =>
        weights.reduce((sum, { label, weight }) => sum + (given.split('-').includes(label) ? weight : 0), 0);
      for (const a of rows)
        for (const b of rows) if (a.value < b.value) expect(total(b) - total(a)).toBeGreaterThan(0.999);
    });
  });
  expect([...sizes].sort()).toEqual([0, 2, 3]);
});

it('gives certificates that hold with blow-ups too', async () => {
  let proofs = 0;
  await forSeeds(12, (seed) =>
    withKb(folder, async (kb) => {
      const world = randomWorld(seed, { given: 10, requested: 5, conditions: false });
      for (const name of world.names) world.weights[name] = 1;
      await loadWorld(kb, world, folder);
      const filter = (id) => world.naive.filter(world.profiles.find((profile) => profile.id === id));
      const massOf = (given, requested) => {
        const masses = new Map();
        for (const node of [...filter(requested)].filter((own) => !given || filter(given).has(own)))
          masses.set(node.split(' ')[0], (masses.get(node.split(' ')[0]) ?? 0n) + world.naive.weight(node, 'own'));
        return masses;
      };
      const rows = pairsOf(world, 0.4).map(([a, b]) => ({
        given: a.id,
        requested: b.id,
        value: world.random.below(4),
      }));
      const { feasible, certificate } = await kb.learn(rows, { exact: true });
      if (feasible) return;
      proofs++;
      expectProof(certificate, rows, massOf);
    }),
  );
  expect(proofs).toBeGreaterThan(5);
});

/** Tries every instance. A set is a bit mask, and `h` maps "F G" to the value. */
function naiveViolations(filters, bits, h) {
  const at = (f, g) => h.get(`${f} ${g}`);
  const found = new Set();
  const test = (constraint, cells, holds) => {
    const values = cells.map(([f, g]) => at(f, g));
    if (!values.includes(undefined) && !holds(...values))
      found.add(`${constraint} ${[...new Set(cells.map((cell) => cell.join(' ')))].sort()}`);
  };
  for (const [f, g] of filters.flatMap((a) => filters.map((b) => [a, b]))) {
    if ((f & g) === g) test(1, [[f, g]], (value) => value === 1);
    test(
      2,
      [
        [f, g],
        [f & g, g],
      ],
      (a, b) => a === b,
    );
    for (const c of bits) {
      if (g & c && !(f & c))
        test(
          3,
          [
            [f, g],
            [f, g & ~c],
          ],
          (a, b) => a < b,
        );
      test(
        4,
        [
          [f, g],
          [f | c, g | c],
        ],
        (a, b) => a <= b,
      );
    }
    for (const x of filters) {
      for (const c of bits) {
        if (g & c && !((f | x) & c))
          test(
            5,
            [
              [f, g],
              [x, g],
              [f | c, g],
              [x | c, g],
            ],
            (a, b, p, q) => !(a < b) || p < q,
          );
        if ((f & g) === (f & x) && g & x & c)
          test(
            7,
            [
              [f, g],
              [f, x],
              [f | c, g],
              [f | c, x],
            ],
            (a, b, p, q) => !(a < b) || p < q,
          );
      }
      for (const y of filters) {
        if ((y & f & g) === (y & x & g))
          test(
            6,
            [
              [f, g],
              [x, g],
              [y, f & g],
              [y, x & g],
            ],
            (a, b, p, q) => a > b === p < q,
          );
        if ((y & f) === (g & f) && (y & x) === (g & x))
          test(
            8,
            [
              [f, g],
              [x, g],
              [f, y],
              [x, y],
            ],
            (a, b, p, q) => !(a < b) || p < q,
          );
      }
    }
  }
  return found;
}

it('reports the constraints that trying every instance finds, each with a true instance', async () => {
  const order = { top: [], a: ['top'], b: ['top'], c: ['a'], d: ['top'] };
  const lattice = await latticeOf(turtleOf(order));
  const names = Object.keys(order);
  const bits = names.map((_, at) => 1 << at);
  const namesIn = (mask) => names.filter((_, at) => mask & bits[at]);
  const filters = Array.from({ length: 31 }, (_, at) => at + 1).filter(
    (mask) => upward(order, namesIn(mask)).size === namesIn(mask).length,
  );
  const profile = (kind, mask) => ({
    id: `${mask}`,
    kind,
    nodes: namesIn(mask).map((name) => lattice.find(EX + name)),
  });
  const seen = new Set();
  await forSeeds(150, async (seed) => {
    const random = seeded(seed);
    const [share, noise] = [random.pick([0.1, 0.25, 0.6]), random.pick([0.03, 0.2, 1])];
    const h = new Map();
    const judgments = [];
    for (const [f, g] of filters.flatMap((a) => filters.map((b) => [a, b])).filter(() => random.chance(share))) {
      const value = random.chance(noise) ? random.below(5) / 4 : namesIn(f & g).length / namesIn(g).length;
      h.set(`${f} ${g}`, value);
      judgments.push({ given: profile('given', f), requested: profile('requested', g), value, line: h.size });
    }
    const expected = naiveViolations(filters, bits, h);
    const { breaches } = await checkPlausibility(
      lattice,
      { lists: listsOf(judgments), ranked: false },
      () => undefined,
    );
    const cellsOf = (own) => [...new Set(own.map(({ given, requested }) => `${given.id} ${requested.id}`))].sort();
    for (const breach of breaches) expect(expected).toContain(`${breach.constraint} ${cellsOf(breach.judgments)}`);
    const constraints = new Set([...expected].map((text) => Number(text[0])));
    expect(new Set(breaches.map(({ constraint }) => constraint))).toEqual(constraints);
    for (const constraint of constraints) seen.add(constraint);
  });
  expect(seen.size).toBe(8);
});

it('gives tied candidates the mean figures of all their orders', () => {
  const permutations = (items) =>
    items.length === 0
      ? [[]]
      : items.flatMap((item, at) => permutations(items.toSpliced(at, 1)).map((rest) => [item, ...rest]));
  const dcg = (gains) => gains.slice(0, 10).reduce((sum, gain, at) => sum + gain / Math.log2(at + 2), 0);
  const group = fc.array(fc.nat(3), { minLength: 1, maxLength: 3 });
  fc.assert(
    fc.property(fc.array(group, { minLength: 1, maxLength: 6, size: 'max' }), (ties) => {
      const values = ties.flat();
      fc.pre(new Set(values).size > 1);
      const orders = ties.reduce(
        (all, tie) => all.flatMap((start) => permutations(tie).map((own) => [...start, ...own])),
        [[]],
      );
      const mean = (figure) => orders.reduce((sum, gains) => sum + figure(gains), 0) / orders.length;
      const pairs = (gains, test) =>
        gains.reduce((sum, a, at) => sum + gains.slice(at + 1).filter((b) => test(a, b)).length, 0);
      const places = (gains) => gains.flatMap((gain, at) => (gain > 0 ? at + 1 : []));
      expect(
        figuresOf(
          values,
          ties.flatMap((tie, at) => tie.map(() => -at)),
          0,
        ),
      ).toEqual({
        ndcg10: expect.closeTo(mean(dcg) / dcg(values.toSorted((a, b) => b - a)), 9),
        map: expect.closeTo(
          mean((gains) => places(gains).reduce((sum, place, at, all) => sum + (at + 1) / place / all.length, 0)),
          9,
        ),
        pairwise: expect.closeTo(mean((gains) => pairs(gains, (a, b) => a > b)) / pairs(values, (a, b) => a !== b), 9),
      });
    }),
    { seed: 7, numRuns: 60 },
  );
});

it('gives the slopes of its loss', () => {
  const random = seeded(3);
  const example = { first: 0, leads: [0, 0, 0, 1, 2, 2, 5], counts: [1, 7.5, 2, 1, 1, 1, 1] };
  const utilities = Float64Array.from(example.counts, () => random.next());
  const slopes = new Float64Array(7);
  const loss = listLoss(example, utilities, 2, slopes);
  for (const at of utilities.keys()) {
    const moved = listLoss(example, utilities.with(at, utilities[at] + 1e-7), 2, new Float64Array(7));
    expect(2 * slopes[at]).toBeCloseTo((moved - loss) / 1e-7, 4);
  }
});
