import { LatticematchError } from '../../model/errors.js';
import type { Snapshot } from '../snapshot.js';
import { Standings } from './current.js';
import { watchesOf } from './watches.js';

export interface StandingResult {
  requested: string;
  /** Whether the tie at the last place goes on past these results. */
  cut: boolean;
  results: { id: string; score: number; rank: number }[];
}

/** The current result of every watch that can be answered. It is cheap where little changed since the last call. */
export async function standingResults(snapshot: Snapshot): Promise<StandingResult[]> {
  const watches = await watchesOf(snapshot);
  if (watches.length === 0) return [];
  const standings = await Standings.of(snapshot);
  standings.retain(watches);
  const all: StandingResult[] = [];
  for (const watch of watches) {
    const current = await standings.attempt(watch);
    if (current instanceof LatticematchError) continue;
    const { results, total } = current.ranking;
    all.push({
      requested: watch.id,
      cut: results.length < total,
      results: results.map(({ id, score, rank }) => ({ id, score, rank })),
    });
  }
  return all;
}
