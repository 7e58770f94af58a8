/** Gzip and zip, with guards against damage and bombs. */
import { pipeline, Readable } from 'node:stream';
import { crc32, createGunzip } from 'node:zlib';
import type { Entry, ZipFile } from 'yauzl';
import { LatticematchError, messageOf } from '../model/errors.js';
import type { Bytes } from './files.js';
import { checkExpansion, LIMITS, limitExceeded } from './limits.js';
import { takeHead, withHeadOf } from './streams.js';

export interface ZipEntry {
  /** Its path within the archive. */
  name: string;
  size: number;
  read(): AsyncIterable<Uint8Array>;
}

export function isZip(head: Uint8Array): boolean {
  return head[0] === 0x50 && head[1] === 0x4b && (head[2] === 3 || head[2] === 5) && head[3] === head[2] + 1;
}

/** The bytes unpacked if they are gzip, and otherwise as they are. */
export async function* gunzipped(chunks: AsyncIterable<Uint8Array>, file: string): AsyncGenerator<Uint8Array> {
  const { head, rest, close } = await takeHead(withHeadOf(2, chunks), (taken) => taken.length > 0);
  async function* all() {
    yield* head;
    yield* rest;
  }
  try {
    yield* head[0]?.[0] === 0x1f && head[0][1] === 0x8b ? gunzip(all(), file) : all();
  } finally {
    await close();
  }
}

async function* gunzip(packed: AsyncIterable<Uint8Array>, file: string): AsyncGenerator<Uint8Array> {
  const stream = createGunzip({ chunkSize: 256 * 1024 });
  // A failure on either side destroys `stream`, and so surfaces in the loop.
  pipeline(packed, stream, () => {});
  let unpacked = 0;
  try {
    for await (const chunk of stream) {
      unpacked += chunk.length;
      checkExpansion(stream.bytesWritten, unpacked, file);
      yield chunk;
    }
  } catch (error) {
    throw damaged(error, file);
  }
}

/** The files of a zip archive, sorted by name. Nothing is ever written under an entry's name. */
export async function zipEntries(bytes: Bytes, file: string): Promise<ZipEntry[]> {
  try {
    const zip = await openZip(bytes);
    if (zip.entryCount > LIMITS.archiveEntries) {
      const reason = `It has ${zip.entryCount} entries; the limit is ${LIMITS.archiveEntries}.`;
      throw limitExceeded(reason, 'Unpack it and pass the files that you need.', { file });
    }
    const entries = await new Promise<Entry[]>((resolve, reject) => {
      const found: Entry[] = [];
      zip.on('error', reject).on('end', () => resolve(found));
      zip.on('entry', (entry: Entry) => {
        found.push(entry);
        zip.readEntry();
      });
      zip.readEntry();
    });
    // yauzl holds each entry to its declared size, so the declared sizes can be trusted.
    const unpacked = entries.reduce((sum, entry) => sum + entry.uncompressedSize, 0);
    checkExpansion(bytes.size, unpacked, file);
    return entries
      .map((entry) => {
        const name = entry.fileName;
        return { name, size: entry.uncompressedSize, read: () => readEntry(zip, entry, `${file}/${name}`) };
      })
      .filter(({ name }) => !name.endsWith('/'))
      .sort((a, b) => (a.name < b.name ? -1 : 1));
  } catch (error) {
    throw damaged(error, file);
  }
}

async function openZip(bytes: Bytes): Promise<ZipFile> {
  const { default: yauzl } = await import('yauzl');
  class Reader extends yauzl.RandomAccessReader {
    override _readStreamForRange(start: number, end: number) {
      return Readable.from(bytes.read(start, end), { objectMode: false });
    }
  }
  const options = { lazyEntries: true, autoClose: false };
  return new Promise<ZipFile>((resolve, reject) =>
    yauzl.fromRandomAccessReader(new Reader(), bytes.size, options, (error, opened) =>
      error ? reject(error) : resolve(opened),
    ),
  );
}

async function* readEntry(zip: ZipFile, entry: Entry, file: string): AsyncGenerator<Uint8Array> {
  if (entry.isEncrypted()) {
    throw new LatticematchError('encrypted-file', 'It is protected by a password.', {
      remedy: 'Unpack it yourself and pass the result.',
      file,
    });
  }
  try {
    const stream = await new Promise<Readable>((resolve, reject) =>
      zip.openReadStream(entry, (error, opened) => (error ? reject(error) : resolve(opened))),
    );
    let checksum = 0;
    for await (const chunk of stream) {
      checksum = crc32(chunk, checksum);
      yield chunk;
    }
    if (checksum !== entry.crc32) throw new Error('wrong checksum');
  } catch (error) {
    throw damaged(error, file);
  }
}

function damaged(error: unknown, file: string): LatticematchError {
  if (error instanceof LatticematchError) return error;
  return new LatticematchError('damaged-archive', `The archive is damaged or cut short (${messageOf(error)}).`, {
    remedy: 'Download or copy it again.',
    file,
    cause: error,
  });
}
