import { spawnSync } from 'node:child_process';
import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  statSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { CLI, run, sample } from '../support/kb.js';
import { scratch } from '../support/scratch.js';

const folder = scratch();
const store = join(folder.root, '.latticematch-demo');
const lm = (args, options) => run([...args, '--store', store], options);
const copyOfStore = () => {
  const copy = folder.fresh();
  cpSync(store, copy, { recursive: true });
  return copy;
};
const many = (count) =>
  Array.from({ length: count }, (_, at) => `{"id":"n${at}","kind":"given","concepts":["SQL"]}\n`).join('');
let demo;

beforeAll(async () => {
  demo = await run(['demo'], { cwd: folder.root });
});

test('the demo ranks with reasons, and the commands that it suggests work', async () => {
  expect(demo).toMatchObject({ status: 0, stdout: expect.stringContaining('has PostgreSQL, a kind of SQL') });
  const suggested = [...demo.stdout.matchAll(/^ {2}(?:npx )?latticematch (.*)$/gm)].map(([, args]) => args.split(' '));
  expect(suggested.length).toBeGreaterThan(3);
  for (const args of suggested.filter(([name]) => name !== 'serve')) {
    expect(await run(args, { cwd: folder.root }), args.join(' ')).toMatchObject({ status: 0 });
  }
});

test('the demo does not replace a real ontology', async () => {
  const real = folder.fresh();
  await run(['import', sample('programming.ttl'), '--store', real]);
  expect(await run(['demo', '--store', real])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('store-in-use'),
  });
});

test('top takes a described profile, pages, and reads the store from the environment', async () => {
  const args = ['top', '--concept', 'SQL', '{"concept":"Java","years":3}', '--kind', 'job', '-k', '3', '--json'];
  const all = (await run(args, { env: { LATTICEMATCH_STORE: store } })).json;
  expect(all.results[0].score).toBe(1);
  expect((await lm([...args, '--offset', '1', '--limit', '1'])).json).toMatchObject({
    results: [all.results[1]],
    total: all.total,
  });
});

test.each([
  [['top', 'nobody'], 1, 'unknown-profile'],
  [['match', 'backend-developer', 'ana'], 1, 'wrong-kind'],
  [['top', 'ana', '--weights', 'none'], 1, 'unknown-weights'],
  [['top', 'ana', '--measure', 'none'], 1, 'unknown-measure'],
  [['top', 'ana', '-k', '0'], 2, 'invalid-option'],
  [['top', 'ana', '-k', 'ten'], 2, 'invalid-usage'],
  [['top', 'ana', '--where', 'region'], 2, 'invalid-option'],
  [['top'], 2, 'invalid-option'],
  [['export', 'everything'], 2, 'invalid-option'],
  [['frobnicate'], 2, 'invalid-usage'],
])('%j ends with status %i and the code %s, without a stack', async (args, status, code) => {
  const result = await lm(args);
  expect(result).toMatchObject({ status, stdout: '', stderr: expect.stringContaining(`[${code}]`) });
  expect(result.stderr).not.toMatch(/\n\s+at /);
});

test('with --json, wrong usage is printed as JSON too', async () => {
  expect(await lm(['top', 'ana', '-k', 'ten', '--json'])).toMatchObject({
    status: 2,
    json: { error: { code: 'invalid-usage', message: expect.stringContaining("'ten'") } },
  });
});

test('records that are set aside give status 4, with the rest stored', async () => {
  const input = `${many(1)}{"id":"bad","kind":"given","concepts":["Jaav"]}\n`;
  const result = await run(['ingest', '-', '--json', '--store', copyOfStore()], { input });
  expect(result).toMatchObject({ status: 4, json: { stored: 1, rejected: 1 } });
  expect(result.stderr).toMatch(/standard input:2: .*"Jaav".*Did you mean "Java"/s);
});

