import fc from 'fast-check';
import { expect, test } from 'vitest';
import { IntLists, IntSets, Trail } from '../../src/reasoner/collections.js';

test('sets and lists equal native ones, during and after nested assumptions', () => {
  const batch = fc.array(fc.tuple(fc.nat(3), fc.integer({ min: 1, max: 90 })), { maxLength: 150, size: 'max' });
  const property = fc.property(batch, batch, batch, (first, second, third) => {
    const trail = new Trail();
    const [sets, lists] = [new IntSets(trail), new IntLists(trail)];
    function add(pairs) {
      for (const [key, value] of pairs) if (sets.add(key, value)) lists.push(key, value);
    }
    function expectOnly(...batches) {
      for (let key = 0; key <= 3; key++) {
        const values = [...new Set(batches.flat().flatMap(([of, value]) => (of === key ? value : [])))];
        expect(lists.values(key)).toEqual(values);
        expect(sets.values(key).sort()).toEqual(values.toSorted());
        expect(values.every((value) => sets.has(key, value))).toBe(true);
      }
    }
    add(first);
    trail.tentatively(() => {
      add(second);
      trail.tentatively(() => add(third));
      expectOnly(first, second);
    });
    expectOnly(first);
    add(third);
    expectOnly(first, third);
  });
  fc.assert(property, { seed: 4, numRuns: 100 });
});
