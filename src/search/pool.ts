import type { Lattice } from '../lattice/lattice.js';
import { jsonSection, parseSection, type Sections } from '../model/columns.js';
import type { Kind, Origin, Profile } from '../model/profile.js';
import { Segment } from '../profiles/segment.js';
import { SegmentBuilder } from '../profiles/segment-builder.js';
import { buildIndex, INDEX_FORMAT, openIndex, type SegmentIndex } from './index/index.js';

/** A segment with its index. Both are shared between states of a pool; `dead` is not. */
export interface Part {
  segment: Segment;
  index: SegmentIndex;
  /** The rows that have since been replaced or deleted. */
  dead: ReadonlySet<number>;
}

/**
 * All profiles of one kind and origin, immutable. The first part is the stored one. Later writes lie in further
 * parts, each under half the size of the one before, so a write costs little and a query meets few parts.
 */
export class Pool {
  readonly lattice: Lattice;
  readonly parts: readonly Part[];
  readonly kind: Kind;
  readonly origin: Origin;
  readonly size: number;

  private constructor(lattice: Lattice, parts: Part[]) {
    this.lattice = lattice;
    this.parts = parts;
    ({ kind: this.kind, origin: this.origin } = parts[0].segment.columns);
    this.size = parts.reduce((sum, part) => sum + liveCount(part), 0);
  }

  static build(lattice: Lattice, builder: SegmentBuilder): Pool {
    return new Pool(lattice, [partOf(lattice, builder.build())]);
  }

  static of(lattice: Lattice, kind: Kind, profiles: Iterable<Profile>, origin: Origin = 'ingested'): Pool {
    const builder = new SegmentBuilder(lattice, kind, origin);
    for (const profile of profiles) builder.add(profile);
    return Pool.build(lattice, builder);
  }

  static open(lattice: Lattice, [header, ...sections]: Sections): Pool {
    const segment = Segment.open(sections.slice(0, Segment.sectionCount));
    if (parseSection<{ index: number }>(header).index !== INDEX_FORMAT)
      return new Pool(lattice, [partOf(lattice, segment)]);
    const index = openIndex(sections.slice(Segment.sectionCount));
    return new Pool(lattice, [{ segment, index, dead: new Set() }]);
  }

  /** Whether it is just its first part. */
  get compact(): boolean {
    return this.parts.length === 1 && this.parts[0].dead.size === 0;
  }

  serialize(): Sections {
    const [{ segment, index }] = (this.compact ? this : Pool.of(this.lattice, this.kind, this.profiles(), this.origin))
      .parts;
    return [jsonSection({ index: INDEX_FORMAT }), ...segment.serialize(), ...index.serialize()];
  }

  locate(id: string): { part: Part; row: number } | undefined {
    for (const part of this.parts) {
      const row = part.segment.rowOf(id);
      if (row >= 0 && !part.dead.has(row)) return { part, row };
    }
    return undefined;
  }

  get(id: string): Profile | undefined {
    const found = this.locate(id);
    return found?.part.segment.profile(found.row);
  }

  labelled(label: string): Profile[] {
    return this.parts.flatMap(({ segment, dead }) =>
      segment.rowsLabelled(label).flatMap((row) => (dead.has(row) ? [] : segment.profile(row))),
    );
  }

  /** In no particular order. */
  *profiles(): Generator<Profile> {
    for (const part of this.parts) yield* liveProfiles(part);
  }

  /** Adds to each concept's count the number of profiles whose filter holds it. */
  countHolders(counts: Uint32Array): void {
    for (const { segment, index, dead } of this.parts) {
      for (let concept = 0; concept < counts.length; concept++) counts[concept] += index.holders(concept);
      for (const row of dead) for (const concept of this.lattice.reach(segment.nodes(row))) counts[concept]--;
    }
  }

  /** The pool after these writes. An id that maps to nothing, or to the other kind, leaves it. */
  with(changes: ReadonlyMap<string, Profile | undefined>): Pool {
    const parts = this.parts.map((part) => {
      const rows = [...changes.keys()].map((id) => part.segment.rowOf(id)).filter((row) => row >= 0);
      return rows.length === 0 ? part : { ...part, dead: new Set([...part.dead, ...rows]) };
    });
    const builder = new SegmentBuilder(this.lattice, this.kind, this.origin);
    for (const profile of changes.values()) if (profile?.kind === this.kind) builder.add(profile);
    if (builder.size === 0)
      return parts.every((part, at) => part === this.parts[at]) ? this : new Pool(this.lattice, parts);
    while (parts.length > 1 && liveCount(parts[parts.length - 1]) <= Math.max(16, 2 * builder.size)) {
      for (const profile of liveProfiles(parts.pop() as Part)) builder.add(profile);
    }
    return new Pool(this.lattice, [...parts, partOf(this.lattice, builder.build())]);
  }
}

function partOf(lattice: Lattice, segment: Segment): Part {
  return { segment, index: buildIndex(lattice, segment), dead: new Set() };
}

function liveCount({ segment, dead }: Part): number {
  return segment.size - dead.size;
}

function* liveProfiles({ segment, dead }: Part): Generator<Profile> {
  for (let row = 0; row < segment.size; row++) if (!dead.has(row)) yield segment.profile(row);
}
