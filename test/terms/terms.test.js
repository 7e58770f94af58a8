import fc from 'fast-check';
import { beforeAll, describe, expect, test } from 'vitest';
import { findOmission, fullMatches } from '../../src/matching/terms/admissible.js';
import { allFilters, allTerms } from '../../src/matching/terms/listing.js';
import { atMost, closure, join, keyOf, meet, termOf } from '../../src/matching/terms/term.js';
import { bases, labels } from '../gap/support.js';
import { EX, graded, latticeOf, run, turtleOf } from '../support/kb.js';
import { golden } from '../support/shared.js';
import { randomWorld } from '../support/worlds.js';

const { fresh, folder } = bases();
const A = golden.A_measure;
const filterIn = (lattice, names) =>
  closure(
    lattice,
    names.map((name) => lattice.find(EX + name)),
  );
const sorted = (list) => list.map((item) => JSON.stringify(item)).sort();
let kb;
let lattice;

beforeAll(async () => {
  kb = await fresh(turtleOf(A.lattice));
  lattice = await latticeOf(turtleOf(A.lattice));
});

describe('terms', () => {
  test('the example has its 19 terms and 32 edges', async () => {
    const { terms, edges, dot } = await kb.terms();
    expect(terms).toEqual(A.terms.all);
    expect(sorted(edges)).toEqual(sorted(A.terms.hasse_lower_upper));
    expect(dot.match(/->/g)).toHaveLength(A.terms.hasse_count);
    const all = allTerms(allFilters(lattice));
    expect(all.flatMap((a) => all.filter((b) => atMost(a, b)))).toHaveLength(A.terms.leq_pairs_including_equal);
  });

  test('each pair of filters has its term', () => {
    const spell = (nodes) =>
      [...nodes]
        .map((node) => ' abcde'[lattice.labels[node][1]])
        .sort()
        .join('');
    const name = (term) => (term === 1 ? '1' : `${spell(term.met)}/${spell([...term.met, ...term.missing])}`);
    const filters = A.filters.map((names) => filterIn(lattice, names));
    expect(filters.map((f) => filters.map((g) => name(termOf(f, g))))).toEqual(A.terms.table);
  });

  test('join and meet are those of the example', async () => {
    for (const { x, y, ...expected } of A.terms.join_meet)
      expect(await kb.terms({ of: [x, y] })).toMatchObject(expected);
  });

  test('join and meet are the least upper and greatest lower bounds, with several roots too', async () => {
    const key = (term) => (typeof term === 'number' ? term : `${keyOf(term.met)}/${keyOf(term.missing)}`);
    const property = fc.asyncProperty(fc.nat(), async (seed) => {
      const order = await latticeOf(randomWorld(seed, { concepts: 4, blowUps: false }).turtle);
      const all = allTerms(allFilters(order));
      const extreme = (some, before) => some.filter((term) => some.every((other) => before(term, other))).map(key);
      const pairs = all.flatMap((a) => all.map((b) => [a, b]));
      expect(pairs.map(([a, b]) => [[key(join(a, b))], [key(meet(order, a, b))]])).toEqual(
        pairs.map(([a, b]) => [
          extreme(
            all.filter((c) => atMost(a, c) && atMost(b, c)),
            atMost,
          ),
          extreme(
            all.filter((c) => atMost(c, a) && atMost(c, b)),
            (x, y) => atMost(y, x),
          ),
        ]),
      );
    });
    await fc.assert(property, { seed: 1, numRuns: 8 });
  });

  test.each([
    ['many concepts', turtleOf(Object.fromEntries(Array.from({ length: 40 }, (_, at) => [`c${at}`, []])))],
    ['many filters', turtleOf(Object.fromEntries(Array.from({ length: 25 }, (_, at) => [`c${at}`, []])))],
    ['many blow-ups', turtleOf({ a: [] }, graded('a', 'years', [...Array(40).keys()]))],
  ])('an ontology with %s is refused', async (_, turtle) => {
    await expect((await fresh(turtle)).terms()).rejects.toMatchObject({ code: 'too-many-terms' });
  });

  test('the command prints DOT, with labels as text', async () => {
    const quoting = await fresh(turtleOf({ a: [], b: ['a'] }, ':b rdfs:label "x\\"; \\\\N" .'));
    const { stdout } = await run(['terms', '--store', quoting.location]);
    expect(stdout).toMatch(/^digraph terms \{\n/);
    expect(stdout).toContain('b = x\\"; \\\\N\\l";');
    expect(stdout).toContain('"a/ab" -> "1";');
  });
});

describe('admissible relations', () => {
  const { admissible } = A;

  test('the smallest, and a threshold', async () => {
    expect(await kb.admissible([])).toMatchObject({ admissible: true, size: admissible.smallest_relation_size });
    const { pairs, ...expected } = admissible.threshold_half;
    expect(await kb.admissible(pairs)).toMatchObject(expected);
  });

  test('a seed alone lacks the rest of its closure', async () => {
    const { seed, size, pairs } = admissible.closure;
    const result = await kb.admissible(folder.file('pairs.csv', `given,requested\n${seed.join(',')}\n`));
    expect(result.admissible).toBe(admissible.seed_alone_admissible);
    expect(result.reason).toContain('{C2} matches {C3}, and must still match when both sides gain C2');
    const lacking = result.lacking.map(({ given, requested }) => [labels(given), labels(requested)]);
    expect(sorted([seed, ...lacking])).toEqual(sorted(pairs));
    expect(await kb.admissible(pairs)).toMatchObject({ admissible: true, size });
  });

  test('each rule reports what is missing', () => {
    const filters = allFilters(lattice);
    const pair = (given, requested) => [filterIn(lattice, given), filterIn(lattice, requested)];
    expect(findOmission(filters, fullMatches(filters).slice(1))).toMatchObject({ rule: 1 });
    const omission = findOmission(filters, [
      ...fullMatches(filters),
      pair(['C3'], ['C2', 'C4']),
      pair(['C2', 'C3'], ['C2', 'C4']),
    ]);
    expect(omission).toMatchObject({ rule: 2, pair: pair(['C3'], ['C4']) });
  });

  test('every threshold of a weighted fit is admissible', async () => {
    const { lattice: order, weights } = A.threshold_claim_refuted_for_n4;
    const diamond = await latticeOf(turtleOf(order));
    const weigh = (nodes) => [...nodes].reduce((sum, node) => sum + weights[diamond.labels[node]], 0);
    const filters = allFilters(diamond);
    const pairs = filters.flatMap((f) => filters.map((g) => [f, g]));
    const fit = ([f, g]) => weigh([...g].filter((node) => f.has(node))) / weigh(g);
    for (const threshold of new Set(pairs.map(fit))) {
      expect(
        findOmission(
          filters,
          pairs.filter((pair) => fit(pair) >= threshold),
        ),
      ).toBeUndefined();
    }
  });
});

describe('compare', () => {
  const turtle = turtleOf({ IT: [], Java: ['IT'], SQL: ['IT'], Git: ['IT'] }, graded('Java', 'years', [1, 2, 3]));
  const person = (id, ...concepts) => ({ id, kind: 'given', concepts });
  const profiles = [
    {
      id: 'job',
      kind: 'requested',
      concepts: [
        { concept: 'Java', years: 3 },
        { concept: 'SQL', must: true },
      ],
    },
    person('ana', { concept: 'Java', years: 2 }, 'SQL'),
    person('ben', 'Java', 'SQL'),
    person('cem', 'Java', 'SQL', 'Git'),
    person('dia', { concept: 'Java', years: 3 }),
  ];

  test('tells all weights from some', async () => {
    const people = await fresh(turtle, profiles);
    const compare = (a, b) => people.compare(a, b, { for: 'job', weights: 'uniform' });
    expect(await compare('ana', 'ben')).toMatchObject({
      verdict: 'better',
      a: { only: [{ label: 'Java, at least 2 years' }] },
      b: { only: [] },
    });
    expect(await compare('ben', 'ana')).toMatchObject({ verdict: 'worse', ahead: 'b' });
    expect(await compare('ben', 'cem')).toMatchObject({ verdict: 'equal', ahead: 'neither' });
    expect(await compare('ana', 'dia')).toMatchObject({
      verdict: 'depends',
      ahead: 'neither',
      b: { score: 0.8, eligible: false },
    });
    const { stdout } = await run(['compare', 'dia', 'ben', '--for', 'job', '--store', people.location]);
    expect(stdout).toMatch(/depends on the weights.*breaking a condition: dia/s);
    await expect(people.compare('ana', 'job', { for: 'job' })).rejects.toMatchObject({ code: 'wrong-kind' });
    await expect(people.compare('ana', 'ben')).rejects.toMatchObject({ fault: 'usage' });
  });
});
