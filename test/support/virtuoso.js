import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** Debian's virtuoso-opensource-7-bin has both programs. */
export const hasVirtuoso = ['virtuoso-t', 'isql-vt'].every((program) => !spawnSync(program, ['-?']).error);

async function freePorts(count) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, '127.0.0.1'));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => server.address().port);
  await Promise.all(servers.map((server) => new Promise((resolve) => server.close(resolve))));
  return ports;
}

/** A fresh Virtuoso on loopback that cuts every answer at `maxRows`. A buffer is 8 kB. */
export async function startVirtuoso({ maxRows = 1000, buffers = 4000 } = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'latticematch-virtuoso-'));
  const [sqlPort, httpPort] = await freePorts(2);
  writeFileSync(
    join(folder, 'virtuoso.ini'),
    `[Database]
DatabaseFile = virtuoso.db
ErrorLogFile = virtuoso.log
TransactionFile = virtuoso.trx
xa_persistent_file = virtuoso.pxa
[Parameters]
ServerPort = 127.0.0.1:${sqlPort}
DisableUnixSocket = 1
DirsAllowed = ., ${folder}
NumberOfBuffers = ${buffers}
MaxDirtyBuffers = ${Math.round(buffers * 0.75)}
CheckpointInterval = 0
[HTTPServer]
ServerPort = 127.0.0.1:${httpPort}
ServerRoot = ${folder}
ServerThreads = 4
MaxKeepAlives = 4
KeepAliveTimeout = 10
[SPARQL]
ResultSetMaxRows = ${maxRows}
`,
  );
  const server = spawn('virtuoso-t', ['+foreground', '+configfile', 'virtuoso.ini'], { cwd: folder });
  const ended = once(server, 'exit');
  const kill = () => server.kill('SIGKILL');
  process.once('exit', kill);
  await new Promise((resolve, reject) => {
    let log = '';
    server.stdout.resume();
    server.stderr.on('data', (chunk) => {
      log += chunk;
      if (/ Server online at/.test(log.replace(/HTTP.*/g, ''))) resolve();
    });
    ended.then(() => reject(new Error(`Virtuoso ended:\n${log}`)));
  });
  function sql(statement) {
    // dba/dba is the account that every new database starts with.
    const options = { encoding: 'utf8', stdio: 'pipe' };
    execFileSync('isql-vt', [`127.0.0.1:${sqlPort}`, 'dba', 'dba', 'ERRORS=STDOUT', `exec=${statement}`], options)
      .split('\n')
      .forEach((line) => {
        if (line.includes('*** Error')) throw new Error(line);
      });
  }
  return {
    /** The endpoint, for one graph. */
    url: (graph) => `http://127.0.0.1:${httpPort}/sparql?default-graph-uri=${encodeURIComponent(graph)}`,
    /** Puts a Turtle file into a graph. */
    load(path, graph) {
      const copy = join(folder, 'load.ttl');
      copyFileSync(path, copy);
      sql(`log_enable(2); DB.DBA.TTLP_MT(file_to_string_output('${copy}'), '', '${graph}', 255);`);
    },
    async stop() {
      process.off('exit', kill);
      kill();
      await ended;
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
