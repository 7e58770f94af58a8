import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { csvCell, rankingCsv } from '../../src/app/workbench/csv.js';
import { addEntry, eachMatch } from '../../src/app/workbench/word-index.js';
import { open } from '../../src/index.js';
import { percent, points } from '../../src/web/lib/format.js';
import { scratch } from '../support/scratch.js';
import { demoStore } from '../support/server.js';

const tmp = scratch();
const JOB = 'backend-developer';
const labels = (items) => items.map(({ label }) => label);
let kb;

beforeAll(async () => {
  kb = await open(await demoStore(tmp.fresh()));
});
afterAll(() => kb.close());

describe('type-ahead', () => {
  test.each([
    ['jav', 'en', { label: 'Java', roles: [{ key: 'years' }] }],
    ['c', 'en', { label: 'C' }],
    ['c++', 'en', { label: 'C++' }],
    ['POSTGRES', 'en', { label: 'PostgreSQL', matched: 'Postgres' }],
    ['learn mach', 'en', { label: 'machine learning' }],
    ['pyhton', 'en', { label: 'Python' }],
    ['2512', 'en', { label: 'software developer' }],
    ['fliessendes', 'de-AT', { label: 'fließendes Deutsch' }],
    ['unit testing', 'de', { label: 'Modultest', matched: 'unit testing' }],
    ['unit testing', 'fr', { label: 'unit testing' }],
  ])('%s in %s', async (text, lang, first) => {
    expect((await kb.suggest(text, { lang })).suggestions[0]).toMatchObject(first);
  });

  test('a short list is the start of a long one, with each concept once', async () => {
    for (const text of [...'abcdegjkmprst', 'co', 'js', 'ml', 'ict', 'software']) {
      const [few, all] = await Promise.all(
        [2, 500].map(async (limit) => labels((await kb.suggest(text, { limit })).suggestions)),
      );
      expect(few).toEqual(all.slice(0, 2));
      expect(new Set(all).size).toBe(all.length);
    }
    expect((await kb.suggest(' ?! ')).suggestions).toEqual([]);
  });

  test('the index finds what a scan finds', () => {
    const words = fc.array(fc.stringMatching(/^[abc]{1,3}$/), { minLength: 1, maxLength: 3 });
    fc.assert(
      fc.property(fc.array(words, { maxLength: 30 }), words, (names, prefixes) => {
        const index = { postings: new Map() };
        for (const [concept, name] of names.entries()) addEntry(index, concept, name.join(' '), false);
        index.words = [...index.postings.keys()].sort();
        const found = new Set();
        eachMatch(index, prefixes, ({ concept }) => found.add(concept));
        const matches = (at) => prefixes.every((prefix) => names[at].some((word) => word.startsWith(prefix)));
        expect(found).toEqual(new Set([...names.keys()].filter(matches)));
      }),
      { seed: 1 },
    );
  });
});

test('browsing leads from a root to the concept', async () => {
  const { path, children } = await kb.browse('Java');
  expect(labels(children)).toEqual(['JUnit', 'senior Java', 'Spring']);
  let level = (await kb.browse()).children;
  for (const step of path) {
    expect(labels(level)).toContain(step.label);
    level = (await kb.browse(step.iri)).children;
  }
  expect(path.at(-1).label).toBe('Java');
});

test('the picture agrees with the explanation, for every candidate', async () => {
  for (const { id } of (await kb.profiles({ kind: 'given', limit: 100 })).profiles) {
    const [{ nodes }, { requirements }, { standings }] = await Promise.all([
      kb.picture(id, JOB),
      kb.match(id, JOB),
      kb.standings(JOB, [id]),
    ]);
    const asked = nodes.filter((node) => node.asked).map(({ iri, status }) => [iri, status]);
    expect(Object.fromEntries(asked)).toEqual(
      Object.fromEntries(requirements.map(({ iri, base, status }) => [base?.iri ?? iri, status])),
    );
    expect(requirements).toMatchObject(standings[0].requirements.map(({ iri, status }) => ({ iri, status })));
    for (const [at, { parents }] of nodes.entries())
      expect(nodes.slice(0, at).map(({ iri }) => iri)).toEqual(expect.arrayContaining(parents));
  }
  const { nodes } = await kb.picture('chloe', JOB);
  const node = (label) => nodes.find((candidate) => candidate.label === label);
  expect(node('PostgreSQL')).toMatchObject({ status: 'offered', parents: [node('SQL').iri] });
});

test('the nearest jobs are the best by fit, conditions or not', async () => {
  const all = (await kb.profiles({ kind: 'job' })).profiles;
  const scored = await Promise.all(all.map(async ({ id }) => ({ id, score: (await kb.match('elif', id)).score })));
  const { jobs } = await kb.nearJobs('elif', { limit: 3 });
  expect(jobs).toEqual(scored.sort((a, b) => b.score - a.score).slice(0, 3));
  expect((await kb.match('elif', jobs[0].id)).eligible).toBe(false);
});

test('lists and attributes follow writes', async () => {
  const ids = async (options) => (await kb.profiles(options)).profiles.map(({ id }) => id);
  const regions = async () => (await kb.overview()).facets.given.find(({ key }) => key === 'region').values;
  expect(await ids({ q: 'CHLOE inv' })).toEqual(['chloe']);
  expect(await ids({ q: 'data', kind: 'job' })).toEqual(['data-analyst', 'data-engineer', 'data-scientist']);
  expect(await kb.profiles({ kind: 'given', limit: 29 })).toMatchObject({ more: true });
  await kb.put({ id: 'z', kind: 'given', label: 'Zoë\nÅberg', concepts: ['Git'], attributes: { region: 'SE11' } });
  expect([await ids({ q: 'aberg' }), (await regions()).includes('SE11')]).toEqual([['z'], true]);
  await kb.delete('z');
  expect([await ids({ q: 'aberg' }), (await regions()).includes('SE11')]).toEqual([[], false]);
});

