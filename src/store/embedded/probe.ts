/** LMDB trusts its pages, and crashes the process on a damaged one. So a doubtful file is first read by another. */
import { spawnSync } from 'node:child_process';
import { createRequire } from 'node:module';

const DAMAGED = 65;

/** Every value is JSON, and the tree knows how many there are. */
const READ_ALL = `
  const [, library, path] = process.argv;
  const db = require(library).open({ path, noSubdir: true, keyEncoding: 'binary', encoding: 'string', readOnly: true });
  try {
    let left = db.getStats().entryCount;
    for (const { value } of db.getRange()) left -= JSON.parse(value) === undefined ? 0 : 1;
    if (left !== 0) process.exitCode = ${DAMAGED};
  } catch {
    process.exitCode = ${DAMAGED};
  }`;

/** False also where the probe itself could not run. */
export function provesDamaged(path: string): boolean {
  const library = createRequire(import.meta.url).resolve('lmdb');
  const { status, signal } = spawnSync(process.execPath, ['-e', READ_ALL, library, path], { stdio: 'ignore' });
  return status === DAMAGED || ['SIGSEGV', 'SIGBUS', 'SIGABRT', 'SIGFPE'].includes(signal ?? '');
}
