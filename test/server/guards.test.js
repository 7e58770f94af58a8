// Every request here goes to a server that the test started on loopback; only its headers pretend otherwise.
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { run } from '../support/kb.js';
import { scratch } from '../support/scratch.js';
import { demoStore, serve } from '../support/server.js';

const tmp = scratch();
const TOKEN = 'a-token-for-this-test';
let store;
let local;
let guarded;

beforeAll(async () => {
  store = await demoStore(tmp.fresh());
  [local, guarded] = await Promise.all(
    [{}, { LATTICEMATCH_TOKEN: TOKEN }].map((env) => serve(['serve', '--store', store], env)),
  );
});
afterAll(() => Promise.all([local.stop(), guarded.stop()]));

describe('without a token', () => {
  test('it listens on loopback, and refuses any other address', async () => {
    expect(local.url).toMatch(/^http:\/\/127\.0\.0\.1:\d+$/);
    const { status, json } = await run(['serve', '--host', '0.0.0.0', '--store', store, '--json'], {
      env: { LATTICEMATCH_TOKEN: ' ' },
    });
    expect([status, json.error.code]).toEqual([2, 'token-required']);
  });

  test('a port in use is named', async () => {
    const { status, json } = await run(['serve', '--port', new URL(local.url).port, '--store', store, '--json']);
    expect([status, json.error.code]).toEqual([1, 'port-in-use']);
  });

  test.each(['other.example', 'localhost.other.example:80', '127.0.0.1.other.example'])(
    'the host name %s is refused',
    async (host) => {
      for (const path of ['/', '/api/status', '/metrics'])
        expect((await local.get(path, { host })).code).toBe('foreign-host');
    },
  );

  test.each(['localhost:9000', 'LOCALHOST', '[::1]:8080'])('the host name %s is served', async (host) => {
    expect((await local.get('/api/status', { host })).status).toBe(200);
  });

  test.each([
    { origin: 'https://other.example' },
    { origin: 'null' },
    { origin: 'http://127.0.0.1:1' },
    { 'sec-fetch-site': 'cross-site' },
    { 'sec-fetch-site': 'same-site' },
  ])('a page that sends %o can neither read nor write', async (headers) => {
    for (const answer of [
      await local.get('/api/profiles/ana', headers),
      await local.post('/api/erase', { id: 'ana' }, headers),
      await local.call('OPTIONS', '/api/profiles/ana', undefined, {
        ...headers,
        'access-control-request-method': 'DELETE',
      }),
    ]) {
      expect([answer.status, answer.code]).toEqual([403, 'cross-site']);
      expect(Object.keys(answer.headers).filter((name) => name.startsWith('access-control'))).toEqual([]);
    }
    expect((await local.get('/api/profiles/ana', { origin: local.url })).status).toBe(200);
  });

  test('a link from elsewhere opens the page, which cannot be framed', async () => {
    const { status, headers } = await local.get('/', { 'sec-fetch-site': 'cross-site' });
    expect(status).toBe(200);
    expect(headers['content-security-policy']).toMatch(/default-src 'self'.*frame-ancestors 'none'/);
  });

  test.each(['/../package.json', '/assets/../../cli/main.js', '/assets/%2e%2e/index.html'])(
    '%s is no file of the page',
    async (path) => {
      expect((await local.get(path)).status).toBe(404);
    },
  );
});

describe('with a token', () => {
  test('every route of the API needs it', async () => {
    const { paths, security } = (await guarded.get('/openapi.json')).json;
    expect(security).toEqual([{ token: [] }]);
    for (const [path, methods] of Object.entries(paths)) {
      for (const method of Object.keys(methods)) {
        const { status, headers } = await guarded.call(method.toUpperCase(), path.replace(/\{\w+\}/, 'ana'));
        expect([path, status, headers['www-authenticate']]).toEqual([path, 401, 'Bearer']);
      }
    }
    for (const path of ['/%61pi/status', '//api/status', `/api/status?token=${TOKEN}`])
      expect((await guarded.get(path)).status).toBe(401);
  });

  test('only the right one is accepted, under any host name', async () => {
    const statusWith = async (authorization) =>
      (await guarded.get('/api/status', { authorization, host: 'match.example' })).status;
    expect(await Promise.all([`Bearer ${TOKEN}`, `Bearer ${TOKEN}x`, 'Bearer ', TOKEN].map(statusWith))).toEqual([
      200, 401, 401, 401,
    ]);
    expect(guarded.log()).not.toContain(TOKEN);
  });

  test("the page and the operators' routes do not need it", async () => {
    for (const path of ['/', '/healthz', '/metrics']) expect((await guarded.get(path)).status).toBe(200);
  });
});
