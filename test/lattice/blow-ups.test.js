import { describe, expect, test } from 'vitest';
import { open } from '../../src/index.js';
import { joinOf, meetOf } from '../../src/lattice/bounds.js';
import { nodeByIri, nodeIri, nodeLabel } from '../../src/lattice/describe.js';
import { expand, filterOf, filterSize, implies, nodeChildren, nodeParents } from '../../src/lattice/filter.js';
import { Names } from '../../src/lattice/names.js';
import { EX, graded, latticeOf, turtleOf } from '../support/kb.js';
import { scratch } from '../support/scratch.js';
import { golden, ratio } from '../support/shared.js';
import { randomWorld } from '../support/worlds.js';

const folder = scratch();
const upTo = (n) => Array.from({ length: n }, (_, at) => at + 1);
const allNodes = (lattice) =>
  lattice.iris.flatMap((_, c) => upTo(lattice.gridOf(c).size).map((n) => lattice.node(c, n - 1)));
const roles = (concept) =>
  graded(concept, 'years', upTo(10)) +
  graded(concept, 'area', ['business', 'science', 'engineering']) +
  graded(concept, 'complexity', upTo(5));
const defined = (name, values) => `:${name} owl:equivalentClass [ a owl:Class ; owl:intersectionOf ( :Java
  [ a owl:Restriction ; owl:onProperty :years ; owl:someValuesFrom [ a rdfs:Datatype ; owl:oneOf ( ${values} ) ] ] ) ] .\n`;

async function knowledgeBase(turtle) {
  const kb = await open(folder.fresh());
  await kb.import([folder.file('ontology.ttl', turtle)]);
  return kb;
}
const given = (...concepts) => ({ kind: 'given', concepts });
const requested = (...concepts) => ({ kind: 'requested', concepts });

describe('the worked example', () => {
  const example = golden.E_logic.blow_up;
  const turtle = turtleOf({ programming: [] }, roles('programming'));
  const member = ([years, area, complexity]) => ({ concept: 'programming', years, area, complexity });

  test('has its number of concepts and of edges', async () => {
    const lattice = await latticeOf(turtle);
    expect(allNodes(lattice)).toHaveLength(example.distinct);
    expect(allNodes(lattice).flatMap((node) => nodeParents(lattice, node))).toHaveLength(example.hasse_edges);
  });

  test('has its filters and scores, and two individuals never meet one conjunction', async () => {
    const kb = await knowledgeBase(turtle);
    await kb.ingest([{ id: 'job', ...requested(member(example.requested)) }]);
    expect((await kb.profile('job')).concepts).toHaveLength(example.requested_filter_size);
    for (const { individuals, filter_size, match } of example.profiles) {
      await kb.put({ id: 'p', ...given(...individuals.map(member)) });
      expect((await kb.profile('p')).concepts).toHaveLength(filter_size);
      expect(await kb.match('p', 'job', { weights: 'uniform' })).toMatchObject({ exact: match, score: ratio(match) });
    }
    const labels = (await kb.profile('p')).concepts.map(({ label }) => label);
    expect(labels).toContain('programming, at least 3 years, in science');
    expect(labels.includes('programming, at least 6 years, in science')).toBe(
      example.both_individuals_contain_e6_science,
    );
    await kb.close();
  });
});

test('on random orders, parents and children are the covering relation, and an IRI leads back to its node', async () => {
  for (let seed = 0; seed < 8; seed++) {
    const lattice = await latticeOf(randomWorld(seed, { concepts: 4 }).turtle);
    const nodes = allNodes(lattice);
    const above = new Map(
      nodes.map((node) => [node, expand(lattice, filterOf(lattice, [node])).filter((n) => n !== node)]),
    );
    const sorted = (list) => list.toSorted((a, b) => a - b);
    for (const node of nodes) {
      const covers = above.get(node).filter((p) => !above.get(node).some((between) => above.get(between).includes(p)));
      expect(sorted(nodeParents(lattice, node))).toEqual(sorted(covers));
      for (const parent of covers) expect(nodeChildren(lattice, parent)).toContain(node);
      expect(filterSize(lattice, filterOf(lattice, [node]))).toBe(above.get(node).length + 1);
      expect(nodeByIri(lattice, nodeIri(lattice, node))).toBe(node);
    }
  }
});

