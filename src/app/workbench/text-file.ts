import { readFile } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import { unreadable } from '../../io/files.js';
import { textSource } from '../../io/sources.js';
import { readAllText } from '../../io/text.js';
import { notText } from './extract.js';

/** One document in any usual encoding; `-` is standard input. */
export async function readTextFile(file: string): Promise<string> {
  const bytes = await (file === '-' ? buffer(process.stdin) : readFile(file)).catch((error) => {
    throw unreadable(error, file);
  });
  const start = bytes.toString('latin1', 0, 5);
  if (['%PDF-', 'PK\x03\x04', '\xd0\xcf\x11\xe0'].some((magic) => start.startsWith(magic))) throw notText(file);
  return readAllText(textSource(file, bytes), { windows1252: true });
}
