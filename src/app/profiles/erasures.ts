/** Who has been erased. Only salted hashes of their ids are kept, to recognise them when a source sends them again. */
import { createHash } from 'node:crypto';
import type { Snapshot } from '../snapshot.js';

export interface Erasures {
  salt: string;
  hashes: string[];
  /** How many erasures are hidden already, but not yet purged from the stored index and the disk. */
  pending: number;
}

export function erasureHash(salt: string, id: string): string {
  return createHash('sha256').update(`${salt}\0${id}`).digest('base64url').slice(0, 22);
}

export function erasedTest(snapshot: Snapshot): Promise<(id: string) => boolean> {
  return snapshot.derive('erased', ['erasures'], async () => {
    const erasures = await snapshot.json<Erasures>('erasures');
    const hashes = new Set(erasures?.hashes);
    return (id: string) => erasures !== undefined && hashes.size > 0 && hashes.has(erasureHash(erasures.salt, id));
  });
}
