/** The `relate` command. */
import { describeNode } from '../../lattice/describe.js';
import { jsonSection } from '../../model/columns.js';
import { LatticematchError, type Problem } from '../../model/errors.js';
import type { ConceptRef } from '../../model/profile.js';
import type { OnProgress } from '../../model/progress.js';
import { compareText, listed, quoted } from '../../model/text.js';
import { languageCounts, textsOf } from '../../similarity/texts.js';
import { usageError, wholeNumber } from '../options.js';
import type { Session } from '../session.js';
import type { Snapshot } from '../snapshot.js';
import {
  loadSimilarities,
  PAIRS,
  packVectors,
  type RelateSettings,
  readVectors,
  SETTINGS,
  STRUCK,
  type StruckPair,
  similarityWarnings,
  struckIn,
  VECTORS,
} from './documents.js';
import { modelName } from './hub.js';
import { embedTexts, findPairs, relatedDocuments } from './plan.js';

/** `strike`, `unstrike`, `show` and `off` each stand in place of finding the similarities. */
export interface RelateOptions {
  /** An embedding model: a name on the Hugging Face hub, or a folder. Without it, words are compared. */
  model?: string;
  /** Whose texts are compared. By default the language in which most concepts have a label. */
  language?: string;
  /** Two concepts that are not similar, now and in every later version. */
  strike?: readonly string[];
  unstrike?: readonly string[];
  /** Lists what counts as similar where this concept is asked for. */
  show?: string;
  /** For `show`. 20 by default. */
  limit?: number;
  /** Deletes the similarities, and stops finding them after imports. Struck pairs stay. */
  off?: boolean;
  onProgress?: OnProgress;
}

export interface RelateResult {
  /** Absent while there are no similarities. */
  method?: 'words' | 'model';
  model?: string;
  language?: string;
  /** How many concepts were compared, and how many similar pairs they have. */
  concepts: number;
  pairs: number;
  /** How many texts this call embedded. */
  embedded: number;
  struck: [ConceptRef, ConceptRef][];
  /** With `show`. The most similar first. */
  shown?: ConceptRef & { similar: (ConceptRef & { degree: number; source: 'text' | 'edge' })[] };
  warnings: Problem[];
}

export async function relate(session: Session, options: RelateOptions = {}): Promise<RelateResult> {
  const { strike, unstrike, show, off, model, language } = options;
  if ([strike, unstrike, show, off || undefined, model ?? language].filter((given) => given !== undefined).length > 1) {
    throw usageError(
      'These options do not go together.',
      'Use one of --model, --strike, --unstrike, --show and --off.',
    );
  }
  let embedded = 0;
  if (strike || unstrike) await changeStruck(session, strike ?? unstrike, strike !== undefined);
  else if (off) await turnOff(session);
  else if (show === undefined) embedded = await findSimilar(session, options);
  return session.read(async (snapshot) => {
    const lattice = await snapshot.lattice();
    const settings = await snapshot.json<RelateSettings>(SETTINGS);
    const struck = struckIn(lattice, (await snapshot.json<StruckPair[]>(STRUCK)) ?? []);
    const warnings = await similarityWarnings(snapshot);
    if (settings?.pairs === 0) {
      const only = lattice.compiled.edges.length > 0 ? ', so only the extra edges give credit' : '';
      const remedy = `Give the concepts synonyms or descriptions, ${only ? '' : 'add extra edges, '}or use --model.`;
      warnings.push({ code: 'nothing-similar', message: `No two concepts have similar texts${only}.`, remedy });
    }
    return {
      method: settings && (settings.model === undefined ? 'words' : 'model'),
      model: settings?.model,
      language: settings?.language,
      concepts: settings?.concepts ?? 0,
      pairs: settings?.pairs ?? 0,
      embedded,
      struck: struck.map(([a, b]) => [describeNode(lattice, a), describeNode(lattice, b)]),
      shown: show === undefined ? undefined : await similarTo(snapshot, show, wholeNumber('limit', options.limit, 20)),
      warnings,
    };
  });
}

