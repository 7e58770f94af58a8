import { existsSync, readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { listSources } from '../../src/io/sources.js';
import { readOntology } from '../../src/ontology/index.js';
import { shared } from '../support/shared.js';

export const hasCorpus = existsSync(shared('conformance'));
export const corpus = (path) => shared(`conformance/${path}`);

export async function read(path) {
  return (await readOntology(await listSources([corpus(path)]), { allowEmpty: true })).ontology;
}

/** The lines of one of the expected files of the real ontologies, or undefined where there is no such file. */
export function expected(name) {
  const path = corpus(`ontologies/${name}.tsv.gz`);
  return existsSync(path) ? gunzipSync(readFileSync(path)).toString().split('\n').filter(Boolean) : undefined;
}

export function without(lines, others) {
  const excluded = new Set(others);
  return lines.filter((line) => !excluded.has(line));
}
