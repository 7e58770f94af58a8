import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { readPipelineFile } from '../../src/app/pipeline/file.js';
import { runPipeline } from '../../src/app/pipeline/run.js';
import { stepsOf } from '../../src/app/pipeline/steps.js';
import { LatticematchError, open } from '../../src/index.js';
import { startEndpoint } from '../support/endpoint.js';
import { EX, PREFIXES, run, turtleOf } from '../support/kb.js';
import { scratch } from '../support/scratch.js';

const { root, file, fresh } = scratch();
const variable = (name) => `\${${name}}`;
const candidates = (count) =>
  PREFIXES + Array.from({ length: count }, (_, n) => `:p${n} a lm:GivenProfile ; lm:has [ a :Java ] .`).join('\n');

let nights = 0;
/** A folder with an ontology, two jobs and a pipeline that ends in `rest`. */
function night(rest = '') {
  const name = `night-${++nights}`;
  const write = (path, content) => file(`${name}/${path}`, content);
  write('skills.ttl', turtleOf({ Java: ['Code'], Sql: ['Code'], Code: [] }));
  write('jobs.csv', 'profile,concept\nj1,Java\nj2,Sql\n');
  const start =
    'store: kb\nsummary: out/last.json\nontology:\n  sources: skills.ttl\nprofiles:\n  - files: [jobs.csv]\n    kind: job\n    sync: true\n';
  const folder = join(root, name);
  return {
    path: write('night.yaml', start + rest),
    write,
    folder,
    summary: () => JSON.parse(readFileSync(join(folder, 'out/last.json'))),
  };
}
const statuses = ({ steps }) => steps.map(({ status }) => status);

let endpoint;
afterEach(async () => {
  await endpoint?.stop();
  vi.unstubAllEnvs();
});

describe('a pipeline', () => {
  it('imports, ingests and pulls from another folder, with a secret that it never shows', async () => {
    const seen = new Set();
    const intercept = ({ request }) => void seen.add(`${request.headers.authorization} ${summary().status}`);
    endpoint = await startEndpoint(candidates(5), { intercept });
    const { path, summary } = night(
      `  - sparql: ${endpoint.url}?key=${variable('KEY')}\n    token: ${variable('SECRET')}\n`,
    );
    const result = await run(['run', path, '--json'], { cwd: root, env: { SECRET: 'se:cret#1', KEY: 'se:cret#2' } });
    expect(result.status).toBe(0);
    expect([...seen]).toEqual(['Bearer se:cret#1 running']);
    expect(result.json).toEqual(summary());
    expect(result.json).toMatchObject({ status: 'done', exitCode: 0, store: { version: 1, given: 5, requested: 2 } });
    expect(result.stdout + result.stderr).not.toContain('cret');
  });

  it('changes nothing on a second night, and exits 4 for a bad record', async () => {
    const { path, write, summary } = night();
    await runPipeline(undefined, path);
    write('jobs.csv', 'profile,concept\nj1,Java\nj2,Cobol\n');
    const { status, stdout, stderr } = await run(['run', path]);
    expect([status, summary().status]).toEqual([4, 'set-aside']);
    expect(stdout).toMatch(/Unchanged: still version 1[\s\S]*1 unchanged, 1 set aside/);
    expect(stderr).toMatch(/jobs\.csv:3/);
  });

  it('stops at a guard, unless told to go on or forced', async () => {
    const { path, write, summary } = night();
    await runPipeline(undefined, path);
    write('skills.ttl', turtleOf({ Java: [], Sql: [] }));
    const { status, stderr } = await run(['run', path]);
    expect([status, statuses(summary())]).toEqual([1, ['failed', 'skipped']]);
    expect(stderr).toContain('too-many-removed');
    const onward = await runPipeline(undefined, write('onward.yaml', `${readFileSync(path)}continueOnError: true`));
    expect([onward.exitCode, onward.error.code, statuses(onward)]).toEqual([1, 'too-many-removed', ['failed', 'done']]);
    expect(await runPipeline(undefined, path, { force: true })).toMatchObject({
      status: 'done',
      store: { version: 2 },
    });
  });

  it('writes nothing in a dry run', async () => {
    const { path, folder } = night();
    expect(statuses(await runPipeline(undefined, path, { dryRun: true }))).toEqual(['done', 'skipped']);
    expect(['kb', 'out'].filter((name) => existsSync(join(folder, name)))).toEqual([]);
  });

  it("says so when the caller's store is not the file's", async () => {
    const kb = await open(fresh());
    expect(await kb.run(night().path)).toMatchObject({ status: 'done', warnings: [{ code: 'store-overridden' }] });
    expect(await kb.status()).toMatchObject({ requested: 2 });
    await kb.close();
  });

  it("sends the environment's credentials to neither of two endpoints", async () => {
    vi.stubEnv('LATTICEMATCH_SPARQL_TOKEN', 'secret');
    const sent = new Set();
    endpoint = await startEndpoint(candidates(1), {
      intercept: ({ request }) => void sent.add(request.headers.authorization),
    });
    await runPipeline(undefined, night(`  - sparql: ${endpoint.url}\n  - sparql: ${endpoint.url}2\n`).path);
    expect([...sent]).toEqual([undefined]);
  });

  it('does nothing if its summary cannot be written', async () => {
    const { path, write, folder } = night();
    write('out', '');
    await expect(runPipeline(undefined, path)).rejects.toMatchObject({ code: 'summary-unwritable', exitCode: 3 });
    expect(existsSync(join(folder, 'kb'))).toBe(false);
  });
});

