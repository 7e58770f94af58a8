import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { splitRows } from '../../src/io/csv.js';
import { parseNumber, parseQuantity } from '../../src/io/numbers.js';
import { textSource } from '../../src/io/sources.js';
import { readTable } from '../../src/io/table.js';
import { readText } from '../../src/io/text.js';
import { workbookParts, xlsx, zip } from '../support/archives.js';
import { all, chunked } from '../support/drafts.js';
import { delimited, VARIANTS } from '../support/variants.js';

/** A table of weights as [concept, weight, line]. */
async function weights(input) {
  const table = await readTable(input.open ? input : textSource('weights.csv', input), {
    required: ['concept', 'weight'],
  });
  const [concept, weight] = ['concept', 'weight'].map(table.column);
  return (await all(table.rows())).map((row) => [row.cells[concept], table.number(row, weight), row.line]);
}
const withoutLines = (rows) => rows.map((row) => row.slice(0, 2));

describe('a table saved with', () => {
  const ROWS = [
    ['concept', 'weight'],
    ['007', '2.5'],
    ['café; "au" lait, noir', '0.125'],
    ['two\nlines', '1200'],
    ['none', ''],
  ];
  const EXPECTED = [
    ['007', 2.5],
    ['café; "au" lait, noir', 0.125],
    ['two\nlines', 1200],
    ['none', undefined],
  ];
  it.each(Object.keys(VARIANTS))('%s reads the same, in chunks of any size', async (name) => {
    for (const size of [1, 7, 65_536])
      expect(withoutLines(await weights(chunked(VARIANTS[name](ROWS), size)))).toEqual(EXPECTED);
  });
});

describe('a table', () => {
  it('is split as csv-parse splits it', async () => {
    const cell = fc.string({ unit: fc.constantFrom('a', 'é', '😀', ',', ';', '"', '\n', ' '), maxLength: 6 });
    const table = fc.array(fc.array(cell, { minLength: 2, maxLength: 4 }), { minLength: 1, maxLength: 6 });
    const same = async (rows, delimiter, size) => {
      const text = delimited(rows, delimiter);
      const ours = await all(splitRows(readText(chunked(text, size)), delimiter, { file: 'f', line: 1 }));
      expect(ours.map(({ cells }) => cells)).toEqual(parse(text, { delimiter, relax_column_count: true }));
      expect(ours.at(-1).line).toBe(delimited(rows.slice(0, -1), delimiter).split('\n').length);
    };
    await fc.assert(fc.asyncProperty(table, fc.constantFrom(',', ';'), fc.integer({ min: 1, max: 30 }), same), {
      seed: 1,
      numRuns: 300,
    });
  });

  it('keeps the lines of the file', async () => {
    expect(await weights('Title\n\nconcept,weight\n"a\nb",1\n\n="007",2\n\x1a')).toEqual([
      ['a\nb', 1, 4],
      ['007', 2, 7],
    ]);
  });

  it("reads Windows-1252's own characters", async () => {
    expect(await weights(Buffer.from('concept,weight\n\x80 \x93\x9cuvre\x94,1', 'latin1'))).toEqual([
      ['€ “œuvre”', 1, 2],
    ]);
  });

  it('settles 1,234 by the rest of its column', async () => {
    expect(withoutLines(await weights('concept;weight\na;1,234\nb;2,5'))).toEqual([
      ['a', 1.234],
      ['b', 2.5],
    ]);
  });

  it('shows a sheet as the spreadsheet does', async () => {
    const rows = [
      ['concept', 'weight'],
      [{ number: 7, style: 1 }, 0.1 + 0.2],
      [],
      [true, { xml: '<f>1+1</f><v>2</v>' }],
    ];
    expect(await weights(xlsx({ Sheet: rows }))).toEqual([
      ['007', 0.3, 2],
      ['true', 2, 4],
    ]);
  });

  it('gives a merged cell to each of its rows', async () => {
    const parts = workbookParts({ Sheet: [['concept', 'weight'], ['a', 2], ['b'], ['c'], ['', 3]] });
    const merges = '<mergeCells><mergeCell ref="B2:B3"/><mergeCell ref="A4:A5"/></mergeCells></worksheet>';
    parts['xl/worksheets/0.xml'] = parts['xl/worksheets/0.xml'].replace('</worksheet>', merges);
    expect(withoutLines(await weights(zip(parts)))).toEqual([
      ['a', 2],
      ['b', 2],
      ['c', undefined],
      ['c', 3],
    ]);
  });

  const HEADER = ['concept', 'weight'];
  it.each([
    ['', 'empty-file', undefined],
    ['name,weight\na,1', 'missing-column', 1],
    ['concept,weight,Weight\na,1,2', 'duplicate-column', 1],
    ['a,1\nb,2\nconcept,weight\nc,3', 'rows-above-header', 3],
    ['concept,weight\na,1\nb,2,5', 'too-many-cells', 3],
    ['concept,weight\n"a,1\nb,2', 'invalid-quote', 2],
    ['concept,weight\n"a,1\n"b",2', 'invalid-quote', 2],
    ['concept,weight\na,high', 'not-a-number', 2],
    ['concept;weight\na;1.234', 'ambiguous-number', 2],
    ['concept,weight\na,"1,234"', 'ambiguous-number', 2],
    [Buffer.concat([Buffer.from('concept,weight\né,1\n'), Buffer.from('é,2\n', 'latin1')]), 'invalid-encoding', 2],
    [Buffer.from('\ufeffconcept,weight\na,1', 'utf16le').subarray(0, -1), 'invalid-encoding', 2],
    ['%PDF-1.7', 'not-text', undefined],
    [zip({ mimetype: 'application/vnd.oasis.opendocument.spreadsheet' }), 'unsupported-format', undefined],
    [xlsx({ A: [HEADER], B: [HEADER] }), 'ambiguous-sheet', undefined],
    [xlsx({ A: [HEADER, ['a', { number: 45_779, style: 2 }]] }), 'not-a-number', 2],
    [xlsx({ A: [HEADER, ['a', { xml: '<f>1+1</f>' }]] }), 'uncomputed-formula', 2],
    [xlsx({ A: [HEADER] }).subarray(0, 300), 'damaged-archive', undefined],
  ])('is refused with its cause (%#)', async (input, code, line) => {
    await expect(weights(input)).rejects.toMatchObject({ code, line, file: 'weights.csv', remedy: expect.any(String) });
  });
});

describe('numbers', () => {
  it.each([
    ['2,5', 2.5],
    ['1 234,5', 1234.5],
    ["1'234.5", 1234.5],
    ['1.234.567', 1_234_567],
    ['1e-3', 0.001],
    ['−2', -2],
    ['２．５', 2.5],
    ['5²', undefined],
    ['0x10', undefined],
    ['Infinity', undefined],
    ['1e999', undefined],
    ['', undefined],
    ['5 years', undefined],
    ['1 2', undefined],
  ])('"%s" is %s', (text, value) => expect(parseNumber(text)).toBe(value));

  it.each([
    ['5 years', 5],
    ['5+', 5],
    ['5+ yrs', 5],
    ['at least 2,5 Jahre', 2.5],
    ['≥ 3', 3],
    ['3 years or more', 3],
    ['6 months', undefined],
    ['3-5 years', undefined],
    ['< 2', undefined],
    ['50%', undefined],
  ])('the quantity "%s" is %s', (text, value) => expect(parseQuantity(text)).toBe(value));
});
