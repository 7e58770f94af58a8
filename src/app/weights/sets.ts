/** Named weight sets: how they are stored, and how one is found. */
import { rarityWeights, uniformWeights, Weights } from '../../matching/weights.js';
import { jsonSection, type Sections } from '../../model/columns.js';
import { LatticematchError } from '../../model/errors.js';
import { listed, quoted } from '../../model/text.js';
import type { Iri } from '../../model/vocabulary.js';
import type { Snapshot } from '../snapshot.js';
import { rarityCounts } from './rarity.js';

export const BUILT_IN_WEIGHTS = ['rarity', 'uniform'];

/** Keyed by IRI, so that it outlives a version. A successor inherits a weight. */
export interface StoredWeights {
  values: Record<Iri, number>;
  /** What a concept without a value weighs: 1, or its rarity of the day. */
  others: 'one' | 'rarity';
  /** Each blow-up weighs as much as its concept, as under `uniform`. */
  flat?: boolean;
  /** Where it came from, for people. */
  origin: Record<string, unknown>;
}

export interface Settings {
  /** The active weight set. */
  weights?: string;
}

export const weightsDocument = (name: string) => `weights/${name}`;

export async function settingsOf(snapshot: Snapshot): Promise<Settings> {
  return (await snapshot.json<Settings>('settings')) ?? {};
}

export async function activeWeights(snapshot: Snapshot): Promise<string> {
  return (await settingsOf(snapshot)).weights ?? 'rarity';
}

export function weightNames(snapshot: Snapshot): string[] {
  return [...BUILT_IN_WEIGHTS, ...snapshot.list('weights/')];
}

/** The named set, or the active one. */
export async function loadWeights(snapshot: Snapshot, wanted?: string): Promise<Weights> {
  const name = wanted ?? (await activeWeights(snapshot));
  const document = weightsDocument(name);
  return snapshot.derive(document, [document, 'rarity'], async () => {
    const lattice = await snapshot.lattice();
    if (name === 'uniform') return uniformWeights(lattice);
    if (name === 'rarity') return rarityWeights(lattice, await rarityCounts(snapshot));
    const stored = await snapshot.json<StoredWeights>(document);
    if (!stored) throw unknownWeights(snapshot, name);
    const others = await loadWeights(snapshot, stored.others === 'rarity' ? 'rarity' : 'uniform');
    const values = others.values.slice();
    // A concept's own entry comes last, so that it wins over an alias's or a predecessor's.
    for (const [iri, weight] of Object.entries(stored.values)) values[lattice.follow(iri) ?? -1] = weight;
    for (const [concept, iri] of lattice.iris.entries())
      if (Object.hasOwn(stored.values, iri)) values[concept] = stored.values[iri];
    return new Weights(lattice, name, values, { flat: stored.flat });
  });
}

export function weightsChange(name: string, stored: StoredWeights): Record<string, Sections> {
  return { [weightsDocument(name)]: [jsonSection(stored)] };
}

export function unknownWeights(snapshot: Snapshot, name: string): LatticematchError {
  return new LatticematchError('unknown-weights', `No weight set is called ${quoted(name)}.`, {
    remedy: `Use one of ${listed(weightNames(snapshot), 20)}.`,
  });
}