describe('a pipeline file', () => {
  it.each([
    ['    snyc: true\n', 9, /profiles\.0\.snyc: There is no such key/],
    ['limits:\n  keep: many\n', 10, /limits\.keep/],
    [`  - sparql: ${variable('NOT_SET_ANYWHERE')}\n`, 9, /NOT_SET_ANYWHERE is not set/],
    ['  - sparql: urn:x\n', 9, /not an http/],
    ['  - sparql: urn:x\n    password: hunter2\n', 10, /must not stand in the file\.$/],
    ['  - files: $HOME/a.csv\n', 9, /No shell/],
    ['  - files: ~/a.csv\n', 9, /No shell/],
    [`  - files: ${variable('HOME:-/srv')}\n`, 9, /No shell/],
    ['continueOnError: maybe\n', 9, /must be true or false/],
    ['  - kind: job\n', 9, /either "files" or "sparql"/],
    ['  - files: a.csv\n    timeout: 5\n', 10, /only to an endpoint/],
    ['  - files: ./jobs.csv\n', 9, /same source/],
  ])('is refused at its line before any step, and the summary says so (%#)', async (rest, line, message) => {
    const { path, folder, summary } = night(rest);
    await expect(runPipeline(undefined, path)).rejects.toMatchObject({
      code: 'invalid-pipeline',
      line,
      message: expect.stringMatching(message),
    });
    expect(summary()).toMatchObject({ status: 'failed', exitCode: 1, error: { line }, steps: [] });
    expect(existsSync(join(folder, 'kb'))).toBe(false);
  });

  const manual = /```yaml\n([^`]*)```/.exec(readFileSync(new URL('../../docs/nightly.md', import.meta.url), 'utf8'))[1];
  async function steps(text) {
    vi.stubEnv('HR_TOKEN', 'secret');
    const { check, fault } = await readPipelineFile(file('checked.yaml', text));
    return stepsOf(check(), root, fault);
  }

  it('is valid as the manual shows it', async () => {
    expect((await steps(manual)).map(({ step }) => step)).toEqual(['import', 'ingest', 'ingest']);
  });

  it('takes yes and no for true and false', async () => {
    const { check } = await readPipelineFile(file('yes.yaml', 'continueOnError: No\nprofiles:\n  - sync: yes\n'));
    expect(check()).toMatchObject({ continueOnError: false, profiles: [{ sync: true }] });
  });

  it('takes a number that is text', async () => {
    const { check } = await readPipelineFile(file('text.yaml', 'limits:\r  keep: "3"\r'));
    expect(check().limits).toEqual({ keep: 3 });
  });

  it.each(['', 'a: [', 'store: a\nstore: b', 'profiles: &a [*a]', '- 1', '['.repeat(20_000)])(
    'is refused when it is none (%#)',
    (text) => expect(steps(text)).rejects.toMatchObject({ code: 'invalid-pipeline' }),
  );

  it('gives steps or one of our errors, however it is mutated', async () => {
    const edit = fc.tuple(
      fc.noBias(fc.nat(manual.length)),
      fc.nat(9),
      fc.constantFrom(...' \n\t:-[]{}&*!|"$#?', '', '__proto__', '<<: '),
    );
    const holds = (edits) =>
      steps(edits.reduce((text, [at, cut, put]) => text.slice(0, at) + put + text.slice(at + cut), manual)).then(
        (found) => found.length > 0,
        (error) => error instanceof LatticematchError || Promise.reject(error),
      );
    await fc.assert(fc.asyncProperty(fc.array(edit, { minLength: 1, maxLength: 3 }), holds), {
      seed: 5,
      numRuns: Number(process.env.FUZZ_RUNS ?? 200),
    });
  });
});

describe('a pull into a store', () => {
  it('deletes only when complete, stores nothing when broken, and leaves nothing of an erased person', async () => {
    const store = fresh();
    const kb = await open(store);
    await kb.import([file('order.ttl', turtleOf({ Java: [] }))]);
    endpoint = await startEndpoint(candidates(6));
    const options = { sparql: endpoint.url, sync: true, pageSize: 4, retries: 0 };
    expect(await kb.ingest([], options)).toMatchObject({ stored: 6 });
    endpoint.store.removeQuads(endpoint.store.getQuads(`${EX}p0`, null, null, null));
    expect(await kb.ingest([], { ...options, since: '1d' })).toMatchObject({ unchanged: 5, deleted: 0 });

    endpoint.intercept = ({ query, response }) => query.includes('STR(?profile) >') && response.writeHead(503).end();
    await expect(kb.ingest([], options)).rejects.toMatchObject({ exitCode: 3 });
    expect(await kb.status()).toMatchObject({ given: 6 });
    expect(readdirSync(join(store, 'pulls'))).toHaveLength(1);
    await kb.erase(`${EX}p1`);
    expect(readdirSync(join(store, 'pulls'))).toEqual([]);

    endpoint.intercept = undefined;
    expect(await kb.ingest([], options)).toMatchObject({ unchanged: 4, erased: 1, deleted: 1 });
    await kb.close();
  });
});
