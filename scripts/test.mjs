// Runs the tests, names those that were skipped, and ends with "N passed, N failed". Arguments go to vitest.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, relative } from 'node:path';
import { root } from './processes.mjs';

const folder = mkdtempSync(join(tmpdir(), 'latticematch-report-'));
const report = join(folder, 'report.json');
const reporters = ['--reporter=default', '--reporter=json', `--outputFile.json=${report}`];
const args = ['node_modules/vitest/vitest.mjs', 'run', ...reporters, ...process.argv.slice(2)];
const { status } = spawnSync(process.execPath, args, { cwd: root, stdio: 'inherit' });
const files = existsSync(report) ? JSON.parse(readFileSync(report, 'utf8')).testResults : [];
rmSync(folder, { recursive: true });

const tests = files.flatMap((file) =>
  file.assertionResults.map((test) => ({ ...test, file: relative(root, file.name) })),
);
const count = (outcome) => tests.filter((test) => test.status === outcome).length;
const skipped = tests.filter((test) => test.status !== 'passed' && test.status !== 'failed');
for (const { file, fullName } of skipped) console.log(`skipped: ${file}: ${fullName}`);

// A file that does not load, or an error outside any test, fails the run without failing a test.
let failed = Math.max(count('failed'), Number(status !== 0));
if (process.env.LATTICEMATCH_NO_SKIPS && skipped.length > 0) {
  console.log('No test may be skipped in this run.');
  failed += skipped.length;
}
console.log(`${count('passed')} passed, ${failed} failed`);
process.exit(failed > 0 ? 1 : 0);
