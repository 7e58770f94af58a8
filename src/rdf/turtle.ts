/** Turtle, TriG, N-Triples and N-Quads, through n3. */
import { EventEmitter } from 'node:events';
import type { Quad } from '@rdfjs/types';
import { Lexer, Parser, type ParserOptions } from 'n3';
import { DataFactory } from 'rdf-data-factory';
import { checkRecordLength } from '../io/limits.js';
import type { Source } from '../io/sources.js';
import { readText } from '../io/text.js';
import { LENIENT_REMEDY, type OnQuad, type Parsing, syntaxError } from './parsing.js';
import type { RdfSyntax } from './sniff.js';
import { markBadTerms } from './turtle-lenient.js';

export type TurtleSyntax = Exclude<RdfSyntax, 'rdfxml' | 'jsonld'>;

const STRICT = { turtle: 'Turtle', trig: 'TriG', ntriples: 'N-Triples', nquads: 'N-Quads' };
/** A sniffed syntax is known only from the file's start: Turtle may go on as TriG, and N-Triples as any of the four. */
const SNIFFED = { ...STRICT, turtle: 'TriG', ntriples: undefined };

export async function readTurtle(
  source: Source,
  parsing: Parsing,
  syntax: TurtleSyntax,
  strict: boolean,
): Promise<void> {
  const marked = parsing.skip && markBadTerms(readText(source), source.name, parsing.skip);
  const onQuad: OnQuad = marked ? (quad, line) => marked.skips(quad) || parsing.onQuad(quad, line) : parsing.onQuad;
  const parser = turtleParser(source.name, syntax, strict, { ...parsing, onQuad });
  for await (const chunk of marked?.text ?? readText(source)) parser.write(chunk);
  parser.end();
}

/** n3, to be fed piece by piece. Quads and errors come before `write` or `end` returns. */
export function turtleParser(file: string, syntax: TurtleSyntax, strict: boolean, parsing: Parsing) {
  const format = (strict ? STRICT : SNIFFED)[syntax];
  const lexer: Lexer & { previousToken?: { type: string; line: number } } = new Lexer({
    lineMode: format?.startsWith('N-'),
    n3: false,
  });
  // This factory keeps a literal's parts apart; n3's own joins them, and splits them again at each access.
  const parser = new Parser({ format, baseIRI: parsing.base, factory: new DataFactory(), lexer } as ParserOptions);
  const input = new EventEmitter();
  let skippedLines = 0;
  let pending = 0;
  let ended = false;
  const lastLine = () => skippedLines + (lexer.previousToken?.line ?? 1);

  parser.parse(
    input,
    (error: (Error & { context?: { line: number } }) | null, quad: Quad | null) => {
      if (error) throw parseError(error.message, file, error.context && skippedLines + error.context.line, ended);
      if (quad) parsing.onQuad(quad, lastLine());
    },
    (prefix, namespace) => parsing.onPrefix(prefix, namespace.value),
  );
  return {
    /** True if the last token in the text is the full stop of a statement. */
    write(text: string): boolean {
      const before = lexer.previousToken;
      input.emit('data', text);
      pending = lexer.previousToken === before ? pending + text.length : 0;
      if (pending > 0) checkRecordLength(pending, { file, line: lastLine() });
      return lexer.previousToken !== before && lexer.previousToken?.type === '.';
    },
    /** Counts lines that lie between two pieces. */
    skipLines(count: number): void {
      skippedLines += count;
    },
    end(): void {
      ended = true;
      input.emit('end');
    },
  };
}

function parseError(message: string, file: string, line: number | undefined, ended: boolean) {
  const reason = `${message.replace(/ on line \d+\.$/, '').slice(0, 200)}.`;
  if (ended && /\beof\b/.test(reason)) {
    return syntaxError('The file ends in the middle of a statement.', { file, line }, 'Check that it is complete.');
  }
  if (/^Undefined prefix/.test(reason))
    return syntaxError(reason, { file, line }, 'Declare it with @prefix, above this line.');
  return syntaxError(
    reason,
    { file, line },
    /^Unexpected "[<@_]|language tag/.test(reason) ? LENIENT_REMEDY : undefined,
  );
}
