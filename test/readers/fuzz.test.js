import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { textSource } from '../../src/io/sources.js';
import { LatticematchError } from '../../src/model/errors.js';
import { isEscoTable, readEscoTables } from '../../src/ontology/esco-tables.js';
import { parseSelect } from '../../src/rdf/sparql/select.js';
import { TABLES } from '../esco-tables/fixture.js';
import { QUERY, RICH } from '../pull/support.js';
import { workbookParts, xlsx, zip } from '../support/archives.js';
import { read } from '../support/drafts.js';
import { delimited, VARIANTS } from '../support/variants.js';

/** FUZZ_RUNS=20000 looks further. */
const RUNS = Number(process.env.FUZZ_RUNS ?? 150);
const PIECES = [
  ...'"\',;\t\n\r\\[]{}<>:.- \0é',
  '',
  'null',
  '__proto__',
  '1e999',
  '-1',
  '\ufeff',
  '\\ud800',
  '&#0;',
  '[]',
  '{}',
  'sep=\n',
];
const ROWS = [
  ['profile', 'kind', 'concept', 'years', 'must', 'importance', 'attr.x'],
  ['a', 'job', 'SQL; Git', '2.5', 'yes', '1.250', 'é'],
  ['b', 'given', 'plan, organise and control', '', '', '', 'two\nlines'],
];
const RECORD = {
  id: 'a',
  kind: 'job',
  concepts: ['SQL', { concept: 'Java', years: 5, must: true, project: { area: ['x'] } }],
  anyOf: [['A']],
  attributes: { k: 1 },
};

const edit = fc.record({
  at: fc.noBias(fc.nat(9999)),
  cut: fc.constantFrom(0, 0, 1, 1, 4, 25, 9999),
  put: fc.oneof(fc.constantFrom(...PIECES), fc.uint8Array({ maxLength: 2 })),
});
const mutated = (sample, edits) =>
  edits.reduce((bytes, { at, cut, put }) => {
    const start = at % (bytes.length + 1);
    return Buffer.concat([bytes.subarray(0, start), Buffer.from(put), bytes.subarray(start + cut)]);
  }, Buffer.from(sample));

const parts = workbookParts({ Sheet: ROWS });
const inPart = (name) => [name, parts[name], (bytes) => read(zip({ ...parts, [name]: bytes }))];
async function readEsco(bytes) {
  const source = textSource('table.csv', bytes);
  if (await isEscoTable(source)) await readEscoTables([source]);
}

it.each([
  ['CSV', delimited(ROWS), read],
  ['UTF-16', VARIANTS['UTF-16LE'](ROWS), read],
  ['gzip', gzipSync(delimited(ROWS)), read],
  ['xlsx', xlsx({ Sheet: ROWS }), read],
  ...Object.keys(parts).slice(1).map(inPart),
  ['JSON Lines', `${JSON.stringify(RECORD)}\n`.repeat(2), read],
  ['a JSON array', JSON.stringify([RECORD, RECORD], null, 1), read],
  ['Turtle', RICH, read],
  ['a query', QUERY, (bytes) => parseSelect(String(bytes), 'query')],
  ...['skills_en', 'broaderRelations', 'occupationSkillRelations_en'].map((name) => [
    name,
    delimited(TABLES[name]),
    readEsco,
  ]),
])('mutations of %s give a result or one of our errors', async (_, sample, parse) => {
  await parse(Buffer.from(sample));
  let refusals = 0;
  const holds = (edits) =>
    parse(mutated(sample, edits)).then(
      () => {},
      (error) => {
        if (!(error instanceof LatticematchError && error.file && error.remedy)) throw error;
        refusals++;
      },
    );
  await fc.assert(fc.asyncProperty(fc.array(edit, { minLength: 1, maxLength: 3 }), holds), { seed: 4, numRuns: RUNS });
  expect(refusals).toBeGreaterThan(0);
});
