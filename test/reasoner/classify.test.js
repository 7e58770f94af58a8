import { describe, expect, test } from 'vitest';
import { classify, justify } from '../../src/reasoner/index.js';
import * as b from './build.js';

const { all, and, atLeast, between, dataAll, dataSome, disjoint, has, isA, link, literal, max, min, not } = b;
const { NOTHING, OWL, oneOf, or, range, restricted, same, self, some, sub, subRole, THING, trait, values, XSD } = b;

function linesOf(axioms) {
  const logic = b.logicOf(axioms);
  const result = classify(logic);
  return result.consistent ? Object.values(b.linesOf(logic, result)).flat() : 'inconsistent';
}
const liesUnder = (lower, upper, ...axioms) =>
  linesOf([sub('Sub', lower), sub(upper, 'Sup'), ...axioms]).includes('Sub\tSup');
const isEmpty = (c, ...axioms) => linesOf([sub('Sub', c), ...axioms]).includes(`Sub\t${NOTHING}`);
const isComplete = (...axioms) => classify(b.logicOf(axioms)).complete;

describe('individuals', () => {
  test('what a class says of an individual holds only where the class has an instance', () => {
    const axioms = [sub('A', some('r', and(oneOf('a'), 'B'))), sub('A', some('s', oneOf('a')))];
    expect(linesOf([...axioms, same('C', some('s', 'B')), sub('D', some('s', oneOf('a')))])).toEqual(['A\tC']);
    expect(linesOf([...axioms, isA('b', 'A')])).toEqual(['a\tB', 'b\tA']);
  });

  test('a key makes named individuals the same, and no anonymous ones', () => {
    const key = { type: 'hasKey', class: THING, roles: [], dataRoles: ['p'] };
    const twins = (twin) => [key, has('a', 'p', literal(1)), has(twin, 'p', literal('1.0', 'decimal')), isA(twin, 'B')];
    expect(linesOf(twins('b'))).toContain('a\tB');
    expect(linesOf(twins('_:b'))).toEqual([]);
  });

  test('inverses, symmetry and ∀ are followed between individuals', () => {
    const inverse = { type: 'inverseRoles', first: 'r', second: 's' };
    expect(linesOf([inverse, link('a', 'r', 'b'), isA('a', 'A'), same('B', some('s', 'A'))])).toContain('b\tB');
    expect(linesOf([trait('symmetric', 'r'), link('a', 'r', 'b'), range('r', 'A')])).toEqual(['a\tA', 'b\tA']);
    expect(linesOf([isA('a', all('r', 'A')), link('a', 'r', 'b')])).toEqual(['b\tA']);
  });

  test('a chain may pass through the top role', () => {
    const chain = subRole(['r', `${OWL}topObjectProperty`], 't');
    expect(liesUnder(and(some('r'), some('s', 'A')), some('t', 'A'), chain)).toBe(true);
    expect(liesUnder(some('r'), some('t', 'A'), chain)).toBe(false);
  });
});

describe('beyond EL', () => {
  const hierarchy = [sub('A', 'B'), sub('B', 'D'), sub('C', 'D'), subRole('r', 's')];
  test.each([
    ['a union', or('A', 'C'), 'D'],
    ['a union in a filler', some('r', or('A', 'C')), some('r', 'D')],
    ['an enumeration', some('r', oneOf('a', 'b')), some('r', oneOf('a', 'b', 'c'))],
    ['a complement', not('D'), not('A')],
    ['∀', all('s', 'A'), all('r', 'D')],
    ['∀ on data', dataAll('p', atLeast(5)), dataAll('p', atLeast(3))],
    ['≥', min(3, 'r', 'A'), min(2, 's', 'D')],
    ['≥ and ∃', min(2, 'r', 'A'), some('r', 'A')],
    ['≤', max(1, 's', 'D'), max(2, 'r', 'A')],
    ['=', b.exactly(2, 'r'), max(3, 'r')],
    ['the EL part of a mixed axiom', and('A', all('r', 'C')), 'D'],
  ])('orders %s, one way only', (_, lower, upper) => {
    expect(liesUnder(lower, upper, ...hierarchy)).toBe(true);
    expect(liesUnder(upper, lower, ...hierarchy)).toBe(false);
  });

  test('finds clashes', () => {
    expect(isEmpty(and(min(3, 'r'), max(2, 'r')))).toBe(true);
    expect(isEmpty(and(min(2, 'r'), max(2, 'r')))).toBe(false);
    expect(isEmpty(min(2, 'r', 'A'), trait('functional', 'r'))).toBe(true);
    expect(isEmpty(and(some('r', 'A'), all('r', 'B')), disjoint('A', 'B'))).toBe(true);
    expect(isEmpty(self('r'), trait('irreflexive', 'r'))).toBe(true);
  });

  test('does not count the ends of a chain by its first steps', () => {
    expect(liesUnder(min(2, 'r', some('s')), min(2, { chain: ['r', 's'] }))).toBe(false);
    expect(liesUnder(min(2, { chain: ['r', 's'] }), some('r', some('s')))).toBe(true);
  });
});

