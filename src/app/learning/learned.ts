/** How a learned measure is stored, and how it and `related` are loaded. */
import type { Weights } from '../../matching/weights.js';
import type { Problem } from '../../model/errors.js';
import { quoted } from '../../model/text.js';
import type { Iri } from '../../model/vocabulary.js';
import type { Measure } from '../../search/measure.js';
import { type Blend, blendMeasure } from '../../search/related/blend.js';
import { type Hubs, hubsOf } from '../../search/related/hubs.js';
import { relatedMeasure } from '../../search/related/measure.js';
import { Similarities } from '../../similarity/similarities.js';
import { loadMeasure, type MeasureOptions } from '../ranking/measures.js';
import {
  loadSimilarities,
  PAIRS,
  type RelateSettings,
  SETTINGS,
  STRUCK,
  similarityWarnings,
} from '../relate/documents.js';
import type { Snapshot } from '../snapshot.js';
import { loadWeights } from '../weights/sets.js';
import { learnedDocument } from './names.js';

/** Its weights are the set of the same name. */
export interface StoredLearned {
  /** A built-in measure. */
  base: string;
  blend?: Blend;
  /** The concepts of the requests that hub scores are taken against. */
  panel?: Iri[][];
  /** With `related`: the model that the similarities came from, or `words`. */
  similarity?: string;
}

export async function loadRelated(snapshot: Snapshot, weights: Weights): Promise<Measure> {
  const similarities = await loadSimilarities(snapshot);
  return relatedMeasure({ weights, similarities, power: 1 }, await similarityWarnings(snapshot));
}

export async function loadLearned(
  snapshot: Snapshot,
  name: string,
  options: MeasureOptions,
): Promise<{ measure: Measure; weights: Weights }> {
  const document = learnedDocument(name);
  const { base, blend, panel } = (await snapshot.json<StoredLearned>(document)) as StoredLearned;
  const own = { ...options, measure: base, weights: options.weights ?? name };
  if (!blend) {
    const { measure, weights } = await loadMeasure(snapshot, own);
    return { measure: { ...measure, name }, weights };
  }
  const weights = await loadWeights(snapshot, own.weights);
  const similarities = base === 'related' ? await loadSimilarities(snapshot) : undefined;
  const warnings = await measureWarnings(snapshot, name);
  const hubs =
    panel &&
    (await snapshot.derive(`hubs ${name}`, [document, 'rarity', PAIRS, STRUCK], () =>
      loadHubs(snapshot, panel, similarities),
    ));
  return { measure: blendMeasure(name, blend, { weights, similarities, hubs, warnings }), weights };
}

/** What is amiss with the similarities that a measure uses, if it uses any. */
export async function measureWarnings(snapshot: Snapshot, name: string): Promise<Problem[]> {
  const learned = await snapshot.json<StoredLearned>(learnedDocument(name));
  if ((learned?.base ?? name) !== 'related') return [];
  const warnings = await similarityWarnings(snapshot);
  const now = await similaritySource(snapshot);
  if (!learned || now === learned.similarity) return warnings;
  const message = `${quoted(name)} was learned with similarities from ${learned.similarity}, and these are from ${now}.`;
  return [...warnings, { code: 'similarities-changed', message, remedy: 'Learn it again.' }];
}

export async function similaritySource(snapshot: Snapshot): Promise<string> {
  return (await snapshot.json<RelateSettings>(SETTINGS))?.model ?? 'words';
}

/** Hub scores use nothing that was learned, so they cannot carry judgments from one request to another. */
export async function loadHubs(snapshot: Snapshot, panel: Iri[][], similarities?: Similarities): Promise<Hubs> {
  const weights = await loadWeights(snapshot, 'rarity');
  const { lattice } = weights;
  return hubsOf(
    { weights, similarities: similarities ?? new Similarities(lattice), power: 1 },
    panel.map((iris) => iris.flatMap((iri) => lattice.follow(iri) ?? [])),
  );
}
