/** Matching value terms: a fit with the weights left open. They form a lattice under "no greater, whatever the weights". */
import { expand, filterOf } from '../../lattice/filter.js';
import type { Lattice } from '../../lattice/lattice.js';
import type { Node } from '../../model/profile.js';

export type NodeSet = ReadonlySet<Node>;

/** w(met) / (w(met) + w(missing)). Both sets are not empty, and `met` and their union are filters. */
export interface Ratio {
  met: NodeSet;
  missing: NodeSet;
}

/** 0 occurs only where the order has several roots, so that two filters can share nothing. */
export type Term = 0 | 1 | Ratio;

export function closure(lattice: Lattice, nodes: Iterable<Node>): NodeSet {
  return new Set(expand(lattice, filterOf(lattice, [...nodes])));
}

export const within = (a: NodeSet, b: NodeSet): boolean => a.size <= b.size && [...a].every((node) => b.has(node));
export const without = (a: NodeSet, b: NodeSet): NodeSet => new Set([...a].filter((node) => !b.has(node)));
const shared = (a: NodeSet, b: NodeSet): NodeSet => new Set([...a].filter((node) => b.has(node)));

export function keyOf(nodes: NodeSet): string {
  return [...nodes].sort((a, b) => a - b).join();
}

function ratio(met: NodeSet, missing: NodeSet): Term {
  return missing.size === 0 ? 1 : met.size === 0 ? 0 : { met, missing };
}

export function termOf(given: NodeSet, requested: NodeSet): Term {
  return ratio(shared(requested, given), without(requested, given));
}

export function atMost(a: Term, b: Term): boolean {
  if (a === 0 || b === 1) return true;
  return a !== 1 && b !== 0 && within(a.met, b.met) && within(b.missing, a.missing);
}

export function join(a: Term, b: Term): Term {
  if (a === 1 || b === 0) return a;
  if (b === 1 || a === 0) return b;
  return ratio(new Set([...a.met, ...b.met]), shared(a.missing, b.missing));
}

export function meet(lattice: Lattice, a: Term, b: Term): Term {
  if (a === 0 || b === 1) return a;
  if (b === 0 || a === 1) return b;
  const met = shared(a.met, b.met);
  return ratio(met, without(closure(lattice, [...met, ...a.missing, ...b.missing]), met));
}
