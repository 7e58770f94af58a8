import { fileURLToPath } from 'node:url';
import { describe, expect, test } from 'vitest';
import { listSources } from '../../src/io/sources.js';
import { readOntology } from '../../src/ontology/index.js';
import { classify, createChecker, createRealiser, definingRoles, realiserAxioms } from '../../src/reasoner/index.js';
import { golden } from '../support/shared.js';
import * as b from './build.js';

const { all, and, atLeast, between, dataAll, dataSome, disjoint, isA, link, literal, max, min, not } = b;
const { NOTHING, oneOf, range, same, some, sub, subRole, THING, trait } = b;

const member = (types, ...facts) => ({
  types: [types].flat(),
  facts: facts.map(([role, value]) => ({ role, value: typeof value === 'number' ? literal(value) : value })),
});
const named = (iri) => ({ iri, types: [], facts: [] });
const realiserOf = (logic) => createRealiser({ ...logic, axioms: realiserAxioms(logic) });
const typesOf = (axioms, individual) => realiserOf(b.logicOf(axioms)).typesOf(individual).types.sort();

describe('the worked example of a closed structure', () => {
  const { structure, axioms_sub_super: stated, broken_axiom: broken, extensions } = golden.E_logic;
  function expression(concept) {
    if (typeof concept === 'string') return concept === 'top' ? THING : concept;
    const [operator, ...operands] = concept;
    if (operator === 'oneOf') return oneOf(...operands);
    if (operator === 'chain') return { chain: operands };
    const make = { and, or: b.or, not, some, all, atLeast: min, atMost: max, exactly: b.exactly }[operator];
    return make(...operands.map((operand) => (typeof operand === 'number' ? operand : expression(operand))));
  }
  const facts = [
    ...Object.entries(structure.concepts).flatMap(([name, members]) => members.map((one) => isA(one, name))),
    ...Object.entries(structure.roles).flatMap(([role, pairs]) => pairs.map(([from, to]) => link(from, role, to))),
  ];
  const logicOf = (...axioms) => ({ classes: [], individuals: structure.domain, axioms: [...facts, ...axioms] });
  const tbox = stated.map((pair) => sub(...pair.map(expression)));

  test('is consistent', () => expect(createChecker(logicOf(...tbox)).violations).toEqual([]));

  test('names who breaks a further axiom', () => {
    const axiom = sub(...broken.axiom.map(expression));
    expect(createChecker(logicOf(...tbox, axiom)).violations).toEqual([{ axiom, individuals: broken.witnesses }]);
  });

  test.each(extensions)('$concept has the members $members', ({ concept, members }) => {
    expect(createChecker(logicOf(sub(expression(concept), NOTHING))).violations[0].individuals).toEqual(members);
    const realiser = realiserOf(logicOf(...tbox, same('Defined', expression(concept))));
    expect(structure.domain.filter((iri) => realiser.typesOf(named(iri)).types.includes('Defined'))).toEqual(members);
  });
});

describe('the realiser', () => {
  test('keeps individuals apart', () => {
    const axioms = [same('Both', and('A', 'B')), same('HasBoth', some('r', 'Both'))];
    expect(typesOf(axioms, member([], ['r', member('A')], ['r', member('B')]))).toEqual([]);
    expect(typesOf(axioms, member([], ['r', member(['A', 'B'])]))).toEqual(['HasBoth']);
  });

  test('counts an individual or a value once, however it is named', () => {
    const axioms = [
      same('Wide', min(2, 's')),
      subRole('r', 's'),
      same('Varied', { type: 'dataMin', count: 2, role: 'p', range: b.ANY_LITERAL }),
      { type: 'sameIndividuals', individuals: ['a', 'b'] },
    ];
    const twice = member([], ['r', named('a')], ['s', named('b')], ['p', 1], ['p', literal('1.0', 'decimal')]);
    expect(typesOf(axioms, twice)).toEqual([]);
    expect(typesOf(axioms, member([], ['r', named('a')], ['s', named('z')], ['p', 1], ['p', 2]))).toEqual([
      'Varied',
      'Wide',
    ]);
  });

  test('goes on from a closed definition to what it entails', () => {
    const axioms = [same('Young', and('A', dataAll('p', between(0, 2)))), same('Mentor', some('r', 'Young'))];
    expect(typesOf(axioms, member([], ['r', member('A', ['p', 1])]))).toEqual(['Mentor']);
    expect(typesOf(axioms, member([], ['r', member('A', ['p', 1], ['p', 3])]))).toEqual([]);
  });

  test('settles definitions that negate each other in any order', () => {
    const axioms = [
      same('Third', and('A', not('Second'))),
      same('Second', and('A', not('First'))),
      same('First', and('A', all('r', 'B'))),
      sub(not('Liar'), 'Liar'),
    ];
    for (const order of [axioms, axioms.toReversed()]) {
      expect(typesOf(order, member('A', ['r', member('B')]))).toEqual(['A', 'First', 'Third']);
      expect(typesOf(order, member('A', ['r', member('C')]))).toEqual(['A', 'Second']);
    }
  });

  test('gives no class that the member is entailed not to have', () => {
    const five = dataSome('p', atLeast(5));
    const axioms = [same('Senior', and('A', five)), same('Junior', and('A', not(five)))];
    expect(typesOf(axioms, member('Senior'))).toEqual(['A', 'Senior']);
    expect(typesOf(axioms, member('A'))).toEqual(['A', 'Junior']);
  });

  test('forgets what a member said of a known individual', () => {
    const realiser = realiserOf(b.logicOf([same('C', some('r', 'B')), isA('a', 'A'), disjoint('A', 'D')]));
    expect(realiser.typesOf(member([], ['r', { ...member('B'), iri: 'a' }])).types).toEqual(['C']);
    expect(realiser.typesOf(member([], ['r', { ...member('D'), iri: 'a' }])).contradictory).toBe(true);
    expect(realiser.typesOf(member([], ['r', named('a')]))).toEqual({ types: [], contradictory: false });
  });

  test('is not needed for a hierarchy with blow-ups', () => {
    const plain = [sub('A', 'B'), sub('B', dataSome('p', between(1, 10))), sub('B', some('r', oneOf('a', 'b')))];
    expect(realiserAxioms(b.logicOf(plain))).toBeUndefined();
    for (const more of [disjoint('A', 'C'), range('r', 'C'), isA('a', 'C'), sub(some('r'), 'C')])
      expect(realiserAxioms(b.logicOf([...plain, more]))).toContain(more);
  });

  test('knows the roles whose values matter', () => {
    const axioms = [sub('A', some('idle')), sub(some('t'), 'B'), subRole(['r', 's'], 't'), sub('A', max(1, 'u'))];
    expect(definingRoles(b.logicOf(axioms))).toEqual(['r', 's', 't', 'u']);
  });
});

