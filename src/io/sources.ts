/** Turns what the user names (files, folders, archives, URLs, pipes) into a flat list of readable sources. */
import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { readdir, realpath, stat } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { LatticematchError } from '../model/errors.js';
import type { OnProgress } from '../model/progress.js';
import { gunzipped, isZip, type ZipEntry, zipEntries } from './archives.js';
import { type Bytes, fileBytes, memoryBytes, replayable, temporaryFile, unreadable } from './files.js';
import { download, isUrl, parseUrl, percentDecoded } from './http.js';
import { checkExpansion, LIMITS, limitExceeded } from './limits.js';
import { firstBytes } from './streams.js';

export interface Source {
  /** For messages: the path, or `archive.zip/entry`. */
  name: string;
  /** The base name, without `.gz`. */
  fileName: string;
  /** Absolute; only for a plain file. */
  path?: string;
  url?: string;
  /** Named by the user, rather than found in a folder or archive. */
  explicit: boolean;
  /** The content, gunzipped if it is gzip. It can be called again once the last reading has ended, even for a pipe. */
  open(): AsyncIterable<Uint8Array>;
  /** The bytes as they lie, where that is cheaper than `open`. */
  raw?(): AsyncIterable<Uint8Array>;
  /** Frees the temporary files behind it. */
  release?(): Promise<void>;
}

type Origin = Pick<Source, 'name' | 'path' | 'url' | 'explicit'>;

interface Listing {
  sources: Source[];
  temporaries: { close(): Promise<void> }[];
  /** Real paths, so that a link cannot lead in a circle or bring a file twice. */
  visited: Set<string>;
  onProgress?: OnProgress;
}

/** Hidden files, Office's lock files, and what macOS and Windows leave behind. */
const LITTER = /(^|\/)(\.[^./]|~\$|__MACOSX(\/|$)|(Thumbs\.db|desktop\.ini)$)/i;

/** All sources behind the locations, in their order. Pass the result to `releaseSources` when done. */
export async function listSources(locations: string[], options: { onProgress?: OnProgress } = {}): Promise<Source[]> {
  const listing: Listing = { sources: [], temporaries: [], visited: new Set(), onProgress: options.onProgress };
  const release = async () => void (await Promise.all(listing.temporaries.splice(0).map((file) => file.close())));
  try {
    for (const location of new Set(locations)) await addLocation(listing, location);
  } catch (error) {
    await release();
    throw error;
  }
  return listing.sources.map((source) => ({ ...source, release }));
}

/** A source that is already in memory. */
export function textSource(name: string, text: string | Uint8Array): Source {
  return sourceOf({ name, explicit: true }, memoryBytes(typeof text === 'string' ? Buffer.from(text) : text).read);
}

/** A hash of the sources' content and base names, whatever their order and wherever they lie. */
export async function digestSources(sources: Source[]): Promise<string> {
  const digests: string[] = [];
  for (const source of sources) {
    // The base name counts because it can carry meaning: the language of an ESCO table.
    const hash = createHash('sha256').update(`${source.fileName}\0`);
    for await (const chunk of source.raw?.() ?? source.open()) hash.update(chunk);
    digests.push(hash.digest('hex'));
  }
  return createHash('sha256').update(digests.sort().join()).digest('hex');
}

export async function releaseSources(sources: Source[]): Promise<void> {
  for (const source of sources) await source.release?.();
}

function sourceOf(origin: Origin, raw: () => AsyncIterable<Uint8Array>): Source {
  const base = origin.name.split(/[\\/]/).findLast(Boolean) ?? origin.name;
  const fileName = (origin.url ? percentDecoded(base) : base).replace(/\.gz$/i, '');
  return { ...origin, fileName, raw, open: () => gunzipped(raw(), origin.name) };
}

async function addLocation(listing: Listing, location: string): Promise<void> {
  if (location === '-' || location === '/dev/stdin') addPipe(listing, 'standard input', () => process.stdin);
  else if (isUrl(location)) await addUrl(listing, location);
  else await addPath(listing, location.startsWith('file:///') ? fileURLToPath(location) : location, true);
}

