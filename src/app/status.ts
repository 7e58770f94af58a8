import type { Session } from './session.js';
import { activeWeights } from './weights/sets.js';

export interface Status {
  store: string;
  format: number;
  /** 0 before the first import. */
  version: number;
  revision: number;
  conceptCount: number;
  blowUpCount: number;
  given: number;
  /** Ingested requests and the ontology's occupations together. */
  requested: number;
  occupations: number;
  /** The active weight set. */
  weights: string;
  /** The kept versions, oldest first. */
  versions: { version: number; importedAt: string; conceptCount: number; sources: string[] }[];
}

export function status(session: Session): Promise<Status> {
  return session.read(async (snapshot) => {
    const { format, version, revision } = snapshot.head;
    const current = version > 0 ? await snapshot.version() : undefined;
    const population = current && (await snapshot.population());
    const occupations = population?.occupations.size ?? 0;
    return {
      store: snapshot.store.location,
      format,
      version,
      revision,
      conceptCount: current?.conceptCount ?? 0,
      blowUpCount: current?.blowUpCount ?? 0,
      given: population?.given.size ?? 0,
      requested: (population?.requested.size ?? 0) + occupations,
      occupations,
      weights: await activeWeights(snapshot),
      versions: (await snapshot.versions()).map(({ version, importedAt, conceptCount, sources }) => ({
        version,
        importedAt,
        conceptCount,
        sources,
      })),
    };
  });
}
