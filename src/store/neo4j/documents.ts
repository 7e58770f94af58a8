/**
 * A document is a file of compressed chunks, written once under a new name before the commit that refers to it.
 * Chunk 0 lists the lengths of the sections. Chunks hold base64, since the driver copies byte arrays one byte at a time.
 */
import { promisify } from 'node:util';
import { gunzip, gzip } from 'node:zlib';
import type { Sections } from '../../model/columns.js';
import { storeDamaged } from '../store.js';
import { batches, type Connection, type Run, seek } from './connection.js';
import type { State } from './state.js';

const CHUNK_BYTES = 2 ** 20;
const CHUNKS_AT_ONCE = 8;

/** The `base` of a bulk run's chunks, which no later commit outdates. */
export const OF_A_RUN = -1;

const keyOf = (file: string, part: number) => `${file}/${part}`;

/** Stages documents for a commit on the stamp `base`, and returns the file of each. */
export async function writeDocuments(
  write: Run,
  documents: Record<string, Sections | undefined>,
  base: number,
): Promise<Record<string, string>> {
  const named = Object.entries(documents).flatMap(([name, sections]) =>
    sections ? [{ name, sections, file: crypto.randomUUID() }] : [],
  );
  function* chunks() {
    for (const { sections, file } of named) {
      yield { file, part: 0, bytes: Buffer.from(JSON.stringify(sections.map(({ length }) => length))) };
      let part = 1;
      for (const pieces of cut(sections)) yield { file, part: part++, bytes: Buffer.concat(pieces) };
    }
  }
  for (const batch of batches(chunks(), CHUNKS_AT_ONCE * CHUNK_BYTES, ({ bytes }) => bytes.length)) {
    const rows = await Promise.all(
      batch.map(async ({ file, part, bytes }) => {
        const data = (await promisify(gzip)(bytes, { level: 1 })).toString('base64');
        return { key: keyOf(file, part), file, base: BigInt(base), data };
      }),
    );
    await write('FOREACH (row IN $rows | CREATE (c:LatticematchChunk) SET c = row) RETURN 1', { rows });
  }
  return Object.fromEntries(named.map(({ name, file }) => [name, file]));
}

/** Undefined if a chunk is missing. */
export async function readDocument({ read, address }: Connection, file: string): Promise<Sections | undefined> {
  const fetch = async (parts: number[]) => {
    const rows = await read<{ data: string | null }>(
      `UNWIND $keys AS key OPTIONAL ${seek('c', 'LatticematchChunk', 'key', 'key')} RETURN c.data AS data`,
      { keys: parts.map((part) => keyOf(file, part)) },
    );
    if (rows.some(({ data }) => data === null)) return undefined;
    return Promise.all(rows.map(({ data }) => promisify(gunzip)(Buffer.from(String(data), 'base64')))).catch(
      (error) => {
        throw storeDamaged(address.location, `a chunk of ${file} fails its checksum`, error);
      },
    );
  };
  const [header] = (await fetch([0])) ?? [];
  if (!header) return undefined;
  const sections = (JSON.parse(header.toString()) as number[]).map((length) => Buffer.allocUnsafeSlow(length));
  for (const batch of batches([...cut(sections)].entries(), CHUNKS_AT_ONCE)) {
    const chunks = await fetch(batch.map(([at]) => at + 1));
    if (!chunks) return undefined;
    for (const [at, [, pieces]] of batch.entries()) {
      const wanted = pieces.reduce((sum, { length }) => sum + length, 0);
      if (chunks[at].length !== wanted) throw storeDamaged(address.location, `a chunk of ${file} has the wrong length`);
      pieces.reduce((offset, piece) => offset + chunks[at].copy(piece, 0, offset), 0);
    }
  }
  return sections;
}

/** For each chunk, the stretches of the sections that it holds. */
function* cut(sections: Sections): Generator<Uint8Array[]> {
  let pieces: Uint8Array[] = [];
  let room = CHUNK_BYTES;
  for (const section of sections) {
    for (let at = 0; at < section.length; ) {
      const piece = section.subarray(at, at + room);
      pieces.push(piece);
      at += piece.length;
      room -= piece.length;
      if (room > 0) continue;
      yield pieces;
      [pieces, room] = [[], CHUNK_BYTES];
    }
  }
  if (pieces.length > 0) yield pieces;
}

export async function deleteFiles({ read, write }: Connection, files: string[]): Promise<void> {
  if (files.length === 0) return;
  const found = await read<{ key: string }>(
    'UNWIND $prefixes AS prefix MATCH (c:LatticematchChunk) WHERE c.key STARTS WITH prefix RETURN c.key AS key',
    { prefixes: files.map((file) => `${file}/`) },
  );
  await deleteChunks(write, found);
}

/**
 * Deletes what was replaced, and what a killed writer left. Only a bulk run may, while it has nothing staged. A small
 * write that is under way has the present stamp as its base, and is spared.
 */
export async function sweepFiles(read: Run, write: Run, { files, head }: State): Promise<void> {
  const found = await read<{ key: string }>(
    'MATCH (c:LatticematchChunk) WHERE c.base < $stamp AND NOT c.file IN $files RETURN c.key AS key',
    { stamp: head.stamp, files: Object.values(files) },
  );
  await deleteChunks(write, found);
}

async function deleteChunks(write: Run, chunks: { key: string }[]): Promise<void> {
  for (const batch of batches(chunks, CHUNKS_AT_ONCE)) {
    await write(
      `CALL () { UNWIND $keys AS key ${seek('c', 'LatticematchChunk', 'key', 'key')} DETACH DELETE c } RETURN 1`,
      {
        keys: batch.map(({ key }) => key),
      },
    );
  }
}
