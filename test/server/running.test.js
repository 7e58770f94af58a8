import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { createDecisionLog } from '../../src/server/decision-log.js';
import { createLane } from '../../src/server/lanes.js';
import { run, sample, turtleOf } from '../support/kb.js';
import { describeWithNeo4j } from '../support/neo4j.js';
import { scratch } from '../support/scratch.js';
import { demoStore, serve } from '../support/server.js';

const tmp = scratch();
const TOP = '/api/top?profile=backend-developer';
const extra = tmp.file('extra.ttl', turtleOf({ Knitting: [] }));

async function started(store, ...args) {
  const server = await serve(['serve', '--store', store, ...args]);
  onTestFinished(() => server.stop());
  return server;
}

/** Asks without a pause while the work goes on, and once more after it. */
async function askingDuring(server, work) {
  const answers = [];
  let working = true;
  const asking = (async () => {
    while (working) answers.push(await server.get(TOP));
  })();
  await work().finally(() => (working = false));
  await asking;
  return [...answers, await server.get(TOP)];
}

test('an import by another process is picked up without a failed request', async () => {
  const store = await demoStore(tmp.fresh());
  const server = await started(store);
  const answers = await askingDuring(server, () => run(['import', sample('recruiting.ttl'), extra, '--store', store]));
  expect(new Set(answers.map(({ status }) => status))).toEqual(new Set([200]));
  expect([...new Set(answers.map(({ json }) => json.version))]).toEqual([1, 2]);
  expect((await server.get('/api/suggest?q=knit')).json.suggestions[0].label).toBe('Knitting');
});

test('a server on an empty store says so, and serves what is loaded later', async () => {
  const store = tmp.fresh();
  const server = await started(store);
  expect(await server.get(TOP)).toMatchObject({ status: 409, code: 'no-ontology' });
  expect(await server.get('/api/export/lattice')).toMatchObject({ status: 409, code: 'no-ontology' });
  expect((await server.get('/healthz')).json).toMatchObject({ status: 'ok', version: 0 });
  await demoStore(store);
  expect((await server.get(TOP)).json.results[0].id).toBe('dmitri');
});

test('a gap is solved in a worker while rankings go on, and a stop lets it finish', async () => {
  const server = await started(await demoStore(tmp.fresh()), '--stop-seconds', '120');
  const gap = server.get('/api/gap?profile=ben&k=1&l=4&alternatives=2');
  await vi.waitUntil(async () => (await server.get('/metrics')).text.includes('lane="solver"} 1'), {
    interval: 1,
    timeout: 30_000,
  });
  expect((await server.get(TOP)).status).toBe(200);
  const status = server.stop();
  expect((await gap).json.gaps).toHaveLength(3);
  expect(await status).toBe(0);
});

test('a lane refuses what it has no room or time for, and skips what nobody waits for', async () => {
  const store = await demoStore(tmp.fresh());
  const codesOf = (calls) =>
    Promise.all(
      calls.map((call) =>
        call.then(
          () => 'ok',
          ({ code }) => code,
        ),
      ),
    );
  const lane = createLane({ store, workers: 1, queue: 2 });
  let gone = false;
  const calls = [
    lane.calls().status(),
    lane.calls(() => gone).status(),
    lane.calls().profile('nobody'),
    lane.calls().status(),
  ];
  gone = true;
  expect(await codesOf(calls)).toEqual(['ok', 'abandoned', 'unknown-profile', 'server-busy']);
  const hasty = createLane({ store, workers: 1, queue: 2, deadline: 0.001 });
  expect(await codesOf([hasty.calls().status(), hasty.calls().status()])).toEqual(['too-slow', 'too-slow']);
  await Promise.all([lane.close(), hasty.close()]);
});

test('the decision log records rankings with their versions, and erase reaches it', async () => {
  const store = await demoStore(tmp.fresh());
  const server = await started(store, '--decision-log');
  const { results, revision } = (await server.get(`${TOP}&k=2`)).json;
  await server.get('/api/top.csv?profile=dmitri&weights=uniform');
  const { decisions } = (await server.get('/api/decisions')).json;
  expect(decisions.map(({ profile }) => profile)).toEqual(['dmitri', 'backend-developer']);
  expect(decisions[1]).toMatchObject({
    query: { k: 2 },
    basis: { version: 1, revision, measure: 'fit', weights: 'rarity' },
    results: results.map(({ id, score, rank }) => ({ id, score, rank })),
  });

  await run(['weights', 'refresh', '--store', store]);
  await server.get(`${TOP}&k=2`);
  expect((await run(['erase', 'dmitri', '--store', store])).status).toBe(0);
  await server.get(`${TOP}&k=1`);
  expect(await server.stop()).toBe(0);
  const after = (await run(['decisions', 'list', '--store', store, '--json'])).json.decisions;
  expect(after.map((entry) => entry.results.map(({ id, rank }) => `${rank} ${id}`))).toEqual([
    ['1 ana'],
    ['2 ana'],
    ['2 ana'],
  ]);
  expect(after[1].basis.weightsVersion).toBeGreaterThan(after[2].basis.weightsVersion);
  const files = readdirSync(store, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  expect(files.filter(({ parentPath, name }) => readFileSync(join(parentPath, name)).includes('dmitri'))).toEqual([]);
});

test('nothing is ranked while the decision log cannot be written, and nothing is lost', async () => {
  const written = [];
  let full = true;
  const log = createDecisionLog(
    async (batch) => (full ? Promise.reject(new Error('full')) : written.push(...batch)),
    () => {},
  );
  const decision = (profile) => ({ profile, results: [] });
  log.add(decision('a'));
  await expect(log.flush()).rejects.toThrow('full');
  expect(() => log.add(decision('b'))).toThrow('cannot be written');
  full = false;
  await log.flush();
  log.add(decision('c'));
  await log.close();
  expect(written.map(({ profile }) => profile)).toEqual(['a', 'c']);
});

describeWithNeo4j('two servers on one Neo4j', (db) => {
  test("see each other's writes, share a decision log, and follow an import", async () => {
    await demoStore(db.url);
    const [one, two] = await Promise.all([started(db.url, '--decision-log'), started(db.url)]);
    const dmitri = (await two.get('/api/profiles/dmitri')).json.record;
    expect((await one.call('PUT', '/api/profiles/twin', { ...dmitri, id: 'twin' })).status).toBe(200);
    expect((await two.get(`${TOP}&k=1`)).json.results.map(({ id }) => id)).toEqual(['dmitri', 'twin']);
    await two.call('DELETE', '/api/profiles/dmitri');
    expect((await one.get(`${TOP}&k=1`)).json.results.map(({ id }) => id)).toEqual(['twin']);
    await one.get('/api/decisions');
    expect((await two.get('/api/decisions?profile=twin')).json.decisions).toHaveLength(1);

    const answers = await askingDuring(two, () => run(['import', sample('recruiting.ttl'), extra, '--store', db.url]));
    expect(new Set(answers.map(({ status }) => status))).toEqual(new Set([200]));
    expect(answers.at(-1).json.version).toBe(2);
  });
});
