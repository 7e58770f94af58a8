import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { open } from '../../src/index.js';
import { sample } from '../support/kb.js';
import { scratch } from '../support/scratch.js';
import { demoStore, serve } from '../support/server.js';

const tmp = scratch();
const JOB = 'backend-developer';
const plain = (value) => JSON.parse(JSON.stringify(value));
let server;
let kb;

beforeAll(async () => {
  const store = await demoStore(tmp.fresh());
  kb = await open(store);
  server = await serve(['serve', '--store', store, '--max-k', '50', '--max-body', '20000', '--max-seconds', '20']);
});
afterAll(() => Promise.all([server.stop(), kb.close()]));

describe('a route returns what the library does', () => {
  test.each([
    [`top?profile=${JOB}&k=3&weights=uniform`, () => kb.top(JOB, { k: 3, weights: 'uniform' })],
    [
      `top?profile=${JOB}&where=region%3DAT31&where=region%3DAT13&min=0&limit=4&offset=1`,
      () => kb.top(JOB, { where: ['region=AT31', 'region=AT13'], min: 0, limit: 4, offset: 1 }),
    ],
    ['top?concept=SQL&concept=Git&kind=job', () => kb.top({ kind: 'job', concepts: ['SQL', 'Git'] })],
    ['gap?concept=SQL&kind=given&k=3', () => kb.gap({ kind: 'given', concepts: ['SQL'] }, { k: 3 })],
    ['top?profile=ana&measure=fuzzy', () => kb.top('ana', { measure: 'fuzzy' })],
    [`match?given=ben&requested=${JOB}`, () => kb.match('ben', JOB)],
    [`match?given=ben&requested=${JOB}&measure=maxent`, () => kb.match('ben', JOB, { measure: 'maxent' })],
    [`gap?profile=ben&k=1&target=${JOB}`, () => kb.gap('ben', { k: 1, target: JOB })],
    [`gap?profile=${JOB}&relax=true&k=1&l=3`, () => kb.gap(JOB, { relax: true, k: 1, l: 3 })],
    [`rank?given=elif&requested=${JOB}&k=3`, () => kb.rank('elif', JOB, { k: 3 })],
    [`compare?first=ana&second=ben&for=${JOB}`, () => kb.compare('ana', 'ben', { for: JOB })],
    ['measures', () => kb.measure.list()],
    ['weights/uniform/diff/rarity?limit=2', () => kb.weights.diff('uniform', 'rarity', { limit: 2 })],
    ['profiles/ana', () => kb.profile('ana')],
    ['concept?name=C%23', () => kb.concept('C#')],
    ['bounds?a=Java&b=Python', () => kb.bounds('Java', 'Python')],
    ['why?sub=JUnit&sup=programming', () => kb.why('JUnit', 'programming')],
    ['check', () => kb.check()],
    ['status', () => kb.status()],
    ['weights', () => kb.weights.list()],
    ['weights/rarity?limit=3', () => kb.weights.show('rarity', { limit: 3 })],
  ])('GET /api/%s', async (path, expected) => {
    const { status, json } = await server.get(`/api/${path}`);
    expect(json).toEqual(plain(await expected()));
    expect(status).toBe(200);
  });

  test('a profile that is not stored can be posted', async () => {
    const profile = { kind: 'job', concepts: ['SQL', { concept: 'Java', years: 5, must: true }] };
    expect((await server.post('/api/top', { profile, k: 2 })).json).toEqual(plain(await kb.top(profile, { k: 2 })));
  });

  test.each(['concept=SQL', 'profile=ana&concept=SQL', 'profile=ana&kind=job'])('top?%s is refused', async (query) => {
    expect(await server.get(`/api/top?${query}`)).toMatchObject({ status: 400, code: 'invalid-request' });
  });

  test('an empty body is none, and a DELETE takes no other', async () => {
    expect((await server.call('DELETE', '/api/watches/x', { all: true }, { 'content-length': 12 })).code).toBe(
      'invalid-request',
    );
    expect((await server.call('DELETE', '/api/profiles/nobody', '')).code).toBe('unknown-profile');
    expect((await server.post('/api/weights/rarity/use', '')).json.active).toBe('rarity');
  });

  test('the log, which is written in batches, does not wait for a full one', async () => {
    await server.get('/api/measures/none');
    await expect.poll(server.log, { timeout: 20_000 }).toContain('"route":"/api/measures/:name"');
  });

  test('judgments are rows', async () => {
    const judgments = ['ana', 'dmitri', 'chloe'].map((given, at) => ({ given, requested: JOB, rank: at + 1 }));
    const learned = (await server.post('/api/learn', { judgments, exact: true })).json;
    expect([learned.feasible, learned]).toEqual([false, plain(await kb.learn(judgments, { exact: true }))]);
    expect((await server.post('/api/evaluate', { judgments })).json).toEqual(plain(await kb.evaluate(judgments)));
  });

  test('a saved mix and a watch', async () => {
    await server.call('PUT', '/api/measures/mine', { parts: [{ share: 1 }, { measure: 'inverse', share: 3 }] });
    const { results } = plain(await kb.top(JOB, { k: 2, measure: 'mine' }));
    expect((await server.call('PUT', `/api/watches/${JOB}`, { k: 2, measure: 'mine' })).json).toMatchObject({
      started: true,
      results,
    });
    expect((await server.get('/api/watches')).json.watches).toMatchObject([{ profile: { id: JOB }, measure: 'mine' }]);
    expect((await server.call('DELETE', `/api/watches/${JOB}`)).json).toMatchObject({ unwatched: [JOB] });
    expect((await server.call('DELETE', '/api/measures/mine')).json).toEqual({ deleted: 'mine' });
  });

  test('every job at once', async () => {
    const { requests } = (await server.post('/api/top/all', { k: 2 })).json;
    expect(requests.find(({ profile }) => profile.id === JOB).results).toEqual(
      plain((await kb.top(JOB, { k: 2 })).results),
    );
  });

  test('an export is text', async () => {
    expect((await server.get('/api/export/taxonomy')).text).toBe(await kb.export('taxonomy'));
  });

  test('lang translates labels and nothing else', async () => {
    const [english, german] = await Promise.all(
      ['en', 'de-AT'].map((lang) => server.get(`/api/match?given=ben&requested=${JOB}&lang=${lang}`)),
    );
    expect(german.json.requirements.map(({ label }) => label)).toContain('Modultest');
    const unlabelled = ({ text }) => JSON.parse(text, (key, value) => (key === 'label' ? undefined : value));
    expect(unlabelled(german)).toEqual(unlabelled(english));
  });
});

