import type { Holders } from '../matching/weights.js';
import type { Profile } from '../model/profile.js';
import type { Pool } from './pool.js';

/** Every profile of a knowledge base. No id is in two pools. */
export interface Population {
  given: Pool;
  requested: Pool;
  /** The requests that came with the ontology. */
  occupations: Pool;
}

export function poolsOf({ given, requested, occupations }: Population): Pool[] {
  return [given, requested, occupations];
}

export function profileById({ given, requested, occupations }: Population, id: string): Profile | undefined {
  return requested.get(id) ?? given.get(id) ?? occupations.get(id);
}

export function withChanges(population: Population, changes: ReadonlyMap<string, Profile | undefined>): Population {
  if (changes.size === 0) return population;
  return { ...population, given: population.given.with(changes), requested: population.requested.with(changes) };
}

export function countHolders(population: Population): Holders {
  const counts = new Uint32Array(population.given.lattice.size);
  for (const pool of poolsOf(population)) pool.countHolders(counts);
  return { total: poolsOf(population).reduce((sum, pool) => sum + pool.size, 0), counts };
}
