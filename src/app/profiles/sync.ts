import { LatticematchError } from '../../model/errors.js';
import { counted, listed } from '../../model/text.js';
import { sourceOfRecord } from '../../profiles/codec.js';
import type { Store } from '../../store/store.js';

/** The ids that these sources wrote last and no longer have. Throws if that is over a fifth of a source's. */
export async function findVanished(
  store: Store,
  sources: Set<string>,
  delivered: (id: string) => boolean,
  force = false,
): Promise<string[]> {
  const tallies = new Map([...sources].map((source) => [source, { owned: 0, gone: [] as string[] }]));
  for await (const batch of store.scan()) {
    for (const [id, record] of batch) {
      const tally = tallies.get(sourceOfRecord(record));
      if (!tally) continue;
      tally.owned++;
      if (!delivered(id)) tally.gone.push(id);
    }
  }
  for (const [source, { owned, gone }] of tallies) {
    if (force || 5 * gone.length <= owned) continue;
    throw new LatticematchError(
      'too-many-deleted',
      `--sync would delete ${gone.length.toLocaleString('en')} of the ${counted(owned, 'profile')} from ${source} (${listed(gone, 3)}), which is more than a fifth.`,
      { remedy: 'Check that the source is whole. If this is meant, pass --force. Nothing was stored.' },
    );
  }
  return [...tallies.values()].flatMap(({ gone }) => gone);
}