describe('refusals', () => {
  test.each([
    ['top?profile=nobody', 404, 'unknown-profile', /nobody/],
    ['concept?name=Jaav', 404, 'unknown-concept', /Jaav/],
    ['nothing', 404, 'unknown-route', /route/],
    ['top', 400, 'invalid-request', /"profile" is missing/],
    [`top?profile=${JOB}&weigths=uniform`, 400, 'invalid-request', /weigths/],
    [`top?profile=${JOB}&k=ten`, 400, 'invalid-request', /"k"/],
    [`top?profile=${JOB}&k=`, 400, 'invalid-request', /"k"/],
    [`top?profile=${JOB}&k=1&k=2`, 400, 'invalid-request', /"k"/],
    [`top?profile=${JOB}&weights=none`, 400, 'unknown-weights', /none/],
    [`top?profile=${JOB}&measure=none`, 400, 'unknown-measure', /none/],
    [`top?profile=${JOB}&k=51`, 400, 'over-limit', /up to 50/],
    [`top?profile=${JOB}&limit=51`, 400, 'over-limit', /up to 50/],
    ['gap?profile=ben&timeLimit=21', 400, 'over-limit', /up to 20/],
    ['profiles/%E0%A4%A', 400, 'invalid-request', /malformed/],
  ])('GET /api/%s is %i %s', async (path, status, code, message) => {
    const answer = await server.get(`/api/${path}`);
    expect([answer.status, answer.code]).toEqual([status, code]);
    expect(answer.json.error.message).toMatch(message);
    expect(answer.json.error.remedy).toBeTruthy();
  });

  test('bodies that are too large, broken or not JSON', async () => {
    expect(await server.post('/api/extract', { text: 'x'.repeat(20_000) })).toMatchObject({
      status: 413,
      code: 'body-too-large',
    });
    expect(await server.post('/api/top', '{"profile":')).toMatchObject({ status: 400, code: 'invalid-request' });
    expect(await server.post('/api/top', '[]')).toMatchObject({ status: 400, code: 'invalid-request' });
    expect(await server.post('/api/top?k=1', { profile: JOB })).toMatchObject({ status: 400, code: 'invalid-request' });
    expect(await server.post('/api/top', '{"profile":"ana"}', { 'content-type': 'text/plain' })).toMatchObject({
      status: 415,
    });
  });

  test('where the library would take a path, the server does not', async () => {
    const file = sample('courses.csv');
    for (const [path, body] of [
      ['gap', { profile: 'ben', courses: file }],
      ['gap', { profile: 'ben', costs: file }],
      ['admissible', { pairs: file }],
      ['relate', { model: file }],
      ['relate', {}],
      ['learn', { judgments: sample('judgments.csv') }],
      ['evaluate', { judgments: sample('judgments.csv') }],
    ]) {
      expect(await server.post(`/api/${path}`, body)).toMatchObject({ status: 400, code: 'invalid-request' });
    }
    const turtle = `<urn:x> <http://www.w3.org/2002/07/owl#imports> <file://${sample('programming.ttl')}> .`;
    expect((await server.call('PUT', '/api/overlay', { turtle })).code).toBe('invalid-overlay');
  });
});

