/** Which profiles read differently under another version of the ontology. */
import { nodeIri, restrictionsOf } from '../../lattice/describe.js';
import { continuations } from '../../lattice/diff.js';
import { cellsAt, filterOf } from '../../lattice/filter.js';
import type { Lattice } from '../../lattice/lattice.js';
import type { Node, Profile } from '../../model/profile.js';

/** Tells whether a profile's filter or conditions differ, or one of its own concepts was migrated. */
export function impactTest(before: Lattice, after: Lattice): (old: Profile, now: Profile) => boolean {
  const next = continuations(before, after);
  const gridKeys = (lattice: Lattice) =>
    new Map(
      lattice.grids.map((grid) => [grid, JSON.stringify(grid.axes.map(({ role, values }) => [role.iri, values]))]),
    );
  const [oldGrids, newGrids] = [gridKeys(before), gridKeys(after)];
  // A concept is untouched if all at and above it carries on with the same parents and the same blow-ups.
  const touched = new Uint8Array(before.size);
  for (const [concept, parents] of before.parents.entries()) {
    const now = next[concept];
    const same =
      now >= 0 &&
      parents.length === after.parents[now].length &&
      parents.every((parent) => !touched[parent] && after.parents[now].includes(next[parent])) &&
      oldGrids.get(before.gridOf(concept)) === newGrids.get(after.gridOf(now));
    touched[concept] = Number(!same);
  }

  const sameNodes = (old: Node[] = [], now: Node[] = []) =>
    old.length === now.length && old.every((node, at) => nodeIri(before, node) === nodeIri(after, now[at]));
  const filterKey = (lattice: Lattice, nodes: Node[], rename: (concept: number) => number) => {
    const filter = filterOf(lattice, nodes);
    const values = (node: Node) => restrictionsOf(lattice, node).map(({ axis, value }) => [axis.role.iri, value]);
    const blowUps = (concept: number) =>
      cellsAt(filter, concept).map((cell) => `${values(lattice.node(concept, cell))}`);
    return Array.from(filter.concepts, (concept) => `${rename(concept)} ${blowUps(concept).sort()}`)
      .sort()
      .join();
  };

  return (old, now) => {
    if (!sameNodes(old.nodes, now.nodes) || !sameNodes(old.exclude, now.exclude)) return true;
    if (!sameNodes(old.anyOf?.flat(), now.anyOf?.flat())) return true;
    if (!old.nodes.some((node) => touched[before.conceptOf(node)])) return false;
    return (
      filterKey(before, old.nodes, (concept) => next[concept]) !== filterKey(after, now.nodes, (concept) => concept)
    );
  };
}

const SAMPLE = 100;

/** A count of profiles, with the first few. */
export class Tally {
  count = 0;
  readonly sample: { id: string; label?: string }[] = [];

  add({ id, label }: Profile): void {
    if (this.count++ < SAMPLE) this.sample.push({ id, label });
  }
}
