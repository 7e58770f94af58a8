/** Files of profiles in JSON: one a line, or laid out freely. Both are streamed. */
import { splitJsonValues } from '../../io/json-values.js';
import { checkRecordLength } from '../../io/limits.js';
import type { Source } from '../../io/sources.js';
import { readText, tidy, withLineFeeds } from '../../io/text.js';
import type { DraftRecord } from '../../model/drafts.js';
import { LatticematchError, messageOf } from '../../model/errors.js';
import { onceEach, type ReadOptions, rejected } from './fields.js';
import { draftFromJson, type JsonOptions } from './json-record.js';

/** A line that is not JSON spoils only itself. */
export async function* readJsonLines(source: Source, options: ReadOptions): AsyncGenerator<DraftRecord[]> {
  const at = { kind: options.kind, warn: onceEach(options.warn), file: source.name, line: 1 };
  let begun = '';
  for await (const chunk of withLineFeeds(readText(source))) {
    const records: DraftRecord[] = [];
    let start = 0;
    for (let end = chunk.indexOf('\n'); end >= 0; end = chunk.indexOf('\n', start)) {
      addLine(records, begun + chunk.slice(start, end), at);
      begun = '';
      start = end + 1;
      at.line++;
    }
    begun += chunk.slice(start);
    checkRecordLength(begun.length, at);
    if (records.length > 0) yield records;
  }
  const last: DraftRecord[] = [];
  addLine(last, begun, at, true);
  if (last.length > 0) yield last;
}

/** One array, or objects over several lines each. After a fault of syntax nothing can be trusted, so it is thrown. */
export async function* readJson(source: Source, options: ReadOptions): AsyncGenerator<DraftRecord[]> {
  const [file, warn] = [source.name, onceEach(options.warn)];
  for await (const values of splitJsonValues(withLineFeeds(readText(source)), file)) {
    yield values.map(({ value, line }) => draftFromJson(value, { kind: options.kind, warn, file, line }));
  }
}

function addLine(records: DraftRecord[], line: string, options: JsonOptions, unended = false): void {
  checkRecordLength(line.length, options);
  // This also takes off the byte-order marks of files that were joined.
  const text = line.trim();
  if (text === '' || text === '\x1a') return;
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (cause) {
    const error = new LatticematchError('invalid-json', `The line is not valid JSON (${messageOf(cause)}).`, {
      remedy: 'Write each profile as one JSON object on one line.',
    });
    // The file may have been cut here, with others lost too. Without an id, the record keeps a sync from deleting.
    records.push(rejected(error, unended ? undefined : leadingId(text), options));
    return;
  }
  records.push(draftFromJson(value, options));
}

/** The id of a broken line, if it stands before anything nested. */
function leadingId(text: string): string | undefined {
  const match = /^\{[^{[]*?"id"\s*:\s*(?:"([^"\\]+)"|(\d{1,15})\s*[,}])/.exec(text.slice(0, 4096));
  return match ? tidy(match[1] ?? match[2]) : undefined;
}
