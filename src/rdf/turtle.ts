/** Turtle, TriG, N-Triples and N-Quads, through n3. */
import { EventEmitter } from 'node:events';
import type { Quad } from '@rdfjs/types';
import { Lexer, Parser, type ParserOptions } from 'n3';
import { DataFactory } from 'rdf-data-factory';
import { checkRecordLength } from '../io/limits.js';
import type { Source } from '../io/sources.js';
import { readText } from '../io/text.js';
import { LENIENT_REMEDY, type Parsing, syntaxError } from './parsing.js';
import type { RdfSyntax } from './sniff.js';
import { markBadTerms } from './turtle-lenient.js';

type TurtleSyntax = Exclude<RdfSyntax, 'rdfxml' | 'jsonld'>;

const STRICT = { turtle: 'Turtle', trig: 'TriG', ntriples: 'N-Triples', nquads: 'N-Quads' };
/** A sniffed syntax is known only from the file's start: Turtle may go on as TriG, and N-Triples as any of the four. */
const SNIFFED = { ...STRICT, turtle: 'TriG', ntriples: undefined };

export async function readTurtle(
  source: Source,
  parsing: Parsing,
  syntax: TurtleSyntax,
  strict: boolean,
): Promise<void> {
  const file = source.name;
  const format = (strict ? STRICT : SNIFFED)[syntax];
  const lexer: Lexer & { previousToken?: { line: number } } = new Lexer({
    lineMode: format?.startsWith('N-'),
    n3: false,
  });
  // This factory keeps a literal's parts apart; n3's own joins them, and splits them again at each access.
  const parser = new Parser({ format, baseIRI: parsing.base, factory: new DataFactory(), lexer } as ParserOptions);
  const marked = parsing.skip && markBadTerms(readText(source), file, parsing.skip);
  let ended = false;

  // n3 handles each event before `emit` returns, so errors pass through here and nothing queues up.
  const input = new EventEmitter();
  parser.parse(
    input,
    (error: (Error & { context?: { line: number } }) | null, quad: Quad | null) => {
      if (error) throw parseError(error.message, file, error.context?.line, ended);
      const line = lexer.previousToken?.line;
      if (quad && !marked?.skips(quad)) parsing.onQuad(quad, line);
    },
    (prefix, namespace) => parsing.onPrefix(prefix, namespace.value),
  );
  let pending = 0;
  for await (const chunk of marked?.text ?? readText(source)) {
    const before = lexer.previousToken;
    input.emit('data', chunk);
    pending = lexer.previousToken === before ? pending + chunk.length : 0;
    checkRecordLength(pending, { file, line: before?.line ?? 1 });
  }
  ended = true;
  input.emit('end');
}

function parseError(message: string, file: string, line: number | undefined, ended: boolean) {
  const reason = `${message.replace(/ on line \d+\.$/, '').slice(0, 200)}.`;
  if (ended && /\beof\b/.test(reason)) {
    return syntaxError('The file ends in the middle of a statement.', { file, line }, 'Check that it is complete.');
  }
  if (/^Undefined prefix/.test(reason))
    return syntaxError(reason, { file, line }, 'Declare it with @prefix, above this line.');
  return syntaxError(reason, { file, line }, /^Unexpected "[<@_]/.test(reason) ? LENIENT_REMEDY : undefined);
}
