/** What concepts have in common, so that a few shared parameters can move many weights. */
import type { Lattice } from '../lattice/lattice.js';
import { type Holders, inverseFrequency } from '../matching/weights.js';
import type { Knob } from './surface.js';

/** A weight is multiplied by exp(parameter × value). */
export interface Feature extends Knob {
  valueAt(concept: number): number;
  /** The parameter as it is reported. */
  shown(parameter: number): number;
}

const MOST_BRANCHES = 12;

/** `concepts` are those that the judged profiles hold. */
export function featuresOf(lattice: Lattice, holders: Holders, concepts: readonly number[]): Feature[] {
  const depths = new Uint32Array(lattice.size);
  lattice.parents.forEach((parents, concept) => {
    if (parents.length > 0) depths[concept] = 1 + Math.min(...parents.map((parent) => depths[parent]));
  });
  const branches = branchesOf(lattice, concepts);
  const memberships = new Uint8Array(lattice.size);
  for (const { members } of branches) for (const concept of members) memberships[concept]++;
  return [
    {
      name: 'rarityExponent',
      spread: 1,
      valueAt: (concept) => Math.log(inverseFrequency(holders, concept)),
      shown: (parameter) => parameter,
    },
    { name: 'depthFactor', spread: 0.15, valueAt: (concept) => depths[concept], shown: Math.exp },
    ...branches.map(({ root, members }) => ({
      name: `branch ${lattice.labels[root]}`,
      spread: 0.25,
      valueAt: (concept: number) => (members.has(concept) ? 1 / memberships[concept] : 0),
      shown: Math.exp,
    })),
  ];
}

/** The largest of the highest concepts that each cover at most half of the concepts. */
function branchesOf(lattice: Lattice, concepts: readonly number[]): { root: number; members: Set<number> }[] {
  const judged = new Set(concepts);
  const candidates = new Set(concepts.filter((concept) => lattice.parents[concept].length === 0));
  const branches = [];
  for (const root of candidates) {
    const members = new Set(lattice.below([root]).filter((concept) => judged.has(concept)));
    if (2 * members.size > judged.size) for (const child of lattice.children(root)) candidates.add(child);
    else if (members.size > 1) branches.push({ root, members });
  }
  return branches.sort((a, b) => b.members.size - a.members.size || a.root - b.root).slice(0, MOST_BRANCHES);
}

/** Names a concept's branch and rough rarity, for measures whose concepts can only be probed by group. */
export function groupOf([rarity, , ...branches]: readonly Feature[], concept: number): string {
  const branch = branches.slice(0, 5).findIndex(({ valueAt }) => valueAt(concept) > 0);
  return `${branch} ${Math.max(0, Math.floor(2 * rarity.valueAt(concept)))}`;
}
