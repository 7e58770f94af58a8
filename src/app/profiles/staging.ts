/** What an ingest has decided so far. Nothing reaches the store until all is read. */
import type { Lattice } from '../../lattice/lattice.js';
import { TextList } from '../../model/columns.js';
import type { Kind, Profile } from '../../model/profile.js';
import { SegmentBuilder } from '../../profiles/segment-builder.js';
import { Pool } from '../../search/pool.js';
import { withChanges } from '../../search/population.js';
import type { Change, RecordWrite } from '../../store/store.js';
import type { Snapshot } from '../snapshot.js';
import { rarityIsDue, takeRarity } from '../weights/rarity.js';

/** In place of a record's position: the stored record stays, or goes. */
const KEPT = -1;
const DELETED = -2;

/** Every reader applies the log when it starts, so past this length the stored index is built again. */
function logLimit(profiles: number): number {
  return Math.min(5000, Math.max(100, profiles / 10));
}

export class Staging {
  private readonly slots = new Map<string, number>();
  private readonly records = new TextList();
  private readonly builders: Record<Kind, SegmentBuilder>;
  private writes = 0;

  constructor(lattice: Lattice) {
    this.builders = {
      given: new SegmentBuilder(lattice, 'given'),
      requested: new SegmentBuilder(lattice, 'requested'),
    };
  }

  has(id: string): boolean {
    return this.slots.has(id);
  }

  /** The record that is to be written for the id, if any. */
  record(id: string): string | undefined {
    const slot = this.slots.get(id) ?? KEPT;
    return slot >= 0 ? this.records.at(slot) : undefined;
  }

  keep(id: string): void {
    this.slots.set(id, KEPT);
  }

  put(record: string, profile: Profile): void {
    this.slots.set(profile.id, this.records.push(record));
    this.builders[profile.kind].add(profile);
    this.writes++;
  }

  delete(id: string): void {
    this.slots.set(id, DELETED);
    this.writes++;
  }

  /** `written` counts the profiles whose statement changes, and `growth` how many more there will be. */
  async change(snapshot: Snapshot, written: number, growth: number): Promise<Change | undefined> {
    const before = await snapshot.population();
    const ingested = before.given.size + before.requested.size + growth;
    const indexed = snapshot.logged + this.writes > logLimit(ingested);
    if (this.writes === 0 && !indexed) return undefined;
    const records = { [Symbol.iterator]: () => this.recordWrites() };
    const documents: Change['documents'] = {};
    let after = before;
    if (indexed) {
      after = { ...before, given: this.rebuilt(before.given), requested: this.rebuilt(before.requested) };
      for (const kind of ['given', 'requested'] as const) {
        if (after[kind] !== before[kind]) documents[`pool/${kind}`] = after[kind].serialize();
      }
    }
    if (await rarityIsDue(snapshot, written, ingested)) {
      if (!indexed) after = withChanges(before, await snapshot.resolveRecords(records));
      Object.assign(documents, takeRarity(after, snapshot.head.revision + written));
    }
    return { records, written, indexed, documents: Object.keys(documents).length > 0 ? documents : undefined };
  }

  private *recordWrites(): Generator<RecordWrite> {
    for (const [id, slot] of this.slots)
      if (slot !== KEPT) yield [id, slot === DELETED ? undefined : this.records.at(slot)];
  }

  private rebuilt(pool: Pool): Pool {
    const builder = this.builders[pool.kind];
    if (builder.size === 0 && pool.compact && !this.deletesFrom(pool)) return pool;
    for (const profile of pool.profiles()) if ((this.slots.get(profile.id) ?? KEPT) === KEPT) builder.add(profile);
    return Pool.build(pool.lattice, builder);
  }

  private deletesFrom(pool: Pool): boolean {
    for (const [id, slot] of this.slots) if (slot === DELETED && pool.locate(id)) return true;
    return false;
  }
}
