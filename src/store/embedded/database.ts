/**
 * The LMDB file. LMDB keeps deleted bytes in its free pages, so a purge copies what is live into a file of the next
 * generation and deletes the old one. The highest generation in the folder is the store.
 */
import {
  accessSync,
  closeSync,
  constants,
  existsSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  readSync,
  renameSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { open, type RootDatabase } from 'lmdb';
import { checkFormat, STORE_FORMAT, storeDamaged } from '../store.js';
import { syncFolder } from './documents.js';
import { provesDamaged } from './probe.js';

export interface Database {
  lmdb: RootDatabase<string, Buffer>;
  generation: number;
  path: string;
  writable: boolean;
}

/** Kept beside the database, because LMDB answers a file that was cut short by crashing the process. */
interface Marker {
  format: number;
  generation: number;
  bytes: number;
}

const DATA_FILE = /^data-(\d+)\.mdb(-lock)?$/;
/** Each of the first two pages starts with this. */
const MAGIC = Buffer.from(Uint32Array.of(0xbeefc0de).buffer);
const PAGE_SIZES = [4096, 8192, 16_384, 32_768, 65_536];
const LARGEST_PAGE = Math.max(...PAGE_SIZES);

const pathOf = (folder: string, generation: number) => join(folder, `data-${generation}.mdb`);

/** 0 where there is no database. */
export function latestGeneration(folder: string): number {
  const names = existsSync(folder) ? readdirSync(folder) : [];
  return Math.max(0, ...names.map((name) => (name.endsWith('.mdb') && Number(DATA_FILE.exec(name)?.[1])) || 0));
}

/** Undefined if there is no database and none is to be created. */
export function openDatabase(folder: string, create: boolean): Database | undefined {
  const marker = readMarker(folder);
  if (marker) checkFormat(marker.format, folder);
  const latest = latestGeneration(folder);
  if (latest < (marker?.generation ?? 0)) throw storeDamaged(folder, `data-${marker?.generation}.mdb is missing`);
  if (latest === 0 && !create) return undefined;
  if (latest === 0) mkdirSync(folder, { recursive: true });
  const generation = Math.max(1, latest);
  const path = pathOf(folder, generation);
  if (latest > 0) checkFile(folder, path, !marker ? 0 : marker.generation === latest ? marker.bytes : 1);
  const denied = writeDenied([folder, path, `${path}-lock`]);
  if (denied && create) throw denied;
  if (marker && changedSinceMarked(folder, path)) {
    if (provesDamaged(path)) throw storeDamaged(folder, `${path} has unreadable pages`);
    if (!denied) touchMarker(folder, path);
  }
  return { lmdb: openLmdb(path, !denied), generation, path, writable: !denied };
}

function openLmdb(path: string, writable: boolean): Database['lmdb'] {
  return open({
    path,
    noSubdir: true,
    keyEncoding: 'binary',
    encoding: 'string',
    overlappingSync: false,
    readOnly: !writable,
  });
}

function writeDenied(paths: string[]): unknown {
  try {
    for (const path of paths) if (existsSync(path)) accessSync(path, constants.W_OK);
    return undefined;
  } catch (error) {
    return error;
  }
}

function readMarker(folder: string): Marker | undefined {
  const path = join(folder, 'store.json');
  if (!existsSync(path)) return undefined;
  const text = readFileSync(path, 'utf8');
  try {
    return JSON.parse(text);
  } catch (error) {
    throw storeDamaged(folder, 'store.json is not JSON', error);
  }
}

function checkFile(folder: string, path: string, leastBytes: number): void {
  const { size } = statSync(path);
  if (size < leastBytes) throw storeDamaged(folder, `${path} is cut short`);
  // A file that no commit has reached yet may be one that another process is just creating.
  if (leastBytes === 0) return;
  const start = Buffer.alloc(2 * LARGEST_PAGE);
  const descriptor = openSync(path, 'r');
  readSync(descriptor, start);
  closeSync(descriptor);
  const first = start.subarray(0, 64).indexOf(MAGIC);
  const second = PAGE_SIZES.some((page) => start.subarray(page + first, page + first + MAGIC.length).equals(MAGIC));
  if (first < 0 || !second) throw storeDamaged(folder, `${path} is not a database`);
}

/** Every commit ends by giving the marker the file's time. A later time means a crash, a running write, or a stranger. */
function changedSinceMarked(folder: string, path: string): boolean {
  return statSync(path).mtimeMs > statSync(join(folder, 'store.json')).mtimeMs + 1;
}

function touchMarker(folder: string, path: string): void {
  const seconds = statSync(path).mtimeMs / 1000;
  try {
    utimesSync(join(folder, 'store.json'), seconds, seconds);
  } catch {
    // Only its owner may; others then probe once more than needed.
  }
}

/** Brings the marker up to date and deletes older generations. Call it inside a write transaction. */
export function tidyFolder(folder: string, { generation, path }: Database): void {
  const marker: Marker = { format: STORE_FORMAT, generation, bytes: statSync(path).size };
  if (JSON.stringify(readMarker(folder)) !== JSON.stringify(marker)) {
    writeFileSync(join(folder, 'store.json.new'), JSON.stringify(marker), { flush: true });
    renameSync(join(folder, 'store.json.new'), join(folder, 'store.json'));
  }
  touchMarker(folder, path);
  for (const name of readdirSync(folder)) {
    const stale = Number(DATA_FILE.exec(name)?.[1]) < generation || name.startsWith('copy.mdb');
    if (stale) rmSync(join(folder, name), { force: true });
  }
}

/** Copies the live entries to the next generation. Call it inside a write transaction; then close what it returns. */
export function copyToNextGeneration(folder: string, { lmdb, generation }: Database): { close(): Promise<void> } {
  const path = join(folder, 'copy.mdb');
  for (const left of [path, `${path}-lock`]) rmSync(left, { force: true });
  const copy = openLmdb(path, true);
  try {
    copy.transactionSync(() => {
      for (const { key, value } of lmdb.getRange()) copy.putSync(key, value, { append: true });
    });
  } catch (error) {
    void copy.close();
    throw error;
  }
  renameSync(path, pathOf(folder, generation + 1));
  syncFolder(folder);
  return copy;
}
