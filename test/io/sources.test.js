import { once } from 'node:events';
import { mkdirSync, symlinkSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { replayable } from '../../src/io/files.js';
import { digestSources, listSources, releaseSources } from '../../src/io/sources.js';
import { firstBytes } from '../../src/io/streams.js';
import { readAllText } from '../../src/io/text.js';
import { zip } from '../support/archives.js';
import { chunked } from '../support/drafts.js';
import { scratch } from '../support/scratch.js';

const { root, file, fresh } = scratch();

async function contents(...locations) {
  const sources = await listSources(locations);
  try {
    const texts = [];
    for (const source of sources) texts.push([source.fileName, await readAllText(source)]);
    return texts;
  } finally {
    await releaseSources(sources);
  }
}

describe('sources', () => {
  it('come from folders, gzip and zips within zips, each once and without litter', async () => {
    const plain = file('tree/a.csv', 'a');
    file('tree/.DS_Store', 'x');
    file('tree/~$a.xlsx', 'x');
    file('tree/sub/b.csv.gz', gzipSync('b'));
    file('tree/z.zip', zip({ 'c.csv.gz': gzipSync('c'), '__MACOSX/._c': 'x', 'inner.zip': zip({ 'd.csv': 'd' }) }));
    symlinkSync(join(root, 'tree'), join(root, 'tree/sub/loop'));
    expect(await contents(join(root, 'tree'), plain)).toEqual(
      ['a', 'b', 'c', 'd'].map((name) => [`${name}.csv`, name]),
    );
  });

  it('have a digest of names and content, wherever they lie and in any order', async () => {
    const digest = async (...paths) => digestSources(await listSources(paths));
    const first = await digest(file('1/a', 'x'), file('1/b', 'y'));
    expect(await digest(file('2/b', 'y'), file('2/a', 'x'))).toBe(first);
    expect(await digest(file('3/a', 'y'), file('3/b', 'x'))).not.toBe(first);
  });

  it('can be read again from a pipe', async () => {
    const pipe = replayable('pipe', chunked('one two three', 4).open);
    expect(String(await firstBytes(6, pipe.read()))).toBe('one tw');
    expect(await readAllText({ name: 'pipe', open: pipe.read })).toBe('one two three');
    await pipe.close();
  });

  it('are refused when missing, empty or damaged', async () => {
    const refused = (path, code) =>
      expect(contents(path)).rejects.toMatchObject({ code, file: expect.stringContaining(path) });
    const empty = fresh('empty');
    mkdirSync(empty);
    const flipped = zip({ a: 'some text' });
    flipped[flipped.indexOf('PK\x01\x02') + 16] ^= 1;
    await refused(fresh('missing'), 'file-not-found');
    await refused(empty, 'no-files');
    await refused(file('cut.gz', gzipSync('some text').subarray(0, -6)), 'damaged-archive');
    await refused(file('cut.zip', zip({ a: 'text' }).subarray(0, -6)), 'damaged-archive');
    await refused(file('checksum.zip', flipped), 'damaged-archive');
    await refused(file('escape.zip', zip({ '../a': 'text' })), 'damaged-archive');
  });
});

describe('a download', () => {
  const requests = [];
  const server = createServer(({ url, headers }, response) => {
    const again = requests.includes(url);
    requests.push(url);
    if (url === '/busy.ttl' && !again) response.writeHead(429, { 'retry-after': '0' }).end();
    else if (url === '/cut.ttl' && !again)
      response.writeHead(200, { 'content-length': 99 }).write('half', () => response.destroy());
    else if (url === '/down.ttl') response.writeHead(503, { 'retry-after': '0' }).end();
    else if (url.startsWith('/gone')) response.writeHead(404).end();
    else response.end(url === '/a%20b.zip' ? zip({ 'x.csv': headers.authorization }) : 'whole');
  });
  const at = (path, user = '') => `http://${user}127.0.0.1:${server.address().port}${path}`;
  beforeAll(() => once(server.listen(0, '127.0.0.1'), 'listening'));
  afterAll(() => server.close());

  it('is tried again after 429 and after a cut', async () => {
    expect(await contents(at('/busy.ttl'), at('/cut.ttl'))).toEqual([
      ['busy.ttl', 'whole'],
      ['cut.ttl', 'whole'],
    ]);
  });

  it("is unpacked, and sends the URL's credentials", async () => {
    expect(await contents(at('/a%20b.zip', 'ana:pw@'))).toEqual([['x.csv', `Basic ${btoa('ana:pw')}`]]);
  });

  it('fails without showing them', async () => {
    await expect(contents(at('/gone?key=k', 'ana:pw@'))).rejects.toMatchObject({
      code: 'download-refused',
      file: at('/gone'),
      exitCode: 1,
    });
    await expect(contents(at('/down.ttl'))).rejects.toMatchObject({ code: 'download-failed', exitCode: 3 });
  });
});
