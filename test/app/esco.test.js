import { execFileSync } from 'node:child_process';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { open } from '../../src/index.js';
import { sample } from '../support/kb.js';
import { scratch } from '../support/scratch.js';
import { hasShared, shared } from '../support/shared.js';

const folder = scratch();

describe.skipIf(!hasShared)('the whole of ESCO (needs ../shared)', () => {
  let kb;
  const release = (name) => [shared(`data/esco-${name}`), sample('esco-qualifiers.ttl')];

  beforeAll(async () => {
    kb = await open(folder.fresh());
    await kb.import(release('1.1.0'));
    const profiles = execFileSync(process.execPath, [shared('tools/make-profiles.mjs'), '300', '--qualified']);
    expect(await kb.ingest([folder.file('people.jsonl', profiles)])).toMatchObject({ read: 300 });
  });
  afterAll(() => kb.close());

  test('the next release finds the successors of 410 groups, the roots among them', async () => {
    const result = await kb.import([...release('1.1.1'), shared('data/esco-1.1.1-fr')]);
    expect(result).toMatchObject({ version: 2, conceptCount: 14_543 + 3627, diff: { succeeded: 410 } });
    expect((await kb.concept('http://data.europa.eu/esco/skill/S')).label).toBe('skills');
    expect((await kb.concept('Java (computer programming)')).blowUpCount).toBe(49);
  });

  test('an occupation is a request, by label, code or translation', async () => {
    const job = await kb.profile('software developer');
    expect(job).toMatchObject({ kind: 'requested', origin: 'ontology', attributes: { isco: '2512' } });
    const { code, label } = await kb.concept(job.id, { lang: 'fr' });
    for (const name of [code, label]) expect((await kb.profile(name)).id).toBe(job.id);
    const [best] = (await kb.top(job.id, { k: 1 })).results;
    expect((await kb.match(best.id, job.id)).score).toBe(best.score);
  });

  test('occupations do not bury real jobs', async () => {
    expect(await kb.top('p0', { k: 3 })).toMatchObject({ among: 'ontology', total: 3 });
    await kb.put({ id: 'real', kind: 'requested', concepts: [(await kb.profile('p0')).stated[0].iri] });
    expect(await kb.top('p0', { k: 3 })).toMatchObject({ among: 'ingested', results: [{ id: 'real', score: 1 }] });
    expect((await kb.top('p0', { k: 3, among: 'all' })).total).toBe(3);
  });

  test('a skill wins over a group of the same name', async () => {
    const { weights } = await kb.weights.show('uniform');
    const twice = weights.filter(({ label }, at) => label === weights[at + 1]?.label);
    const found = await Promise.all(twice.map(({ label }) => kb.concept(label).catch(() => undefined)));
    expect(found.filter((concept) => concept?.category === 'skill').length).toBeGreaterThan(5);
    expect(found.filter((concept) => concept?.category === 'skillGroup')).toEqual([]);
  });
});
