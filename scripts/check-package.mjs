// Installs the package in empty folders, from its tarball and from a git URL, and uses it as a stranger would.
// The git install sees only what is committed.
import assert from 'node:assert/strict';
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { root } from './processes.mjs';

const PROGRAM = `
import { LatticematchError, open, type TopResult } from 'latticematch';
const kb = await open('.latticematch-demo');
const result: TopResult = await kb.top({ kind: 'requested', concepts: ['SQL'] }, { k: 1, weights: 'uniform' });
const best: number = result.results[0].score;
// @ts-expect-error: k is a number
const refused = await kb.top('ana', { k: 'ten' }).catch((error) => error instanceof LatticematchError);
await kb.close();
console.log(best, refused);
`;
const COMPILER_OPTIONS = { strict: true, module: 'NodeNext', target: 'ES2023', types: ['node'] };

const env = { ...process.env, LATTICEMATCH_STORE: '', LATTICEMATCH_TOKEN: '' };
const run = async (cwd, program, ...args) =>
  (await promisify(execFile)(program, args, { cwd, env, maxBuffer: 2 ** 26 })).stdout;
const work = mkdtempSync(join(tmpdir(), 'latticematch-package-'));

async function check(name, specifier) {
  const folder = join(work, name);
  mkdirSync(folder);
  writeFileSync(join(folder, 'package.json'), '{"type":"module","private":true}');
  const { devDependencies } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  const types = `@types/node@${devDependencies['@types/node']}`;
  await run(folder, 'npm', 'install', '--no-audit', '--no-fund', '--prefer-offline', specifier, types);
  const command = join(folder, 'node_modules/.bin/latticematch');
  assert.match(await run(folder, command, 'demo'), /Backend developer.*PostgreSQL, a kind of SQL/s);
  await checkServer(folder, command);

  writeFileSync(join(folder, 'program.ts'), PROGRAM);
  writeFileSync(
    join(folder, 'tsconfig.json'),
    JSON.stringify({ compilerOptions: COMPILER_OPTIONS, files: ['program.ts'] }),
  );
  await run(folder, process.execPath, join(root, 'node_modules/typescript/bin/tsc'));
  assert.equal(await run(folder, process.execPath, 'program.js'), '1 true\n');
  console.log(`Installed from ${name}: demo, serve and the typed library work.`);
}

async function checkServer(cwd, command) {
  const server = spawn(command, ['serve', '--port', '0', '--store', '.latticematch-demo'], { cwd, env });
  try {
    const url = await new Promise((resolve, reject) => {
      let printed = '';
      const watch = (text) => {
        printed += text;
        const found = /http:\/\/127\.0\.0\.1:\d+/.exec(printed);
        if (found) resolve(found[0]);
      };
      for (const stream of [server.stdout, server.stderr]) stream.on('data', watch);
      server.on('close', () => reject(new Error(`serve ended: ${printed}`)));
    });
    const page = await (await fetch(url)).text();
    const script = /<script[^>]+src="([^"]+)"/.exec(page)[1];
    assert.equal((await fetch(new URL(script, url))).status, 200);
    const { results } = await (await fetch(`${url}/api/top?profile=backend-developer&k=1`)).json();
    assert.equal(results[0].id, 'dmitri');
  } finally {
    if (server.kill()) await once(server, 'close');
  }
}

try {
  await run(root, process.execPath, 'scripts/ensure-built.mjs');
  const tarball = (await run(root, 'npm', 'pack', '--silent', '--pack-destination', work)).trim().split('\n').at(-1);
  const outcomes = await Promise.allSettled([
    check('tarball', join(work, tarball)),
    check('git', `git+${pathToFileURL(root)}`),
  ]);
  for (const { reason } of outcomes) if (reason) throw reason;
} finally {
  rmSync(work, { recursive: true, force: true });
}
