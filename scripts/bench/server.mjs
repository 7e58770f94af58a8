/**
 * Loads the server on loopback with top-10 requests for ESCO's occupations, beside a bare Fastify route that sends an
 * answer of the same size. Then measures type-ahead, and counts errors while another process imports.
 *
 *   node scripts/bench/server.mjs [--profiles 1000000] [--store FOLDER] [--seconds 10] [--rate 1000] [--decision-log]
 *
 * `--store` names a folder that already holds ESCO and profiles. It is copied, and left as it is.
 */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { Agent, get } from 'node:http';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';

const at = (path) => fileURLToPath(new URL(path, import.meta.url));
const CLI = at('../../dist/cli/main.js');
const CONNECTIONS = 16;
const WARM_UP = 6000;

const { values: flags } = parseArgs({
  options: {
    profiles: { type: 'string', default: '1000000' },
    store: { type: 'string' },
    esco: { type: 'string', default: at('../../../shared/data/esco-1.1.1') },
    generator: { type: 'string', default: at('../../../shared/tools/make-profiles.mjs') },
    seconds: { type: 'string', default: '10' },
    rate: { type: 'string', default: '1000' },
    'decision-log': { type: 'boolean' },
    peer: { type: 'string' },
  },
});

const children = [];

function node(args, stdio) {
  const child = spawn(process.execPath, args, { stdio, env: { ...process.env, LATTICEMATCH_TOKEN: '' } });
  children.push(child);
  return child;
}

async function command(args, input = 'ignore') {
  const [status] = await once(node([CLI, ...args, '--quiet'], [input, 'ignore', 'ignore']), 'exit');
  if (status !== 0) throw new Error(`latticematch ${args.join(' ')} ended with status ${status}.`);
}

async function listening(args) {
  const child = node(args, ['ignore', 'pipe', 'ignore']);
  const { url, error } = JSON.parse((await once(child.stdout, 'data'))[0]);
  if (error) throw new Error(error.message);
  const agent = new Agent({ keepAlive: true, maxSockets: CONNECTIONS });
  const { hostname, port } = new URL(url);
  const ask = (path) =>
    new Promise((resolve) => {
      get({ hostname, port, path, agent }, (response) => {
        const pieces = [];
        response
          .on('data', (piece) => pieces.push(piece))
          .on('end', () => resolve({ status: response.statusCode, pieces }));
      }).on('error', () => resolve({ status: 0 }));
    });
  const json = async (path) => JSON.parse(Buffer.concat((await ask(path)).pieces));
  /** In milliseconds, where the system tells. */
  const cpu = () => {
    if (!existsSync(`/proc/${child.pid}/stat`)) return Number.NaN;
    const fields = readFileSync(`/proc/${child.pid}/stat`, 'utf8').split(') ')[1].split(' ');
    return (Number(fields[11]) + Number(fields[12])) * 10;
  };
  return { ask, json, cpu };
}

/** `drive` sends requests through the function that it is given, each with the time from which it counts. */
async function measure(title, server, paths, drive) {
  const times = [];
  let [sent, errors] = [0, 0];
  const [start, cpu] = [performance.now(), server.cpu()];
  await drive(async (due = performance.now()) => {
    if ((await server.ask(paths[sent++ % paths.length])).status !== 200) errors++;
    times.push(performance.now() - due);
  });
  const rate = (times.length / (performance.now() - start)) * 1000;
  times.sort((a, b) => a - b);
  const share = (part) => times[Math.ceil(part * times.length) - 1];
  const figures = [share(0.5), share(0.99), share(1), (server.cpu() - cpu) / times.length].map((ms) => ms.toFixed(2));
  row(title, [times.length, rate.toFixed(0), ...figures, errors]);
  if (errors > 0) process.exitCode = 1;
}

const row = (title, cells) => console.log(title.padEnd(40) + cells.map((cell) => String(cell).padStart(10)).join(''));

/** Each connection asks again as soon as it has an answer. */
const flatOut = (connections, until) => (send) => {
  let done = false;
  until().finally(() => {
    done = true;
  });
  const loop = async () => {
    while (!done) await send();
  };
  return Promise.all(Array.from({ length: connections }, loop));
};

