/** JSON-LD, through jsonld.js. It is read whole, and no remote context is fetched unasked. */
import type { Quad, Term } from '@rdfjs/types';
import jsonld from 'jsonld';
import { DataFactory } from 'rdf-data-factory';
import { isUrl } from '../io/http.js';
import { limitExceeded } from '../io/limits.js';
import { listSources, releaseSources, type Source } from '../io/sources.js';
import { countLineFeeds, readAllText } from '../io/text.js';
import { LatticematchError, messageOf, type Problem } from '../model/errors.js';
import { badTerm, hasIriCharacters, isAbsolute, NESTING, type Parsing, quoted, syntaxError } from './parsing.js';

/** What jsonld.js reports when it is about to drop something. */
interface Loss {
  event: { code: string; details: Record<string, unknown> };
}

const BAD_IRI = /^relative (graph|subject|predicate|object) reference$/;
let documents = 0;

export async function readJsonLd(source: Source, parsing: Parsing, fetchContexts: boolean): Promise<Problem[]> {
  const file = source.name;
  const text = await readAllText(source);
  const document = parseJson(text, file);
  const unmapped = new Set<string>();
  let failure: unknown;

  function reject(what: 'IRI' | 'language tag', term: string): void {
    if (parsing.skip) parsing.skip(badTerm(what, term, { file }));
    else throw badTerm(what, term, { file, line: lineAt(text, text.indexOf(term)) });
  }

  const badTags = new Set<string>();
  const options = {
    base: parsing.base,
    documentLoader: (url: string) =>
      loadContext(url, file, fetchContexts).catch((error) => {
        failure = error;
        throw error;
      }),
    eventHandler({ event: { code, details } }: Loss) {
      if (code === 'invalid property') unmapped.add(String(details.property));
      else if (code === 'invalid @language value') badTags.add(String(details.language).toLowerCase());
      else if (BAD_IRI.test(code)) reject('IRI', String(Object.values(details)[0]));
    },
  };
  let quads: Quad[];
  try {
    quads = (await jsonld.toRDF(document, options as jsonld.Options.ToRdf)) as Quad[];
  } catch (error) {
    if (failure || error instanceof LatticematchError) throw failure ?? error;
    throw syntaxError(`It is not valid JSON-LD: ${messageOf(error).slice(0, 300)}`, { file });
  }

  const factory = new DataFactory();
  const scope = `j${documents++}_`;
  // jsonld.js gives plain objects, without the methods of terms.
  const termOf = (term: Term): Term => {
    if (term.termType === 'BlankNode') return factory.blankNode(scope + term.value.replace(/^_:/, ''));
    if (term.termType === 'Literal')
      return factory.literal(term.value, term.language || factory.namedNode(term.datatype.value));
    return term.termType === 'NamedNode' ? factory.namedNode(term.value) : factory.defaultGraph();
  };
  const scoped = <T extends Term>(term: T) => termOf(term) as T;
  for (const { subject, predicate, object, graph } of quads) {
    // A list keeps the cell of an item that was reported above.
    if (!object) continue;
    const bad = [subject, predicate, object].find(
      (term) => term.termType === 'NamedNode' && !hasIriCharacters(term.value),
    );
    if (bad) reject('IRI', bad.value);
    else if (object.termType === 'Literal' && badTags.has(object.language)) reject('language tag', object.language);
    else parsing.onQuad(factory.quad(scoped(subject), scoped(predicate), scoped(object), scoped(graph)));
  }
  reportPrefixes(document, parsing);
  if (unmapped.size === 0) return [];
  const message = `Keys that its @context does not define were ignored: ${[...unmapped].slice(0, 10).map(quoted).join(', ')}.`;
  return [{ code: 'undefined-keys', message, remedy: 'Define them in the @context if they matter.', file }];
}

function parseJson(text: string, file: string): object {
  let document: unknown;
  try {
    document = JSON.parse(text);
  } catch (error) {
    const reason = messageOf(error);
    const position = /end of JSON/.test(reason) ? text.length : Number(/at position (\d+)/.exec(reason)?.[1] ?? -1);
    throw syntaxError(`It is not valid JSON: ${reason.slice(0, 200)}.`, { file, line: lineAt(text, position) });
  }
  // jsonld.js would take a string for a URL to fetch.
  if (!isObject(document)) throw syntaxError('JSON-LD must be an object or an array.', { file, line: 1 });
  let level: object[] = [document];
  for (let depth = 0; level.length > 0; depth++) {
    if (depth === NESTING.json) {
      throw limitExceeded(
        `Values lie more than ${NESTING.json} deep within each other.`,
        'Flatten it, or save it as Turtle.',
        { file },
      );
    }
    level = level.flatMap((value) => Object.values(value).filter(isObject));
  }
  return document;
}

async function loadContext(url: string, file: string, allowed: boolean) {
  if (!allowed || !isUrl(url)) {
    throw new LatticematchError(
      'remote-context',
      `Its @context lies elsewhere, at ${quoted(url)}, and was not fetched.`,
      {
        remedy: 'Put the context into the file, or import with --fetch-imports to allow the network.',
        file,
      },
    );
  }
  const sources = await listSources([url]);
  try {
    return { documentUrl: url, document: parseJson(await readAllText(sources[0]), sources[0].name) };
  } finally {
    await releaseSources(sources);
  }
}

function reportPrefixes(document: object, parsing: Parsing): void {
  const contexts = '@context' in document ? [document['@context']].flat().filter(isObject) : [];
  for (const [key, value] of contexts.flatMap((context) => Object.entries(context))) {
    if (typeof value !== 'string' || !isAbsolute(value) || !/[#/:_]$/.test(value)) continue;
    if (key === '@vocab' || !key.startsWith('@')) parsing.onPrefix(key === '@vocab' ? '' : key, value);
  }
}

const isObject = (value: unknown): value is object => typeof value === 'object' && value !== null;
const lineAt = (text: string, position: number) =>
  position < 0 ? undefined : countLineFeeds(text.slice(0, position)) + 1;
