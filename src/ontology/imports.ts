/** Follows `owl:imports`: among the sources, through a catalog, beside the importing file, and last on the network. */
import { stat } from 'node:fs/promises';
import { basename, dirname, join, relative, resolve } from 'node:path';
import { isUrl, percentDecoded } from '../io/http.js';
import { limitExceeded } from '../io/limits.js';
import { listSources, releaseSources, type Source } from '../io/sources.js';
import { firstBytes } from '../io/streams.js';
import { LatticematchError } from '../model/errors.js';
import type { Iri } from '../model/vocabulary.js';
import { DEFAULT_BASE } from '../rdf/parsing.js';
import { isRdfSyntax, sniffSyntax, wrongSyntax } from '../rdf/sniff.js';
import { CATALOG, type Catalog, readCatalog } from './catalog.js';
import { readDocument } from './documents.js';
import type { DocumentOptions, Header, Reading } from './reading.js';

export interface Document {
  header: Header;
  /** Absent for quads in memory. */
  source?: Source;
  /** The document whose import brought this one in. */
  importer?: Document;
}

const MOST_IMPORTS = 1000;
const EXTENSIONS = ['.ttl', '.owl', '.rdf', '.ofn', '.owx', '.jsonld', '.nt'];
const BASE_FOLDER = new URL('.', DEFAULT_BASE).href;

