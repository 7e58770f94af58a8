/** Reads the parts of a mix from JSON, YAML or a table. Nothing is checked here but the file's shape. */
import { parseNumber } from '../../io/numbers.js';
import { listSources, releaseSources, type Source } from '../../io/sources.js';
import { readTable } from '../../io/table.js';
import { readAllText } from '../../io/text.js';
import { editDistance } from '../../lattice/near-misses.js';
import { LatticematchError, type Place, type Problem } from '../../model/errors.js';
import { quoted } from '../../model/text.js';

export interface PartDraft extends Place {
  fields: unknown;
}

type Warn = (problem: Problem) => void;

export const PART_KEYS = ['measure', 'weights', 'branch', 'share'];

export function invalidMix(reason: string, remedy: string, place: Place = {}): LatticematchError {
  return new LatticematchError('invalid-measure', reason, { remedy, file: place.file, line: place.line });
}

export async function readMixFile(file: string, warn: Warn): Promise<PartDraft[]> {
  const sources = await listSources([file]);
  try {
    if (sources.length !== 1) throw invalidMix('It is not one file.', 'Name the file that lists the parts.', { file });
    const [source] = sources;
    if (/\.(csv|tsv|xlsx)$/i.test(source.fileName)) return await fromTable(source, warn);
    const text = await readAllText(source);
    const structured = /\.(json|ya?ml)$/i.test(source.fileName) || /^\s*([[{#-]|parts:)/.test(text);
    return await (structured ? fromYaml(text, source.name) : fromTable(source, warn));
  } finally {
    await releaseSources(sources);
  }
}

/** JSON is YAML too. */
async function fromYaml(text: string, file: string): Promise<PartDraft[]> {
  const { isMap, isNode, isSeq, LineCounter, parseDocument } = await import('yaml');
  const lineCounter = new LineCounter();
  const document = parseDocument(text, { lineCounter, prettyErrors: false });
  const place = (offset = 0) => ({ file, line: lineCounter.linePos(offset).line });
  const [error] = document.errors;
  if (error)
    throw invalidMix(`It is neither JSON nor YAML: ${error.message}.`, 'Correct the syntax.', place(error.pos[0]));
  const { contents } = document;
  const list: unknown = isMap(contents) && contents.items.length === 1 ? contents.get('parts', true) : contents;
  if (!isSeq(list)) {
    throw invalidMix('It is not a list of parts.', 'Write {"parts": [{"measure": "fit", "share": 70}, …]}.', { file });
  }
  return list.items.map((item) =>
    isNode(item) ? { fields: item.toJS(document), ...place(item.range?.[0]) } : { fields: item, file },
  );
}

async function fromTable(source: Source, warn: Warn): Promise<PartDraft[]> {
  const table = await readTable(source, { required: ['share'] });
  const columns = PART_KEYS.map((key) => table.column(key));
  const absent = PART_KEYS.filter((_, at) => columns[at] < 0);
  const { file } = table;
  for (const stray of table.columns.filter((name, at) => name !== '' && !columns.includes(at))) {
    // Without a misspelt column the mix would be saved as another measure than was meant.
    const meant = absent.find((key) => editDistance(key, stray.toLowerCase(), 2) <= 2);
    if (meant) throw invalidMix(`It has a column ${quoted(stray)}.`, `Call it "${meant}", or remove it.`, { file });
    const remedy = `The columns of a mix are ${PART_KEYS.join(', ')}.`;
    warn({ code: 'unknown-column', message: `The column ${quoted(stray)} is ignored.`, remedy, file });
  }
  const drafts: PartDraft[] = [];
  for await (const rows of table.rows()) {
    for (const row of rows) {
      const [measure, weights, branch, text] = columns.map((column) => row.cells[column] || undefined);
      const share = text?.endsWith('%') ? text : table.number(row, columns[3]);
      drafts.push({ fields: { measure, weights, branch, share }, file, line: row.line });
    }
  }
  return drafts;
}

/** A number, or a text such as `30%`, which is 0.3. */
export function shareOf(value: unknown): number | undefined {
  if (typeof value !== 'string') return typeof value === 'number' ? value : undefined;
  const number = parseNumber(value.replace(/\s*%$/, '').replace(/,(\d\d?)$/, '.$1'));
  return number !== undefined && value.endsWith('%') ? number / 100 : number;
}
