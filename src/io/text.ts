/** Bytes to text. Nothing is ever replaced by U+FFFD: what cannot be decoded is an error with its line. */
import { isAscii, isUtf8 } from 'node:buffer';
import { LatticematchError } from '../model/errors.js';
import type { Source } from './sources.js';
import { checkWholeFile, withHeadOf } from './streams.js';

export interface TextOptions {
  /** Takes a file whose first accents are not UTF-8 as Windows-1252, as spreadsheets save it. */
  windows1252?: boolean;
}

/** Decodes the next chunk, or with none ends the text. Throws `Undecodable`. */
type Decoder = (chunk?: Uint8Array) => string;

class Undecodable extends Error {
  /** The text of the chunk before the fault. */
  readonly before: string;

  constructor(reason: string, before = '') {
    super(reason);
    this.before = before;
  }
}

/** Bytes 0x80 to 0x9f. Node 20's TextDecoder reads them as Latin-1 control characters. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

const NOT_TEXT: [signature: string, what: string, remedy: string][] = [
  ['PK\x03\x04', 'a zip archive or an Office document', 'Pass an archive by its path; save a document as text.'],
  ['\xd0\xcf\x11\xe0', 'an old or password-protected Office file', 'Save it as xlsx without a password, or as CSV.'],
  ['%PDF-', 'a PDF document', 'Export the data itself, as text.'],
  ['\xff\xfe\0\0', 'UTF-32', 'Save it as UTF-8.'],
  ['\xfd7zXZ', 'an xz archive', 'Unpack it first; only zip and gzip are read directly.'],
  ['7z\xbc\xaf', 'a 7z archive', 'Unpack it first; only zip and gzip are read directly.'],
  ['BZh91AY', 'a bzip2 archive', 'Unpack it first; only zip and gzip are read directly.'],
];

/** The text in large, non-empty chunks, from UTF-8 or UTF-16, without its byte-order mark. */
export async function* readText(source: Source, options: TextOptions = {}): AsyncIterable<string> {
  let decode: Decoder | undefined;
  let line = 1;
  let atStart = true;
  try {
    for await (const chunk of withHeadOf(8, source.open())) {
      decode ??= decoderFor(chunk, source, options);
      let text = decode(chunk);
      if (atStart && text !== '') {
        text = text.replace(/^\uFEFF+/, '');
        atStart = false;
      }
      line += countLineFeeds(text);
      if (text !== '') yield text;
    }
    const last = decode?.();
    if (last) yield last;
  } catch (error) {
    if (!(error instanceof Undecodable)) throw error;
    throw new LatticematchError('invalid-encoding', error.message, {
      remedy: 'Save the whole file as UTF-8.',
      file: source.name,
      line: line + countLineFeeds(error.before),
    });
  }
}

/** The text in one string, within the limit for whole files. */
export async function readAllText(source: Source, options?: TextOptions): Promise<string> {
  let text = '';
  for await (const chunk of readText(source, options)) {
    checkWholeFile(text.length + chunk.length, source.name);
    text += chunk;
  }
  return text;
}

/** The same text with every CRLF and CR as LF. */
export async function* withLineFeeds(chunks: AsyncIterable<string>): AsyncGenerator<string> {
  let afterReturn = false;
  for await (const chunk of chunks) {
    const text = afterReturn && chunk.startsWith('\n') ? chunk.slice(1) : chunk;
    afterReturn = chunk.endsWith('\r');
    yield text.includes('\r') ? text.replace(/\r\n?/g, '\n') : text;
  }
}

export function countLineFeeds(text: string): number {
  let count = 0;
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) count++;
  return count;
}

/** Text without what nobody can see: outer and no-break spaces, zero-width marks, decomposed accents. */
export function tidy(text: string): string {
  if (!/[\u0080-\uffff]/.test(text)) return text.trim();
  return text
    .replace(/[\u00a0\u2007\u202f]/g, ' ')
    .replace(/[\u200b\u2060\ufeff]/g, '')
    .normalize()
    .trim();
}

