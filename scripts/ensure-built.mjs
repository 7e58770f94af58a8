// Installs and builds whatever is missing or out of date. It needs nothing but Node.
import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { root, runOrExit } from './processes.mjs';

const changedAt = (path) => (existsSync(join(root, path)) ? statSync(join(root, path)).mtimeMs : 0);

const installedAt = changedAt('node_modules/typescript') && changedAt('node_modules/.package-lock.json');
if (installedAt < changedAt('package-lock.json')) {
  console.error('Installing dependencies…');
  // No dependency needs its install script: native code comes prebuilt.
  runOrExit('npm', ['ci', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund', '--loglevel=error']);
}

const sources = readdirSync(join(root, 'src'), { recursive: true }).map((path) => join('src', path));
const builtAt = changedAt('dist/.built');
if ([...sources, 'package-lock.json', 'tsconfig.json'].some((path) => changedAt(path) > builtAt)) {
  console.error('Building…');
  runOrExit(process.execPath, ['scripts/build.mjs']);
}
