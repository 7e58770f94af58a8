/** Small tools for asynchronous sequences. */
import { LIMITS, limitExceeded, megabytes } from './limits.js';

/** Takes items until `enough` says so. `rest` goes on from there; `close` gives up the sequence unread. */
export async function takeHead<T>(items: AsyncIterable<T>, enough: (head: T[]) => boolean) {
  const iterator = items[Symbol.asyncIterator]();
  const head: T[] = [];
  let ended = false;
  while (!ended && !enough(head)) {
    const next = await iterator.next();
    if (next.done) ended = true;
    else head.push(next.value);
  }
  const rest: AsyncIterable<T> = { [Symbol.asyncIterator]: () => iterator };
  return { head, rest, ended, close: async () => void (await iterator.return?.()) };
}

/** The same bytes, with at least `size` of them in the first chunk unless there are fewer in all. */
export async function* withHeadOf(size: number, chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  let head: Uint8Array | undefined = new Uint8Array();
  for await (const chunk of chunks) {
    if (!head) yield chunk;
    else {
      head = head.length === 0 ? chunk : Buffer.concat([head, chunk]);
      if (head.length < size) continue;
      yield head;
      head = undefined;
    }
  }
  if (head?.length) yield head;
}

/** The first `size` bytes, or all if there are fewer. */
export async function firstBytes(size: number, chunks: AsyncIterable<Uint8Array>): Promise<Buffer> {
  for await (const chunk of withHeadOf(size, chunks)) return Buffer.from(chunk.subarray(0, size));
  return Buffer.alloc(0);
}

/** Refuses a file that is too large to hold in memory. */
export function checkWholeFile(size: number, file: string): void {
  if (size <= LIMITS.wholeFile) return;
  throw limitExceeded(
    `A file of this format is read whole, and this one is above the limit of ${megabytes(LIMITS.wholeFile)}.`,
    'Split it, or convert it to a format that is streamed: CSV, JSON Lines, Turtle or N-Triples.',
    { file },
  );
}

/** All bytes in one buffer, within the limit for whole files. */
export async function allBytes(chunks: AsyncIterable<Uint8Array>, file: string): Promise<Buffer> {
  const parts: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of chunks) {
    size += chunk.length;
    checkWholeFile(size, file);
    parts.push(chunk);
  }
  return Buffer.concat(parts);
}
