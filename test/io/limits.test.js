import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { LIMITS, megabytes } from '../../src/io/limits.js';
import { listSources, textSource } from '../../src/io/sources.js';
import { allBytes } from '../../src/io/streams.js';
import { zip } from '../support/archives.js';
import { PREFIXES, read } from '../support/drafts.js';
import { scratch } from '../support/scratch.js';

const { file } = scratch();
const exceeded = { code: 'limit-exceeded' };

/** `start`, and then `filler` for ever: only a limit ends the reading. */
function endless(start, filler) {
  const chunk = Buffer.alloc(2 ** 18, filler);
  async function* open() {
    yield Buffer.from(start);
    for (;;) yield chunk;
  }
  return { name: 'endless', fileName: 'endless', open };
}

describe('past a limit, input is refused', () => {
  it.each([
    ['a line of JSON', '{"id":"a"}\n{"id":"', 'x', 2],
    ['a record of an array', '[\n{"id":"a"},\n{"id":[', '1,\n ', 3],
    ['a quoted cell', 'profile,kind,concept\n"', 'abc\n', 2],
    ['a header', 'profile,', 'x', 1],
  ])('%s that never ends', async (_, start, filler, line) => {
    await expect(read(endless(start, filler))).rejects.toMatchObject({ ...exceeded, line });
  });

  it('a file that is read whole', async () => {
    await expect(allBytes(endless('', 'x').open(), 'endless')).rejects.toMatchObject(exceeded);
  });

  it('too many columns, and too long a title', async () => {
    await expect(read(`profile,concept${',x'.repeat(LIMITS.columns)}\n`)).rejects.toMatchObject(exceeded);
    const titled = (lines) => read(`${'title\n'.repeat(lines)}profile,kind,concept\na,job,SQL`);
    expect((await titled(LIMITS.linesAboveHeader)).records).toHaveLength(1);
    await expect(titled(LIMITS.linesAboveHeader + 1)).rejects.toMatchObject({ code: 'missing-column' });
  });

  it('a gzip bomb', async () => {
    const bomb = textSource('bomb', Buffer.concat(Array(2000).fill(gzipSync(Buffer.alloc(2 ** 22)))));
    await expect(allBytes(bomb.open(), 'bomb')).rejects.toMatchObject({
      ...exceeded,
      message: expect.stringMatching(/expands/),
    });
  });

  it('a zip bomb, too many entries, and zips too deep', async () => {
    const bomb = zip({ a: 'x' });
    bomb.writeUInt32LE(2 ** 31, bomb.indexOf('PK\x01\x02') + 24);
    const crowded = zip({ a: 'x' });
    crowded.writeUInt16LE(LIMITS.archiveEntries + 1, crowded.length - 12);
    const nest = (depth) => zip(depth === 1 ? { a: 'x' } : { 'inner.zip': nest(depth - 1) });
    for (const bytes of [bomb, crowded, nest(LIMITS.archiveDepth + 1)]) {
      await expect(listSources([file('archive.zip', bytes)])).rejects.toMatchObject(exceeded);
    }
  });

  it('individuals nested too deep, or too many', async () => {
    const nested = (depth) =>
      `{"id":"a","kind":"job","concepts":[${'{"project":'.repeat(depth)}1${'}'.repeat(depth)}]}`;
    expect((await read(nested(LIMITS.nesting))).records[0].members).toHaveLength(1);
    expect((await read(nested(100_000))).records).toMatchObject([{ problem: { ...exceeded, id: 'a' } }]);
    const doubling = Array.from({ length: 30 }, (_, n) => `:x${n} :project :x${n + 1} ; :area :x${n + 1} .`).join('\n');
    const { records } = await read(`${PREFIXES} :a a lm:GivenProfile ; lm:has :x0 . ${doubling}`);
    expect(records).toMatchObject([{ problem: exceeded }]);
  });
});

it('the manual states each limit', () => {
  const page = readFileSync(new URL('../../docs/inputs.md', import.meta.url), 'utf8').split('## Limits')[1];
  for (const value of Object.values(LIMITS)) {
    expect(page).toMatch(new RegExp(`\\b${value >= 2 ** 20 ? megabytes(value) : value.toLocaleString('en')}\\b`));
  }
});
