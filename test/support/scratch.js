import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterAll } from 'vitest';

/** A folder that is removed after the file's tests. Call it at the top of a test file. */
export function scratch() {
  const root = mkdtempSync(join(tmpdir(), 'latticematch-'));
  afterAll(() => rmSync(root, { recursive: true, force: true }));
  let count = 0;
  return {
    root,
    /** A path that nothing uses yet. */
    fresh: (name = 'store') => join(root, `${name}-${++count}`),
    /** Writes a file and returns its path. */
    file(name, content) {
      const path = join(root, name);
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, content);
      return path;
    },
  };
}