/** `listed` has all sources of the import, catalogs too. Returns the paths and URLs of the further documents. */
export async function followImports(
  documents: Document[],
  listed: Source[],
  reading: Reading,
  options: DocumentOptions,
): Promise<string[]> {
  const imported: string[] = [];
  const known = new Set(documents.flatMap(({ header }) => header.names.map(normal)));
  const loaded = new Set(documents.flatMap(({ source }) => (source ? [locationOf(source)] : [])));
  const catalogs = new Map<string, Catalog | undefined>();
  const unresolved = new Map<Iri, { file?: string; reason?: string }>();

  async function catalogBeside(source: Source): Promise<Catalog | undefined> {
    const path = join(dirname(locationOf(source)), CATALOG);
    if (!catalogs.has(path)) {
      const inArchive = listed.find((other) => locationOf(other) === path);
      const [file] = inArchive ? [inArchive] : source.path && (await isFile(path)) ? await listSources([path]) : [];
      catalogs.set(path, file && (await readCatalog(file, dirname(path), reading.warnings)));
    }
    return catalogs.get(path);
  }

  /** Where the import may lie, best first. A document from the network can name no local file. */
  async function candidates(iri: Iri, document: Document): Promise<string[]> {
    const { source } = document;
    const relativePath = iri.startsWith(BASE_FOLDER) ? iri.slice(BASE_FOLDER.length) : undefined;
    if (source?.url) return [relativePath === undefined ? iri : new URL(relativePath, source.url).href].filter(isUrl);
    const found: string[] = [];
    for (let owner: Document | undefined = document; owner?.source; owner = owner.importer) {
      const entry = owner.source.url ? undefined : (await catalogBeside(owner.source))?.(iri);
      if (entry) found.push(entry);
    }
    if (source) {
      const folder = dirname(locationOf(source));
      if (/^file:\/\/\/|^file:\/[^/]/.test(iri) && URL.canParse(iri) && !/%2f/i.test(iri))
        found.push(percentDecoded(new URL(iri).pathname));
      // Resolving against the fixed base has swallowed any "../".
      if (relativePath) found.push(...['.', '..', '../..'].map((up) => join(folder, up, percentDecoded(relativePath))));
      const name = basename(
        percentDecoded(
          normal(iri)
            .replace(/\?.*/, '')
            .replace(/^urn:(.*:)?/, ''),
        ),
      );
      found.push(join(folder, name));
      for (const path of EXTENSIONS.map((extension) => join(folder, name + extension))) {
        if (source.path && (await mayBe(path, iri))) found.push(path);
      }
    }
    const others = found.filter((location) => !source || location !== locationOf(source));
    return isUrl(iri) && relativePath === undefined ? [...others, iri] : others;
  }

  /** A reason if the location was tried and failed. A fault in a document that was found is an error. */
  async function load(location: string, importer: Document): Promise<true | string | undefined> {
    if (loaded.has(location)) return true;
    const local = !isUrl(location);
    if (local ? !importer.source?.path || !(await isFile(location)) : !options.fetchImports) return undefined;
    if (imported.length >= MOST_IMPORTS) {
      throw limitExceeded(`More than ${MOST_IMPORTS} documents are imported.`, 'Merge them first.', {
        file: importer.source?.name,
      });
    }
    let sources: Source[] = [];
    try {
      sources = await listSources([local ? shortPath(location) : location], { onProgress: options.onProgress });
    } catch (error) {
      if (
        error instanceof LatticematchError &&
        ['download-refused', 'download-failed', 'invalid-url'].includes(error.code)
      )
        return error.reason;
      throw error;
    }
    try {
      const [source] = sources;
      if (sources.length > 1) return `${source.name} is one of several files in an archive.`;
      const syntax = await sniffSyntax(source);
      if (!isRdfSyntax(syntax) && syntax !== 'functional' && syntax !== 'owlxml')
        return wrongSyntax(syntax, location).message;
      const header = await readDocument(source, syntax, reading, options);
      for (const name of header.names) known.add(normal(name));
      loaded.add(location);
      imported.push(local ? location : source.name);
      documents.push({ header, source: local ? source : { ...source, url: source.url ?? location }, importer });
      return true;
    } finally {
      await releaseSources(sources);
    }
  }

  async function follow(iri: Iri, document: Document): Promise<void> {
    let reason: string | undefined;
    for (const location of await candidates(iri, document)) {
      const outcome = await load(location, document);
      if (outcome === true) return void known.add(normal(iri));
      reason = outcome ?? reason;
    }
    unresolved.set(iri, { file: document.source?.name, reason });
  }

  for (const document of documents) {
    for (const iri of document.header.imports.toSorted()) {
      // The same relative name can mean another file in another folder.
      const settled = known.has(normal(iri)) || unresolved.get(iri)?.reason;
      if (!settled || iri.startsWith(BASE_FOLDER)) await follow(iri, document);
    }
  }
  for (const [iri, { file, reason }] of unresolved) {
    if (known.has(normal(iri))) continue;
    const fetching =
      options.fetchImports || !isUrl(iri) || iri.startsWith(BASE_FOLDER) ? '' : ', or pass --fetch-imports';
    reading.warnings.push({
      code: 'unresolved-import',
      message: `The import ${iri.replace(BASE_FOLDER, '')} was not found, so its axioms are missing.${reason ? ` ${reason}` : ''}`,
      remedy: `Add its file to the sources, or list it in ${CATALOG}${fetching}.`,
      file,
    });
  }
  return imported;
}

/** A name without an extension, such as "core", is a weak clue: the file must not call itself something else. */
async function mayBe(path: string, iri: Iri): Promise<boolean> {
  if (!(await isFile(path))) return false;
  const [source] = await listSources([path]);
  const head = (await firstBytes(2 ** 16, source.open())).toString();
  await releaseSources([source]);
  return head.includes(normal(iri)) || !/[:#<\n]Ontology\b/.test(head);
}

const normal = (iri: Iri) => iri.replace(/[#/]$/, '');

/** An entry of an archive has a path only in name, which is enough to find its neighbours among the sources. */
const locationOf = (source: Source) => source.url ?? source.path ?? resolve(source.name);

const isFile = (path: string) =>
  stat(path).then(
    (stats) => stats.isFile(),
    () => false,
  );

function shortPath(path: string): string {
  const short = relative('.', path);
  return short.startsWith('..') || short === '-' ? path : short;
}
