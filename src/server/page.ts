/** The built page. Each file is a route of its own, so no request can name any other file. */
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { extname, join, sep } from 'node:path';
import { fileURLToPath } from 'node:url';

export interface PageFile {
  path: string;
  type: string;
  cache: string;
  content: Buffer | string;
}

const FOLDER = fileURLToPath(new URL('../../dist/web', import.meta.url));
const TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.txt': 'text/plain; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.woff2': 'font/woff2',
};

export function pageFiles(): PageFile[] {
  if (!existsSync(join(FOLDER, 'index.html'))) {
    return [
      { path: '/', type: TYPES['.txt'], cache: 'no-store', content: 'The page is not built. Run "npm run build".\n' },
    ];
  }
  return readdirSync(FOLDER, { recursive: true, encoding: 'utf8' })
    .filter((name) => Object.hasOwn(TYPES, extname(name)))
    .map((name) => ({
      path: name === 'index.html' ? '/' : `/${name.replaceAll(sep, '/')}`,
      type: TYPES[extname(name)],
      // An asset's name holds the hash of its content.
      cache: name.startsWith('assets') ? 'public, max-age=31536000, immutable' : 'no-cache',
      content: readFileSync(join(FOLDER, name)),
    }));
}
