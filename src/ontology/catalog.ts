/** The XML catalog in which Protégé and ROBOT say where an ontology's imports lie. */
import { isAbsolute, join } from 'node:path';
import { isUrl, percentDecoded } from '../io/http.js';
import type { Source } from '../io/sources.js';
import { LatticematchError, type Problem } from '../model/errors.js';
import type { Iri } from '../model/vocabulary.js';

export const CATALOG = 'catalog-v001.xml';

/** The path or URL of an import. */
export type Catalog = (iri: Iri) => string | undefined;

/** A damaged catalog gives a warning, and the entries before the damage. */
export async function readCatalog(source: Source, folder: string, warnings: Problem[]): Promise<Catalog> {
  const { readXml } = await import('../rdf/xml.js');
  const entries = new Map<Iri, string>();
  const rewrites: [start: string, replacement: string][] = [];
  const bases = [''];
  const under = (reference: string) =>
    /^([a-z]+:|\/)/i.test(reference) ? reference : bases[0].replace(/[^/]*$/, '') + reference;
  try {
    await readXml(source, {
      open({ local, attributes: { name, uri, uriStartString, rewritePrefix, 'xml:base': base } }) {
        bases.unshift(base ? under(base.value) : bases[0]);
        if (local === 'uri' && name && uri && !entries.has(name.value)) entries.set(name.value, under(uri.value));
        if (local === 'rewriteURI' && uriStartString && rewritePrefix)
          rewrites.push([uriStartString.value, under(rewritePrefix.value)]);
      },
      close: () => bases.shift(),
    });
  } catch (error) {
    if (!(error instanceof LatticematchError)) throw error;
    warnings.push({ ...error.toProblem(), code: 'invalid-catalog' });
  }
  rewrites.sort(([a], [b]) => b.length - a.length);
  return (iri) => {
    const rewrite = rewrites.find(([start]) => iri.startsWith(start));
    const reference = entries.get(iri) ?? (rewrite && rewrite[1] + iri.slice(rewrite[0].length));
    if (reference === undefined || isUrl(reference)) return reference;
    const path = percentDecoded(reference.replace(/^file:(\/\/(?=\/))?/, ''));
    return isAbsolute(path) ? path : join(folder, path);
  };
}
