// ESCO's import and an ingest, as whole processes, beside merely parsing the same files.
//   node scripts/bench/import.mjs [--profiles 100000]
import { spawnSync } from 'node:child_process';
import { closeSync, mkdtempSync, openSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { root } from '../processes.mjs';

const { values } = parseArgs({ options: { profiles: { type: 'string', default: '100000' } } });
const esco = join(root, '../shared/data/esco-1.1.1');
const work = mkdtempSync(join(tmpdir(), 'latticematch-bench-'));
const people = join(work, 'people.jsonl');
const REPORT_PEAK = 'data:text/javascript,process.on("exit",()=>console.error("peak",process.resourceUsage().maxRSS))';

const PARSE_TABLES = `
  const fs = require('node:fs');
  for (const name of fs.readdirSync(process.argv[1]).filter((name) => name.includes('.csv'))) {
    const bytes = fs.readFileSync(process.argv[1] + '/' + name);
    require('csv-parse/sync').parse(name.endsWith('.gz') ? require('node:zlib').gunzipSync(bytes) : bytes, { relax_column_count: true });
  }`;
const PARSE_LINES = `
  const input = require('node:fs').createReadStream(process.argv[1]);
  require('node:readline').createInterface({ input }).on('line', JSON.parse);`;

/** The median time of several runs, and the highest peak of memory. */
function measure(name, argsOf, runs = 3) {
  const samples = Array.from({ length: runs }, (_, run) => {
    const started = performance.now();
    const { status, stderr } = spawnSync(process.execPath, ['--import', REPORT_PEAK, ...argsOf(run)], {
      cwd: root,
      encoding: 'utf8',
    });
    if (status !== 0) throw new Error(`${name} failed: ${stderr}`);
    return { seconds: (performance.now() - started) / 1000, megabytes: Number(/peak (\d+)/.exec(stderr)[1]) / 1024 };
  }).sort((a, b) => a.seconds - b.seconds);
  const peak = Math.max(...samples.map(({ megabytes }) => megabytes));
  console.log(
    `${name.padEnd(36)} ${samples[runs >> 1].seconds.toFixed(3).padStart(8)} s ${peak.toFixed(0).padStart(6)} MB`,
  );
}

const command =
  (...args) =>
  (run) => ['dist/cli/main.js', ...args, '--store', join(work, `store-${run}`)];

try {
  const output = openSync(people, 'w');
  spawnSync(process.execPath, [join(root, '../shared/tools/make-profiles.mjs'), values.profiles], {
    stdio: ['ignore', output, 2],
  });
  closeSync(output);
  measure('import of ESCO 1.1.1', command('import', esco));
  measure('  peer: csv-parse on its tables', () => ['-e', PARSE_TABLES, esco]);
  measure('the same import again', command('import', esco));
  measure(`ingest of ${values.profiles} profiles`, command('ingest', people));
  measure('  peer: JSON.parse on each line', () => ['-e', PARSE_LINES, people]);
  measure('the same ingest again', command('ingest', people));
  measure('top "software developer"', command('top', 'software developer'));
  measure('--help', command('--help'), 11);
  measure('  peer: an empty Node program', () => ['-e', ''], 11);
} finally {
  rmSync(work, { recursive: true, force: true });
}
