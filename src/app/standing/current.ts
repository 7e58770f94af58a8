/**
 * Keeps the rankings of watched requests current. A write does no work for them. A reader takes its last ranking and
 * the profiles written since, and searches again only if one of those was in it or could enter it.
 */
import { LatticematchError } from '../../model/errors.js';
import type { Profile } from '../../model/profile.js';
import { quoted } from '../../model/text.js';
import { SLACK } from '../../search/leaders.js';
import type { Ranking, Scorer } from '../../search/measure.js';
import { type Population, profileById } from '../../search/population.js';
import { checkRankable } from '../ranking/scope.js';
import type { Journal, Snapshot } from '../snapshot.js';
import { type Prepared, prepare } from './query.js';
import { queryKey, type Watch } from './watches.js';

/** With more writes than this, a search is quicker than testing each. */
const MOST_TESTED = 8;

export interface Current {
  request: Profile;
  ranking: Ranking;
  prepared: Prepared;
}

interface Kept {
  /** The query, and the state of everything but the logged profiles. */
  inputs: string;
  journal: Journal;
  logged: number;
  request: Profile;
  ranking: Ranking;
  scorer?: Scorer;
}

export class Standings {
  private readonly snapshot: Snapshot;
  private readonly population: Population;
  private readonly kept: Map<string, Kept>;
  private readonly state: string;
  private readonly prepared = new Map<string, Promise<Prepared>>();
  private readonly written = new Map<number, Map<string, Profile | undefined>>();

  static async of(snapshot: Snapshot): Promise<Standings> {
    const kept = await snapshot.derive('standing', [], () => new Map<string, Kept>());
    return new Standings(snapshot, await snapshot.population(), kept);
  }

  private constructor(snapshot: Snapshot, population: Population, kept: Map<string, Kept>) {
    this.snapshot = snapshot;
    this.population = population;
    this.kept = kept;
    const documents = Object.entries(snapshot.head.documents).filter(([name]) => !name.startsWith('personal/'));
    this.state = JSON.stringify(documents);
  }

  async current({ id, query }: Pick<Watch, 'id' | 'query'>): Promise<Current> {
    const { journal, logged } = this.snapshot;
    const key = queryKey(query);
    const loading = this.prepared.get(key) ?? prepare(this.snapshot, query);
    this.prepared.set(key, loading);
    const prepared = await loading;
    const inputs = key + this.state;
    let kept = this.kept.get(id);
    if (kept?.inputs !== inputs || kept.journal !== journal || !this.stillHolds(kept, query.k, prepared)) {
      const request = this.request(id);
      kept = { inputs, journal, logged, request, ranking: prepared.rank(request) };
    }
    this.kept.set(id, { ...kept, logged });
    return { request: kept.request, ranking: kept.ranking, prepared };
  }

  /** Like `current`, but a watch that cannot be answered, as its request or measure is gone, gives the reason. */
  async attempt(watch: Watch): Promise<Current | LatticematchError> {
    try {
      return await this.current(watch);
    } catch (error) {
      if (error instanceof LatticematchError && error.fault !== 'unavailable') return error;
      throw error;
    }
  }

  /** Forgets all but these. */
  retain(watches: readonly Watch[]): void {
    const ids = new Set(watches.map(({ id }) => id));
    for (const id of this.kept.keys()) if (!ids.has(id)) this.kept.delete(id);
  }

  private request(id: string): Profile {
    const request = profileById(this.population, id);
    if (request?.kind !== 'requested') {
      throw new LatticematchError('unknown-profile', `The watched request ${quoted(id)} is no longer stored.`, {
        remedy: 'Ingest it again, or run "latticematch unwatch" with its id.',
      });
    }
    checkRankable(request);
    return request;
  }

  private stillHolds(kept: Kept, k: number, { measure }: Prepared): boolean {
    const count = this.snapshot.logged - kept.logged;
    if (count === 0) return true;
    const { results, total } = kept.ranking;
    // Of a cut tie it is not known who is in it.
    if (count < 0 || count > MOST_TESTED || results.length < total) return false;
    const lowest = total >= k ? results[total - 1].score : 0;
    for (const [id, given] of this.writtenSince(kept.logged)) {
      if (id === kept.request.id || results.some((result) => result.id === id)) return false;
      if (!given) continue;
      kept.scorer ??= measure.scorer(kept.request);
      if (kept.scorer.score(given).value * SLACK >= lowest) return false;
    }
    return true;
  }

  /** Each id that was written, with its profile if it is a candidate now. */
  private writtenSince(logged: number): Map<string, Profile | undefined> {
    const { journal } = this.snapshot;
    const written =
      this.written.get(logged) ??
      new Map(journal.writes.slice(logged, this.snapshot.logged).map(([id]) => [id, this.population.given.get(id)]));
    this.written.set(logged, written);
    return written;
  }
}
