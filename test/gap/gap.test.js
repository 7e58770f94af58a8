import { beforeAll, describe, expect, test } from 'vitest';
import { graded, run, sample, turtleOf } from '../support/kb.js';
import { seeded } from '../support/worlds.js';
import { bases, edgesTurtle, labels } from './support.js';

const { fresh, folder } = bases();
const person = (id, ...concepts) => ({ id, kind: 'given', concepts });
const job = (id, ...concepts) => ({ id, kind: 'requested', concepts });
const texts = ({ steps }) => steps.map(({ text }) => text);
const ORDER = { IT: [], Code: ['IT'], Java: ['Code'], Go: ['Code'], SQL: ['IT'], Git: ['IT'], Art: [], Piano: ['Art'] };
let kb;

beforeAll(async () => {
  kb = await fresh(turtleOf(ORDER, graded('Java', 'years', [1, 2, 3, 4, 5]) + edgesTurtle([['Java', 'Git', 0.9]])), [
    person('ana', { concept: 'Java', years: 2 }),
    person('ben', { concept: 'Java', years: 4 }, 'SQL', 'Git', 'Go', 'Piano'),
    person('cem', { concept: 'Java', years: 3 }),
    job('senior', { concept: 'Java', years: 4, must: true }),
    { ...job('data', 'SQL'), attributes: { region: 'east' } },
    job('analyst', 'SQL', 'Code'),
    job('tools', 'Git'),
    job('music', 'Piano'),
  ]);
  await kb.weights.use('uniform');
});

describe('advice', () => {
  test('names the years to add, and the ranks', async () => {
    const [gap] = (await kb.gap('ana', { k: 1, target: 'senior' })).gaps;
    expect(gap).toMatchObject({ cost: 2, proven: true, lowerBound: 2, targets: ['senior'] });
    expect(labels(gap.concepts)).toEqual(['Java, at least 3 years', 'Java, at least 4 years']);
    expect(texts(gap)).toEqual(['Java: 2 more years']);
    expect(gap.standings).toMatchObject([{ before: { rank: null }, after: { rank: 1, score: 1 }, opened: true }]);
  });

  test('names the single skill that opens most jobs', async () => {
    const { stdout } = await run(['gap', 'ana', '-k', '1', '-l', '3', '--store', kb.location]);
    expect(stdout).toMatch(/costs 2.*\n {2}Learn Git\n {2}Learn SQL\n/);
    expect(stdout).toMatch(/open the most jobs:\n {2}Learn SQL \(cost 1\): 2 more jobs \(analyst, data\)/);
  });

  test('a loosened must stays a must', async () => {
    const { gaps, singles } = await kb.gap('senior', { k: 1, l: 2, relax: true });
    expect(gaps[0]).toMatchObject({ cost: 1, targets: ['ben', 'cem'] });
    expect(texts(gaps[0])).toEqual([
      'In place of Java, at least 4 years (a must), ask only for "Java, at least 3 years"',
    ]);
    expect(singles).toMatchObject([{ label: 'Java', opens: 2 }]);
  });

  test('says what keeps its importance, and that a must goes with its concept', async () => {
    const own = await fresh(turtleOf(ORDER), [
      person('ana', 'Go'),
      job('job', { concept: 'Java', importance: 3, must: true }, 'Go'),
    ]);
    expect(texts((await own.gap('job', { k: 1, relax: true })).gaps[0])).toEqual([
      'In place of Java (a must), ask only for "Code", with the importance 3, and not as a must',
    ]);
  });

  test('names a defined concept that goes while all that is stated stays', async () => {
    const defined = `:sector a owl:ObjectProperty . :bank a owl:NamedIndividual .
      :BankJava a owl:Class ; owl:equivalentClass [ a owl:Class ; owl:intersectionOf
        ( :Java [ a owl:Restriction ; owl:onProperty :sector ; owl:hasValue :bank ] ) ] .`;
    const own = await fresh(turtleOf(ORDER, defined), [
      person('ana', 'Java'),
      job('job', { concept: 'Java', sector: 'bank' }),
      job('rival', 'Java'),
    ]);
    expect(texts((await own.gap('job', { k: 1, relax: true })).gaps[0])).toEqual(['Drop BankJava']);
  });

  test('years that amount to a defined concept bring it along', async () => {
    const recruiting = await fresh();
    await recruiting.import([sample('recruiting.ttl')]);
    const java = (years) => ({ concept: 'Java', years });
    await recruiting.ingest([
      person('ana', java(3)),
      person('ben', java(5)),
      job('lead', java(5)),
      { ...job('junior', 'Java'), exclude: ['senior Java'] },
    ]);
    const [gap] = (await recruiting.gap('ana', { k: 1, target: 'lead' })).gaps;
    expect(texts(gap)).toEqual(['Java: 2 more years']);
    expect(labels(gap.concepts)).toContain('senior Java');
    expect(await recruiting.gap('ana', { k: 1, l: 2 })).toMatchObject({ gaps: [], proven: true });
  });
});

