/** Works out the similar pairs of a lattice: for `relate`, and again for each later version. */
import { createHash } from 'node:crypto';
import type { Lattice } from '../../lattice/lattice.js';
import { jsonSection } from '../../model/columns.js';
import { LatticematchError, type Problem } from '../../model/errors.js';
import type { Ontology } from '../../model/ontology.js';
import type { OnProgress } from '../../model/progress.js';
import { NeighbourBuilder, type Neighbours } from '../../similarity/neighbours.js';
import { type ConceptText, sentenceOf, textsOf } from '../../similarity/texts.js';
import { floorOf, relateByVectors, UNRELATED } from '../../similarity/vectors.js';
import { relateByWords } from '../../similarity/words.js';
import type { Change } from '../../store/store.js';
import { pauser } from '../pause.js';
import type { Snapshot } from '../snapshot.js';
import {
  PAIRS,
  packPairs,
  packVectors,
  type RelateSettings,
  readPairs,
  readVectors,
  SETTINGS,
  VECTORS,
  type Vectors,
} from './documents.js';
import { embed, modelDigest } from './embedder.js';
import { modelFolder } from './hub.js';
import { loadRuntime, productSession } from './runtime.js';

type Documents = NonNullable<Change['documents']>;
type Method = Pick<RelateSettings, 'model' | 'language'>;

export const textHash = (text: string) => createHash('sha256').update(text).digest('base64').slice(0, 16);

/** Brings vectors up to date with the texts, embedding only those that are new. */
export async function embedTexts(
  model: string,
  texts: readonly ConceptText[][],
  known: Vectors | undefined,
  { download, onProgress }: { download: boolean; onProgress?: OnProgress },
): Promise<{ vectors: Vectors; embedded: number }> {
  const runtime = await loadRuntime();
  const folder = await modelFolder(model, download, onProgress);
  const digest = await modelDigest(folder);
  const old = known?.model === digest ? known : undefined;
  const sentences = new Map(texts.flat().map((text) => [textHash(sentenceOf(text)), sentenceOf(text)]));
  const lacking = [...sentences].filter(([hash]) => !old?.byText.has(hash));
  if (old && lacking.length === 0) return { vectors: old, embedded: 0 };
  const all = [...lacking.map(([, sentence]) => sentence), ...(old ? [] : UNRELATED)];
  const made = await embed(runtime, folder, all, (done) =>
    onProgress?.({ step: 'embedding', done, total: all.length, unit: 'texts' }),
  );
  const available = new Map([...lacking.map(([hash], at) => [hash, made[at]] as const), ...(old?.byText ?? [])]);
  // Some vectors of texts that are gone are kept, for a rollback.
  const kept = [...new Set([...sentences.keys(), ...available.keys()])].slice(0, 2 * sentences.size);
  const byText = new Map(kept.map((hash) => [hash, available.get(hash) as Int8Array]));
  const floor = old?.floor ?? floorOf(made.slice(lacking.length));
  return { vectors: { model: digest, floor, byText }, embedded: lacking.length };
}

/** By words, or by `vectors` where there are some. */
export async function findPairs(
  lattice: Lattice,
  texts: readonly ConceptText[][],
  vectors: Vectors | undefined,
  onProgress?: OnProgress,
): Promise<Neighbours> {
  const builder = new NeighbourBuilder(lattice.size);
  const pause = pauser();
  const products = vectors && (await productSession(await loadRuntime()));
  const total = texts.flat().length;
  try {
    let before = 0;
    for (const family of texts) {
      const withVector = (text: ConceptText) => ({
        concept: text.concept,
        vector: vectors?.byText.get(textHash(sentenceOf(text))) as Int8Array,
      });
      const steps = products
        ? relateByVectors(family.map(withVector), vectors.floor, products.multiplierFor, builder)
        : relateByWords(family, builder);
      for await (const done of steps) {
        onProgress?.({ step: 'finding similar concepts', done: before + done, total, unit: 'concepts' });
        await pause();
      }
      before += family.length;
    }
  } finally {
    await products?.release();
  }
  return builder.build();
}

export function relatedDocuments(lattice: Lattice, texts: ConceptText[][], pairs: Neighbours, method: Method) {
  const settings: RelateSettings = {
    model: method.model,
    language: method.language,
    digest: digestOf(lattice, texts),
    concepts: texts.flat().length,
    pairs: pairs.concepts.length / 2,
  };
  const documents: Documents = { [SETTINGS]: [jsonSection(settings)], [PAIRS]: packPairs(lattice, pairs) };
  return { settings, documents };
}

function digestOf(lattice: Lattice, texts: ConceptText[][]): string {
  const lines = texts.flatMap((family, at) =>
    family.map(({ concept, ...text }) => JSON.stringify([lattice.iris[concept], at, text])),
  );
  const hash = createHash('sha256');
  for (const line of lines.sort()) hash.update(line);
  return hash.digest('hex').slice(0, 32);
}

/**
 * The documents to commit together with a new version. It touches no network. Where the model is not at hand, the
 * old pairs stay, with a warning now and at each use.
 */
export async function relateAgain(
  snapshot: Snapshot,
  lattice: Lattice,
  { annotations }: Ontology,
  { warn, onProgress }: { warn(problem: Problem): void; onProgress?: OnProgress },
): Promise<Documents> {
  const settings = (await snapshot.json<RelateSettings>(SETTINGS)) as RelateSettings;
  const { model, language } = settings;
  const texts = textsOf(lattice, { annotations, descriptions: (iri) => annotations[iri]?.descriptions }, language);
  if (!settings.problem && digestOf(lattice, texts) === settings.digest)
    return { [PAIRS]: packPairs(lattice, await readPairs(snapshot, lattice)) };
  try {
    const known = model === undefined ? undefined : await readVectors(snapshot);
    const made =
      model === undefined ? undefined : await embedTexts(model, texts, known, { download: false, onProgress });
    const pairs = await findPairs(lattice, texts, made?.vectors, onProgress);
    const { documents } = relatedDocuments(lattice, texts, pairs, settings);
    return { ...documents, ...(made && made.vectors !== known && { [VECTORS]: packVectors(made.vectors) }) };
  } catch (error) {
    if (!(error instanceof LatticematchError && error.code.startsWith('model-'))) throw error;
    const problem = {
      code: 'similarities-outdated',
      message: `The similarities are those of an earlier ontology, so new concepts have none. ${error.reason}`,
      remedy: `Run "latticematch relate --model ${model}" where the model is at hand.`,
    };
    warn(problem);
    return { [SETTINGS]: [jsonSection({ ...settings, problem })] };
  }
}
