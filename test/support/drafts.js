import { gunzipped } from '../../src/io/archives.js';
import { textSource } from '../../src/io/sources.js';
import { readDrafts } from '../../src/profiles/readers/index.js';

export const EX = 'http://example.org/';
export const PREFIXES = `@prefix lm: <urn:latticematch:> . @prefix : <${EX}> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> . @prefix dct: <http://purl.org/dc/terms/> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
`;

const CONCEPTS = ['sql', 'java', 'git', 'c#', 'café', 'plan', 'plan, organise and control', 'a; b'];

/** Names in any case; in `EX`, a class is whatever starts with a capital. */
export const vocabulary = {
  isConcept: (name) => CONCEPTS.includes(name.toLowerCase()) || /^http:\/\/example\.org\/[A-Z]\w*$/.test(name),
  isRole: (name) => ['years', 'area', 'project', '__proto__'].includes(name.replace(EX, '').toLowerCase()),
};

export async function all(batches) {
  const items = [];
  for await (const batch of batches) for (const item of batch) items.push(item);
  return items;
}

/** The records and warnings of a text, some bytes or a source. */
export async function read(input, options = {}) {
  const warnings = [];
  const source = input.open ? input : textSource('people', input);
  const records = await all(readDrafts(source, { vocabulary, warn: (problem) => warnings.push(problem), ...options }));
  return { records, warnings };
}

/** What records say, without where they said it, in the order of their ids. */
export function content(records) {
  const bare = JSON.parse(
    JSON.stringify(records, (key, value) => (key === 'file' || key === 'line' ? undefined : value)),
  );
  const short = (member) => (member.types?.length === 1 && Object.keys(member).length === 1 ? member.types[0] : member);
  const idOf = (record) => record.id ?? record.problem.id ?? '';
  return bare
    .map((record) => (record.members ? { ...record, members: record.members.map(short) } : record))
    .sort((a, b) => (idOf(a) < idOf(b) ? -1 : 1));
}

/** A source that delivers its bytes `size` at a time. */
export function chunked(input, size, name = 'people') {
  const bytes = Buffer.from(input);
  async function* open() {
    for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
  }
  return { name, fileName: name, explicit: true, open: () => gunzipped(open(), name) };
}
