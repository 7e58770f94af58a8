/** The stored counts behind `rarity`. They are a snapshot, since a few new profiles would move nearly every weight. */
import type { Holders } from '../../matching/weights.js';
import { jsonSection, type Sections } from '../../model/columns.js';
import { countHolders, type Population } from '../../search/population.js';
import type { Snapshot } from '../snapshot.js';

export interface RarityCounts extends Holders {
  /** The revision at which they were taken. */
  revision: number;
}

export function takeRarity(population: Population, revision: number): { rarity: Sections } {
  const { total, counts } = countHolders(population);
  return { rarity: [jsonSection({ total, counts: Array.from(counts), revision } satisfies RarityCounts)] };
}

export async function rarityCounts(snapshot: Snapshot): Promise<RarityCounts> {
  await snapshot.version();
  return (await snapshot.json<RarityCounts>('rarity')) as RarityCounts;
}

/** Whether, after `written` more writes, a fifth of the ingested profiles have changed since the counts were taken. */
export async function rarityIsDue(snapshot: Snapshot, written: number, ingested: number): Promise<boolean> {
  const changed = snapshot.head.revision + written - (await rarityCounts(snapshot)).revision;
  return written > 0 && 5 * changed >= ingested;
}
