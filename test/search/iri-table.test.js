import fc from 'fast-check';
import { expect, test } from 'vitest';
import { IriTable } from '../../src/model/iri-table.js';

test('an IRI table finds what a list does, also among IRIs that end alike', () => {
  const iri = fc
    .tuple(fc.string({ maxLength: 2 }), fc.constantFrom('', '/profile#this'))
    .map((parts) => parts.join(''));
  fc.assert(
    fc.property(fc.uniqueArray(iri, { size: 'medium' }), fc.array(iri), (iris, others) => {
      const table = new IriTable(iris);
      for (const sought of [...iris, ...others]) expect(table.get(sought) ?? -1).toBe(iris.indexOf(sought));
    }),
    { seed: 6 },
  );
});