describe('writes', () => {
  test.each(['__proto__', 'a/b c?d#é', 'http://example.org/people#zoe'])(
    'the id %s is stored, ranked and deleted',
    async (id) => {
      const path = `/api/profiles/${encodeURIComponent(id)}`;
      const body = '{"kind":"given","concepts":["Rust"],"attributes":{"__proto__":"x"}}';
      expect((await server.call('PUT', path, body)).json).toMatchObject({ id, created: true });
      expect(Object.entries((await server.get(path)).json.attributes)).toEqual([['__proto__', 'x']]);
      const { json } = await server.post('/api/top', {
        profile: { kind: 'job', concepts: ['Rust'] },
        where: ['__proto__=x'],
      });
      expect(json.results).toEqual([{ id, score: 1, rank: 1 }]);
      expect((await server.call('DELETE', path)).status).toBe(200);
      expect((await server.get(path)).status).toBe(404);
    },
  );

  test('a faulty profile is refused with the reason, and stores nothing', async () => {
    const put = (id, body) => server.call('PUT', `/api/profiles/${id}`, body);
    const { revision } = await kb.status();
    const unknown = await put('x', { kind: 'given', concepts: ['Jaav'] });
    expect([unknown.status, unknown.code]).toEqual([400, 'unknown-concept']);
    expect(unknown.json.error.details.suggestions[0].label).toBe('Java');
    expect((await put('x', { id: 'y', kind: 'given', concepts: ['Java'] })).code).toBe('invalid-request');
    expect(await put('ana', { kind: 'job', concepts: ['Java'] })).toMatchObject({ status: 409, code: 'id-taken' });
    expect((await kb.status()).revision).toBe(revision);
  });

  test('many at once are all kept', async () => {
    const { given } = await kb.status();
    const put = (_, at) => server.call('PUT', `/api/profiles/n${at}`, { kind: 'given', concepts: ['Git'] });
    expect((await Promise.all(Array.from({ length: 12 }, put))).map(({ status }) => status)).toEqual(
      Array(12).fill(200),
    );
    expect((await server.get('/api/status')).json.given).toBe(given + 12);
  });

  test('erasing bars the id', async () => {
    expect((await server.post('/api/erase', { id: 'tess' })).json).toMatchObject({ erased: true, purged: true });
    expect((await server.get('/api/profiles/tess')).status).toBe(404);
    expect((await server.call('PUT', '/api/profiles/tess', { kind: 'given', concepts: ['Git'] })).code).toBe(
      'profile-erased',
    );
  });
});

describe('for operators', () => {
  test('the OpenAPI document describes what is validated', async () => {
    const { openapi, paths } = (await server.get('/openapi.json')).json;
    expect(openapi).toBe('3.1.0');
    expect(paths['/api/top'].get.parameters).toContainEqual(
      expect.objectContaining({
        name: 'k',
        in: 'query',
        schema: expect.objectContaining({ type: 'integer', minimum: 1 }),
      }),
    );
    expect(paths['/api/profiles/{id}'].put.requestBody.content['application/json'].schema.required).toEqual([
      'concepts',
    ]);
    const operations = Object.entries(paths).flatMap(([path, methods]) =>
      Object.values(methods).map((one) => ({ path, ...one })),
    );
    expect(new Set(operations.map(({ operationId }) => operationId)).size).toBe(operations.length);
    for (const { path, parameters } of operations) {
      const declared = parameters.filter((parameter) => parameter.in === 'path').map(({ name }) => `{${name}}`);
      expect(declared).toEqual(path.match(/\{\w+\}/g) ?? []);
    }
  });

  test('health, metrics and the log name nobody', async () => {
    await server.get('/api/profiles/dmitri');
    await server.get('/api/top?profile=dmitrj');
    await server.get('/dmitri');
    expect((await server.get('/healthz')).json).toMatchObject({ status: 'ok', version: 1 });
    const metrics = (await server.get('/metrics')).text;
    expect(metrics).toMatch(
      /^latticematch_request_duration_seconds_count\{method="GET",route="\/api\/profiles\/:id",status="200"\} \d+$/m,
    );
    expect(metrics).toMatch(/^latticematch_ontology_version 1$/m);
    expect(await server.stop()).toBe(0);
    const lines = server.log().trim().split('\n').map(JSON.parse);
    expect(lines).toContainEqual(expect.objectContaining({ route: '/api/top', status: 404, code: 'unknown-profile' }));
    expect(lines.at(-1).msg).toBe('stopped');
    expect(server.log() + metrics).not.toMatch(/dmitr|nobody|zoe|tess|backend/);
  });
});
