/** Tells the formats of profiles apart by content: a file's name proves nothing, and a pipe has none. */
import { isZip } from '../../io/archives.js';
import { LIMITS } from '../../io/limits.js';
import type { Source } from '../../io/sources.js';
import { firstBytes } from '../../io/streams.js';
import { readTable } from '../../io/table.js';
import { readText } from '../../io/text.js';
import { LatticematchError } from '../../model/errors.js';
import { sniffSyntax } from '../../rdf/sniff.js';
import { shown } from './fields.js';
import { CONCEPT_COLUMNS, ID_COLUMNS } from './rows.js';

export type Format = 'json-lines' | 'json' | 'table' | 'rdf';

const SAMPLE_LENGTH = 2 ** 16;
const SAMPLE_LINES = 20;

/** What fits no format counts as a table, whose reader says what is missing. */
export async function formatOf(source: Source): Promise<Format> {
  if (isZip(await firstBytes(4, source.open()))) return 'table';
  const head = await headOf(source);
  if (head === '') {
    const remedy = 'Check the export that made it.';
    throw new LatticematchError('empty-file', 'It is empty.', { remedy, file: source.name });
  }
  if (/^[[{]/.test(head) && /"@(context|graph|id)"\s*:/.test(head) && !/"concepts"\s*:\s*\[\s*["{]/.test(head))
    return 'rdf';
  if (isJsonLines(head)) return 'json-lines';
  if (/^(\{\s*["'}]|\[\s*([{["\d]|null|\]\s*$|$))/.test(head)) return 'json';
  if (await hasHeader(source)) return 'table';
  if (await isRdf(source)) return 'rdf';
  if (!/^(\[\s{0,40})?\{\s{0,40}"/m.test(head)) return 'table';
  throw new LatticematchError('invalid-json', `It holds JSON, but starts with ${shown(head.split(/[\r\n]/, 1)[0])}.`, {
    remedy: 'Remove the comment or other text before the first bracket.',
    file: source.name,
  });
}

async function headOf(source: Source): Promise<string> {
  let head = '';
  for await (const chunk of readText(source, { windows1252: true })) {
    head = (head + chunk).trimStart();
    if (head.length > LIMITS.recordLength || (head.length > SAMPLE_LENGTH && /[\r\n]/.test(chunk))) break;
  }
  return head;
}

/** By the majority, so that a broken first line spoils only itself. */
function isJsonLines(head: string): boolean {
  const lines = head
    .split(/[\r\n]+/, SAMPLE_LINES)
    .map((line) => line.trim())
    .filter(Boolean);
  // Freely laid out JSON opens with a bracket on a line of its own, or is an array of objects.
  if (lines[0] === '{' || /^\[\s*(\{|$)/.test(lines[0])) return false;
  const whole = lines.filter((line) => line.startsWith('{') && line.endsWith('}'));
  return whole[0] === lines[0] || 2 * whole.length >= lines.length;
}

async function hasHeader(source: Source): Promise<boolean> {
  try {
    await readTable(source, { required: [ID_COLUMNS, CONCEPT_COLUMNS] });
    return true;
  } catch (error) {
    if (error instanceof LatticematchError) return false;
    throw error;
  }
}

/** Also true of the formats of ontologies, which the reader of RDF refuses by name. */
async function isRdf(source: Source): Promise<boolean> {
  return !['unknown', 'empty', 'json'].includes(await sniffSyntax(source));
}
