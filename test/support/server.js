import { spawn } from 'node:child_process';
import { request } from 'node:http';
import { open } from '../../src/index.js';
import { CLI, sample } from './kb.js';

/** Fills a store with the sample data. */
export async function demoStore(store) {
  const kb = await open(store);
  await kb.import([sample('recruiting.ttl')]);
  await kb.ingest([sample('candidates.jsonl'), sample('jobs.jsonl')]);
  await kb.close();
  return store;
}

/** Starts the real command on a free port of loopback. `args` begins with `serve` or `demo --serve`. */
export async function serve(args, env = {}) {
  const child = spawn(process.execPath, [CLI, ...args, '--port', '0', '--json'], {
    env: { ...process.env, LATTICEMATCH_STORE: '', LATTICEMATCH_TOKEN: '', ...env },
  });
  let log = '';
  child.stderr.setEncoding('utf8').on('data', (text) => (log += text));
  const exited = new Promise((resolve) => child.on('close', (status, signal) => resolve(status ?? signal)));
  const { url, error } = await new Promise((resolve, reject) => {
    child.stdout.once('data', (text) => resolve(JSON.parse(text)));
    exited.then(() => reject(new Error(`The server did not start: ${log}`)));
  });
  if (error) throw new Error(error.message);
  const call = (method, path, body, headers) => send(url, method, path, body, headers);
  return {
    url,
    call,
    get: (path, headers) => call('GET', path, undefined, headers),
    post: (path, body, headers) => call('POST', path, body, headers),
    log: () => log,
    /** Resolves to the exit status. */
    stop() {
      child.kill('SIGTERM');
      return exited;
    },
  };
}

/** Unlike `fetch`, it sends any header and leaves the path as it is. A body that is not text goes as JSON. */
function send(url, method, path, body, headers) {
  const content = typeof body === 'object' ? JSON.stringify(body) : body;
  const all = { ...(content !== undefined && { 'content-type': 'application/json' }), ...headers };
  return new Promise((resolve, reject) => {
    const sent = request(url, { method, path, headers: all, agent: false }, async (response) => {
      let text = '';
      for await (const piece of response.setEncoding('utf8')) text += piece;
      const json = response.headers['content-type']?.startsWith('application/json') ? JSON.parse(text) : undefined;
      resolve({ status: response.statusCode, headers: response.headers, text, json, code: json?.error?.code });
    });
    sent.on('error', reject).end(content);
  });
}