test.each([
  ['concept,weight\nJava,0', 'invalid-weight', 2],
  ['concept,weight\nJava,2\nNonsense,1', 'unknown-concept', 3],
  ['concept,weight\nJava,2\njava,3', 'conflicting-weights', 3],
])('the weights %j are refused', async (text, code, line) => {
  const { json } = await lm(['weights', 'set', 'mine', folder.file('weights.csv', text), '--json']);
  expect(json.error).toMatchObject({ code, line });
});

test('a label cannot steer the terminal', async () => {
  const copy = copyOfStore();
  await run(['ingest', '-', '--store', copy], {
    input: '{"id":"x","kind":"given","label":"a\\u001b[2Jb","concepts":["SQL"]}',
  });
  expect((await run(['profile', 'x', '--store', copy])).stdout).toContain('a\ufffd[2Jb');
});

describe('when things go wrong around it', () => {
  const given = async (location) => (await run(['status', '--json', '--store', location])).json.given;

  test('a closed pipe is no failure', async () => {
    const result = await lm(['export', 'lattice'], { onSpawn: (child) => child.stdout.destroy() });
    expect(result).toMatchObject({ status: 0, stderr: '' });
  });

  test('Ctrl-C stores nothing, and meanwhile a second run is refused', async () => {
    const copy = copyOfStore();
    let child;
    const running = run(['ingest', '-', '--store', copy], { input: null, onSpawn: (spawned) => (child = spawned) });
    child.stdin.write(many(50));
    await expect.poll(() => existsSync(join(copy, 'run.lock')), { timeout: 60_000 }).toBe(true);
    expect(await run(['ingest', '-', '--store', copy], { input: many(1) })).toMatchObject({ status: 3 });
    child.kill('SIGINT');
    expect(await running).toMatchObject({ status: 130, stderr: expect.stringContaining('[interrupted]') });
    expect((await run(['ingest', '-', '--store', copy], { input: many(1) })).status).toBe(0);
    expect(await given(copy)).toBe(31);
  });

  test.each([200, 1500])(
    'a disk that fills at %i kB ends the run with status 3 and nothing lost',
    async (kilobytes) => {
      const copy = copyOfStore();
      const command = [process.execPath, CLI, 'ingest', folder.file('many.jsonl', many(30_000)), '--store', copy];
      const result = spawnSync('bash', ['-c', `ulimit -f ${kilobytes}; exec "$@"`, 'bash', ...command], {
        encoding: 'utf8',
      });
      expect(result).toMatchObject({ status: 3, stderr: expect.stringContaining('[disk-full]') });
      expect(await given(copy)).toBe(30);
    },
  );

  test.each([
    ['cut short', (path) => truncateSync(path, Math.floor(statSync(path).size / 2))],
    ['overwritten', (path) => writeFileSync(path, Buffer.alloc(statSync(path).size, 7))],
    [
      'zeroed after a third',
      (path) => writeFileSync(path, readFileSync(path).fill(0, Math.floor(statSync(path).size / 3))),
    ],
  ])('files that are %s are reported as damage', async (_, damage) => {
    for (const part of ['data-1.mdb', 'store.json', 'documents']) {
      const copy = copyOfStore();
      const path = join(copy, part);
      for (const file of part === 'documents' ? readdirSync(path).map((name) => join(path, name)) : [path])
        damage(file);
      expect(await run(['top', 'ana', '--store', copy]), part).toMatchObject({
        status: 3,
        stderr: expect.stringContaining('[store-damaged]'),
      });
    }
  });

  test('a store of a newer format is refused by name', async () => {
    const newer = folder.fresh();
    mkdirSync(newer);
    writeFileSync(join(newer, 'store.json'), '{"format":2}');
    expect((await run(['status', '--store', newer])).stderr).toMatch(/has format 2; this release reads up to format 1/);
  });

  test('a file is no store', async () => {
    const result = await run(['import', sample('programming.ttl'), '--store', folder.file('plain.txt', 'text')]);
    expect(result).toMatchObject({ status: 1, stderr: expect.stringContaining('[store-not-a-folder]') });
  });
});
