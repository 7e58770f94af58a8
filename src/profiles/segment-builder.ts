import type { Lattice } from '../lattice/lattice.js';
import { NumberList, TextColumn, TextList, type Unsigned, unsignedArray } from '../model/columns.js';
import type { Kind, Origin, Profile } from '../model/profile.js';
import { compareText } from '../model/text.js';
import { type Extras, labelHash, pairText, Segment } from './segment.js';

/** Gathers profiles in any order, holding little on the heap. Of several with one id, the last counts. */
export class SegmentBuilder {
  private readonly lattice: Lattice;
  private readonly kind: Kind;
  private readonly origin: Origin;
  private readonly ids: string[] = [];
  private readonly labels = new TextList();
  private readonly extras = new TextList();
  private readonly pairs = new Map<string, number>();
  private readonly nodeStart = new NumberList();
  private readonly concepts = new NumberList();
  private readonly cells = new NumberList();
  private readonly statedAxes = new NumberList();
  private readonly labelHashes = new NumberList();
  private readonly pairStart = new NumberList();
  private readonly pairIds = new NumberList();

  constructor(lattice: Lattice, kind: Kind, origin: Origin = 'ingested') {
    this.lattice = lattice;
    this.kind = kind;
    this.origin = origin;
    this.nodeStart.push(0);
    this.pairStart.push(0);
  }

  /** How many were added. */
  get size(): number {
    return this.ids.length;
  }

  add(profile: Profile): void {
    const { lattice } = this;
    const { nodes, label, attributes } = profile;
    this.ids.push(profile.id);
    this.labels.push(label ?? '');
    this.labelHashes.push(label ? labelHash(label) : 0);
    this.extras.push(extrasText(profile));
    for (let at = 0; at < nodes.length; at++) {
      this.concepts.push(lattice.conceptOf(nodes[at]));
      if (!lattice.blowsUp) continue;
      this.cells.push(lattice.cellOf(nodes[at]));
      this.statedAxes.push(profile.statedAxes?.[at] ?? 0);
    }
    this.nodeStart.push(this.concepts.length);
    for (const [key, value] of attributes ? Object.entries(attributes) : []) {
      const text = pairText(key, value);
      if (!this.pairs.has(text)) this.pairs.set(text, this.pairs.size);
      this.pairIds.push(this.pairs.get(text) as number);
    }
    this.pairStart.push(this.pairIds.length);
  }

  build(): Segment {
    const { ids, kind, origin } = this;
    const order = Array.from(ids.keys())
      .sort((a, b) => compareText(ids[a], ids[b]) || a - b)
      .filter((slot, at, sorted) => ids[slot] !== ids[sorted[at + 1]]);
    const pairs = [...this.pairs.keys()].sort(compareText);
    const renumbered = new Uint32Array(pairs.length);
    for (const [position, text] of pairs.entries()) renumbered[this.pairs.get(text) as number] = position;
    const nodeStart = startsOf(order, this.nodeStart);
    const pairStart = pairs.length > 0 ? startsOf(order, this.pairStart) : new Uint32Array(0);
    const optional = (list: NumberList) =>
      list.highest > 0 ? gather(order, this.nodeStart, nodeStart, list) : new Uint8Array(0);
    return new Segment({
      kind,
      origin,
      conceptCount: this.lattice.size,
      ids: TextColumn.of(order.length, (row) => ids[order[row]]),
      labels: TextColumn.of(order.length, (row) => this.labels.at(order[row])),
      extras: TextColumn.of(order.length, (row) => this.extras.at(order[row])),
      pairs: TextColumn.of(pairs.length, (at) => pairs[at]),
      nodeStart,
      concepts: gather(order, this.nodeStart, nodeStart, this.concepts),
      cells: optional(this.cells),
      statedAxes: optional(this.statedAxes),
      labelHashes: Uint32Array.from(this.labelHashes.highest > 0 ? order : [], (slot) => this.labelHashes.array[slot]),
      pairStart,
      pairIds: gather(pairs.length > 0 ? order : [], this.pairStart, pairStart, this.pairIds).map(
        (pair) => renumbered[pair],
      ),
    });
  }
}

function extrasText({ nodes, stated, importances, must, exclude, anyOf, lapsed }: Profile): string {
  if (stated === nodes.length && !(importances || must || exclude || anyOf || lapsed)) return '';
  const extras: Extras = { stated, importances, must, exclude, anyOf, lapsed };
  return JSON.stringify(extras);
}

function startsOf(order: number[], { array }: NumberList): Uint32Array {
  const starts = new Uint32Array(order.length + 1);
  for (const [row, slot] of order.entries()) starts[row + 1] = starts[row] + array[slot + 1] - array[slot];
  return starts;
}

function gather(order: number[], from: NumberList, to: Uint32Array, { array, highest }: NumberList): Unsigned {
  const gathered = unsignedArray(to[order.length] ?? 0, highest);
  for (let row = 0; row < order.length; row++) {
    for (let source = from.array[order[row]], at = to[row]; at < to[row + 1]; ) gathered[at++] = array[source++];
  }
  return gathered;
}
