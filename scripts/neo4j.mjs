#!/usr/bin/env node
// Runs Neo4j Community on loopback without Docker. It needs Java 17 or newer, and Maven for the first start.
//
//   npm run neo4j -- [--port N] [--home .cache/neo4j/home] [--heap 1g]
//
// The port is a free one by default. The password is NEO4J_PASSWORD, or one that is made up and kept in the home.
// Tests and benchmarks import `startNeo4j`. Neo4j is GPL, so its jars are fetched and never bundled.
import { spawn, spawnSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';

export const NEO4J_VERSION = '5.26.30';
const CACHE = fileURLToPath(new URL('../.cache/neo4j/', import.meta.url));
const JARS = join(CACHE, NEO4J_VERSION);
const JAVA = process.env.JAVA_HOME ? join(process.env.JAVA_HOME, 'bin', 'java') : 'java';
const WINDOWS = process.platform === 'win32';

/** Why no server can be started here, if none can. */
export function neo4jMissing() {
  const java = spawnSync(JAVA, ['-version'], { encoding: 'utf8' });
  if (!(Number(/version "(\d+)/.exec(java.stderr ?? '')?.[1]) >= 17)) return 'Java 17 or newer is not installed';
  if (existsSync(JARS) || spawnSync('mvn', ['-v'], { shell: WINDOWS }).status === 0) return undefined;
  return 'Maven is not installed';
}

/**
 * Starts a server, and resolves once it accepts connections. By default it has a free port and a temporary home.
 * `env` is what the command needs to use it. `halt` ends the process and keeps the data; `start` brings it back.
 */
export async function startNeo4j({ port, home, heap = '512m', pageCache = '256m', password, javaOptions = [] } = {}) {
  const missing = neo4jMissing();
  if (missing) throw new Error(`Cannot start Neo4j: ${missing}.`);
  await fetchJars();
  const folder = home ? resolve(home) : mkdtempSync(join(tmpdir(), 'latticematch-neo4j-'));
  const conf = join(folder, 'conf');
  const address = `127.0.0.1:${port ?? (await freePort())}`;
  const lines = Object.entries({
    'server.bolt.listen_address': address,
    'server.bolt.advertised_address': address,
    'server.http.enabled': false,
    'dbms.usage_report.enabled': false,
    'server.memory.pagecache.size': pageCache,
    'db.tx_log.preallocate': false,
  });
  mkdirSync(conf, { recursive: true });
  writeFileSync(join(conf, 'neo4j.conf'), lines.map(([key, value]) => `${key}=${value}\n`).join(''));
  const options = { cwd: folder, env: { ...process.env, NEO4J_HOME: folder, NEO4J_CONF: conf } };
  const classPath = ['-cp', join(JARS, '*')];

  const kept = join(folder, 'password');
  const secret = password ?? (existsSync(kept) ? readFileSync(kept, 'utf8') : randomUUID());
  if (!existsSync(join(folder, 'data', 'databases', 'system'))) {
    if (password === undefined) writeFileSync(kept, secret, { mode: 0o600 });
    // Through a file of arguments, so that the password is in no process list.
    const file = join(folder, 'arguments');
    const words = ['org.neo4j.cli.AdminTool', 'dbms', 'set-initial-password', '--', JSON.stringify(secret)];
    writeFileSync(file, words.join(' '), { mode: 0o600 });
    await finish(spawn(JAVA, ['-XX:TieredStopAtLevel=1', ...classPath, `@${file}`], options)).finally(() =>
      rmSync(file),
    );
  }

  let child;
  const kill = () => child.kill('SIGKILL');
  const server = {
    url: `bolt://${address}`,
    username: 'neo4j',
    password: secret,
    home: folder,
    env: { LATTICEMATCH_STORE: `bolt://${address}`, NEO4J_USERNAME: 'neo4j', NEO4J_PASSWORD: secret },
    async start() {
      const main = ['org.neo4j.server.CommunityEntryPoint', `--home-dir=${folder}`, `--config-dir=${conf}`];
      child = spawn(
        JAVA,
        [`-Xmx${heap}`, '-XX:+UseG1GC', ...javaOptions, ...classPath, ...main, '--console-mode'],
        options,
      );
      process.once('exit', kill);
      child.once('exit', () => process.off('exit', kill));
      server.pid = child.pid;
      await finish(child, /Started\./);
    },
    async halt(signal = 'SIGTERM') {
      if (child.exitCode !== null || child.signalCode !== null) return;
      child.kill(signal);
      await once(child, 'exit');
    },
    /** Ends it for good. A temporary home is removed. */
    async stop() {
      await server.halt(home ? 'SIGTERM' : 'SIGKILL');
      if (!home) rmSync(folder, { recursive: true, force: true });
    },
  };
  await server.start();
  return server;
}

async function fetchJars() {
  if (existsSync(JARS)) return;
  console.error(`Fetching Neo4j ${NEO4J_VERSION} with Maven, once.`);
  mkdirSync(CACHE, { recursive: true });
  const work = mkdtempSync(join(CACHE, 'fetch-'));
  const artifact = (group, name, version) =>
    `<groupId>${group}</groupId><artifactId>${name}</artifactId><version>${version}</version>`;
  writeFileSync(
    join(work, 'pom.xml'),
    `<project><modelVersion>4.0.0</modelVersion>${artifact('local', 'neo4j-jars', 1)}
      <dependencies><dependency>${artifact('org.neo4j', 'neo4j', NEO4J_VERSION)}</dependency></dependencies></project>`,
  );
  try {
    const goal = ['-B', '-q', 'dependency:copy-dependencies', '-DoutputDirectory=lib'];
    await finish(spawn('mvn', goal, { cwd: work, shell: WINDOWS }));
    if (!existsSync(JARS)) renameSync(join(work, 'lib'), JARS);
  } finally {
    rmSync(work, { recursive: true, force: true });
  }
}

/** Waits until the process prints `ready`, or without that until it succeeds. */
function finish(child, ready) {
  return new Promise((done, fail) => {
    let output = '';
    for (const stream of [child.stdout, child.stderr]) {
      stream.on('data', (text) => {
        output = (output + text).slice(-6000);
        if (ready?.test(output)) done();
      });
    }
    child.on('error', fail).on('close', (status) => {
      if (status === 0 && !ready) done();
      else fail(new Error(`${child.spawnfile} ended with status ${status}:\n${output}`));
    });
  });
}

export async function freePort() {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address();
  await new Promise((closed) => probe.close(closed));
  return port;
}

async function main() {
  const { values } = parseArgs({
    options: {
      port: { type: 'string' },
      home: { type: 'string', default: join(CACHE, 'home') },
      heap: { type: 'string', default: '1g' },
    },
  });
  const password = process.env.NEO4J_PASSWORD || undefined;
  const server = await startNeo4j({ ...values, port: Number(values.port) || undefined, password, pageCache: '512m' });
  console.log(`# Neo4j ${NEO4J_VERSION} is running, with its data in ${server.home}. Ctrl-C stops it.`);
  console.log(`export LATTICEMATCH_STORE=${server.url} NEO4J_USERNAME=neo4j`);
  if (!password) console.log(`export NEO4J_PASSWORD="$(cat '${join(server.home, 'password')}')"`);
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => server.stop());
}

if (process.argv[1] && resolve(process.argv[1]) === fileURLToPath(import.meta.url)) {
  await main().catch((error) => {
    console.error(error.message);
    process.exitCode = 1;
  });
}
