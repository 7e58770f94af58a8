/** Streams JSON that is too large to parse whole, by finding where each record ends. */
import { LatticematchError, messageOf } from '../model/errors.js';
import { checkRecordLength } from './limits.js';
import { countLineFeeds } from './text.js';

export interface JsonValue {
  value: unknown;
  /** Where it starts. */
  line: number;
}

/** What may come next, between records. */
type Expecting = 'record or array' | 'record or end' | 'record' | 'comma or end';

/** Batches of the elements of top-level arrays, and of the other top-level values. */
export async function* splitJsonValues(chunks: AsyncIterable<string>, file: string): AsyncGenerator<JsonValue[]> {
  let text = '';
  let line = 1;
  let unfinished = 0;
  let expecting = 'record or array' as Expecting;
  function takeValues(): JsonValue[] {
    const values: JsonValue[] = [];
    let at = 0;
    for (; at < text.length; at++) {
      const character = text[at];
      if (character === '\n') line++;
      else if (character === ' ' || character === '\t' || character === '\ufeff' || character === '\x1a') continue;
      else if (character === '[' && expecting === 'record or array') expecting = 'record or end';
      else if (character === ']' && expecting.endsWith('end')) expecting = 'record or array';
      else if (character === ',' && expecting === 'comma or end') expecting = 'record';
      else if (expecting === 'comma or end') throw invalidJson('a comma is missing before this', file, line);
      else {
        const end = endOfValue(text, at);
        checkRecordLength((end < 0 ? text.length : end) - at, { file, line });
        if (end < 0) break;
        if (end === at) throw invalidJson(`"${character}" is out of place`, file, line);
        const record = text.slice(at, end);
        values.push({ value: parse(record, file, line), line });
        line += countLineFeeds(record);
        at = end - 1;
        if (expecting !== 'record or array') expecting = 'comma or end';
      }
    }
    text = text.slice(at);
    unfinished = text.length;
    return values;
  }
  for await (const chunk of chunks) {
    text += chunk;
    // An unfinished record is scanned again only once it has doubled, which keeps long records linear.
    const values = text.length >= 2 * unfinished ? takeValues() : [];
    if (values.length > 0) yield values;
  }
  text += ' ';
  const values = takeValues();
  if (text !== '') parse(text, file, line);
  if (expecting !== 'record or array') throw invalidJson('the file ends before its array does', file, line);
  if (values.length > 0) yield values;
}

/** Just past the value that starts at `start`, or -1 if the text ends first. */
function endOfValue(text: string, start: number): number {
  let depth = 0;
  for (let at = start; at < text.length; at++) {
    const character = text[at];
    if (character === '"') {
      at = closingQuote(text, at);
      if (at < 0) return -1;
    } else if (character === '{' || character === '[') depth++;
    else if (character === '}' || character === ']') {
      if (depth <= 1) return at + depth;
      depth--;
    } else if (depth === 0 && (character === ',' || character <= ' ')) return at;
  }
  return -1;
}

function closingQuote(text: string, open: number): number {
  for (let at = text.indexOf('"', open + 1); at >= 0; at = text.indexOf('"', at + 1)) {
    let before = at - 1;
    while (text[before] === '\\') before--;
    if ((at - before) % 2 === 1) return at;
  }
  return -1;
}

function parse(record: string, file: string, line: number): unknown {
  try {
    return JSON.parse(record);
  } catch (error) {
    const [message, position = '0'] = messageOf(error).split(/(?: in JSON)? at position (\d+)/);
    const before = record.slice(0, Number(position));
    throw invalidJson(message.replace(/\s+/g, ' '), file, line + countLineFeeds(before));
  }
}

function invalidJson(detail: string, file: string, line: number): LatticematchError {
  return new LatticematchError('invalid-json', `It is not valid JSON (${detail}).`, {
    remedy: 'Mend the record at this line, or copy the file again if it was cut short.',
    file,
    line,
  });
}
