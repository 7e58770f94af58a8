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
const END = Buffer.alloc(1);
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

  /** Reads up to `end`, and returns where the bytes start that must wait for more. */
  function consume(bytes: Buffer, end: number, last: boolean): number {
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

  let rest: Buffer = Buffer.alloc(0);
  let valid = true;
  for await (const chunk of source.open()) {
    const bytes = Buffer.concat([rest, chunk, END]);
    const end = characterStart(bytes, bytes.length - 2);
    valid = isUtf8(bytes.subarray(0, end));
    if (!valid) break;
    const held = bytes[end];
    bytes[end] = 0;
    const from = consume(bytes.subarray(0, end + 1), end, false);
    bytes[end] = held;
    rest = bytes.subarray(from, -1);
    options.onProgress?.({ step: `reading ${source.name}`, done: plain.triples, unit: 'triples' });
  }
  // Decoding the file as text gives the error that says where.
  if (!valid || !isUtf8(rest)) for await (const _ of readText(source));
  consume(Buffer.concat([rest, END]), rest.length, true);
  parser.end();
  addPrefixes(reading, prefixes);
  return sink.header();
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
