import { LatticematchError } from '../model/errors.js';
import type { Store } from './store.js';

export const DEFAULT_STORE = './.latticematch';

export async function openStore(location: string): Promise<Store> {
  const scheme = /^([a-z][a-z\d+.-]+):\/\//i.exec(location)?.[1];
  if (scheme !== undefined && /^(bolt|neo4j)(\+s|\+ssc)?$/i.test(scheme)) {
    const { addressOf } = await import('./neo4j/address.js');
    const address = addressOf(location, process.env);
    return new (await import('./neo4j/store.js')).Neo4jStore(address);
  }
  if (scheme !== undefined || location.trim() === '') {
    throw new LatticematchError(
      'unknown-store',
      scheme ? `No store is reached by ${scheme}://.` : 'The store is empty text.',
      {
        remedy: 'Name a folder, or a bolt://, neo4j:// or neo4j+s:// URL.',
        fault: 'usage',
      },
    );
  }
  return new (await import('./embedded/store.js')).EmbeddedStore(location);
}