describe('the sample ontologies', () => {
  async function read(name) {
    const path = fileURLToPath(new URL(`../../ontologies/${name}`, import.meta.url));
    return (await readOntology(await listSources([path]))).ontology;
  }

  test('recruiting is classified completely, and its definitions apply to members', async () => {
    const ontology = await read('recruiting.ttl');
    const the = (name) => `https://example.org/latticematch/recruiting#${name}`;
    const result = classify(ontology);
    expect(result.partlyUsed).toEqual([]);
    const { subsumptions } = b.linesOf(ontology, result);
    for (const name of ['BigQuery', 'DynamoDB'])
      expect(subsumptions).toContain(`${the(name)}\t${the('CloudDatabases')}`);
    const realiser = realiserOf(ontology);
    const gives = (goal, type, role, value) =>
      realiser.typesOf(member(the(type), [the(role), value])).types.includes(the(goal));
    expect([4, 5].map((years) => gives('SeniorJava', 'JUnit', 'years', years))).toEqual([false, true]);
    expect(['B2', 'C2'].map((level) => gives('FluentGerman', 'German', 'level', named(the(level))))).toEqual([
      false,
      true,
    ]);
    expect(definingRoles(ontology)).toEqual([the('level'), the('years')]);
  });

  test('programming needs no realiser', async () =>
    expect(realiserAxioms(await read('programming.ttl'))).toBeUndefined());
});

describe('the checker', () => {
  const culprits = (axiom, ...facts) =>
    createChecker(b.logicOf([axiom, ...facts])).violations.flatMap(({ individuals }) => individuals);
  const fork = [link('a', 'r', 'b'), link('a', 'r', 'c')];

  test.each([
    [
      '∀, which it does not satisfy by inference',
      sub('A', all('r', 'B')),
      [isA('a', 'A'), isA('b', 'B'), ...fork],
      ['a'],
    ],
    ['a listed range', range('r', oneOf('b')), fork, ['a']],
    ['a named range, which is inferred', range('r', 'B'), fork, []],
    ['a functional role', trait('functional', 'r'), fork, ['a']],
    ['an inverse functional role', trait('inverseFunctional', 'r'), [...fork, link('b', 'r', 'c')], ['c']],
    ['an asymmetric role', trait('asymmetric', 'r'), [...fork, link('b', 'r', 'a')], ['a', 'b']],
    ['a cycle', trait('irreflexive', 'r'), [trait('transitive', 'r'), ...fork, link('b', 'r', 'a')], ['a', 'b']],
    ['disjoint roles', { type: 'disjointRoles', roles: ['r', 's'] }, [...fork, link('a', 's', 'c')], ['a']],
    ['inherited disjointness', disjoint('B', 'C'), [sub('A', 'B'), isA('a', and('A', 'C')), isA('b', 'B')], ['a']],
    ['a data range', { type: 'dataRange', role: 'p', range: atLeast(1) }, [b.has('a', 'p', literal(0))], ['a']],
    ['a definition, which is inferred', same('Leaf', max(0, 'r')), fork, []],
  ])('on %s', (_, axiom, facts, expected) => expect(culprits(axiom, ...facts)).toEqual(expected));

  test('accepts a blow-up value that is left out, and no other gap', () => {
    const [years, tool] = [sub('B', dataSome('p', between(1, 10))), sub('B', some('r', 'Tool'))];
    const { brokenBy } = createChecker(b.logicOf([sub('A', 'B'), years, tool]), {
      blowUps: [{ class: 'B', role: 'p' }],
    });
    expect(brokenBy(member('A'))).toEqual([tool]);
    expect(brokenBy(member('A', ['r', member('Tool')]))).toEqual([]);
    expect(brokenBy(member('A', ['r', member('Tool')], ['p', 11]))).toEqual([years]);
  });
});
