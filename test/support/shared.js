import { existsSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

/** The path of something in the folder of third-party data that lies beside the repository. */
export const shared = (path = '') => fileURLToPath(new URL(`../../../shared/${path}`, import.meta.url));

/** For `describe.skipIf(!hasShared)`. */
export const hasShared = existsSync(shared('data'));

/** The worked examples of the theory. */
export const golden = JSON.parse(readFileSync(new URL('../fixtures/golden.json', import.meta.url), 'utf8'));

/** The value of a fraction such as "3/5". */
export function ratio(text) {
  const [numerator, denominator = 1] = String(text).split('/').map(Number);
  return numerator / denominator;
}
