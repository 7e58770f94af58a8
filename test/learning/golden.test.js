import { describe, expect, it } from 'vitest';
import { feasibilityOf } from '../../src/app/learning/feasibility.js';
import { findCertificate, proves } from '../../src/learning/certificate.js';
import { chainsOf } from '../../src/learning/chains.js';
import { difference, Forms } from '../../src/learning/forms.js';
import { listsOf } from '../../src/learning/judgments.js';
import { checkPlausibility } from '../../src/learning/plausibility.js';
import { solve } from '../../src/solver/index.js';
import { EX, latticeOf, turtleOf } from '../support/kb.js';
import { scratch } from '../support/scratch.js';
import { golden, ratio } from '../support/shared.js';
import { seeded } from '../support/worlds.js';
import { expectProof, idOf, loadTable, plainMasses, upward, withKb } from './support.js';

const folder = scratch();
const { B_learning: examples } = golden;
const pause = () => undefined;

/** The complete table that an order of the filters gives. */
function completeTable({ lattice, filters_worst_first: filters }) {
  const keyOf = (concepts) => [...concepts].sort().join();
  const keys = filters.map((filter) => keyOf(upward(lattice, filter)));
  const size = filters.length;
  return filters.flatMap((given) =>
    filters.map((requested, place) => {
      const meet = keys.indexOf(keyOf([...upward(lattice, requested)].filter((c) => upward(lattice, given).has(c))));
      return { given, requested, value: meet === place ? 1 : (size * meet + size - place) / size ** 2 };
    }),
  );
}

async function inMemory(order, table) {
  const lattice = await latticeOf(turtleOf(order));
  const profiles = new Map();
  const profile = (kind, concepts) => {
    const [id, nodes] = [idOf(kind, concepts), concepts.map((name) => lattice.find(EX + name))];
    if (!profiles.has(id)) profiles.set(id, { id, kind, nodes, stated: nodes.length });
    return profiles.get(id);
  };
  const judgments = table.map(({ given, requested, value }, at) => ({
    given: profile('given', given),
    requested: profile('requested', requested),
    value: ratio(value),
    line: at + 1,
  }));
  return { lattice, judgments: { lists: listsOf(judgments), ranked: false } };
}

const tables = [
  ...Object.entries(examples.breaks_exactly_one).map(([number, example]) => [`breaks only ${number}`, example]),
  ...Object.entries(examples).filter(([, example]) => example.lattice && example.feasible !== undefined),
].map(([name, example]) => [name, { judgments: example.filters_worst_first && completeTable(example), ...example }]);

describe.each(tables)('%s', (_, example) => {
  it('gives its inequalities', async () => {
    const { lattice, judgments } = await inMemory(example.lattice, example.judgments);
    const forms = new Forms(
      lattice,
      judgments.lists.map(({ requested }) => requested),
    );
    const text = (lighter, heavier) => `${[...lighter].sort()} < ${[...heavier].sort()}`;
    const found = new Set();
    for (const { levels } of (await chainsOf(forms, judgments, pause)).chains) {
      for (const [at, level] of levels.entries()) {
        for (const [light, heavy] of levels
          .slice(0, at)
          .flat()
          .flatMap((low) => level.map((high) => [low, high]))) {
          const terms = [...difference(heavy.form, light.form)];
          const side = (sign) => terms.filter(([, amount]) => amount * sign > 0n).map(([c]) => lattice.labels[c]);
          found.add(text(side(-1n), side(1n)));
        }
      }
    }
    expect(found.size).toBe(example.inequality_count);
    for (const { lighter, heavier } of example.inequalities ?? []) expect(found).toContain(text(lighter, heavier));
  });

  it('is diagnosed and decided by both solvers', () =>
    withKb(folder, async (kb) => {
      const rows = await loadTable(kb, folder, example.lattice, example.judgments);
      for (const solver of ['highs', 'js']) {
        const result = await kb.learn(rows, { exact: true, save: solver, solver });
        expect([...new Set(result.violations.map(({ constraint }) => constraint))]).toEqual(example.violated);
        expect(result.feasible).toBe(example.feasible);
        if (example.feasible) {
          const { weights } = await kb.weights.show(solver);
          expect(weights.reduce((sum, { weight }) => sum + weight, 0)).toBe(example.weight_sum);
        } else {
          expectProof(result.certificate, rows, plainMasses(example.lattice));
          expect(result.certificate.length).toBeLessThanOrEqual(example.certificate.length + 1);
          await expect(kb.weights.show(solver)).rejects.toMatchObject({ code: 'unknown-weights' });
        }
      }
    }));
});

it('builds the six-element table as it is printed', () => {
  const example = examples.theorem_counterexample_six_elements;
  expect(completeTable(example).map(({ value }) => value)).toEqual(
    example.table_row_given_col_requested.flat().map(ratio),
  );
});

it.each(['paper_example_1', 'paper_example_2'])('%s needs all its inequalities for a proof', async (name) => {
  const { inequalities, feasible_without_each: feasible } = examples[name];
  const terms = (side, amount) => side.map((variable) => [Number(variable.slice(1)), amount]);
  const rows = inequalities.map(({ lighter, heavier }) => new Map([...terms(lighter, -1n), ...terms(heavier, 1n)]));
  const find = (own) => findCertificate(own, 1n, { solve, pause, expired: () => false });
  const certificate = await find(rows);
  expect([certificate.size, proves(rows, certificate)]).toEqual([4, true]);
  for (const at of rows.keys()) expect((await find(rows.toSpliced(at, 1))) === undefined).toBe(feasible[at]);
});