describe('data ranges', () => {
  const one = (value, type) => values(literal(value, type));
  test.each([
    [atLeast(5), atLeast(3), true],
    [atLeast(3), atLeast(5), false],
    [restricted('integer', { minExclusive: 4 }), atLeast(5), true],
    [restricted('decimal', { minExclusive: 4 }), restricted('decimal', { minInclusive: 5 }), false],
    [restricted('integer', { maxExclusive: -1 }), restricted('decimal', { maxInclusive: '-1.5' }), true],
    [between(2, 4), values(1, 2, 3, 4), true],
    [between(2, 5), values(1, 2, 3, 4), false],
    [between(1, 9), { type: 'or', of: [between(1, 4), atLeast(5)] }, true],
    [values(5, 7), atLeast(5), true],
    [values(3), { type: 'not', of: atLeast(5) }, true],
    [one('05.0', 'decimal'), one('+5', 'byte'), true],
    [one('9007199254740993'), one('9007199254740992'), false],
    [one('5', 'double'), `${XSD}decimal`, false],
    [one('-1e3', 'double'), restricted('double', { maxExclusive: '-2.5' }), true],
    [one('NaN', 'double'), restricted('double', { minInclusive: 0 }), false],
    [one('5', 'string'), values(5), false],
    [one('a b', 'string'), `${XSD}token`, true],
    [one('a b', 'string'), `${XSD}NMTOKEN`, false],
    [values({ value: 'a', datatype: 'langString', language: 'en' }), `${XSD}string`, false],
    [one('AT31', 'string'), restricted('string', { pattern: 'AT\\d+', length: 4 }), true],
    [one('xAT31', 'string'), restricted('string', { pattern: 'AT\\d+' }), false],
    [one('1', 'boolean'), one('true', 'boolean'), true],
    [one('2024-03-01', 'date'), restricted('date', { minInclusive: '2024-01-01' }), true],
    [
      one('2024-01-01T00:30:00+01:00', 'dateTime'),
      restricted('dateTime', { minInclusive: '2024-01-01T00:00:00Z' }),
      false,
    ],
    [`${XSD}unsignedByte`, `${XSD}short`, true],
    [`${XSD}gYear`, `${XSD}integer`, false],
  ])('%j within %j: %s', (lower, upper, expected) => {
    expect(liesUnder(dataSome('p', lower), dataSome('p', upper))).toBe(expected);
  });

  test('two restrictions meet in one value only on a functional role', () => {
    const both = and(dataSome('p', atLeast(5)), dataSome('p', between(1, 3)));
    expect(isEmpty(both)).toBe(false);
    expect(isEmpty(both, { type: 'functionalDataRole', role: 'p' })).toBe(true);
  });

  test('a defined datatype is its definition', () => {
    const senior = { type: 'datatypeDefinition', datatype: 'urn:senior', range: atLeast(5) };
    expect(liesUnder(dataSome('p', values(6)), dataSome('p', 'urn:senior'), senior)).toBe(true);
  });

  test('a literal that is not understood contradicts nothing, and is reported', () => {
    const integers = { type: 'dataRange', role: 'p', range: `${XSD}integer` };
    expect(linesOf([integers, has('a', 'p', literal('five', 'string'))])).toBe('inconsistent');
    const odd = has('a', 'p', literal('five'));
    expect(classify(b.logicOf([integers, odd]))).toMatchObject({ consistent: true, partlyUsed: [odd] });
  });
});

