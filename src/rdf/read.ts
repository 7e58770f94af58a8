/** Quads from any RDF syntax. Each parser is loaded when a file first needs it. */
import type { Source } from '../io/sources.js';
import { detached } from '../io/text.js';
import type { LatticematchError, Problem } from '../model/errors.js';
import { DEFAULT_BASE, type OnQuad, type Parsing } from './parsing.js';
import { isRdfSyntax, type RdfSyntax, sniffSyntax, wrongSyntax } from './sniff.js';

export { DEFAULT_BASE, type OnQuad } from './parsing.js';

export interface ReadOptions {
  /** Holds the file strictly to one syntax. By default the content decides. */
  syntax?: RdfSyntax;
  base?: string;
  /** Skips and counts statements with a bad IRI, language tag or escape. */
  lenient?: boolean;
  /** Lets JSON-LD fetch a remote `@context`. */
  fetchContexts?: boolean;
}

export interface ReadResult {
  /** Namespace by prefix, without the colon. */
  prefixes: Record<string, string>;
  warnings: Problem[];
}

/**
 * Calls `onQuad` for each statement, as it is read. Blank nodes of different calls never share a label.
 * Pass a string through `detached` of io/text.ts before keeping it. What `onQuad` throws ends the reading, unchanged.
 */
export async function readQuads(source: Source, onQuad: OnQuad, options: ReadOptions = {}): Promise<ReadResult> {
  const syntax = options.syntax ?? (await sniffSyntax(source));
  if (syntax === 'empty') return { prefixes: {}, warnings: [] };
  if (!isRdfSyntax(syntax)) throw wrongSyntax(syntax, source.name);
  const prefixes = new Map<string, string>();
  const skipped = skipCounter();
  const parsing: Parsing = {
    base: options.base ?? DEFAULT_BASE,
    onQuad,
    onPrefix: (prefix, namespace) => prefixes.set(detached(prefix), detached(namespace)),
    skip: options.lenient ? skipped.skip : undefined,
  };
  let warnings: Problem[] = [];
  if (syntax === 'rdfxml') await (await import('./rdfxml.js')).readRdfXml(source, parsing);
  else if (syntax === 'jsonld') {
    warnings = await (await import('./jsonld.js')).readJsonLd(source, parsing, options.fetchContexts === true);
  } else await (await import('./turtle.js')).readTurtle(source, parsing, syntax, options.syntax !== undefined);
  return { prefixes: Object.fromEntries(prefixes), warnings: [...warnings, ...skipped.warnings()] };
}

/** Counts what lenient mode leaves out, and words it as one warning at the place of the first. */
export function skipCounter() {
  let first: LatticematchError | undefined;
  let count = 0;
  return {
    skip(error: LatticematchError): void {
      first ??= error;
      count++;
    },
    warnings(): Problem[] {
      if (!first) return [];
      const message = `Skipped ${count} ${count === 1 ? 'statement' : 'statements'} with a bad term. The first: ${first.reason}`;
      return [{ ...first.toProblem(), code: 'skipped-statements', message, remedy: 'Correct them to have them read.' }];
    },
  };
}
