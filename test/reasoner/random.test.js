import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { NOTHING } from '../../src/model/vocabulary.js';
import { classify, createRealiser, justify, realiserAxioms } from '../../src/reasoner/index.js';
import { has, isA, linesOf, link, literal } from './build.js';
import { naiveLines } from './naive.js';
import { axiomsWith, CLASSES, INDIVIDUALS } from './random.js';

const RUNS = Number(process.env.REASONER_RUNS ?? 600);
const logicOf = (axioms, individuals = INDIVIDUALS) => ({ classes: CLASSES, individuals, axioms });
const holdsFor = (numRuns, ...property) =>
  fc.assert(fc.property(...property), { seed: 4, numRuns: Math.ceil(numRuns) });

describe('classification equals naive saturation', () => {
  test.each([
    ['classes and roles', {}],
    ['nominals and assertions', { nominals: true }],
    ['data values and keys', { nominals: true, data: true }],
    ['the top role', { nominals: true, top: true }],
  ])('%s', (_, features) => {
    holdsFor(RUNS, axiomsWith(features), (axioms) => {
      const logic = logicOf(axioms, features.nominals ? INDIVIDUALS : []);
      const result = classify(logic);
      expect(result.consistent ? linesOf(logic, result) : undefined).toEqual(naiveLines(logic));
      expect(result.partlyUsed).toEqual([]);
    });
  });
});

test('classes that share an assumption about an individual get the answers that they get alone', () => {
  const twins = CLASSES.flatMap((name) => Array.from({ length: 40 }, (_, at) => [`${name}${at}`, name]));
  holdsFor(RUNS / 3, axiomsWith({ nominals: true, data: true, top: true }), (axioms) => {
    const crowded = {
      classes: [...CLASSES, ...twins.map(([twin]) => twin)],
      individuals: INDIVIDUALS,
      axioms: [...axioms, ...twins.map(([twin, name]) => ({ type: 'subClass', sub: twin, sup: name }))],
    };
    const result = classify(crowded);
    const found = result.consistent ? linesOf(crowded, result).subsumptions : undefined;
    expect(found?.filter((line) => !/^\w\d/.test(line))).toEqual(naiveLines(logicOf(axioms))?.subsumptions);
  });
});

test('a justification entails its goal, and none of its axioms can be spared', () => {
  let justified = 0;
  holdsFor(RUNS / 3, axiomsWith({ nominals: true, data: true }), fc.nat(), (axioms, pick) => {
    const lines = naiveLines(logicOf(axioms))?.subsumptions;
    const [sub, sup] = lines?.[pick % lines.length]?.split('\t') ?? ['A', 'B'];
    const goal = !lines ? 'inconsistent' : sup === NOTHING ? { unsatisfiable: sub } : { sub, sup };
    function entails(some) {
      const found = naiveLines({ ...logicOf(some), classes: [sub] })?.subsumptions;
      return !found || (lines !== undefined && [sup, NOTHING].some((above) => found.includes(`${sub}\t${above}`)));
    }
    const reasons = justify(logicOf(axioms), goal);
    expect(reasons !== undefined).toBe(entails(axioms));
    if (!reasons) return;
    justified++;
    expect(entails(reasons)).toBe(true);
    for (const spared of reasons) expect(entails(reasons.filter((axiom) => axiom !== spared))).toBe(false);
  });
  expect(justified).toBeGreaterThan(RUNS / 6);
});

test('realising members one after another equals classifying each with the ontology', () => {
  const types = fc.subarray(CLASSES, { maxLength: 2 });
  const member = fc.record({
    types,
    inner: types,
    role: fc.constantFrom('r', 's', 't'),
    known: fc.constantFrom(...INDIVIDUALS),
    number: fc.constantFrom(-1, 1, 2),
  });
  const axioms = axiomsWith({ nominals: true, data: true, keys: false });
  holdsFor(RUNS / 2, axioms, fc.array(member, { minLength: 3, maxLength: 3 }), (all, members) => {
    const logic = logicOf(all);
    const order = classify(logic);
    fc.pre(order.consistent);
    const needed = realiserAxioms(logic);
    const realiser = createRealiser(logicOf(needed ?? []));
    for (const { types: own, inner, role, known, number } of members) {
      const facts = [
        { role, value: { types: inner, facts: [{ role: 's', value: { iri: known, types: [], facts: [] } }] } },
        { role: 'p', value: literal(number) },
      ];
      const stated = [
        ...own.map((type) => isA('x', type)),
        ...inner.map((type) => isA('y', type)),
        link('x', role, 'y'),
        link('y', 's', known),
        has('x', 'p', literal(number)),
      ];
      const expected = naiveLines({
        classes: [],
        individuals: [...INDIVIDUALS, 'x', 'y'],
        axioms: [...all, ...stated],
      });
      const found = realiser.typesOf({ types: own, facts });
      expect(found.contradictory).toBe(!expected);
      if (!expected) continue;
      const closed = linesOf(logic, { ...order, types: new Map([['x', [...found.types, ...order.topEquivalents]]]) });
      expect(closed.types).toEqual(expected.types.filter((line) => line.startsWith('x\t')));
    }
  });
});
