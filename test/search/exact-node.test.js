import fc from 'fast-check';
import { expect, test } from 'vitest';
import { memberNodes } from '../../src/profiles/member.js';
import { latticeOf, turtleOf } from '../support/kb.js';
import { GRIDS } from './support.js';

test.each(['even', 'nested'])(
  'a member without an IRI, read the quick way, is placed as one with (%s)',
  async (grids) => {
    const lattice = await latticeOf(turtleOf({ c0: [], c1: ['c0'], c2: ['c0'], c3: [] }, GRIDS[grids]));
    function read(member) {
      const findings = [];
      const hear = ({ code }) => findings.push(code);
      return { nodes: memberNodes({ lattice, kind: 'given', lapse: hear, note: hear }, member), findings };
    }
    const values = fc.array(fc.constantFrom(1, 2, 3, 4.5, 5, 6, 11, 'north', 'south'), { minLength: 1, maxLength: 2 });
    const roles = fc.dictionary(fc.constantFrom(...lattice.compiled.roles.map(({ iri }) => iri)), values, {
      maxKeys: 2,
    });
    fc.assert(
      fc.property(fc.constantFrom(...lattice.iris), roles, (type, roles) => {
        expect(read({ types: [type], roles })).toEqual(read({ types: [type], roles, iri: 'urn:unknown' }));
      }),
      { seed: 6, numRuns: 2000 },
    );
  },
);