describe('targets', () => {
  test('are narrowed by where, and l is all that are named', async () => {
    expect(await kb.gap('ana', { k: 1, where: 'region=east' })).toMatchObject({
      targetCount: 1,
      gaps: [{ targets: ['data'] }],
    });
    expect(await kb.gap('ana', { k: 1, target: ['music', 'tools', 'music'] })).toMatchObject({
      l: 2,
      gaps: [{ cost: 3 }],
    });
  });

  test('thresholds follow writes', async () => {
    const own = await fresh(turtleOf(ORDER), [person('ana', 'IT'), person('ben', 'Java'), job('job', 'Java', 'SQL')]);
    const cost = async () => (await own.gap('ana', { k: 1, weights: 'uniform' })).gaps[0].cost;
    expect(await cost()).toBe(2);
    await own.ingest([person('cem', 'Java', 'SQL')]);
    expect(await cost()).toBe(3);
  });

  test('a described profile does not compete with its own record', async () => {
    const cost = async (id) => (await kb.gap(person(id, 'Art'), { k: 1, target: 'music' })).gaps[0].cost;
    expect([await cost('ben'), await cost('other')]).toEqual([0, 1]);
  });
});

describe('costs', () => {
  test('a table prices concepts, and blow-ups by their values', async () => {
    const costs = folder.file('costs.csv', 'concept,years,cost\nJava,,100\nJava,4,250.5\n');
    expect((await kb.gap('ana', { k: 1, target: 'senior', costs })).gaps[0].cost).toBe(350.5);
  });

  test('closeness makes cheap what is suggested or near', async () => {
    const { gaps } = await kb.gap('ana', { k: 1, costs: 'closeness', alternatives: 5 });
    expect(gaps.map((gap) => [...texts(gap), gap.cost])).toEqual([
      ['Learn Git', 0.19],
      ['Learn SQL', 0.73],
      ['Java: 2 more years', 0.92],
      ['Learn Piano', 2],
    ]);
  });

  test('closeness uses text similarities once there are any', async () => {
    const order = { a: [], b: [], c: [], d: [] };
    const words =
      ':a rdfs:label "arc welding" . :b rdfs:label "gas welding" . :c rdfs:label "tax law" . :d rdfs:label "pastry" .';
    const own = await fresh(turtleOf(order, words), [person('ana', 'a'), job('job', 'b')]);
    const cost = async () => (await own.gap('ana', { costs: 'closeness' })).gaps[0].cost;
    expect(await cost()).toBe(1);
    await own.relate();
    expect(await cost()).toBeLessThan(1);
  });

  test('courses, of which one has several rows', async () => {
    const rows = ['All in one,900,SQL|Git|Piano,', 'Bootcamp,300,Java,4', 'Bootcamp,,Git,', 'Queries,200,SQL,'];
    const courses = folder.file('courses.csv', ['course,cost,concepts,years', ...rows].join('\n'));
    const { gaps, singles } = await kb.gap('ana', { k: 1, l: 4, courses, alternatives: 1 });
    expect(gaps.map((gap) => [gap.cost, gap.courses.map(({ course }) => course)])).toEqual([
      [500, ['Bootcamp', 'Queries']],
      [900, ['All in one']],
    ]);
    expect(singles[0]).toMatchObject({ label: 'All in one', opens: 4 });
  });
});

