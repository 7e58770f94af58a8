import { expect, test } from 'vitest';
import { justify, renderAxiom } from '../../src/reasoner/index.js';
import * as b from './build.js';

const { and, disjoint, isA, link, same, some, sub } = b;

test('a stated path is preferred, shortest and in order', () => {
  const path = [sub('A', 'B'), sub('B', 'Z')];
  const axioms = [path[1], sub('A', 'C'), sub('C', 'D'), sub('D', 'Z'), path[0]];
  expect(justify(b.logicOf(axioms), { sub: 'A', sup: 'Z' })).toEqual(path);
  expect(justify(b.logicOf(axioms), { sub: 'Z', sup: 'A' })).toBeUndefined();
  expect(justify(b.logicOf(axioms), { sub: 'A', sup: 'A' })).toEqual([]);
  expect(justify(b.logicOf(axioms), 'inconsistent')).toBeUndefined();
});

test('an inconsistency is found among thousands of assertions', () => {
  const crowd = Array.from({ length: 5000 }, (_, at) => link(`i${at}`, 'r', `i${at + 1}`));
  const cause = [isA('i2501', 'A'), sub(some('r', 'A'), 'B'), disjoint('B', 'C'), isA('i2500', 'C')];
  expect(new Set(justify(b.logicOf([...crowd, ...cause]), 'inconsistent'))).toEqual(new Set([...cause, crowd[2500]]));
});

test('a reason beyond EL is found where reachability does not lead', () => {
  const axioms = [sub('A', b.not('C')), sub('B', 'C'), sub(b.not('B'), 'Z')];
  expect(new Set(justify(b.logicOf([sub('A', 'X'), ...axioms]), { sub: 'A', sup: 'Z' }))).toEqual(new Set(axioms));
});

test.each([
  [
    same('Senior', and('Java', b.dataSome('years', b.atLeast(5)))),
    'Senior EquivalentTo Java and (years some xsd:integer[>= 5])',
  ],
  [sub('spoken language', some('level', b.oneOf('B1', 'B2'))), "'spoken language' SubClassOf level some {B1, B2}"],
  [sub(some('area', b.oneOf('or')), b.NOTHING), "area value 'or' SubClassOf owl:Nothing"],
  [sub('A', b.or(b.not('B'), b.max(1, { inverse: 'r' }, 'C'))), 'A SubClassOf (not B) or (inverse r max 1 C)'],
  [sub('A', b.all({ chain: ['r', 's'] }, 'B')), 'A SubClassOf (r o s) only B'],
  [disjoint('A', 'B', 'C'), 'DisjointClasses: A, B, C'],
  [b.subRole(['r', 's'], 't'), 'r o s SubPropertyOf t'],
  [b.has('a', 'born', b.literal('2001-02-03', 'date')), 'a born "2001-02-03"^^xsd:date'],
])('renders %#: %j', (axiom, text) => expect(renderAxiom(axiom, (iri) => iri)).toBe(text));