/** Requests leave on a timetable, and time counts from then, so a stall shows in every request that it delays. */
const steady = (rate, seconds) => async (send) => {
  const start = performance.now();
  const answers = [];
  while (answers.length < rate * seconds) {
    const due = start + (answers.length * 1000) / rate;
    if (due > performance.now()) await sleep(1);
    else answers.push(send(due));
  }
  await Promise.all(answers);
};

async function benchmark(folder) {
  const store = join(folder, 'store');
  if (flags.store) cpSync(flags.store, store, { recursive: true });
  else {
    await command(['import', flags.esco, '--store', store]);
    await command(
      ['ingest', '-', '--store', store],
      node([flags.generator, flags.profiles], ['ignore', 'pipe', 'inherit']).stdout,
    );
  }
  const server = await listening([
    CLI,
    'serve',
    '--store',
    store,
    '--port',
    '0',
    '--json',
    ...(flags['decision-log'] ? ['--decision-log'] : []),
  ]);
  const status = await server.json('/api/status');
  // Occupations are listed by IRI, which is a random order.
  const occupations = (await server.json('/api/profiles?kind=requested&limit=1000')).profiles;
  const tops = occupations.map(({ id }) => `/api/top?profile=${encodeURIComponent(id)}&k=10`);
  const typed = occupations
    .slice(0, 150)
    .flatMap(({ label = '' }) => Array.from(label.slice(0, 12), (_, end) => label.slice(0, end + 1)));
  const suggestions = typed.map((text) => `/api/suggest?q=${encodeURIComponent(text)}&lang=en`);
  const peer = await listening([fileURLToPath(import.meta.url), '--peer', JSON.stringify(await server.json(tops[0]))]);

  const [seconds, rate] = [Number(flags.seconds), Number(flags.rate)];
  console.log(
    `${status.given.toLocaleString('en')} profiles, ${tops.length} occupations as requests, ${availableParallelism()} cores (the client uses one)`,
  );
  row('', ['requests', 'a second', 'p50 ms', 'p99 ms', 'max ms', 'CPU ms', 'errors']);
  for (const [name, target] of [
    ['bare Fastify', peer],
    ['top-10', server],
  ]) {
    for (let round = 0; round < WARM_UP; round++) await target.ask(tops[round % tops.length]);
    await measure(
      `${name}, ${CONNECTIONS} connections flat out`,
      target,
      tops,
      flatOut(CONNECTIONS, () => sleep(seconds * 1000)),
    );
    await measure(`${name}, ${rate} a second`, target, tops, steady(rate, seconds));
  }
  await measure('type-ahead, the first (builds its index)', server, suggestions, (send) => send());
  await measure('type-ahead, key by key', server, suggestions, async (send) => {
    for (const _ of suggestions) await send();
  });

  const extra = join(folder, 'extra.ttl');
  writeFileSync(extra, '<urn:example:new> a <http://www.w3.org/2002/07/owl#Class> .\n');
  const sources = [flags.esco, extra, ...(status.blowUpCount > 0 ? [at('../../ontologies/esco-qualifiers.ttl')] : [])];
  const importing = () => command(['import', ...sources, '--store', store]).then(() => sleep(2000));
  await measure('top-10 during an import, 4 connections', server, tops, flatOut(4, importing));
  const { version } = await server.json(tops[0]);
  console.log(`The server went from version ${status.version} to ${version}.`);
  if (version === status.version) process.exitCode = 1;
}

if (flags.peer) {
  const answer = JSON.parse(flags.peer);
  const app = (await import('fastify')).default().get('/api/top', async () => answer);
  console.log(JSON.stringify({ url: await app.listen({ host: '127.0.0.1', port: 0 }) }));
} else {
  const folder = mkdtempSync(join(tmpdir(), 'latticematch-bench-'));
  try {
    await benchmark(folder);
  } finally {
    const running = children.filter(({ exitCode, signalCode }) => exitCode === null && signalCode === null);
    await Promise.all(running.map((child) => child.kill() && once(child, 'exit')));
    rmSync(folder, { recursive: true, force: true });
  }
}
