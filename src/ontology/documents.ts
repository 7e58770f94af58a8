/** Reads one input of any kind. Each parser is loaded when it is first needed. */
import type { Quad, Stream } from '@rdfjs/types';
import type { Source } from '../io/sources.js';
import { LatticematchError } from '../model/errors.js';
import { RDF } from '../model/vocabulary.js';
import { readQuads } from '../rdf/read.js';
import { isRdfSyntax, type Syntax, wrongSyntax } from '../rdf/sniff.js';
import { addPrefixes, type DocumentOptions, type Header, quadSink, type Reading } from './reading.js';

/** An RDF/JS source, dataset or stream, any iterable of quads, or an rdflib graph. */
export type QuadInput =
  Iterable<Quad> | AsyncIterable<Quad> | Stream | { match(): Iterable<Quad> | Stream } | RdflibGraph;

interface RdflibGraph {
  statements: { subject: unknown; predicate: unknown; object: unknown }[];
  namespaces?: Record<string, string>;
}

/** rdflib keeps a list as one term. */
interface Collection {
  termType: 'Collection';
  elements: Quad['object'][];
}

export async function readDocument(
  source: Source,
  syntax: Syntax,
  reading: Reading,
  options: DocumentOptions,
): Promise<Header> {
  if (syntax === 'functional') return (await import('./functional.js')).readFunctional(source, reading, options);
  if (syntax === 'owlxml') return (await import('./owl-xml.js')).readOwlXml(source, reading, options);
  if (!isRdfSyntax(syntax)) throw wrongSyntax(syntax, source.name);
  if (!options.lenient && (syntax === 'turtle' || syntax === 'ntriples' || syntax === 'trig')) {
    const { readTurtleDump, startsInAscii } = await import('./turtle-dump.js');
    if (await startsInAscii(source)) return readTurtleDump(source, syntax, reading, options);
  }
  const sink = quadSink(reading, source.name, options.onProgress);
  const { prefixes, warnings } = await readQuads(source, sink.add, {
    lenient: options.lenient,
    fetchContexts: options.fetchImports,
  });
  addPrefixes(reading, Object.entries(prefixes));
  reading.warnings.push(...warnings);
  return sink.header();
}

export async function readQuadInput(input: QuadInput, reading: Reading, options: DocumentOptions): Promise<Header> {
  const { DataFactory } = await import('rdf-data-factory');
  const factory = new DataFactory();
  const sink = quadSink(reading, 'RDF/JS input', options.onProgress);
  const [first, rest, nil] = ['first', 'rest', 'nil'].map((name) => factory.namedNode(RDF + name));

  function unfolded<T extends Quad['object']>(term: T | Collection) {
    if (term.termType !== 'Collection') return term;
    return term.elements.reduceRight<Quad['subject']>((tail, item) => {
      const cell = factory.blankNode();
      sink.add(factory.quad(cell, first, unfolded(item)));
      sink.add(factory.quad(cell, rest, tail));
      return cell;
    }, nil);
  }

  function add(quad: Quad): void {
    if (![quad?.subject, quad?.predicate, quad?.object].every((term) => typeof term?.termType === 'string'))
      throw notQuads();
    sink.add(factory.quad(unfolded(quad.subject), quad.predicate, unfolded(quad.object)));
  }

  if (typeof input !== 'object' || input === null) throw notQuads();
  if ('statements' in input) addPrefixes(reading, Object.entries(input.namespaces ?? {}));
  const quads = 'statements' in input ? (input.statements as Quad[]) : 'match' in input ? input.match() : input;
  if (Symbol.iterator in quads) for (const quad of quads) add(quad);
  else if (Symbol.asyncIterator in quads) for await (const quad of quads) add(quad);
  else if (typeof quads.on === 'function') await drain(quads, add);
  else throw notQuads();
  return sink.header();
}

function drain(stream: Stream, add: (quad: Quad) => void): Promise<void> {
  return new Promise((resolve, reject) => {
    const onData = (quad: Quad) => {
      try {
        add(quad);
      } catch (error) {
        stream.off('data', onData);
        reject(error);
      }
    };
    stream.on('error', reject).on('end', resolve).on('data', onData);
  });
}

function notQuads(): LatticematchError {
  return new LatticematchError('invalid-source', 'A source is neither a file nor RDF/JS quads.', {
    remedy: 'Pass a path or URL, an RDF/JS source, dataset or stream, an iterable of quads, or an rdflib graph.',
    fault: 'usage',
  });
}