test('join and meet are the least upper and greatest lower bounds, and every label leads back to its node', async () => {
  const narrowed = graded('A', 'years', [1, 2, 3]) + graded('B', 'years', [2, 3]) + graded('B', 'area', ['art', 'law']);
  const turtles = [
    turtleOf({ A: [], B: ['A'], C: ['A'], D: ['B', 'C'] }, narrowed + graded('C', 'area', ['law', 'tax'])),
    ...upTo(4).map((seed) => randomWorld(seed, { concepts: 4 }).turtle),
  ];
  for (const turtle of turtles) {
    const lattice = await latticeOf(turtle);
    const names = new Names(lattice, () => ({ annotations: {}, prefixes: {} }));
    const nodes = allNodes(lattice);
    const above = new Map(nodes.map((node) => [node, new Set(expand(lattice, filterOf(lattice, [node])))]));
    const extremes = (a, b, under) => {
      const bounds = nodes.filter((node) => under(a, node) && under(b, node));
      return new Set(bounds.filter((node) => !bounds.some((other) => other !== node && under(other, node))));
    };
    const some = nodes.filter((_, at) => at % Math.ceil(nodes.length / 30) === 0);
    for (const a of some) {
      expect(names.candidates(nodeLabel(lattice, a))).toEqual([a]);
      for (const b of some) {
        expect(new Set(joinOf(lattice, a, b))).toEqual(extremes(a, b, (x, y) => above.get(x).has(y)));
        expect(new Set(meetOf(lattice, a, b))).toEqual(extremes(a, b, (x, y) => above.get(y).has(x)));
      }
    }
  }
});

test("a blow-up's IRI depends on nothing but its base and values", async () => {
  const small = await latticeOf(turtleOf({ Java: [] }, graded('Java', 'years', [1, 3, 5])));
  const large = await latticeOf(turtleOf({ Aaa: [], Java: ['Aaa'] }, roles('Aaa')));
  const iri = (lattice) =>
    nodeIri(
      lattice,
      allNodes(lattice).find((node) => nodeLabel(lattice, node) === 'Java, at least 3 years'),
    );
  expect(iri(small)).toBe(iri(large));
});

describe('classes defined over a subset of values', () => {
  const turtle = turtleOf(
    { Programming: [], Java: ['Programming'] },
    roles('Programming') + defined('Senior', '5 6 7 8 9 10') + defined('Middle', '3 4 5'),
  );

  test('lie below the threshold that they guarantee', async () => {
    const lattice = await latticeOf(turtle);
    const labelled = (label) => allNodes(lattice).find((node) => nodeLabel(lattice, node) === label);
    expect(implies(lattice, lattice.find(`${EX}Middle`), labelled('Programming, at least 3 years'))).toBe(true);
    expect(implies(lattice, lattice.find(`${EX}Middle`), labelled('Java, at least 4 years'))).toBe(false);
  });

  test.each([
    [{ concept: 'Java', years: 7 }, 'Senior', true],
    [{ concept: 'Java', years: 4 }, 'Senior', false],
    [{ concept: 'Java', years: 4 }, 'Middle', true],
    [{ concept: 'Java', years: 6 }, 'Middle', false],
    ['Senior', { concept: 'Java', years: 5 }, true],
    ['Senior', { concept: 'Java', years: 6 }, false],
    [{ concept: 'Java', years: 9 }, { concept: 'Java', years: 4 }, true],
    [{ concept: 'Java', years: 9 }, { concept: 'Java', years: 7 }, true],
  ])('%j meets %j: %s', async (has, wants, meets) => {
    const kb = await knowledgeBase(turtle);
    const { score, missing } = await kb.match(given(has), requested(wants));
    expect([score === 1, missing.length === 0]).toEqual([meets, meets]);
    await kb.close();
  });
});

