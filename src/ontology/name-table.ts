/** Numbers names by their UTF-8 bytes. A name takes no room on the JavaScript heap until it is asked for as a string. */
import { randomInt } from 'node:crypto';
import { limitExceeded } from '../io/limits.js';

const MOST_BYTES = 2 ** 30;
const HEADER = 8;
/** Unknown to the input, which therefore cannot be built to collide. The numbers do not depend on it. */
const SEED = randomInt(2 ** 31);

export const viewOf = (bytes: Uint8Array) => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

export class NameTable {
  size = 0;
  /** Each name follows its number and length, so that a look-up touches only its slot and this one place. */
  private bytes = Buffer.alloc(2 ** 12);
  private view = viewOf(this.bytes);
  /** Where the next name will start. */
  private next = HEADER;
  private starts = new Int32Array(2 ** 8);
  /** Open addressing, in pairs: a hash, and where its name starts. */
  private slots = new Int32Array(2 ** 9);
  private readonly strings: (string | undefined)[] = [];

  /** The number of the name in `view`, which is given one if it is new. */
  addBytes(view: DataView, start: number, end: number): number {
    const hash = hashOf(view, start, end);
    const slot = this.slotOf(hash, view, start, end);
    if (this.slots[slot + 1] > 0) return this.numberAt(this.slots[slot + 1]);
    const own = this.reserve(end - start);
    this.view.setInt32(own - 8, this.size, true);
    this.view.setInt32(own - 4, end - start, true);
    let to = own;
    let from = start;
    for (; from + 4 <= end; from += 4, to += 4) this.view.setInt32(to, view.getInt32(from, true), true);
    for (; from < end; from++) this.bytes[to++] = view.getUint8(from);
    this.next = to + HEADER;
    if (this.size === this.starts.length) this.starts = doubled(this.starts);
    this.starts[this.size++] = own;
    this.strings.push(undefined);
    this.slots[slot] = hash;
    this.slots[slot + 1] = own;
    if (this.size * 4 > this.slots.length) this.rehash();
    return this.size - 1;
  }

  add(name: string): number {
    const end = this.stage(name);
    return this.addBytes(this.view, this.next, end);
  }

  find(name: string): number | undefined {
    const end = this.stage(name);
    const start = this.slots[this.slotOf(hashOf(this.view, this.next, end), this.view, this.next, end) + 1];
    return start === 0 ? undefined : this.numberAt(start);
  }

  name(number: number): string {
    const start = this.starts[number];
    this.strings[number] ??= this.bytes.toString('utf8', start, start + this.lengthAt(start));
    return this.strings[number];
  }

  /** Whether the name starts with `_:`. */
  isBlank(number: number): boolean {
    const start = this.starts[number];
    return this.bytes[start] === 0x5f && this.bytes[start + 1] === 0x3a && this.lengthAt(start) > 1;
  }

  private numberAt(start: number): number {
    return this.view.getInt32(start - 8, true);
  }

  private lengthAt(start: number): number {
    return this.view.getInt32(start - 4, true);
  }

  /** Writes the name where a new one would go, and returns where it ends. */
  private stage(name: string): number {
    const start = this.reserve(name.length * 3);
    return start + this.bytes.write(name, start);
  }

  private reserve(length: number): number {
    const { next } = this;
    if (next + length <= this.bytes.length) return next;
    if (next + length > MOST_BYTES) {
      throw limitExceeded('The distinct IRIs of the sources take more than 1 GB.', 'Import a part of them.');
    }
    const larger = Buffer.alloc(Math.min(2 * (next + length), MOST_BYTES));
    this.bytes.copy(larger, 0, 0, next);
    this.bytes = larger;
    this.view = viewOf(larger);
    return next;
  }

  /** The slot that holds the name, or else the empty one where it belongs. */
  private slotOf(hash: number, view: DataView, start: number, end: number): number {
    const { slots } = this;
    const mask = slots.length - 2;
    let slot = hash & mask;
    while (slots[slot + 1] !== 0 && !(slots[slot] === hash && this.equals(slots[slot + 1], view, start, end))) {
      slot = (slot + 2) & mask;
    }
    return slot;
  }

  private equals(ownStart: number, view: DataView, start: number, end: number): boolean {
    if (this.lengthAt(ownStart) !== end - start) return false;
    let own = ownStart;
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
