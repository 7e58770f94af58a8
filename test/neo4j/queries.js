/** The analysts' queries, read from their page. */
import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { open } from '../../src/index.js';
import { sample } from '../support/kb.js';

const page = readFileSync(new URL('../../docs/cypher.md', import.meta.url), 'utf8');
export const QUERIES = new Map(
  page
    .split('\n## ')
    .slice(1)
    .map((part) => [part.split('\n')[0], /```cypher\n(.*?)```/s.exec(part)[1]]),
);

const lines = (name) => readFileSync(sample(name), 'utf8').trim().split('\n').map(JSON.parse);

export function queryTests(db) {
  let kb;
  const [candidates, jobs] = [lines('candidates.jsonl'), lines('jobs.jsonl')];
  const holders = async (concept) => {
    const { results } = await kb.top({ kind: 'requested', concepts: [concept] }, { min: 1, k: 1000 });
    expect(results.length).toBeGreaterThan(1);
    return results.map(({ id }) => id);
  };
  const column = (rows, name) => rows.map((row) => row[name]);
  const walk = async (name, way) => {
    const next = (await kb.concept(name))[way].filter(({ iri }) => !iri.includes('blow-up'));
    return [
      ...new Set([...column(next, 'label'), ...(await Promise.all(next.map(({ iri }) => walk(iri, way)))).flat()]),
    ].sort();
  };

  beforeAll(async () => {
    await db.wipe();
    kb = await open(db.url);
    await kb.import([sample('recruiting.ttl')]);
    const coded = (id, isco, concepts) => ({ id, kind: 'requested', concepts, attributes: { isco } });
    await kb.ingest([
      ...candidates,
      ...jobs,
      coded('x', '2512', ['Git']),
      coded('y', '2513', ['Git']),
      coded('z', '7411', ['Git', 'SQL', 'Java', 'Vue', 'PHP', 'Excel', 'Linux']),
    ]);
  });
  afterAll(() => kb.close());

  const checks = {
    'Whether a run is under way': async (rows) => {
      expect(rows).toEqual([{ version: 1, revision: 43, settled: true, running: false }]);
    },
    'Ancestors of a concept': async (rows) =>
      expect(column(rows, 'label')).toEqual(await walk('PostgreSQL', 'parents')),
    'Everything narrower than a concept': async (rows) =>
      expect(column(rows, 'label')).toEqual(await walk('SQL', 'children')),
    'Holders of a skill or anything narrower': async (rows) => expect(column(rows, 'id')).toEqual(await holders('SQL')),
    'Five years or more of a skill': async (rows) =>
      expect(column(rows, 'id').sort()).toEqual(await holders({ concept: 'Java', years: 5 })),
    'A level or better': async (rows) =>
      expect(column(rows, 'id')).toEqual(await holders({ concept: 'English', level: 'B2' })),
    'Supply against demand by skill': async (rows) => {
      const asking = jobs.filter(({ concepts }) => concepts.some((member) => (member.concept ?? member) === 'Docker'));
      expect(rows).toContainEqual({
        skill: 'Docker',
        jobs: asking.length,
        candidates: (await holders('Docker')).length,
      });
    },
    'Supply against demand by ISCO group': async (rows) => {
      const plain = await db.value("RETURN COUNT { (:Given)-[:HAS]->({label: 'Git'}) }");
      expect(plain).toBeGreaterThan(0);
      expect(rows).toEqual([
        { code: '25', demand: 2, supply: plain },
        { code: '74', demand: 1, supply: 0 },
      ]);
    },
    'A match score by hand': async (_, query) => {
      const general = query.replace("'ana'", '$given').replace("'backend-developer'", '$requested');
      for (const weights of ['uniform', 'rarity']) {
        await kb.weights.use(weights);
        for (const [at, { id: given }] of candidates.entries()) {
          for (const requested of ['backend-developer', jobs[at % jobs.length].id])
            expect(await db.value(general, { given, requested })).toBeCloseTo(
              (await kb.match(given, requested)).score,
              12,
            );
        }
      }
    },
    'What a candidate lacks for a job': async (rows) =>
      expect(column(rows, 'missing')).toEqual(['Java, at least 3 years', 'Spring, at least 2 years']),
    'What jobs insist on': async (rows) => {
      const musts = jobs.flatMap(({ concepts }) => concepts.filter(({ must }) => must));
      expect(column(rows, 'jobs').reduce((sum, count) => sum + count)).toBe(musts.length);
    },
    'Skills that suggest one another': async (rows) =>
      expect(rows).toContainEqual({ has: 'MySQL', suggests: 'PostgreSQL', degree: 0.7 }),
    'The leading candidates of a watched job': async (rows, query) => {
      expect(rows).toEqual([]);
      await kb.watch('backend-developer', { k: 5 });
      const { results } = await kb.top('backend-developer', { k: 5 });
      expect(await db.query(query)).toEqual(results.map(({ rank, score, id }) => ({ rank, score, id })));
    },
    'Profiles that state something which the ontology has lost': async (rows, query) => {
      expect(rows).toEqual([]);
      await kb.import([sample('programming.ttl')], { force: true });
      expect(await db.query(query)).toContainEqual(
        expect.objectContaining({ id: 'ana', reasons: expect.arrayContaining([expect.stringContaining('teamwork')]) }),
      );
    },
  };

  test.each([...QUERIES])('%s', async (heading, query) => checks[heading](await db.query(query), query));
}
