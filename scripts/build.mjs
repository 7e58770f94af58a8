// Builds dist/ from nothing: the library and command, the search kernel and the page.
import { chmodSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { root, runOrExit } from './processes.mjs';

rmSync(join(root, 'dist'), { recursive: true, force: true });
runOrExit(process.execPath, ['node_modules/typescript/bin/tsc']);
runOrExit(process.execPath, ['scripts/build-kernel.mjs']);
runOrExit(process.execPath, ['scripts/build-web.mjs']);
chmodSync(join(root, 'dist/cli/main.js'), 0o755);
writeFileSync(join(root, 'dist/.built'), '');