/** Full-width letters and digits, as East Asian keyboards type them, in ASCII. NFKC alone would also make 5² into 52. */
export function narrowed(text: string): string {
  return text.replace(/[\uff01-\uff5e]+/g, (wide) => wide.normalize('NFKC'));
}

/** A copy to keep: a slice of a string holds the whole chunk that it was cut from in memory. */
export function detached(text: string): string {
  return text.length < 13 ? text : JSON.parse(JSON.stringify(text));
}

function decoderFor(head: Uint8Array, source: Source, options: TextOptions): Decoder {
  const start = Buffer.from(head.subarray(0, 8)).toString('latin1');
  for (const [signature, what, remedy] of NOT_TEXT) {
    if (!start.startsWith(signature)) continue;
    throw new LatticematchError('not-text', `It is ${what}, which cannot be read here.`, { remedy, file: source.name });
  }
  // Without a mark, UTF-16 shows by the zero bytes of its first ASCII characters.
  if (start.startsWith('\xff\xfe') || (head[0] > 0 && head[1] === 0 && head[3] === 0)) return utf16('utf-16le');
  if (start.startsWith('\xfe\xff') || (head[0] === 0 && head[1] > 0 && head[2] === 0)) return utf16('utf-16be');
  return utf8(options.windows1252 === true);
}

function utf16(encoding: string): Decoder {
  const decoder = new TextDecoder(encoding, { fatal: true });
  return (chunk) => {
    try {
      return decoder.decode(chunk, { stream: chunk !== undefined });
    } catch {
      throw new Undecodable('The UTF-16 text is damaged or cut short, here or further on.');
    }
  };
}

function utf8(mayBeWindows1252: boolean): Decoder {
  let encoding = mayBeWindows1252 ? 'undecided' : 'utf-8';
  let held: Uint8Array = new Uint8Array();
  return (chunk) => {
    const all = held.length === 0 && chunk ? chunk : Buffer.concat(chunk ? [held, chunk] : [held]);
    const end = chunk ? lastBoundary(all) : all.length;
    held = all.subarray(end);
    const bytes = Buffer.from(all.buffer, all.byteOffset, end);
    if (isAscii(bytes)) return bytes.toString('latin1');
    if (encoding !== 'windows-1252' && isUtf8(bytes)) {
      encoding = 'utf-8';
      return bytes.toString();
    }
    if (encoding === 'utf-8') throw notUtf8(bytes);
    encoding = 'windows-1252';
    return fromWindows1252(bytes);
  };
}

/** Where to cut so that no UTF-8 sequence is split. */
function lastBoundary(bytes: Uint8Array): number {
  for (let at = bytes.length - 1; at >= 0 && at >= bytes.length - 3 && bytes[at] >= 0x80; at--) {
    if (bytes[at] >= 0xc0) return at;
  }
  return bytes.length;
}

function notUtf8(bytes: Buffer): Undecodable {
  const decoded = Buffer.from(bytes.toString());
  const at = bytes.findIndex((byte, index) => byte !== decoded[index]);
  return new Undecodable('This line is not valid UTF-8.', bytes.toString('latin1', 0, at < 0 ? bytes.length : at));
}

function fromWindows1252(bytes: Buffer): string {
  const text = bytes.toString('latin1');
  // A whole line of valid UTF-8 with accents is no accident: two files were joined, and one would be garbled.
  let offset = 0;
  for (const line of text.split('\n')) {
    const raw = bytes.subarray(offset, offset + line.length);
    if (!isAscii(raw) && isUtf8(raw)) {
      throw new Undecodable('This line is UTF-8, but others in the file are not.', text.slice(0, offset));
    }
    offset += line.length + 1;
  }
  return text.replace(/[\x80-\x9f]/g, (character) => WINDOWS_1252[character.charCodeAt(0) - 0x80]);
}
