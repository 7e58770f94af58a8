/** Costs that make cheap what lies near, or is similar to, what a profile has. */
import { filterOf, holdsConcept } from '../../lattice/filter.js';
import type { Lattice } from '../../lattice/lattice.js';
import type { Node, Profile } from '../../model/profile.js';

/** Even the closest concept costs a tenth of a wholly new one. */
const DISCOUNT = 0.9;
/** The closeness of more years of a skill, and the most that the hierarchy alone gives. */
const KINSHIP = 0.6;

/** `similar` has the concepts' text similarity to the profile, from 0 to 1. Costs have two decimals. */
export function closenessCosts(
  lattice: Lattice,
  own: Profile,
  similar: ReadonlyMap<number, number>,
): (node: Node) => number {
  const filter = filterOf(lattice, own.nodes);
  const suggested = new Map(similar);
  for (const [from, to, degree] of lattice.compiled.edges) {
    if (holdsConcept(filter, from) && degree > (suggested.get(to) ?? 0)) suggested.set(to, degree);
  }
  // What comes with a close concept is no harder than that concept.
  for (const [concept, degree] of [...suggested]) {
    for (const above of lattice.reach([concept]))
      if (degree > (suggested.get(above) ?? 0)) suggested.set(above, degree);
  }
  return (node) => {
    const concept = lattice.conceptOf(node);
    const above = lattice.reach([concept]);
    const known = above.reduce((count, other) => count + Number(holdsConcept(filter, other)), 0) / above.length;
    const closeness = Math.max(KINSHIP * known, node === concept ? (suggested.get(concept) ?? 0) : 0);
    return Math.round(100 * (1 - DISCOUNT * closeness)) / 100;
  };
}