describe('completeness', () => {
  test.each([
    sub('A', or('B', 'C')),
    sub(not('A'), 'B'),
    sub('A', all('r', 'B')),
    sub('A', some({ inverse: 'r' }, 'B')),
    trait('functional', 'r'),
    { type: 'disjointRoles', roles: ['r', 's'] },
    { type: 'unsupported', text: 'a rule' },
  ])('%j is named as partly used', (axiom) => {
    expect(classify(b.logicOf([sub('C', 'D'), axiom]))).toMatchObject({ complete: false, partlyUsed: [axiom] });
  });

  test('thresholds are complete, and ranges that need cases are not', () => {
    const years = sub('A', dataSome('p', between(1, 10)));
    expect(isComplete(years, same('B', dataSome('p', atLeast(5))), same('C', dataSome('p', atLeast(3))))).toBe(true);
    expect(isComplete(years, sub(dataSome('p', atLeast(5)), 'B'), sub(dataSome('p', between(1, 4)), 'B'))).toBe(false);
  });

  test('a list of values is complete while one of them has no consequence', () => {
    const levels = [sub('A', some('r', oneOf('a', 'b', 'c'))), sub(some('r', oneOf('b', 'c')), 'B')];
    expect(isComplete(...levels)).toBe(true);
    expect(isComplete(...levels, sub(some('r', oneOf('a')), 'B'))).toBe(false);
  });

  test('a list of values is not complete where a class says more of each value', () => {
    const saying = (individual) => some('s', and(oneOf(individual), 'D'));
    const choice = some('r', oneOf('a', 'b'));
    // Both entail that C lies under E, by cases.
    expect(isComplete(sub('C', and(saying('a'), saying('b'), choice)), sub(some('r', 'D'), 'E'))).toBe(false);
    const waiting = ['a', 'b'].flatMap((value) => [link(value, 't', 'c'), sub(and(oneOf(value), some('t', 'D')), 'G')]);
    expect(isComplete(...waiting, sub('C', and(saying('c'), choice)), sub(some('r', 'G'), 'E'))).toBe(false);
  });

  test('a chain whose result has a range that its last step lacks is not complete', () => {
    expect(isComplete(subRole(['r', 's'], 't'), range('t', 'A'))).toBe(false);
    expect(isComplete(subRole(['r', 's'], 't'), range('t', 'A'), range('s', 'A'))).toBe(true);
  });
});

test('a conjunction may have 20,000 operands', () => {
  const operands = Array.from({ length: 20_000 }, (_, at) => some('r', `urn:c${at}`));
  expect(liesUnder(and(...operands), and(...operands.slice(1)))).toBe(true);
});

describe('a hierarchy 100,000 deep', () => {
  const classes = Array.from({ length: 100_000 }, (_, at) => `C${at}`);
  const chain = classes.slice(1).map((name, at) => sub(name, classes[at]));
  const last = classes.at(-1);
  const logicOf = (...more) => ({ classes: [...classes, 'D', 'E'], individuals: [], axioms: [...chain, ...more] });

  test('is classified in linear space, with a definition over it', () => {
    const { supers } = classify(logicOf(sub('C0', some('r', 'E')), same('D', and('C5', some('r', 'E')))));
    expect(supers[99_999]).toContain(99_998);
    expect(supers[5]).toContain(100_000);
    expect(supers[4]).not.toContain(100_000);
    expect(supers.flat().length).toBeLessThan(500_000);
  });

  test('may be one cycle', () => {
    const { supers } = classify(logicOf(sub('C0', last)));
    expect(supers[0]).toContain(99_999);
    expect(supers.flat().length).toBeLessThan(500_000);
  });

  test('has a justification that runs through it', () => {
    const logic = logicOf(sub(last, 'D'), disjoint('C0', 'D'), sub('D', 'E'));
    expect(justify(logic, { unsatisfiable: last })).toHaveLength(100_001);
  });
});
