/** Lists of numbers and texts that live outside the JavaScript heap, and are stored as they lie in memory. */

/** A stored document: pieces of bytes, each of which comes back at the start of a buffer of its own. */
export type Sections = Uint8Array[];

export type Unsigned = Uint8Array | Uint16Array | Uint32Array | Float64Array;

const BY_WIDTH = { 1: Uint8Array, 2: Uint16Array, 4: Uint32Array, 8: Float64Array };
export type Width = keyof typeof BY_WIDTH;

/** The narrowest array that holds whole numbers up to `highest`. */
export function unsignedArray(length: number, highest: number): Unsigned {
  return new BY_WIDTH[highest < 2 ** 8 ? 1 : highest < 2 ** 16 ? 2 : highest < 2 ** 32 ? 4 : 8](length);
}

export function bytesOf(array: ArrayBufferView): Uint8Array {
  return new Uint8Array(array.buffer, array.byteOffset, array.byteLength);
}

/** A view of a section, without copying. */
export function viewOf<W extends Width>(bytes: Uint8Array, width: W): InstanceType<(typeof BY_WIDTH)[W]> {
  const view = new BY_WIDTH[width](bytes.buffer as ArrayBuffer, bytes.byteOffset, bytes.byteLength / width);
  return view as InstanceType<(typeof BY_WIDTH)[W]>;
}

export function jsonSection(value: unknown): Uint8Array {
  return new TextEncoder().encode(JSON.stringify(value));
}

export function parseSection<T>(bytes: Uint8Array): T {
  return JSON.parse(asBuffer(bytes).toString()) as T;
}

export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

/** Whole numbers, in an array that grows in length and in width as needed. */
export class NumberList {
  array: Unsigned = new Uint8Array(64);
  length = 0;
  highest = 0;

  push(value: number): void {
    if (value > this.highest) {
      this.highest = value;
      if (value >= 2 ** (8 * this.array.BYTES_PER_ELEMENT)) this.resize(this.array.length);
    }
    if (this.length === this.array.length) this.resize(Math.ceil(this.length * 1.5));
    this.array[this.length++] = value;
  }

  private resize(length: number): void {
    const array = unsignedArray(length, this.highest);
    array.set(this.array);
    this.array = array;
  }
}

const CHUNK = 2 ** 22;

/** Texts that are only appended, as UTF-8 in chunks. */
export class TextList {
  private readonly chunks: Buffer[] = [];
  private readonly chunkOf = new NumberList();
  private readonly ends = new NumberList();
  private used = 0;

  push(text: string): number {
    const last = this.chunks.at(-1);
    if (!last || this.used + text.length * 3 > last.length) {
      this.chunks.push(
        Buffer.allocUnsafeSlow(Math.max(text.length * 3, Math.min(CHUNK, 4096 * 2 ** this.chunks.length))),
      );
      this.used = 0;
    }
    if (text !== '') this.used += this.chunks[this.chunks.length - 1].write(text, this.used);
    this.chunkOf.push(this.chunks.length - 1);
    this.ends.push(this.used);
    return this.ends.length - 1;
  }

  at(index: number): string {
    const chunk = this.chunkOf.array[index];
    const start = index > 0 && this.chunkOf.array[index - 1] === chunk ? this.ends.array[index - 1] : 0;
    return start === this.ends.array[index] ? '' : this.chunks[chunk].toString('utf8', start, this.ends.array[index]);
  }
}

/** Texts in one block of UTF-8. Where all are empty it takes no room. */
export class TextColumn {
  private readonly starts: Uint32Array;
  private readonly bytes: Buffer;

  constructor(starts: Uint8Array, bytes: Uint8Array) {
    this.starts = viewOf(starts, 4);
    this.bytes = asBuffer(bytes);
  }

  static of(length: number, textAt: (index: number) => string): TextColumn {
    const starts = new Uint32Array(length + 1);
    for (let at = 0; at < length; at++) starts[at + 1] = starts[at] + Buffer.byteLength(textAt(at));
    const bytes = Buffer.allocUnsafeSlow(starts[length]);
    for (let at = 0; at < length; at++) if (starts[at + 1] > starts[at]) bytes.write(textAt(at), starts[at]);
    return new TextColumn(bytesOf(bytes.length > 0 ? starts : new Uint32Array(0)), bytes);
  }

  at(index: number): string {
    return this.isEmpty(index) ? '' : this.bytes.toString('utf8', this.starts[index], this.starts[index + 1]);
  }

  isEmpty(index: number): boolean {
    return this.bytes.length === 0 || this.starts[index] === this.starts[index + 1];
  }

  /** In a sorted column, the first index whose text is not below this one. */
  lowerBound(text: string): number {
    let low = 0;
    for (let high = this.length; low < high; ) {
      const middle = (low + high) >>> 1;
      if (this.at(middle) < text) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** In a sorted column, the index of a text, or -1. */
  indexOf(text: string): number {
    const at = this.lowerBound(text);
    return at < this.length && this.at(at) === text ? at : -1;
  }

  /** 0 where all texts are empty. */
  get length(): number {
    return Math.max(0, this.starts.length - 1);
  }

  get sections(): Sections {
    return [bytesOf(this.starts), this.bytes];
  }
}
