/** Saved mixes: how they are stored, and how one becomes a measure. */
import type { Lattice } from '../../lattice/lattice.js';
import { Weights } from '../../matching/weights.js';
import { LatticematchError } from '../../model/errors.js';
import { quoted } from '../../model/text.js';
import type { Iri } from '../../model/vocabulary.js';
import type { Measure } from '../../search/measure.js';
import { type MixPart, mixMeasure } from '../../search/mix.js';
import { overlapMeasure } from '../../search/overlap-measure.js';
import { builtInMeasure, loadMeasure, type MeasureOptions } from '../ranking/measures.js';
import type { Snapshot } from '../snapshot.js';
import { loadWeights } from '../weights/sets.js';

export interface StoredPart {
  measure: string;
  /** Without it, the set that the call names, or the active one. */
  weights?: string;
  /** The concepts at or below these, or all that no other part's branch covers. Without it, everything. */
  branch?: Iri[] | 'rest';
  /** In proportion to the others. */
  share: number;
}

export interface StoredMix {
  parts: StoredPart[];
  /** Where it came from, for people. */
  origin: Record<string, unknown>;
}

export const mixDocument = (name: string) => `measures/${name}`;

type Branch = NonNullable<MixPart['branch']>;

const masked = new WeakMap<Branch, WeakMap<Weights, Weights>>();

export async function loadMix(
  snapshot: Snapshot,
  name: string,
  weights: Weights,
  options: MeasureOptions,
): Promise<Measure> {
  const document = mixDocument(name);
  const stored = (await snapshot.json<StoredMix>(document)) as StoredMix;
  try {
    const branches = await snapshot.derive(document, [document], () => branchesOf(weights.lattice, stored.parts));
    const parts: MixPart[] = [];
    for (const [at, part] of stored.parts.entries()) {
      const own = { ...options, measure: part.measure, weights: part.weights ?? options.weights };
      parts.push({ ...(await loadPart(snapshot, own, branches[at])), share: part.share, branch: branches[at] });
    }
    return mixMeasure(name, weights.lattice, parts, overlapMeasure('fit', weights));
  } catch (error) {
    if (!(error instanceof LatticematchError) || error.fault !== 'input') throw error;
    throw new LatticematchError(error.code, `The measure ${quoted(name)} cannot be used: ${error.reason}`, {
      remedy: error.code.startsWith('unknown-') ? 'Save it again with "latticematch measure set".' : error.remedy,
    });
  }
}

async function loadPart(
  snapshot: Snapshot,
  options: MeasureOptions & { measure: string },
  branch?: Branch,
): Promise<Pick<MixPart, 'measure' | 'weights'>> {
  if (snapshot.has(mixDocument(options.measure))) throw nestedMix(options.measure);
  const load = builtInMeasure(options.measure);
  if (!branch || !load) {
    const { measure, weights } = await loadMeasure(snapshot, options);
    return { measure, weights: weights.name };
  }
  const weights = await loadWeights(snapshot, options.weights);
  return { measure: await load(snapshot, within(branch, weights), options), weights: weights.name };
}

export function nestedMix(name: string): LatticematchError {
  return new LatticematchError('invalid-measure', `${quoted(name)} is itself a mix.`, {
    remedy: 'List its parts instead.',
  });
}

function within(branch: Branch, weights: Weights): Weights {
  const known = masked.get(branch) ?? new WeakMap<Weights, Weights>();
  const found =
    known.get(weights) ??
    new Weights(
      weights.lattice,
      `${weights.name} within ${branch.label}`,
      weights.values.map((value, concept) => value * branch.covers[concept]),
      { flat: weights.flat },
    );
  masked.set(branch, known.set(weights, found));
  return found;
}

function branchesOf(lattice: Lattice, parts: StoredPart[]): (Branch | undefined)[] {
  const rest = new Uint8Array(lattice.size).fill(1);
  return parts.map(({ branch }) => {
    if (!Array.isArray(branch)) return branch && { label: 'rest', covers: rest };
    const roots = branch.map((iri) => rootOf(lattice, iri));
    const covers = new Uint8Array(lattice.size);
    for (const concept of lattice.below(roots)) {
      covers[concept] = 1;
      rest[concept] = 0;
    }
    return { label: roots.map((root) => lattice.labels[root]).join(', '), covers };
  });
}

function rootOf(lattice: Lattice, iri: Iri): number {
  const concept = lattice.follow(iri);
  if (concept !== undefined) return concept;
  throw new LatticematchError('retired-concept', `Its branch ${iri} is no longer in the ontology.`, {
    remedy: 'Save it again with a current concept, or roll the ontology back.',
  });
}
