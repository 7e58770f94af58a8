/** Turtle into the graph at speed: plain statements are read from their bytes, and n3 takes over for all others. */
import { isUtf8 } from 'node:buffer';
import type { Source } from '../io/sources.js';
import { firstBytes } from '../io/streams.js';
import { detached, readText } from '../io/text.js';
import { DEFAULT_BASE } from '../rdf/parsing.js';
import { type TurtleSyntax, turtleParser } from '../rdf/turtle.js';
import { PlainStatements } from './plain-statements.js';
import { addPrefixes, type DocumentOptions, type Header, predicateUses, quadSink, type Reading } from './reading.js';

/** A longer statement is not kept waiting for its end, but given to n3. */
const LONGEST_PLAIN = 2 ** 20;
const [LF, CR, DOT] = Buffer.from('\n\r.');

/** Whether the file starts as UTF-8 without a byte-order mark does. */
export async function startsInAscii(source: Source): Promise<boolean> {
  return (await firstBytes(4, source.open())).every((byte) => byte > 0 && byte < 0x80);
}

export async function readTurtleDump(
  source: Source,
  syntax: TurtleSyntax,
  reading: Reading,
  options: DocumentOptions,
): Promise<Header> {
  const sink = quadSink(reading, source.name);
  const plain = new PlainStatements(reading.graph, predicateUses(reading.graph));
  const prefixes = new Map<string, string>();
  const parser = turtleParser(source.name, syntax, false, {
    base: DEFAULT_BASE,
    onQuad(quad, line) {
      plain.triples++;
      sink.add(quad, line);
    },
    onPrefix(prefix, namespace) {
      prefixes.set(detached(prefix), detached(namespace));
      plain.definePrefix(prefix, namespace);
    },
  });
  let withParser = false;

  /** Reads up to `end`, overwriting the byte there, and returns where the bytes start that must wait for more. */
  function consume(buffer: Buffer, end: number, last: boolean): number {
    const bytes = buffer.subarray(0, end + 1);
    bytes[end] = 0;
    plain.load(bytes);
    while (plain.position < end) {
      if (!withParser) {
        const line = plain.line;
        const ranOut = plain.read();
        parser.skipLines(plain.line - line);
        if (ranOut && !last && end - plain.position < LONGEST_PLAIN) break;
      }
      const stop = statementEnd(bytes, plain.position);
      const text = bytes.toString('utf8', plain.position, stop ?? end);
      withParser = !parser.write(text) || stop === undefined;
      plain.position = stop ?? end;
    }
    return plain.position;
  }

  // One buffer serves all chunks. It starts with the `filled` bytes that are still unread.
  let bytes = Buffer.alloc(1);
  let filled = 0;
  let valid = true;
  for await (const chunk of readingAhead(source.open())) {
    if (filled + chunk.length >= bytes.length) bytes = Buffer.concat([bytes], 2 * (filled + chunk.length));
    bytes.set(chunk, filled);
    filled += chunk.length;
    const end = characterStart(bytes, filled - 1);
    valid = isUtf8(bytes.subarray(0, end));
    if (!valid) break;
    const held = bytes[end];
    const from = consume(bytes, end, false);
    bytes[end] = held;
    bytes.copyWithin(0, from, filled);
    filled -= from;
    options.onProgress?.({ step: `reading ${source.name}`, done: plain.triples, unit: 'triples' });
  }
  // Decoding the file as text gives the error that says where.
  if (!valid || !isUtf8(bytes.subarray(0, filled))) for await (const _ of readText(source));
  consume(bytes, filled, true);
  parser.end();
  addPrefixes(reading, prefixes);
  return sink.header();
}

/** Has the next chunk read, and unpacked, while this one is being worked on. */
async function* readingAhead(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  const iterator = chunks[Symbol.asyncIterator]();
  let next = iterator.next();
  try {
    for (let current = await next; !current.done; current = await next) {
      next = iterator.next();
      // Its failure is thrown when it is awaited, and is of no interest if it never is.
      next.catch(() => {});
      yield current.value;
    }
  } finally {
    await next.catch(() => {});
    await iterator.return?.();
  }
}

function characterStart(bytes: Buffer, last: number): number {
  let at = Math.max(last, 0);
  while (at > 0 && last - at < 3 && (bytes[at] & 0xc0) === 0x80) at--;
  return at;
}

/** Just past the next line that ends in a full stop, where a statement is likely to end. */
function statementEnd(bytes: Buffer, start: number): number | undefined {
  for (let at = bytes.indexOf(LF, start); at >= 0; at = bytes.indexOf(LF, at + 1)) {
    const last = bytes[at - 1] === CR ? at - 2 : at - 1;
    if (last >= start && bytes[last] === DOT) return at + 1;
  }
  return undefined;
}
