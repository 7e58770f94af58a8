/** A hub is a candidate who scores well for many requests, so that a good score for one says less. */
import { type Relatedness, statedOf } from '../../matching/related.js';
import type { Profile } from '../../model/profile.js';
import { Pool } from '../pool.js';
import { relatedSides } from './sides.js';

/** A hub score is the mean of this many best scores. */
const BEST = 5;
const REMEMBERED = 100_000;

/** The hub score of a candidate, for any request. */
export type Hubs = (given: Profile) => (request: string) => number;

/** Requests that state the same concepts are the same request here. */
export function requestKey({ weights }: Pick<Relatedness, 'weights'>, requested: Profile): string {
  return statedOf(weights.lattice, requested).concepts.join();
}

/**
 * `panel` has the concepts of some requests. It is fixed, so that a pair's score does not move when other jobs come and
 * go. The request that is being scored never counts towards the hub score.
 */
export function hubsOf(relatedness: Relatedness, panel: readonly (readonly number[])[]): Hubs {
  const requests = new Map<string, Profile>();
  for (const concepts of panel) {
    const profile: Profile = {
      id: '',
      kind: 'requested',
      origin: 'ingested',
      nodes: [...concepts],
      stated: concepts.length,
    };
    const id = requestKey(relatedness, profile);
    if (id !== '') requests.set(id, { ...profile, id });
  }
  const [part] = Pool.of(relatedness.weights.lattice, 'requested', requests.values()).parts;
  const profiles = Array.from({ length: part.segment.size }, (_, row) => part.segment.profile(row));
  const known = new Map<string, { id: string; score: number }[]>();

  function bestFor(given: Profile) {
    const sides = relatedSides(relatedness, given);
    const [a, b] = sides.bounds(part);
    const bounds = a.map((side, row) => Math.sqrt(side * b[row]) * (1 + 1e-9));
    const best: { id: string; score: number }[] = [];
    for (const row of [...bounds.keys()].filter((row) => bounds[row] > 0).sort((x, y) => bounds[y] - bounds[x])) {
      if (best.length > BEST && bounds[row] < best[BEST].score) break;
      const [met, asked] = sides.of(profiles[row]);
      const score = Math.sqrt(met * asked);
      const place = best.findIndex((other) => other.score < score);
      best.splice(place < 0 ? best.length : place, 0, { id: profiles[row].id, score });
      best.length = Math.min(best.length, BEST + 1);
    }
    return best;
  }

  const seen = new WeakMap<Profile, ReturnType<Hubs>>();
  function hubOf(given: Profile): ReturnType<Hubs> {
    const key = `${given.stated} ${given.nodes}`;
    if (known.size >= REMEMBERED) known.clear();
    const best = known.get(key) ?? bestFor(given);
    known.set(key, best);
    const hub = (request: string) => {
      const others = best.filter(({ id }) => id !== request).slice(0, BEST);
      return others.reduce((sum, { score }) => sum + score, 0) / BEST;
    };
    seen.set(given, hub);
    return hub;
  }
  return (given) => seen.get(given) ?? hubOf(given);
}