test.each([
  ['an l above the number of targets', () => ({ l: 6 }), { code: 'too-few-targets' }],
  [
    'a negative cost',
    () => ({ costs: folder.file('bad.csv', 'concept,cost\nSQL,1\nGit,-2\n') }),
    { code: 'invalid-cost', line: 3 },
  ],
  [
    'an unknown concept',
    () => ({ costs: folder.file('bad.csv', 'concept,cost\nCobol,1\n') }),
    { code: 'unknown-concept', line: 2 },
  ],
  [
    'two costs',
    () => ({ costs: folder.file('bad.csv', 'concept,cost\nSQL,1\nsql,2\n') }),
    { code: 'conflicting-costs' },
  ],
  [
    'a course without concepts',
    () => ({ courses: [{ course: 'x', cost: 1, concepts: [] }] }),
    { code: 'invalid-course' },
  ],
  ['a candidate as target', () => ({ target: 'ben' }), { code: 'wrong-kind' }],
  ['relaxing a candidate', () => ({ relax: true }), { fault: 'usage' }],
  ['an l of 0', () => ({ l: 0 }), { fault: 'usage' }],
])('%s is refused', async (_, options, error) => {
  await expect(kb.gap('ana', options())).rejects.toMatchObject(error);
});

test('a near-tie below the tolerance of the solver is settled exactly', async () => {
  const own = await fresh(turtleOf({ a: [], b: [], c: [], d: [], e: [] }), [
    person('ana', 'e'),
    person('ben', 'a'),
    job('job', 'a', 'b', 'c', 'd'),
  ]);
  await own.weights.set('fine', folder.file('fine.csv', 'concept,weight\na,100000.0001\nb,50000\nc,50000\nd,0.0001\n'));
  const { gaps } = await own.gap('ana', { k: 1, weights: 'fine', costs: { a: 10 }, alternatives: 3 });
  expect(gaps.map(({ concepts }) => labels(concepts).join(''))).toEqual(['bcd', 'a']);
});

test('at the time limit the answer works, has nothing needless, and has a bound', async () => {
  const random = seeded(5);
  const names = Array.from({ length: 80 }, (_, at) => `c${at}`);
  const some = (count) => [...new Set(Array.from({ length: count }, () => random.pick(names)))];
  const jobs = Array.from({ length: 60 }, (_, at) => job(`j${at}`, ...some(10)));
  const people = Array.from({ length: 30 }, (_, at) => person(`p${at}`, ...some(30)));
  const own = await fresh(turtleOf(Object.fromEntries(names.map((name) => [name, []]))), [...jobs, ...people]);
  const options = { k: 1, l: 20, weights: 'uniform' };
  await own.gap(person('ana', 'c0'), { ...options, l: 1 });
  let turns = 0;
  const timer = setInterval(() => turns++, 5);
  const { gaps, proven, warnings } = await own.gap(person('ana', 'c0'), { ...options, timeLimit: 1 });
  clearInterval(timer);
  expect(turns).toBeGreaterThan(10);
  expect([proven, gaps[0].proven]).toEqual([false, false]);
  expect(warnings).toContainEqual(expect.objectContaining({ code: 'gap-unproven' }));
  expect(gaps[0].lowerBound).toBeLessThan(gaps[0].cost);

  const fit = (has, { concepts }) => concepts.filter((name) => has.includes(name)).length;
  const wins = (has) =>
    jobs.filter((target) => people.every((rival) => fit(rival.concepts, target) <= fit(has, target))).length;
  const added = labels(gaps[0].concepts);
  expect(wins(['c0', ...added])).toBeGreaterThanOrEqual(20);
  for (const name of added) expect(wins(['c0', ...added.filter((other) => other !== name)])).toBeLessThan(20);
});
