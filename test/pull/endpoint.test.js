import { appendFileSync, readdirSync, renameSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { inspect } from 'node:util';
import { Parser } from 'n3';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { removeSpools } from '../../src/rdf/sparql/spool.js';
import { content, EX, PREFIXES, read } from '../support/drafts.js';
import { startEndpoint } from '../support/endpoint.js';
import { scratch } from '../support/scratch.js';
import { people, pulled, QUERY, RICH } from './support.js';

const { file, fresh } = scratch();
const TURTLE = people(12);
const EXPECTED = content((await read(TURTLE)).records);
const asksForRows = (query) => query.includes('SELECT ?o0 ?p1');
const asksForKeys = (query) => query.includes('ORDER BY STR');

let endpoint;
async function serve(options, turtle = TURTLE) {
  endpoint = await startEndpoint(turtle, options);
  return endpoint.url;
}
afterEach(async () => {
  await endpoint?.stop();
  vi.unstubAllEnvs();
});

const answer = (response, status, headers, body) => Boolean(response.writeHead(status, headers).end(body));
function halved(body) {
  const results = JSON.parse(body);
  results.results.bindings.length >>= 1;
  return JSON.stringify(results);
}
/** Applies a fault to the first query that fits. */
function first(fits, fault) {
  let spent = false;
  return (exchange) => {
    if (spent || !fits(exchange.query)) return false;
    spent = true;
    fault(exchange);
    return true;
  };
}

describe('a pull', () => {
  it('reads all of the vocabulary as a file does, though blank labels repeat between answers', async () => {
    const pull = await pulled({ sparql: await serve({}, RICH), pageSize: 2 });
    expect(pull.records).toEqual(content((await read(RICH)).records));
    expect(pull).toMatchObject({ complete: true, warnings: [], name: endpoint.url });
  });

  it('is complete under a row cap that the server does not mention, without OFFSET', async () => {
    expect(await pulled({ sparql: await serve({ maxRows: 9 }) })).toMatchObject({ records: EXPECTED, complete: true });
    expect(endpoint.queries.join()).not.toMatch(/OFFSET/);
  });

  it("gives the same through the user's SELECT as local files do", async () => {
    const query = file('q.rq', QUERY.replaceAll('\n', '\r'));
    const local = await pulled({ files: [file('people.ttl', TURTLE)], query });
    expect(local.records[1]).toEqual({
      id: `${EX}p1`,
      kind: 'given',
      members: [1, 2].map((n) => ({ types: [`${EX}Skill${n}`], roles: { years: [`${n}`] } })),
    });
    expect(await pulled({ sparql: await serve({ maxRows: 5 }), query })).toMatchObject({
      records: local.records,
      complete: true,
    });
  });

  it('is not mixed up with another that runs beside it', async () => {
    const other = await startEndpoint(people(2));
    const pulls = await Promise.all([await serve(), other.url].map((sparql) => pulled({ sparql }))).finally(other.stop);
    expect(pulls.map(({ records }) => records.length)).toEqual([12, 2]);
  });

  it("takes a profile's class for its kind", async () => {
    const query = file('kind.rq', 'SELECT * { ?profile a ?kind ; <urn:latticematch:has> [ a ?concept ] }');
    expect((await pulled({ files: [file('one.ttl', people(1))], query })).records).toMatchObject([{ kind: 'given' }]);
  });

  it.each([
    [
      'gives nobody the rows that have no ?profile',
      ':a :uri :ana ; :skill "SQL" . :b :skill "Git" .',
      '{ ?person :skill ?concept OPTIONAL { ?person :uri ?profile } }',
      [{ problem: { code: 'missing-id' } }, { id: `${EX}ana`, members: ['SQL'] }],
    ],
    [
      'takes ids that read the same for one',
      ':a :id 7 ; :skill "SQL" . :b :id "7" ; :skill "Git" .',
      '{ [] :id ?profile ; :skill ?concept }',
      [{ id: '7', members: ['Git', 'SQL'] }],
    ],
  ])('%s', async (_, turtle, where, records) => {
    const query = file('own.rq', `PREFIX : <${EX}> SELECT ?profile ?concept ${where}`);
    for (const from of [
      { sparql: await serve({}, PREFIXES + turtle) },
      { files: [file('own.ttl', PREFIXES + turtle)] },
    ])
      expect((await pulled({ ...from, query, kind: 'given' })).records).toMatchObject(records);
  });

  it('is incomplete when a profile goes while it runs', async () => {
    const remove = ({ query }) => {
      if (asksForKeys(query)) endpoint.store.removeQuads(endpoint.store.getQuads(`${EX}p3`, null, null, null));
    };
    const pull = await pulled({ sparql: await serve({ intercept: remove }) });
    expect(pull).toMatchObject({ complete: false, warnings: ['pull-incomplete'] });
    expect(pull.records).toEqual(EXPECTED.filter(({ id }) => id !== `${EX}p3`));
  });

  it('takes a profile that changes between its count and its rows in its new form', async () => {
    const more = `${PREFIXES} :p0 lm:has :Git .`;
    const add = ({ query }) => void (query.includes('GROUP BY') && endpoint.store.addQuads(new Parser().parse(more)));
    const pull = await pulled({ sparql: await serve({ intercept: add }) });
    expect(pull).toMatchObject({ records: content((await read(TURTLE + more)).records), complete: true });
  });

  it('reports profiles that the list of keys leaves out', async () => {
    const intercept = ({ query, response }) =>
      query.includes('STR(?profile) >') && response.end('{"head":{"vars":[]},"results":{"bindings":[]}}');
    const pull = await pulled({ sparql: await serve({ intercept }), pageSize: 5 });
    expect(pull.complete).toBe(false);
    expect(pull.records[0].problem).toMatchObject({
      code: 'pull-incomplete',
      message: expect.stringMatching(/12 .* gave 5/),
    });
  });
});

describe('a fault that passes', () => {
  const FAULTS = {
    502: ({ response }) => answer(response, 502),
    504: ({ response }) => answer(response, 504),
    'a dropped connection': ({ response }) => response.destroy(),
    'half a body that ends normally': ({ response, body }) => response.end(body.slice(0, body.length / 2)),
    'a stalled body': ({ response, body }) => response.write(body.slice(0, 60)),
    '206 with half the rows': ({ response, body }) => answer(response, 206, {}, halved(body)),
    'half the rows without a word': ({ response, body }) => response.end(halved(body)),
    "Fuseki's time-out lines": ({ response, body }) => response.end(`${body.slice(0, -3)}\n## Query cancelled\n`),
    'Latin-1': ({ response, body }) => response.end(body.replaceAll('Skill', 'Skïll'), 'latin1'),
    'unfinished XML': ({ response }) => response.end('<?xml version="1.0"?><sparql><results><result>'),
  };
  it.each(Object.keys(FAULTS))('loses nothing: %s', async (name) => {
    const sparql = await serve({ intercept: first(asksForRows, FAULTS[name]) });
    const timeout = name.includes('stalled') ? 1.5 : 60;
    expect(await pulled({ sparql, timeout })).toMatchObject({ records: EXPECTED, complete: true });
  });

  it('does not believe a COUNT that comes with X-SQL-State', async () => {
    const partial = ({ response, body }) =>
      answer(response, 200, { 'x-sql-state': 'S1TAT' }, body.replace('"12"', '"5"'));
    const sparql = await serve({ intercept: first((query) => query.includes('COUNT(DISTINCT'), partial) });
    expect(await pulled({ sparql })).toMatchObject({ records: EXPECTED, complete: true });
  });

  it.each([
    [429, () => '1', 1000],
    [503, () => new Date(Date.now() + 2000).toUTCString(), 1000],
  ])('waits as long as %i asks', async (status, retryAfter, least) => {
    const times = [];
    const refuse = first(Boolean, ({ response }) => answer(response, status, { 'retry-after': retryAfter() }));
    const sparql = await serve({ intercept: (exchange) => times.push(Date.now()) && refuse(exchange) });
    expect(await pulled({ sparql })).toMatchObject({ records: EXPECTED, complete: true });
    expect(times[1] - times[0]).toBeGreaterThanOrEqual(least - 20);
  });
});

describe('a fault that stays', () => {
  it.each([
    ['206', ({ response, body }) => answer(response, 206, {}, body), 'endpoint-unavailable', 3],
    ['a stall', () => true, 'endpoint-unavailable', 3],
    [
      'a pause of a day',
      ({ response }) => answer(response, 429, { 'retry-after': '86400' }),
      'endpoint-unavailable',
      3,
    ],
    ['a web page', ({ response }) => response.end('<!DOCTYPE html><p>Welcome'), 'not-an-endpoint', 3],
    ['400', ({ response }) => answer(response, 400, {}, 'Parse error'), 'endpoint-refused', 1],
    ['401', ({ response }) => answer(response, 401), 'endpoint-unauthorized', 1],
    ['a redirect', ({ response }) => answer(response, 301, { location: '/other' }), 'endpoint-moved', 1],
  ])('ends the pull: %s', async (_, intercept, code, exitCode) => {
    const sparql = await serve({ intercept });
    await expect(pulled({ sparql, retries: 0, timeout: 1 })).rejects.toMatchObject({ code, exitCode });
  });
});

describe('credentials', () => {
  const echo = ({ request, response }) =>
    answer(response, 400, {}, `${request.headers.authorization} s3cr/et ${request.url}`);
  const basic = `Basic ${btoa('ana:s3cr/et')}`;
  it.each([
    ['the URL', {}, 'ana:s3cr%2Fet@', basic],
    ['the environment', { USERNAME: 'ana', PASSWORD: 's3cr/et' }, '', basic],
    ['a token', { TOKEN: 's3cr/et' }, '', 'Bearer s3cr/et'],
  ])('from %s are sent and never shown', async (_, variables, user, header) => {
    for (const [name, value] of Object.entries(variables)) vi.stubEnv(`LATTICEMATCH_SPARQL_${name}`, value);
    const sent = new Set();
    const url = await serve(
      { intercept: ({ request }) => void sent.add(`${request.headers.authorization} ${request.url}`) },
      people(1),
    );
    const sparql = `${url.replace('//', `//${user}`)}?key=hidden-key`;
    const pull = await pulled({ sparql });
    expect([...sent]).toEqual([`${header} /sparql?key=hidden-key`]);
    endpoint.intercept = echo;
    const error = await pulled({ sparql }).catch((thrown) => thrown);
    expect(error.code).toBe('endpoint-refused');
    expect(inspect([error, pull], { depth: 9 })).not.toMatch(new RegExp(`s3cr|hidden-key|${basic.slice(6)}`));
  });
});

describe('after a break', () => {
  async function broken(stateFolder) {
    let answered = 0;
    const intercept = ({ query, response }) => asksForRows(query) && ++answered > 3 && answer(response, 503);
    const options = { sparql: await serve({ intercept }), pageSize: 10, retries: 0, stateFolder };
    await expect(pulled(options)).rejects.toMatchObject({ exitCode: 3 });
    const fetched = endpoint.queries
      .filter(asksForRows)
      .slice(0, 3)
      .join()
      .match(/<[^>]+>/g);
    Object.assign(endpoint, { intercept: undefined, queries: [] });
    const refetched = () => fetched.filter((iri) => endpoint.queries.filter(asksForRows).join().includes(iri));
    return { options, fetched, refetched, spool: join(stateFolder, readdirSync(stateFolder)[0]) };
  }

  it('the next pull fetches only the rest, even after a torn write, and leaves nothing', async () => {
    const { options, refetched, spool } = await broken(fresh());
    expect(statSync(spool).mode & 0o077).toBe(0);
    appendFileSync(spool, Buffer.from([200, 0, 0, 0, 1, 2]));
    expect(await pulled(options)).toMatchObject({ records: EXPECTED, complete: true, warnings: ['pull-resumed'] });
    expect(refetched()).toEqual([]);
    expect(readdirSync(options.stateFolder)).toEqual([]);
  });

  it('a profile deleted meanwhile is not brought back', async () => {
    const { options } = await broken(fresh());
    endpoint.store.removeQuads(endpoint.store.getQuads(`${EX}p0`, null, null, null));
    expect(await pulled(options)).toMatchObject({ records: EXPECTED.slice(1), complete: true });
  });

  it("yesterday's rows are not used", async () => {
    const { options, fetched, refetched, spool } = await broken(fresh());
    renameSync(spool, spool.replace(/\d+\.spool$/, `${Date.now() - 86_400_000}.spool`));
    expect(await pulled(options)).toMatchObject({ records: EXPECTED, warnings: [] });
    expect(refetched()).toEqual(fetched);
  });

  it('what was kept can be removed', async () => {
    const { options } = await broken(fresh());
    await removeSpools(options.stateFolder);
    expect(readdirSync(options.stateFolder)).toEqual([]);
  });

  it('a folder that cannot be written costs only the resumption', async () => {
    const pull = await pulled({ sparql: await serve(), stateFolder: file('taken', '') });
    expect(pull).toMatchObject({ records: EXPECTED, complete: true, warnings: ['pull-not-resumable'] });
  });
});

describe('since', () => {
  it.each([
    ['2025-02-01T23:00:00Z', ['ana', 'job', 'zoë']],
    ['2025-03-01T08:00:00Z', ['ana', 'zoë']],
    ['2025-03-01T08:00:01Z', ['zoë']],
  ])('%s pulls what has changed or has no date, and is never complete', async (since, names) => {
    for (const from of [{ sparql: await serve({}, RICH) }, { files: [file('rich.ttl', RICH)] }]) {
      const pull = await pulled({ ...from, since });
      expect(pull.records.map(({ id }) => id)).toEqual(names.map((name) => EX + name));
      expect(pull).toMatchObject({ complete: false, warnings: ['undated-profile'] });
    }
  });

  it('says that it needs RDF', async () => {
    const pull = pulled({ files: [file('people.csv', 'id;skills\n007;SQL\n')], since: '2d' });
    await expect(pull).rejects.toMatchObject({ message: expect.stringMatching(/people\.csv.*not RDF.*--since/) });
  });

  it('may be a time ago', async () => {
    const at = (name, hours) =>
      `:${name} a lm:GivenProfile ; dct:modified "${new Date(Date.now() - hours * 3_600_000).toISOString()}" .`;
    const files = [file('recent.ttl', PREFIXES + at('a', 30) + at('b', 40))];
    expect((await pulled({ files, since: '36h' })).records).toHaveLength(1);
    expect((await pulled({ files, since: '2d' })).records).toHaveLength(2);
  });

  it('pulls a profile whole when only one of its rows is new', async () => {
    const turtle = `${PREFIXES} :a :has [ :c "SQL" ; :at "2020-01-01" ], [ :c "Git" ; :at "2025-01-01" ] . :b :has [ :c "SQL" ; :at "2020-01-01" ] .`;
    const query = file('since.rq', `PREFIX : <${EX}> SELECT * { ?profile :has [ :c ?concept ; :at ?modified ] }`);
    const pull = await pulled({ sparql: await serve({}, turtle), query, kind: 'given', since: '2024-01-01' });
    expect(pull).toMatchObject({ records: [{ id: `${EX}a`, members: ['Git', 'SQL'] }], warnings: [] });
  });
});

describe('before any request', () => {
  it.each([
    ['ASK { ?s ?p ?o }', {}, 'invalid-query', /not a SELECT/],
    ['SELECT ?profile ?concept {\n?profile ?concept }', {}, 'invalid-query', /not valid SPARQL/],
    ['SELECT ?person ?concept { ?person ?p ?concept }', {}, 'invalid-query', /no \?profile/],
    ['SELECT ?profile ?concept { ?profile ?p ?concept }', {}, 'missing-kind', /candidates or jobs/],
    ['SELECT * { SERVICE <urn:other> { ?profile ?kind ?concept } }', {}, 'invalid-query', /SERVICE/],
    ['SELECT ?profile { ?profile ?p ?o } GROUP BY ?profile VALUES ?o { 1 }', {}, 'invalid-query', /VALUES/],
    [QUERY, { since: '2025-01-01' }, 'invalid-query', /\?modified/],
    [QUERY, { since: '2025-02-30' }, 'invalid-since', /not a date/],
    [QUERY, { since: '01/02/2025' }, 'invalid-since', /not a date/],
    [QUERY, { pageSize: 0 }, 'invalid-option', /--page-size/],
    [QUERY, { credentials: { token: 'a\nb' } }, 'invalid-credentials', /token/],
  ])('a mistake is refused (%#)', async (text, options, code, message) => {
    const pull = pulled({ sparql: await serve(), query: file('bad.rq', text), ...options });
    await expect(pull).rejects.toMatchObject({ code, message: expect.stringMatching(message) });
    expect(endpoint.queries).toEqual([]);
  });

  it.each([
    `${QUERY}\nLIMIT 1`,
    `${QUERY}\nLIMIT 1 VALUES ?years { 1 }`,
    QUERY.replace('?years WHERE {', '?years WHERE { { SELECT ?profile { ?profile a lm:GivenProfile } LIMIT 1 }'),
  ])('a LIMIT makes the pull incomplete (%#)', async (text) => {
    const pull = await pulled({ files: [file('people.ttl', TURTLE)], query: file('limit.rq', text) });
    expect(pull).toMatchObject({ complete: false, warnings: ['query-limited'] });
  });
});
