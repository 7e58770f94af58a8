/** What the page needs before it can offer any choice. */
import type { Kind } from '../../model/profile.js';
import { measureNames } from '../ranking/measures.js';
import { SETTINGS as SIMILARITIES } from '../relate/documents.js';
import type { Session } from '../session.js';
import { type Status, status } from '../status.js';
import { weightNames } from '../weights/sets.js';
import { facetsOf } from './directory.js';
import { languagesOf } from './languages.js';

export interface Overview extends Status {
  languages: string[];
  /** Those that can be used now. */
  measures: string[];
  weightSets: string[];
  /** The attributes by which each kind can be filtered. */
  facets: Record<Kind, ReturnType<typeof facetsOf>>;
}

export async function overview(session: Session): Promise<Overview> {
  const state = await status(session);
  return session.read(async (snapshot) => {
    const population = snapshot.head.version > 0 ? await snapshot.population() : undefined;
    return {
      ...state,
      languages: population ? (await languagesOf(snapshot)).filter(Boolean) : [],
      measures: measureNames(snapshot).filter((name) => name !== 'related' || snapshot.has(SIMILARITIES)),
      weightSets: weightNames(snapshot),
      facets: {
        given: population ? facetsOf(population.given) : [],
        requested: population ? facetsOf(population.requested) : [],
      },
    };
  });
}
