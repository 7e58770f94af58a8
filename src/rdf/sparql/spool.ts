/** The rows that a pull has fetched, on disk, so that the next one need not fetch them again after a break. */
import { createHash } from 'node:crypto';
import { type FileHandle, mkdir, open, readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { messageOf } from '../../model/errors.js';
import type { Solution, TermKey } from './terms.js';

export interface Spool {
  /** When the broken pull began, if this one takes it up. */
  resumes?: Date;
  /** `pattern` is what the rows answer. */
  keep(pattern: string, groups: Map<TermKey, Solution[]>): Promise<void>;
  recall(pattern: string, key: TermKey): Promise<Solution[] | undefined>;
  /** Leaves the file for the next pull. */
  close(): Promise<void>;
  discard(): Promise<void>;
}

/** The file is a run of frames: four bytes of length, and this as gzipped JSON. */
type Frame = [pattern: string, groups: [TermKey, Solution[]][]];

/** Older rows are too stale to pass for today's, so the next night starts afresh. */
const FRESH_MS = 6 * 3_600_000;
const NAME = /^pull-([0-9a-f]{32})-(\d+)\.spool$/;

const nothing = async () => undefined;
export const NO_SPOOL: Spool = { keep: nothing, recall: nothing, close: nothing, discard: nothing };

/** Resuming only saves time, so a folder that cannot be used is reported to `onFault` and the pull goes on. */
export async function openSpool(folder: string, identity: string, onFault: (reason: string) => void): Promise<Spool> {
  const hash = digest(identity);
  let handle: FileHandle | undefined;
  try {
    await mkdir(folder, { recursive: true, mode: 0o700 });
    let began = Date.now();
    for (const name of await readdir(folder)) {
      const [, owner, time] = NAME.exec(name) ?? [];
      if (owner && Math.abs(Date.now() - Number(time)) > FRESH_MS) await rm(join(folder, name), { force: true });
      else if (owner === hash) began = Number(time);
    }
    const path = join(folder, `pull-${hash}-${began}.spool`);
    handle = await open(path, 'a+', 0o600);
    return await spoolOn(handle, path, new Date(began), onFault);
  } catch (error) {
    await handle?.close();
    onFault(messageOf(error));
    return NO_SPOOL;
  }
}

/** Removes what broken pulls have left, which is people's data. */
export async function removeSpools(folder: string): Promise<void> {
  const names = await readdir(folder).catch((error) => (error.code === 'ENOENT' ? [] : Promise.reject(error)));
  for (const name of names) if (NAME.test(name)) await rm(join(folder, name), { force: true });
}

async function spoolOn(
  handle: FileHandle,
  path: string,
  began: Date,
  onFault: (reason: string) => void,
): Promise<Spool> {
  const { size } = await handle.stat();
  /** Where the frame starts, by pattern and key. */
  const offsets = new Map<string, Map<TermKey, number>>();
  let end = 0;
  for (let read = await readFrame(handle, 0, size); read; read = await readFrame(handle, end, size)) {
    const [pattern, groups] = read.frame;
    const byKey = offsets.get(pattern) ?? new Map();
    offsets.set(pattern, byKey);
    for (const [key] of groups) byKey.set(key, end);
    end = read.end;
  }
  // A kill may have torn the last frame.
  await handle.truncate(end);
  let current: { offset: number; groups: Map<TermKey, Solution[]> } | undefined;
  let [writable, empty] = [true, end === 0];
  async function discard() {
    await handle.close();
    await rm(path, { force: true });
  }
  return {
    resumes: empty ? undefined : began,
    async keep(pattern, groups) {
      if (!writable || groups.size === 0) return;
      const packed = gzipSync(JSON.stringify([digest(pattern), [...groups]] satisfies Frame), { level: 1 });
      const length = Buffer.alloc(4);
      length.writeUInt32LE(packed.length);
      empty = false;
      await handle.appendFile(Buffer.concat([length, packed])).catch((error) => {
        writable = false;
        onFault(messageOf(error));
      });
    },
    async recall(pattern, key) {
      const offset = offsets.size > 0 ? offsets.get(digest(pattern))?.get(key) : undefined;
      if (offset === undefined) return undefined;
      if (current?.offset !== offset)
        current = { offset, groups: new Map((await readFrame(handle, offset, end))?.frame[1]) };
      return current.groups.get(key);
    },
    close: () => (empty ? discard() : handle.close()),
    discard,
  };
}

async function readFrame(handle: FileHandle, offset: number, size: number) {
  const { buffer: head } = await handle.read(Buffer.alloc(4), 0, 4, offset);
  const length = head.readUInt32LE();
  if (offset + 4 + length > size) return undefined;
  const { buffer } = await handle.read(Buffer.alloc(length), 0, length, offset + 4);
  try {
    return { frame: JSON.parse(gunzipSync(buffer).toString()) as Frame, end: offset + 4 + length };
  } catch {
    return undefined;
  }
}

function digest(text: string): string {
  return createHash('sha256').update(text).digest('hex').slice(0, 32);
}