function addPipe(listing: Listing, name: string, connect: () => AsyncIterable<Uint8Array>): void {
  const pipe = replayable(name, connect);
  listing.temporaries.push(pipe);
  listing.sources.push(sourceOf({ name, explicit: true }, pipe.read));
}

async function addUrl(listing: Listing, location: string): Promise<void> {
  const { url, shown } = parseUrl(location);
  const file = await download(location, (done) =>
    listing.onProgress?.({ step: `downloading ${shown}`, done, unit: 'bytes' }),
  );
  listing.temporaries.push(file);
  await addBytes(listing, { name: shown, url, explicit: true }, file);
}

async function addPath(listing: Listing, path: string, explicit: boolean): Promise<void> {
  try {
    const stats = await stat(path);
    if (!stats.isFile() && !stats.isDirectory()) {
      if (explicit) addPipe(listing, path, () => createReadStream(path));
      return;
    }
    // A shell's here-document is a file that is already unlinked, and so has no real path.
    const real = await realpath(path).catch(() => resolve(path));
    if (listing.visited.has(real)) return;
    listing.visited.add(real);
    if (stats.isFile()) {
      return await addBytes(listing, { name: path, path: resolve(path), explicit }, fileBytes(path, stats.size));
    }
    const names = (await readdir(path)).filter((name) => !LITTER.test(name)).sort();
    if (explicit && names.length === 0) throw nothingIn(path);
    for (const name of names) await addPath(listing, join(path, name), false);
  } catch (error) {
    throw unreadable(error, path);
  }
}

/** `nest` follows an archive down into the archives that it holds. */
async function addBytes(listing: Listing, origin: Origin, bytes: Bytes, nest?: Nest): Promise<void> {
  const entries = isZip(await firstBytes(4, bytes.read(0, 4))) ? await zipEntries(bytes, origin.name) : undefined;
  if (!entries || entries.some(marksOfficeDocument)) {
    listing.sources.push(sourceOf(origin, () => bytes.read()));
    return;
  }
  const files = entries.filter((entry) => !LITTER.test(entry.name));
  if (origin.explicit && files.length === 0) throw nothingIn(origin.name);
  const total = nest?.total ?? { file: origin.name, packed: bytes.size, unpacked: 0 };
  total.unpacked += files.reduce((sum, entry) => sum + entry.size, 0);
  checkExpansion(total.packed, total.unpacked, total.file);
  for (const entry of files) {
    const inner = { name: `${origin.name}/${entry.name}`, explicit: false };
    if (/\.zip$/i.test(entry.name)) await addInnerZip(listing, inner, entry, { depth: (nest?.depth ?? 1) + 1, total });
    else listing.sources.push(sourceOf(inner, entry.read));
  }
}

interface Nest {
  depth: number;
  /** Of the outermost archive: ratios multiply from level to level. */
  total: { file: string; packed: number; unpacked: number };
}

async function addInnerZip(listing: Listing, origin: Origin, entry: ZipEntry, nest: Nest): Promise<void> {
  if (nest.depth > LIMITS.archiveDepth) {
    const reason = `Archives lie more than ${LIMITS.archiveDepth} deep within each other.`;
    throw limitExceeded(reason, 'Unpack the outer ones.', { file: origin.name });
  }
  const file = await temporaryFile();
  listing.temporaries.push(file);
  for await (const chunk of entry.read()) await file.append(chunk);
  await addBytes(listing, origin, file, nest);
}

function marksOfficeDocument({ name }: ZipEntry): boolean {
  return name === '[Content_Types].xml' || name === 'xl/workbook.xml' || name === 'mimetype';
}

function nothingIn(file: string): LatticematchError {
  return new LatticematchError('no-files', 'It holds no files.', { remedy: 'Check that it is the right one.', file });
}
