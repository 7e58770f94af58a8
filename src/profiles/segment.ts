/** An immutable table of resolved profiles of one kind, by column. Rows are in the order of their ids. */
import {
  bytesOf,
  jsonSection,
  parseSection,
  type Sections,
  TextColumn,
  type Unsigned,
  viewOf,
  type Width,
} from '../model/columns.js';
import type { Kind, Node, Origin, Profile } from '../model/profile.js';
import { nameKey } from '../model/text.js';

export interface SegmentColumns {
  kind: Kind;
  origin: Origin;
  /** The size of the lattice that the nodes belong to. */
  conceptCount: number;
  ids: TextColumn;
  labels: TextColumn;
  /** JSON of the rarer fields: see `Extras`. */
  extras: TextColumn;
  /** The distinct attributes, sorted: see `pairText`. */
  pairs: TextColumn;
  /** Row r's nodes are at `nodeStart[r]` up to `nodeStart[r + 1]` of `concepts`, `cells` and `statedAxes`. */
  nodeStart: Uint32Array;
  concepts: Unsigned;
  /** Empty where all are 0, as are the columns after it. */
  cells: Unsigned;
  statedAxes: Unsigned;
  labelHashes: Unsigned;
  pairStart: Unsigned;
  pairIds: Unsigned;
}

export type Extras = Partial<Pick<Profile, 'stated' | 'importances' | 'must' | 'exclude' | 'anyOf' | 'lapsed'>>;

/** For each attribute, the values of which a profile must have one. */
export type Where = ReadonlyMap<string, readonly string[]>;

const TEXTS = ['ids', 'labels', 'extras', 'pairs'] as const;
const NUMBERS = ['nodeStart', 'concepts', 'cells', 'statedAxes', 'labelHashes', 'pairStart', 'pairIds'] as const;

type Header = Pick<SegmentColumns, 'kind' | 'origin' | 'conceptCount'> & { widths: Width[] };

export class Segment {
  /** How many sections `serialize` makes. */
  static readonly sectionCount = 1 + 2 * TEXTS.length + NUMBERS.length;
  readonly columns: SegmentColumns;
  readonly size: number;

  constructor(columns: SegmentColumns) {
    this.columns = columns;
    this.size = columns.nodeStart.length - 1;
  }

  static open([first, ...sections]: Sections): Segment {
    const { widths, ...header } = parseSection<Header>(first);
    const texts = TEXTS.map((name, at) => [name, new TextColumn(sections[2 * at], sections[2 * at + 1])]);
    const numbers = NUMBERS.map((name, at) => [name, viewOf(sections[2 * TEXTS.length + at], widths[at])]);
    return new Segment({ ...header, ...Object.fromEntries([...texts, ...numbers]) });
  }

  serialize(): Sections {
    const { columns } = this;
    const { kind, origin, conceptCount } = columns;
    return [
      jsonSection({ kind, origin, conceptCount, widths: NUMBERS.map((name) => columns[name].BYTES_PER_ELEMENT) }),
      ...TEXTS.flatMap((name) => columns[name].sections),
      ...NUMBERS.map((name) => bytesOf(columns[name])),
    ];
  }

  id(row: number): string {
    return this.columns.ids.at(row);
  }

  label(row: number): string | undefined {
    return this.columns.labels.at(row) || undefined;
  }

  /** -1 if there is none. */
  rowOf(id: string): number {
    return this.columns.ids.indexOf(id);
  }

  rowsLabelled(label: string): number[] {
    const key = nameKey(label);
    const hash = labelHash(label);
    const { labelHashes } = this.columns;
    const rows: number[] = [];
    for (let row = labelHashes.indexOf(hash); row >= 0; row = labelHashes.indexOf(hash, row + 1)) {
      if (nameKey(this.columns.labels.at(row)) === key) rows.push(row);
    }
    return rows;
  }

  nodes(row: number): Node[] {
    const { nodeStart, concepts, cells, conceptCount } = this.columns;
    const nodes: Node[] = [];
    for (let at = nodeStart[row]; at < nodeStart[row + 1]; at++) {
      nodes.push(cells.length > 0 ? concepts[at] + cells[at] * conceptCount : concepts[at]);
    }
    return nodes;
  }

  /** Undefined for a row that is nothing but stated nodes. */
  extras(row: number): Extras | undefined {
    return this.columns.extras.isEmpty(row) ? undefined : JSON.parse(this.columns.extras.at(row));
  }

  attributes(row: number): Record<string, string> | undefined {
    const { pairs, pairStart, pairIds } = this.columns;
    if (pairIds.length === 0 || pairStart[row] === pairStart[row + 1]) return undefined;
    const own = pairIds.subarray(pairStart[row], pairStart[row + 1]);
    return Object.fromEntries(Array.from(own, (pair) => JSON.parse(pairs.at(pair))));
  }

  profile(row: number): Profile {
    const { kind, origin, statedAxes, nodeStart } = this.columns;
    const nodes = this.nodes(row);
    const profile: Profile = {
      id: this.id(row),
      kind,
      origin,
      label: this.label(row),
      attributes: this.attributes(row),
      nodes,
      stated: nodes.length,
    };
    if (statedAxes.length > 0) profile.statedAxes = Array.from(statedAxes.subarray(nodeStart[row], nodeStart[row + 1]));
    return Object.assign(profile, this.extras(row));
  }

  hasAttribute(key: string): boolean {
    const prefix = pairText(key, '').slice(0, -2);
    const at = this.columns.pairs.lowerBound(prefix);
    return at < this.columns.pairs.length && this.columns.pairs.at(at).startsWith(prefix);
  }

  /** A quick test of rows. */
  matcher(where: Where): (row: number) => boolean {
    const { pairs, pairStart, pairIds } = this.columns;
    const wanted = [...where].map(([key, values]) => values.map((value) => pairs.indexOf(pairText(key, value))));
    return (row) =>
      wanted.every((choices) => {
        for (let at = pairStart[row]; at < pairStart[row + 1]; at++) if (choices.includes(pairIds[at])) return true;
        return false;
      });
  }
}

export function pairText(key: string, value: string): string {
  return JSON.stringify([key, value]);
}

/** FNV-1a of the label's comparable form; never 0, which stands for no label. */
export function labelHash(label: string): number {
  const key = nameKey(label);
  let hash = 0x811c9dc5;
  for (let at = 0; at < key.length; at++) hash = Math.imul(hash ^ key.charCodeAt(at), 0x01000193);
  return hash >>> 0 || 1;
}
