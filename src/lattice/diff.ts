/** What changed between two versions. */
import type { ConceptRef } from '../model/profile.js';
import { describeNode } from './describe.js';
import type { Lattice } from './lattice.js';

export interface LatticeChanges {
  added: ConceptRef[];
  /** With a `successor`, profiles and weights carry over to that. */
  removed: (ConceptRef & { successor?: ConceptRef })[];
  /** Its direct parents differ, other than by being succeeded. */
  moved: (ConceptRef & { from: ConceptRef[]; to: ConceptRef[] })[];
  relabelled: (ConceptRef & { from: string })[];
}

/** For each concept of `before`, the concept that carries it on in `after`, or -1. */
export function continuations(before: Lattice, after: Lattice): Int32Array {
  const map = Int32Array.from(before.iris, (iri) => after.follow(iri) ?? -1);
  // Looking back from a later version to an earlier one, only the later knows who succeeded whom.
  after.iris.forEach((iri, concept) => {
    const earlier = before.follow(iri);
    if (earlier !== undefined && map[earlier] < 0) map[earlier] = concept;
  });
  return map;
}

export function diffLattices(before: Lattice | undefined, after: Lattice): LatticeChanges {
  const now = (concept: number) => describeNode(after, concept);
  const changes: LatticeChanges = { added: [], removed: [], moved: [], relabelled: [] };
  const known = new Set(Object.keys(before?.compiled.aliases ?? {}).map((iri) => after.find(iri)));
  if (before) {
    const then = (concept: number) => describeNode(before, concept);
    const next = continuations(before, after);
    before.iris.forEach((iri, old) => {
      const concept = after.find(iri);
      if (concept === undefined) {
        changes.removed.push({ ...then(old), ...(next[old] >= 0 && { successor: now(next[old]) }) });
        return;
      }
      known.add(concept);
      const parents = new Set(before.parents[old].map((parent) => next[parent]));
      const merged = after.iris[concept] !== iri && before.find(after.iris[concept]) !== old;
      if (
        merged ||
        parents.size !== after.parents[concept].length ||
        after.parents[concept].some((p) => !parents.has(p))
      ) {
        changes.moved.push({ ...then(old), from: before.parents[old].map(then), to: after.parents[concept].map(now) });
      }
      if (!merged && before.labels[old] !== after.labels[concept]) {
        changes.relabelled.push({ ...now(concept), from: before.labels[old] });
      }
    });
  }
  for (let concept = 0; concept < after.size; concept++) if (!known.has(concept)) changes.added.push(now(concept));
  return changes;
}
