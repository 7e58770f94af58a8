import { crc32, deflateRawSync } from 'node:zlib';

/** A zip archive of `{ name: content }`. */
export function zip(files) {
  const [bodies, directory] = [[], []];
  let offset = 0;
  for (const [path, content] of Object.entries(files)) {
    const [name, bytes] = [Buffer.from(path), Buffer.from(content)];
    const packed = deflateRawSync(bytes, { level: 1 });
    const shared = numbers(
      [2, 20],
      [2, 0x800],
      [2, 8],
      [4, 0x210000],
      [4, crc32(bytes)],
      [4, packed.length],
      [4, bytes.length],
      [2, name.length],
      [2, 0],
    );
    const body = Buffer.concat([numbers([4, 0x04034b50]), shared, name, packed]);
    directory.push(
      Buffer.concat([numbers([4, 0x02014b50], [2, 20]), shared, Buffer.alloc(10), numbers([4, offset]), name]),
    );
    bodies.push(body);
    offset += body.length;
  }
  const listing = Buffer.concat(directory);
  const end = numbers(
    [4, 0x06054b50],
    [4, 0],
    [2, bodies.length],
    [2, bodies.length],
    [4, listing.length],
    [4, offset],
    [2, 0],
  );
  return Buffer.concat([...bodies, listing, end]);
}

function numbers(...fields) {
  const buffer = Buffer.alloc(fields.reduce((sum, [size]) => sum + size, 0));
  fields.reduce((at, [size, value]) => buffer.writeUIntLE(value, at, size), 0);
  return buffer;
}

/**
 * The parts of a workbook of `{ sheet: rows }`. A cell is a text, a number, a truth value,
 * `{ number, style }` with the style 1 for "000" and 2 for a date, or `{ xml }`.
 */
export function workbookParts(sheets) {
  const strings = [];
  const escaped = (text) => text.replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);
  function cell(value, at) {
    if (value === '') return '';
    if (typeof value === 'string') return `<c r="${at}" t="s"><v>${strings.push(value) - 1}</v></c>`;
    if (typeof value === 'boolean') return `<c r="${at}" t="b"><v>${Number(value)}</v></c>`;
    return `<c r="${at}" s="${value.style ?? 0}">${value.xml ?? `<v>${value.number ?? value}</v>`}</c>`;
  }
  const row = (cells, n) =>
    `<row r="${n + 1}">${cells.map((value, at) => cell(value, String.fromCharCode(65 + at) + (n + 1))).join('')}</row>`;
  const each = (write) => Object.keys(sheets).map(write).join('');
  return {
    '[Content_Types].xml': '<Types/>',
    'xl/workbook.xml': `<workbook xmlns:r="urn:r"><sheets>${each((name, n) => `<sheet name="${name}" r:id="s${n}"/>`)}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${each((_, n) => `<Relationship Id="s${n}" Target="worksheets/${n}.xml"/>`)}</Relationships>`,
    'xl/styles.xml':
      '<styleSheet><numFmts><numFmt numFmtId="164" formatCode="000"/></numFmts><cellXfs><xf numFmtId="0"/><xf numFmtId="164"/><xf numFmtId="14"/></cellXfs></styleSheet>',
    ...Object.fromEntries(
      Object.values(sheets).map((rows, n) => [
        `xl/worksheets/${n}.xml`,
        `<worksheet><sheetData>${rows.map(row).join('')}</sheetData></worksheet>`,
      ]),
    ),
    'xl/sharedStrings.xml': `<sst>${strings.map((text) => `<si><t>${escaped(text)}</t></si>`).join('')}</sst>`,
  };
}

export const xlsx = (sheets) => zip(workbookParts(sheets));
