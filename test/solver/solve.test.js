import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { solve } from '../../src/solver/index.js';

const row = (coefficients, bounds) => ({ variables: coefficients.map((_, i) => i), coefficients, ...bounds });
const diet = { variables: [{ cost: 2 }, { cost: 3 }], rows: [row([1, 1], { lower: 4 }), row([1, 3], { lower: 6 })] };
const dot = (a, b) => a.reduce((sum, x, i) => sum + x * b[i], 0);

/** A market split program: small, and far too hard to finish. */
function hard() {
  let seed = 7;
  const next = () => {
    seed = (seed * 48271) % 2147483647;
    return seed % 100;
  };
  const variables = Array.from({ length: 60 }, () => ({ upper: 1, integer: true }));
  const rows = Array.from({ length: 7 }, () => Array.from(variables, next)).map((a) => {
    const half = Math.floor(a.reduce((x, y) => x + y) / 2);
    const slack = variables.push({ cost: 1 }, { cost: 1 }) - 2;
    return { variables: [...a.keys(), slack, slack + 1], coefficients: [...a, 1, -1], lower: half, upper: half };
  });
  return { variables, rows };
}

describe.each(['highs', 'js'])('%s', (solver) => {
  test('solves a linear program', async () => {
    const { status, values, objective, bound } = await solve(diet, { solver });
    expect(status).toBe('optimal');
    expect([...values, objective, bound]).toEqual([3, 1, 9, 9].map((x) => expect.closeTo(x, 7)));
  });

  test('keeps bounds, and sums a variable that is named twice', async () => {
    const variables = [
      { cost: 1, lower: -Infinity },
      { cost: -1, upper: 2.5 },
      { cost: 1, lower: 3 },
    ];
    const { values } = await solve(
      { variables, rows: [{ variables: [0, 0], coefficients: [1, 1], lower: -8 }] },
      { solver },
    );
    expect([...values]).toEqual([-4, 2.5, 3].map((x) => expect.closeTo(x, 7)));
  });

  test('tells infeasible from unbounded', async () => {
    const variables = [{ cost: -1 }];
    expect((await solve({ variables, rows: [row([1], { lower: 1 })] }, { solver })).status).toBe('unbounded');
    const rows = [row([1], { lower: 2 }), row([1], { upper: 1 })];
    expect((await solve({ variables, rows }, { solver })).status).toBe('infeasible');
  });

  test('stops at the time limit', async () => {
    expect((await solve(hard(), { solver, timeLimit: 0.3 })).status).toBe('time-limit');
    expect((await solve(diet, { solver })).status).toBe('optimal');
  });
});

test('binary programs equal a search of all points', async () => {
  const five = fc.array(fc.integer({ min: -5, max: 9 }), { minLength: 5, maxLength: 5 });
  const limits = fc.array(fc.tuple(five, fc.integer({ min: -3, max: 12 })), { maxLength: 4 });
  const points = Array.from({ length: 32 }, (_, bits) => [0, 1, 2, 3, 4].map((i) => (bits >> i) & 1));
  const property = fc.asyncProperty(five, limits, async (costs, rows) => {
    const feasible = points.filter((x) => rows.every(([a, lower]) => dot(a, x) >= lower));
    const { objective } = await solve({
      variables: costs.map((cost) => ({ cost, upper: 1, integer: true })),
      rows: rows.map(([a, lower]) => row(a, { lower })),
    });
    expect(objective ?? Infinity).toBe(Math.min(...feasible.map((x) => dot(costs, x))));
  });
  await fc.assert(property, { seed: 1, numRuns: 40 });
});

test.each(['simplex', 'pdlp'])('%s gives duals', async (method) => {
  expect([...(await solve(diet, { method })).duals]).toEqual([expect.closeTo(1.5, 3), expect.closeTo(0.5, 3)]);
});

test('an infeasible linear program has a ray', async () => {
  const free = { lower: -Infinity };
  const { ray } = await solve({
    variables: [free, free],
    rows: [row([1, -1], { lower: 1 }), row([-2, 2], { lower: 1 })],
  });
  expect(ray[1]).toBeGreaterThan(0);
  expect(ray[0] / ray[1]).toBeCloseTo(2);
});

test('the time limit leaves the best point so far and a bound', async () => {
  await solve(diet);
  const { status, objective, bound } = await solve(hard(), { timeLimit: 1 });
  expect(status).toBe('time-limit');
  expect(objective).toBeGreaterThan(bound);
});

test('more calls than workers all get their own answer', async () => {
  const lowers = Array.from({ length: 12 }, (_, i) => i);
  const answers = await Promise.all(
    lowers.map((lower) => solve({ variables: [{ cost: 1 }], rows: [row([1], { lower })] })),
  );
  expect(answers.map((answer) => answer.objective)).toEqual(lowers);
});

test('the worker prints nothing and lets the process end', () => {
  const script = `import { solve } from '${new URL('../../dist/solver/index.js', import.meta.url)}';
    console.log((await solve(${JSON.stringify(diet)}, { method: 'pdlp', timeLimit: 600 })).status);`;
  const options = { encoding: 'utf8', timeout: 30_000 };
  expect(execFileSync(process.execPath, ['--input-type=module', '-e', script], options)).toBe('optimal\n');
});
