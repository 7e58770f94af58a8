/** A profile closed upward, ready to be scored. */
import { cellsAt, commonCells, type Filter, filterOf, holds, holdsConcept } from '../lattice/filter.js';
import type { Lattice } from '../lattice/lattice.js';
import type { Node, Profile } from '../model/profile.js';
import { decimalsOf, scaled } from './fraction.js';
import type { Weights } from './weights.js';

/**
 * A node's weight is multiplied by the largest importance at or below it. That equals the sum of `step` over the
 * layers that hold it, where a layer is the filter of all members of at least some importance.
 */
export interface Layer {
  filter: Filter;
  step: number;
  /** `step` times the profile's `scale`. */
  exactStep: bigint;
}

export interface Closed {
  profile: Profile;
  filter: Filter;
  /** The last is the whole filter. Without importances it is the only one. */
  layers: Layer[];
  scale: bigint;
}

export function close(lattice: Lattice, profile: Profile): Closed {
  const filter = filterOf(lattice, profile.nodes);
  const { importances } = profile;
  if (!importances) return { profile, filter, layers: [{ filter, step: 1, exactStep: 1n }], scale: 1n };
  const levels = [...new Set(importances)].sort((a, b) => b - a);
  const decimals = levels.reduce((most, level) => Math.max(most, decimalsOf(level)), 0);
  const layers = levels.map((level, index) => {
    const next = levels[index + 1] ?? 0;
    const nodes = profile.nodes.filter((_, at) => importances[at] >= level);
    const exactStep = scaled(level, decimals) - scaled(next, decimals);
    return { filter: next === 0 ? filter : filterOf(lattice, nodes), step: level - next, exactStep };
  });
  return { profile, filter, layers, scale: 10n ** BigInt(decimals) };
}

/** The largest importance at or below a node; 0 outside the filter. */
export function importanceAt(lattice: Lattice, { layers }: Closed, node: Node): number {
  return layers.reduce((sum, layer) => sum + (holds(lattice, layer.filter, node) ? layer.step : 0), 0);
}

/** `importanceAt` times the profile's `scale`. */
export function exactImportanceAt(lattice: Lattice, { layers }: Closed, node: Node): bigint {
  return layers.reduce((sum, layer) => sum + (holds(lattice, layer.filter, node) ? layer.exactStep : 0n), 0n);
}

/**
 * The weight, importances included, that a request puts on one concept and its blow-ups. With `held`, only on
 * what those cells of the concept meet.
 */
export function requestedMass(weights: Weights, request: Closed, concept: number, held?: readonly number[]): number {
  let mass = 0;
  for (const { filter, step } of request.layers) {
    if (!holdsConcept(filter, concept)) continue;
    const asked = cellsAt(filter, concept);
    mass += step * weights.mass(concept, held ? commonCells(weights.lattice.gridOf(concept), held, asked) : asked);
  }
  return mass;
}