test('a broad concept is shown with what the jobs ask for beneath it', async () => {
  const [programming, java, trade] = await Promise.all(
    ['object-oriented programming', 'Java', 'skilled trade'].map(async (name) => (await kb.concept(name)).iri),
  );
  const { fields } = await kb.askedBelow([programming, java, trade], [JOB, 'ana', 'nobody']);
  expect(fields.map(({ iri, asked }) => [iri, asked.map(({ label }) => label).sort()])).toEqual([
    [programming, ['Java', 'Spring']],
  ]);
});

test('the decision log is searched by id or label, and a day that does not exist is refused', async () => {
  const at = '2026-03-01T10:00:00.000Z';
  await kb.decisions.record([{ at, profile: JOB, query: {}, basis: {}, results: [{ id: 'ana' }, { id: 'léa' }] }]);
  await expect(kb.decisions.prune('2026-02-30')).rejects.toThrow('cannot be');
  const count = async (profile) => (await kb.decisions.list({ profile })).decisions.length;
  expect(await Promise.all(['ana', 'Ana (invented)', 'le\u0301a', 'ben'].map(count))).toEqual([1, 1, 1, 0]);
  expect(await kb.decisions.prune('2026-03-02')).toEqual({ deleted: 1 });
});

describe('CSV', () => {
  test('it tells when it is only part of the answer, or came with a warning', async () => {
    const top = await kb.top(JOB, { k: 4, limit: 1 });
    const [row] = parse(rankingCsv({ ...top, warnings: [{ code: 'answer-paged' }] }), { bom: true, columns: true });
    expect(row).toMatchObject({ total: '4', warnings: 'answer-paged' });
  });

  test('no cell starts a formula, whichever separator the spreadsheet expects', () => {
    const text = fc.string({ unit: fc.constantFrom(...'=+-@＝ \t\r\n;,"a1\ufeff') });
    fc.assert(
      fc.property(text, (value) => {
        const [[cell]] = parse(`${csvCell(value)},x`, { record_delimiter: '\0' });
        expect(cell.replaceAll("'", '')).toBe(value);
        for (const piece of cell.split(/[;\t\r\n]/)) expect(piece).not.toMatch(/^[\s"]*[=+\-@＝]/);
      }),
      { seed: 1, numRuns: 500 },
    );
  });

  test('it holds the ranking and what it rested on', async () => {
    const top = await kb.top(JOB, { k: 4 });
    const rows = parse(rankingCsv(top), { bom: true, columns: true, cast: true });
    expect(rows).toEqual(
      top.results.map((result) => ({
        ...result,
        for: JOB,
        measure: 'fit',
        weights: 'rarity',
        version: 1,
        revision: top.revision,
        total: top.total,
        warnings: '',
      })),
    );
  });
});

test('the points that the page shows add up to the score that it shows', () => {
  fc.assert(
    fc.property(fc.array(fc.nat(1000), { minLength: 1, maxLength: 40 }), fc.nat(5000), (parts, lost) => {
      const met = parts.reduce((sum, part) => sum + part, 0);
      fc.pre(met > 5);
      const shown = points(
        parts.map((part) => part / (met + lost)),
        met / (met + lost),
      );
      expect(shown.reduce((sum, part) => sum + Number(part), 0)).toBeCloseTo(
        Number.parseFloat(percent(met / (met + lost))),
        6,
      );
    }),
    { seed: 1 },
  );
  expect([0, 1e-7, 0.0001, 0.99999, 1].map(percent)).toEqual(['0%', '1e-5%', '0.010%', '99.9%', '100%']);
});

test('under every measure on offer, contributions add up to the score', async () => {
  expect((await kb.overview()).measures).not.toContain('related');
  await kb.relate();
  const { measures } = await kb.overview();
  expect(measures).toContain('related');
  for (const measure of measures) {
    const { score, requirements } = await kb.match('hugo', JOB, { measure });
    expect(requirements.reduce((sum, { contribution }) => sum + contribution, 0) / score, measure).toBeCloseTo(1, 6);
  }
});

test('the decision log keeps every entry in order through its merges, and can be pruned', async () => {
  const entry = (day) => ({
    at: new Date(Date.UTC(2026, 0, day)).toISOString(),
    profile: JOB,
    query: {},
    basis: {},
    results: [{ id: `p${day}` }],
  });
  for (let day = 1; day <= 20; day++) await kb.decisions.record([entry(day)]);
  expect((await kb.decisions.list()).decisions).toEqual(Array.from({ length: 20 }, (_, at) => entry(20 - at)));
  expect((await kb.decisions.list({ profile: 'p7' })).decisions).toEqual([entry(7)]);
  expect(await kb.decisions.list({ since: '2026-01-19', limit: 1 })).toEqual({ decisions: [entry(20)], more: true });
  expect(await kb.decisions.prune('2026-01-19')).toEqual({ deleted: 18 });
  await kb.erase('p21', { force: true, purge: false });
  await kb.decisions.record([entry(21), { ...entry(22), profile: 'p21' }]);
  expect((await kb.decisions.list()).decisions).toEqual([{ ...entry(21), results: [] }, entry(20), entry(19)]);
  await expect(kb.decisions.prune('last week')).rejects.toMatchObject({ code: 'invalid-option' });
});