async function findSimilar(session: Session, { language, onProgress, ...options }: RelateOptions): Promise<number> {
  const model = options.model === undefined ? undefined : modelName(String(options.model));
  const read = async (snapshot: Snapshot) => {
    const [{ lattice, naming }, descriptions] = [await snapshot.names(), await snapshot.descriptions()];
    const languages = [...languageCounts(lattice, naming.annotations).keys()].filter(Boolean).sort();
    if (language !== undefined && !languages.includes(String(language).toLowerCase().split('-')[0])) {
      throw new LatticematchError('unknown-language', `No concept has a label in ${quoted(String(language))}.`, {
        remedy: languages.length > 0 ? `Use one of ${listed(languages, 30)}.` : 'Leave --language out.',
      });
    }
    return textsOf(lattice, { annotations: naming.annotations, descriptions: (iri) => descriptions[iri] }, language);
  };
  // Embedding takes minutes, so it is done before other bulk runs are shut out, and then only caught up.
  const embedding = { download: true, onProgress };
  const early =
    model && (await embedTexts(model, await session.read(read), await session.read(readVectors), embedding));
  await session.read((snapshot) => snapshot.version());
  return session.bulk(async ({ snapshot, commit }) => {
    const [lattice, texts] = [await snapshot.lattice(), await read(snapshot)];
    const late = early ? await embedTexts(model, texts, early.vectors, embedding) : undefined;
    const pairs = await findPairs(lattice, texts, late?.vectors, onProgress);
    const { documents } = relatedDocuments(lattice, texts, pairs, { model, language });
    await commit({ documents: { ...documents, ...(late && { [VECTORS]: packVectors(late.vectors) }) } });
    return early && late ? early.embedded + late.embedded : 0;
  });
}

async function turnOff(session: Session): Promise<void> {
  await session.read((snapshot) => snapshot.version());
  const documents = { [SETTINGS]: undefined, [PAIRS]: undefined, [VECTORS]: undefined };
  await session.bulk(({ commit }) => commit({ documents }));
}

function changeStruck(session: Session, pair: readonly string[] | undefined, strike: boolean): Promise<void> {
  if (!Array.isArray(pair) || pair.length !== 2)
    throw usageError('A pair is two concepts.', 'Name both, each in quotes if it has spaces.');
  return session.update(async (snapshot) => {
    const names = await snapshot.names();
    const { lattice } = names;
    const [a, b] = pair.map((name) => lattice.conceptOf(names.resolve(String(name))));
    if (a === b) throw usageError(`Both names mean ${quoted(lattice.labels[a])}.`, 'Name two different concepts.');
    const before = (await snapshot.json<StruckPair[]>(STRUCK)) ?? [];
    const others = before.filter(
      (own) => !struckIn(lattice, [own]).some((ends) => ends.includes(a) && ends.includes(b)),
    );
    if (!strike && others.length === before.length) {
      const reason = `${quoted(lattice.labels[a])} and ${quoted(lattice.labels[b])} are not a struck pair.`;
      throw new LatticematchError('not-struck', reason, {
        remedy: '"latticematch relate --show CONCEPT" lists its struck pairs.',
      });
    }
    const after = strike ? [...others, [lattice.iris[a], lattice.iris[b]]] : others;
    return { change: { documents: { [STRUCK]: [jsonSection(after)] } }, result: undefined };
  });
}

async function similarTo(snapshot: Snapshot, name: string, limit: number): Promise<RelateResult['shown']> {
  const similarities = await loadSimilarities(snapshot);
  const { lattice } = similarities;
  const concept = lattice.conceptOf((await snapshot.names()).resolve(String(name)));
  const { concepts, degrees } = similarities.to(concept);
  const similar = Array.from(concepts, (other, at) => ({
    ...describeNode(lattice, other),
    degree: degrees[at],
    source: similarities.edge(other, concept) === degrees[at] ? ('edge' as const) : ('text' as const),
  }));
  similar.sort((a, b) => b.degree - a.degree || compareText(a.label, b.label));
  return { ...describeNode(lattice, concept), similar: similar.slice(0, limit) };
}