describe('stated values', () => {
  const levels = `${graded('Java', 'grade', ['A1', 'B1', 'C1'])} :grade lm:order ( :A1 :B1 :C1 ) .`;
  const turtle = turtleOf({ Java: [], Talking: [] }, roles('Java') + levels);

  test.each([
    ['given', { years: 3.9 }, 'Java, at least 3 years'],
    ['requested', { years: 3.1 }, 'Java, at least 4 years'],
    ['given', { years: 0.5 }, 'Java'],
    ['given', { years: '5+' }, 'Java, at least 5 years'],
    ['given', { years: [2, 6] }, 'Java, at least 6 years'],
    ['given', { grade: 'b1', area: 'Science' }, 'Java, in science, grade at least B1'],
  ])('%s %j is %s', async (kind, values, label) => {
    const kb = await knowledgeBase(turtle);
    expect((await kb.put({ id: 'p', kind, concepts: [{ concept: 'Java', ...values }] })).warnings).toEqual([]);
    expect((await kb.profile('p')).stated.map((concept) => concept.label)).toEqual([label]);
    await kb.close();
  });

  test('years above the maximum count as it, with a warning; other values out of range name the allowed ones', async () => {
    const kb = await knowledgeBase(turtle);
    const put = (member) => kb.put({ id: 'p', ...given({ concept: 'Java', ...member }) });
    expect((await put({ years: 25 })).warnings).toMatchObject([{ code: 'above-maximum' }]);
    expect((await kb.profile('p')).stated[0].label).toBe('Java, at least 10 years');
    expect((await put({ concept: 'Talking', years: 2 })).warnings).toMatchObject([{ code: 'unused-role' }]);
    await expect(put({ complexity: 7 })).rejects.toMatchObject({ remedy: expect.stringContaining('1, 2, 3, 4, 5') });
    await expect(put({ years: -1 })).rejects.toMatchObject({ code: 'value-out-of-range' });
    await expect(put({ area: 'art' })).rejects.toMatchObject({
      remedy: expect.stringContaining('business, engineering, science'),
    });
    await expect(put({ yeers: 2 })).rejects.toMatchObject({ code: 'unknown-role' });
    await kb.close();
  });

  test('explanations speak in shortfalls, and tell the lowest value from none', async () => {
    const kb = await knowledgeBase(turtle);
    await kb.ingest([
      { id: 'two', ...given({ concept: 'Java', years: 2, area: 'business' }) },
      { id: 'one', ...given({ concept: 'Java', years: 1, area: 'science' }) },
      { id: 'none', ...given('Java') },
    ]);
    const why = async (id) =>
      (await kb.match(id, requested({ concept: 'Java', years: 5, area: 'science' }))).missing[0].text;
    expect(await why('two')).toBe('has 2 of 5 years; has area business, not science');
    expect(await why('one')).toBe('has 1 of 5 years');
    expect(await why('none')).toBe('years not stated (needs 5); area not stated (needs science)');
    await kb.close();
  });
});

test('a grid of a hundred million cells is scored without listing it, and refused for --blow-up full', async () => {
  const turtle = turtleOf({ Java: [] }, ['a', 'b', 'c', 'd'].map((role) => graded('Java', role, upTo(100))).join(''));
  const kb = await knowledgeBase(turtle);
  const at = (n) => ({ concept: 'Java', a: n, b: n, c: n, d: n });
  expect((await kb.match(given(at(50)), requested(at(100)), { weights: 'uniform' })).exact).toBe('1/16');
  const file = folder.file('ontology.ttl', turtle);
  await expect(kb.import([file], { blowUp: 'full' })).rejects.toMatchObject({ code: 'too-many-blow-ups' });
  expect(await kb.import([file], { blowUp: 'full', dryRun: true })).toMatchObject({ blowUpCount: 1e8 - 1 });
  await kb.close();
});
