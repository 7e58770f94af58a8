/** Bytes on disk: the user's files, and temporary ones. */
import { randomUUID } from 'node:crypto';
import { type FileHandle, open, unlink } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { LatticematchError, messageOf } from '../model/errors.js';

const CHUNK = 256 * 1024;

/** Bytes that can be read from any position, any number of times. `end` is exclusive. */
export interface Bytes {
  readonly size: number;
  read(start?: number, end?: number): AsyncIterable<Uint8Array>;
}

export interface TemporaryFile extends Bytes {
  append(chunk: Uint8Array): Promise<void>;
  close(): Promise<void>;
}

/** Our error for a failure to read what the user named. */
export function unreadable(error: unknown, file: string): LatticematchError {
  if (error instanceof LatticematchError) return error;
  const code = (error as NodeJS.ErrnoException).code;
  if (code === 'ENOENT' || code === 'ENOTDIR') {
    return new LatticematchError('file-not-found', 'There is no such file or folder.', {
      remedy: `Check the path. A relative one starts from ${process.cwd()}.`,
      file,
    });
  }
  const reason = code === 'EACCES' || code === 'EPERM' ? 'permission is denied' : messageOf(error);
  return new LatticematchError('file-unreadable', `It cannot be read: ${reason}.`, {
    remedy: 'Check the file and its permissions.',
    file,
    cause: error,
  });
}

export function fileBytes(path: string, size: number): Bytes {
  return {
    size,
    async *read(start = 0, end = Number.POSITIVE_INFINITY) {
      let handle: FileHandle | undefined;
      try {
        handle = await open(path);
        yield* readRange(handle, start, end);
      } catch (error) {
        throw unreadable(error, path);
      } finally {
        await handle?.close();
      }
    },
  };
}

export function memoryBytes(buffer: Uint8Array): Bytes {
  return {
    size: buffer.length,
    async *read(start = 0, end = buffer.length) {
      for (let at = start; at < end; at += CHUNK) yield buffer.subarray(at, Math.min(at + CHUNK, end));
    },
  };
}

/** A private file that is unlinked at once, so that not even a killed run leaves people's data behind. */
export async function temporaryFile(): Promise<TemporaryFile> {
  const path = join(tmpdir(), `latticematch-${randomUUID()}`);
  const handle = await open(path, 'ax+', 0o600).catch(noRoom);
  await unlink(path).catch(noRoom);
  let size = 0;
  return {
    get size() {
      return size;
    },
    read: (start = 0, end = size) => readRange(handle, start, end),
    async append(chunk) {
      await handle.appendFile(chunk).catch(noRoom);
      size += chunk.length;
    },
    close: () => handle.close(),
  };
}

/** Makes a pipe readable many times, by keeping what has passed. Nothing is read before it is asked for. */
export function replayable(name: string, connect: () => AsyncIterable<Uint8Array>) {
  let pipe: AsyncIterator<Uint8Array> | undefined;
  let kept: TemporaryFile | undefined;
  return {
    async *read(): AsyncGenerator<Uint8Array> {
      kept ??= await temporaryFile();
      pipe ??= connect()[Symbol.asyncIterator]();
      yield* kept.read();
      for (;;) {
        const next = await pipe.next().catch((error) => Promise.reject(unreadable(error, name)));
        if (next.done) return;
        await kept.append(next.value);
        yield next.value;
      }
    },
    async close(): Promise<void> {
      // Not awaited: it would wait for a read that is still pending on a silent pipe.
      pipe?.return?.().catch(() => {});
      await kept?.close();
    },
  };
}

async function* readRange(handle: FileHandle, start: number, end: number): AsyncGenerator<Uint8Array> {
  for (let at = start; at < end; ) {
    const buffer = Buffer.allocUnsafe(Math.min(CHUNK, end - at));
    const { bytesRead } = await handle.read(buffer, 0, buffer.length, at);
    if (bytesRead === 0) return;
    at += bytesRead;
    yield buffer.subarray(0, bytesRead);
  }
}

function noRoom(error: unknown): never {
  throw new LatticematchError('temporary-file-failed', `A temporary file cannot be written: ${messageOf(error)}.`, {
    remedy: `Make room in ${tmpdir()}, or point TMPDIR at a writable folder.`,
    fault: 'unavailable',
    cause: error,
  });
}