it('finds exact multipliers where they are too large to guess', async () => {
  const rows = [
    [
      [0, 100003n],
      [1, -70001n],
    ],
    [
      [1, 90007n],
      [2, -50021n],
    ],
    [
      [2, 50021n * 70001n],
      [0, -100003n * 90007n],
    ],
  ].map((terms) => new Map(terms));
  const values = Float64Array.of(90007, 70001, 1);
  const suggest = async ({ variables }) => ({ values: variables.length === 3 ? values : undefined });
  const certificate = await findCertificate(rows, 1n, { solve: suggest, pause, expired: () => false });
  expect([...certificate].sort()).toEqual([
    [0, 90007n],
    [1, 70001n],
    [2, 1n],
  ]);
  values[0] = 1;
  rows[2].set(0, -1n);
  expect(await findCertificate(rows, 1n, { solve: suggest, pause, expired: () => false })).toBeUndefined();
});

function filtersOf(order) {
  const names = Object.keys(order);
  const subsets = Array.from({ length: 2 ** names.length - 1 }, (_, bits) =>
    names.filter((_, at) => ((bits + 1) >> at) & 1),
  );
  return subsets.filter((subset) => upward(order, subset).size === subset.length);
}

async function brokenByFit(order, weights) {
  const filters = filtersOf(order);
  const total = (concepts) => concepts.reduce((sum, concept) => sum + weights[concept], 0);
  const table = filters.flatMap((given) =>
    filters.map((requested) => ({
      given,
      requested,
      value: total(requested.filter((c) => given.includes(c))) / total(requested),
    })),
  );
  const { lattice, judgments } = await inMemory(order, table);
  return [
    ...new Set((await checkPlausibility(lattice, judgments, pause)).breaches.map(({ constraint }) => constraint)),
  ];
}

it('finds that a weight of 0 breaks constraint 3', async () => {
  const { lattice, weights, violated } = examples.zero_weight;
  expect(await brokenByFit(lattice, weights)).toEqual(violated);
});

it('finds nothing wrong with the complete table of a genuine measure, with or without a top', async () => {
  const random = seeded(7);
  const orders = [...new Set(tables.map(([, { lattice }]) => JSON.stringify(lattice)))].map((text) => JSON.parse(text));
  const small = [...orders.filter((order) => Object.keys(order).length < 7), { a: [], b: [], c: ['a'], d: [] }];
  for (let count = 0; count < examples.genuine_measures_checked; count++) {
    const order = small[count % small.length];
    const weights = Object.fromEntries(Object.keys(order).map((name) => [name, 1 + random.below(6)]));
    expect(await brokenByFit(order, weights)).toEqual([]);
  }
});

it('finds weights for every plausible order of the filters of a lattice of up to five elements', async () => {
  const lattices = [
    { t: [], z: ['t'] },
    { t: [], a: ['t'], z: ['a'] },
    { t: [], a: ['t'], b: ['a'], z: ['b'] },
    { t: [], a: ['t'], b: ['t'], z: ['a', 'b'] },
    { t: [], a: ['t'], b: ['a'], c: ['b'], z: ['c'] },
    { t: [], a: ['t'], b: ['a'], c: ['a'], z: ['b', 'c'] },
    { t: [], a: ['t'], b: ['t'], c: ['a', 'b'], z: ['c'] },
    { t: [], a: ['t'], b: ['t'], c: ['a'], z: ['b', 'c'] },
    { t: [], a: ['t'], b: ['t'], c: ['t'], z: ['a', 'b', 'c'] },
  ];
  const inside = (a, b) => a !== b && a.every((concept) => b.includes(concept));
  // An order is a list of levels of tied filters, the worst first. No filter is level with one inside it.
  const ordersOf = (left) => {
    if (left.length === 0) return [[]];
    const least = left.filter((first) => !left.some((other) => inside(other, first)));
    return Array.from({ length: 2 ** least.length - 1 }, (_, bits) =>
      least.filter((_, at) => ((bits + 1) >> at) & 1),
    ).flatMap((level) => ordersOf(left.filter((other) => !level.includes(other))).map((rest) => [level, ...rest]));
  };
  let [plausible, strict] = [0, 0];
  for (const order of lattices) {
    const filters = filtersOf(order);
    const { lattice, judgments } = await inMemory(
      order,
      completeTable({ lattice: order, filters_worst_first: filters }),
    );
    const cells = judgments.lists.flatMap((list) => list.judgments).sort((a, b) => a.line - b.line);
    for (const levels of ordersOf(filters)) {
      const size = filters.length;
      const rankOf = (concepts) => levels.findIndex((level) => level.some((own) => own.join() === concepts.join()));
      for (const [at, cell] of cells.entries()) {
        const [given, requested] = [filters[Math.floor(at / size)], filters[at % size]];
        const meet = requested.filter((concept) => given.includes(concept));
        cell.value =
          meet.length === requested.length ? 1 : (size * rankOf(meet) + size - rankOf(requested)) / size ** 2;
      }
      if ((await checkPlausibility(lattice, judgments, pause)).count > 0) continue;
      plausible++;
      if (levels.length === size) strict++;
      expect((await feasibilityOf(lattice, judgments, { timeLimit: 60, pause })).decision.feasible).toBe(true);
    }
  }
  expect(plausible).toBe(examples.plausible_orders_up_to_five_elements_all_feasible);
  // 12 for the three atoms, 5 for the pentagon, 2 for each of three with a diamond, and 1 for each of four chains.
  expect(strict).toBe(27);
});
