import { createHash } from 'node:crypto';
import { homedir } from 'node:os';
import { join } from 'node:path';
import type { Store } from '../../store/store.js';

/** Where broken pulls into this store leave their rows: inside it if it is a folder, and otherwise with the user. */
export function pullStateFolder({ type, location }: Pick<Store, 'type' | 'location'>): string {
  if (type === 'embedded') return join(location, 'pulls');
  const home = process.env.XDG_STATE_HOME || join(homedir(), '.local', 'state');
  return join(home, 'latticematch', `pulls-${createHash('sha256').update(location).digest('hex').slice(0, 16)}`);
}
