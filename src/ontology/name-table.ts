/** Numbers names by their UTF-8 bytes. A name takes no room on the JavaScript heap until it is asked for as a string. */
import { randomInt } from 'node:crypto';
import { limitExceeded } from '../io/limits.js';

const MOST_BYTES = 2 ** 30;
/** Unknown to the input, which therefore cannot be built to collide. The numbers do not depend on it. */
const SEED = randomInt(2 ** 31);

export const viewOf = (bytes: Uint8Array) => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

export class NameTable {
  size = 0;
  /** All names, end to end. Name n lies from `starts[n]` to `starts[n + 1]`. */
  private bytes = Buffer.alloc(2 ** 12);
  private view = viewOf(this.bytes);
  private starts = new Int32Array(2 ** 8);
  /** Open addressing, in pairs: a hash, and its name's number plus one. */
  private slots = new Int32Array(2 ** 9);
  private readonly strings: (string | undefined)[] = [];

  /** The number of the name in `view`, which is given one if it is new. */
  addBytes(view: DataView, start: number, end: number): number {
    const hash = hashOf(view, start, end);
    const slot = this.slotOf(hash, view, start, end);
    if (this.slots[slot + 1] > 0) return this.slots[slot + 1] - 1;
    let to = this.reserve(end - start);
    let from = start;
    for (; from + 4 <= end; from += 4, to += 4) this.view.setInt32(to, view.getInt32(from, true), true);
    for (; from < end; from++) this.bytes[to++] = view.getUint8(from);
    if (this.size + 2 > this.starts.length) this.starts = doubled(this.starts);
    this.starts[++this.size] = to;
    this.strings.push(undefined);
    this.slots[slot] = hash;
    this.slots[slot + 1] = this.size;
    if (this.size * 4 > this.slots.length) this.rehash();
    return this.size - 1;
  }

  add(name: string): number {
    const end = this.stage(name);
    return this.addBytes(this.view, this.starts[this.size], end);
  }

  find(name: string): number | undefined {
    const [end, start] = [this.stage(name), this.starts[this.size]];
    const entry = this.slots[this.slotOf(hashOf(this.view, start, end), this.view, start, end) + 1];
    return entry === 0 ? undefined : entry - 1;
  }

  name(number: number): string {
    this.strings[number] ??= this.bytes.toString('utf8', this.starts[number], this.starts[number + 1]);
    return this.strings[number];
  }

  /** Whether the name starts with `_:`. */
  isBlank(number: number): boolean {
    const start = this.starts[number];
    return this.bytes[start] === 0x5f && this.bytes[start + 1] === 0x3a && this.starts[number + 1] > start + 1;
  }

  /** Writes the name behind the last one, and returns where it ends. */
  private stage(name: string): number {
    const start = this.reserve(name.length * 3);
    return start + this.bytes.write(name, start);
  }

  private reserve(length: number): number {
    const used = this.starts[this.size];
    if (used + length <= this.bytes.length) return used;
    if (used + length > MOST_BYTES) {
      throw limitExceeded('The distinct IRIs of the sources take more than 1 GB.', 'Import a part of them.');
    }
    const larger = Buffer.alloc(Math.min(2 * (used + length), MOST_BYTES));
    this.bytes.copy(larger, 0, 0, used);
    this.bytes = larger;
    this.view = viewOf(larger);
    return used;
  }

  /** The slot that holds the name, or else the empty one where it belongs. */
  private slotOf(hash: number, view: DataView, start: number, end: number): number {
    const { slots } = this;
    const mask = slots.length - 2;
    let slot = hash & mask;
    while (slots[slot + 1] !== 0 && !(slots[slot] === hash && this.equals(slots[slot + 1] - 1, view, start, end))) {
      slot = (slot + 2) & mask;
    }
    return slot;
  }

  private equals(number: number, view: DataView, start: number, end: number): boolean {
    let own = this.starts[number];
    if (this.starts[number + 1] - own !== end - start) return false;
    let at = start;
    for (; at + 4 <= end; at += 4, own += 4)
      if (view.getInt32(at, true) !== this.view.getInt32(own, true)) return false;
    for (; at < end; at++, own++) if (view.getUint8(at) !== this.bytes[own]) return false;
    return true;
  }

  private rehash(): void {
    const old = this.slots;
    const slots = new Int32Array(old.length * 2);
    const mask = slots.length - 2;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      let slot = old[from] & mask;
      while (slots[slot + 1] !== 0) slot = (slot + 2) & mask;
      slots[slot] = old[from];
      slots[slot + 1] = old[from + 1];
    }
    this.slots = slots;
  }
}

function hashOf(view: DataView, start: number, end: number): number {
  let hash = SEED;
  let at = start;
  for (; at + 4 <= end; at += 4) {
    hash = Math.imul(hash ^ view.getInt32(at, true), 0x85ebca6b);
    hash ^= hash >>> 15;
  }
  for (; at < end; at++) hash = Math.imul(hash ^ view.getUint8(at), 0x01000193);
  hash = Math.imul(hash ^ (hash >>> 16), 0xc2b2ae35);
  return hash ^ (hash >>> 13);
}

export function doubled(array: Int32Array) {
  const larger = new Int32Array(array.length * 2);
  larger.set(array);
  return larger;
}
