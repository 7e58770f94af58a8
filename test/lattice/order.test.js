import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { compileOrder } from '../../src/lattice/order.js';
import { EX, latticeOf, turtleOf } from '../support/kb.js';

function reachable(edges, from) {
  const found = new Set([from]);
  for (const at of found) for (const to of edges[at]) found.add(to);
  return found;
}

const graphs = fc.integer({ min: 1, max: 14 }).chain((size) =>
  fc.record({
    edges: fc.array(fc.array(fc.nat(size - 1), { maxLength: 3 }), { minLength: size, maxLength: size }),
    dropped: fc.array(fc.nat(size - 1), { maxLength: 3 }),
  }),
);

describe('compileOrder', () => {
  test('keeps the relation, merges cycles, and leaves no implied edge', () => {
    const property = fc.property(graphs, ({ edges, dropped }) => {
      const { parents, elementOf } = compileOrder(edges, (input) => !dropped.includes(input));
      const kept = [...edges.keys()].filter((input) => !dropped.includes(input));
      for (const a of kept) {
        for (const b of kept)
          expect(reachable(parents, elementOf[a]).has(elementOf[b])).toBe(reachable(edges, a).has(b));
      }
      for (const [element, direct] of parents.entries()) {
        expect(direct.every((parent) => parent < element)).toBe(true);
        for (const parent of direct)
          expect(direct.filter((other) => reachable(parents, other).has(parent))).toEqual([parent]);
      }
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });

  test('takes a chain 100,000 deep in which every link also names the root', () => {
    const edges = Array.from({ length: 100_000 }, (_, at) => (at === 99_999 ? [] : [at + 1, 99_999]));
    const { parents } = compileOrder(edges, () => true);
    expect(parents.every((direct, element) => direct.join() === (element === 0 ? '' : String(element - 1)))).toBe(true);
  });
});

describe('the lattice', () => {
  const order = { a: [], b: [], c: ['a', 'b'], d: ['a', 'b'], e: ['c', 'a'], lone: [] };

  test('join and meet are sets of bounds, empty for owl:Thing and owl:Nothing', async () => {
    const lattice = await latticeOf(turtleOf(order));
    const bounds = (kind, x, y) =>
      lattice[kind](lattice.find(EX + x), lattice.find(EX + y)).map((c) => lattice.labels[c]);
    expect(bounds('join', 'c', 'd')).toEqual(['a', 'b']);
    expect(bounds('join', 'e', 'c')).toEqual(['c']);
    expect(bounds('join', 'a', 'lone')).toEqual([]);
    expect(bounds('meet', 'a', 'b')).toEqual(['c', 'd']);
    expect(bounds('meet', 'c', 'd')).toEqual([]);
  });

  test('equivalent classes are one concept under the labelled name, and a deprecated class passes its parents on', async () => {
    const more = ':same owl:equivalentClass :a ; rdfs:label "the same" . :c owl:deprecated true .';
    const lattice = await latticeOf(turtleOf(order, more));
    expect(lattice.find(`${EX}a`)).toBe(lattice.find(`${EX}same`));
    expect(lattice.find(`${EX}c`)).toBeUndefined();
    expect(lattice.parents[lattice.find(`${EX}e`)].map((c) => lattice.labels[c])).toEqual(['the same', 'b']);
  });
});
