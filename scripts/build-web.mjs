// Bundles the page into dist/web, with its font and the licences of what it includes.
import { readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'vite';

const at = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));

await build({
  configFile: false,
  root: at('src/web'),
  // Relative, so that the page also works under a path of a reverse proxy.
  base: './',
  logLevel: 'warn',
  // The content security policy allows no inlined font.
  build: { outDir: at('dist/web'), emptyOutDir: true, assetsInlineLimit: 0, modulePreload: false },
});

const licence = (name) => `${name}\n\n${readFileSync(at(`node_modules/${name}/LICENSE`), 'utf8')}`;
writeFileSync(at('dist/web/licences.txt'), ['preact', '@fontsource-variable/inter'].map(licence).join('\n\n'));
