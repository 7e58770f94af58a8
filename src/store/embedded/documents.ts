/**
 * Documents are plain files, each written once under a new name. Unlike values in the database's memory map, they are
 * not resident twice when read, and they are gone when deleted.
 */
import { closeSync, fsyncSync, mkdirSync, openSync, readdirSync, rmSync, writeSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import type { Sections } from '../../model/columns.js';
import { storeDamaged } from '../store.js';

export interface DocumentEntry {
  stamp: number;
  file: string;
  lengths: number[];
  checksum: number;
}

const FILE = /^[0-9a-f-]{36}\.bin$/;
const STEP = 2 ** 24;

export function writeDocument(folder: string, stamp: number, sections: Sections): DocumentEntry {
  mkdirSync(join(folder, 'documents'), { recursive: true });
  const file = `${crypto.randomUUID()}.bin`;
  const descriptor = openSync(join(folder, 'documents', file), 'wx');
  let checksum = 0;
  try {
    for (const section of sections) {
      for (let at = 0; at < section.length; ) {
        const written = writeSync(descriptor, section, at, Math.min(STEP, section.length - at));
        checksum = crc32(section.subarray(at, at + written), checksum);
        at += written;
      }
    }
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
  return { stamp, file, lengths: sections.map((section) => section.length), checksum };
}

export async function readDocument(folder: string, entry: DocumentEntry): Promise<Sections> {
  const handle = await open(join(folder, 'documents', entry.file));
  try {
    const sections = entry.lengths.map((length) => Buffer.allocUnsafeSlow(length));
    let checksum = 0;
    for (const section of sections) {
      for (let at = 0; at < section.length; ) {
        const { bytesRead } = await handle.read(section, at, Math.min(STEP, section.length - at));
        if (bytesRead === 0) throw storeDamaged(folder, `documents/${entry.file} is cut short`);
        checksum = crc32(section.subarray(at, at + bytesRead), checksum);
        at += bytesRead;
      }
    }
    if (checksum !== entry.checksum) throw storeDamaged(folder, `documents/${entry.file} fails its checksum`);
    return sections;
  } finally {
    await handle.close();
  }
}

/** Makes new names in a folder durable. Windows cannot open a folder, and needs no such step. */
export function syncFolder(folder: string): void {
  if (process.platform === 'win32') return;
  const descriptor = openSync(folder, 'r');
  try {
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

/** Deletes what was replaced, and what a killed run left. Call it inside a write transaction: files are born in one. */
export function sweepDocuments(folder: string, kept: ReadonlySet<string>): void {
  mkdirSync(join(folder, 'documents'), { recursive: true });
  for (const file of readdirSync(join(folder, 'documents'))) {
    if (FILE.test(file) && !kept.has(file)) rmSync(join(folder, 'documents', file), { force: true });
  }
}
