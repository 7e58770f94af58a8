/** The `weights` command. */
import { describeNode } from '../../lattice/describe.js';
import { jsonSection } from '../../model/columns.js';
import { LatticematchError } from '../../model/errors.js';
import type { ConceptRef } from '../../model/profile.js';
import { compareText, quoted } from '../../model/text.js';
import { forgetLearned } from '../learning/names.js';
import { checkSavedName, usageError, wholeNumber } from '../options.js';
import type { Session } from '../session.js';
import { takeRarity } from './rarity.js';
import {
  activeWeights,
  BUILT_IN_WEIGHTS,
  loadWeights,
  type StoredWeights,
  settingsOf,
  unknownWeights,
  weightNames,
  weightsChange,
  weightsDocument,
} from './sets.js';

export interface WeightSet {
  name: string;
  active: boolean;
  builtIn: boolean;
  origin?: Record<string, unknown>;
}

export function listWeights(session: Session): Promise<{ active: string; sets: WeightSet[] }> {
  return session.read(async (snapshot) => {
    const active = await activeWeights(snapshot);
    const describe = async (name: string) => ({
      name,
      active: name === active,
      builtIn: BUILT_IN_WEIGHTS.includes(name),
      origin: (await snapshot.json<StoredWeights>(weightsDocument(name)))?.origin,
    });
    return { active, sets: await Promise.all(weightNames(snapshot).map(describe)) };
  });
}

export interface ShownWeights {
  name: string;
  origin?: Record<string, unknown>;
  total: number;
  /** The heaviest first. */
  weights: (ConceptRef & { weight: number })[];
}

export function showWeights(session: Session, name?: string, options: { limit?: number } = {}): Promise<ShownWeights> {
  return session.read(async (snapshot) => {
    const { lattice, values, name: found } = await loadWeights(snapshot, name);
    const weights = Array.from(values, (weight, concept) => ({ ...describeNode(lattice, concept), weight }))
      .sort((a, b) => b.weight - a.weight || compareText(a.label, b.label))
      .slice(0, wholeNumber('limit', options.limit, Infinity));
    const origin = (await snapshot.json<StoredWeights>(weightsDocument(found)))?.origin;
    return { name: found, origin, total: lattice.size, weights };
  });
}

export function useWeights(session: Session, name: string): Promise<{ active: string; previous: string }> {
  return session.update(async (snapshot) => {
    if (typeof name !== 'string') throw usageError('No weight set is named.', 'Pass the name of one.');
    await loadWeights(snapshot, name);
    const settings = [jsonSection({ ...(await settingsOf(snapshot)), weights: name })];
    return { change: { documents: { settings } }, result: { active: name, previous: await activeWeights(snapshot) } };
  });
}

export async function setWeights(
  session: Session,
  name: string,
  file?: string,
  { from }: { from?: string } = {},
): Promise<{ name: string; count: number }> {
  checkSavedName(name);
  if (file === undefined ? from === undefined : typeof file !== 'string') {
    throw usageError('A weight set needs a file or --from.', 'Pass a table with the columns concept and weight.');
  }
  const { readWeightsFile } = await import('./file.js');
  const listed =
    file === undefined ? {} : await readWeightsFile(await session.read((snapshot) => snapshot.names()), file);
  return session.update(async (snapshot) => {
    const base = from === undefined || from === 'uniform' ? undefined : await loadWeights(snapshot, from);
    const stored = from === undefined ? undefined : await snapshot.json<StoredWeights>(weightsDocument(from));
    const copied = base?.lattice.iris.map((iri, concept) => [iri, base.values[concept]]) ?? [];
    const documents = weightsChange(name, {
      values: { ...Object.fromEntries(copied), ...listed },
      others: from === 'rarity' ? 'rarity' : (stored?.others ?? 'one'),
      flat: stored?.flat,
      origin: { file, from, savedAt: new Date().toISOString() },
    });
    Object.assign(documents, forgetLearned(snapshot, name));
    return { change: { documents }, result: { name, count: Object.keys(listed).length } };
  });
}

export function deleteWeights(session: Session, name: string): Promise<{ deleted: string }> {
  return session.update(async (snapshot) => {
    checkSavedName(name);
    if (!snapshot.has(weightsDocument(name))) throw unknownWeights(snapshot, name);
    if (name === (await activeWeights(snapshot))) {
      throw new LatticematchError('weights-in-use', `${quoted(name)} is the active weight set.`, {
        remedy: 'Activate another with "latticematch weights use" first.',
      });
    }
    const documents = { [weightsDocument(name)]: undefined, ...forgetLearned(snapshot, name) };
    return { change: { documents }, result: { deleted: name } };
  });
}

/** Takes the counts behind `rarity` again. */
export function refreshWeights(session: Session): Promise<{ name: 'rarity'; profiles: number }> {
  return session.update(async (snapshot) => {
    const population = await snapshot.population();
    const profiles = population.given.size + population.requested.size + population.occupations.size;
    return {
      change: { documents: takeRarity(population, snapshot.head.revision) },
      result: { name: 'rarity' as const, profiles },
    };
  });
}
