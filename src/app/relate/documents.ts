/** What `relate` stores. */
import type { Lattice } from '../../lattice/lattice.js';
import { bytesOf, jsonSection, parseSection, type Sections, unsignedArray, viewOf } from '../../model/columns.js';
import { LatticematchError, type Problem } from '../../model/errors.js';
import type { Iri } from '../../model/vocabulary.js';
import { type Neighbours, renumber } from '../../similarity/neighbours.js';
import { Similarities } from '../../similarity/similarities.js';
import type { Snapshot } from '../snapshot.js';

export const [SETTINGS, PAIRS, VECTORS, STRUCK] = ['settings', 'pairs', 'vectors', 'struck'].map(
  (name) => `relate/${name}`,
);

export interface RelateSettings {
  /** Absent where words are compared. */
  model?: string;
  language?: string;
  /** Of the texts that the pairs come from. */
  digest: string;
  concepts: number;
  pairs: number;
  /** Set while the pairs lag behind the ontology. */
  problem?: Problem;
}

export type StruckPair = [Iri, Iri];

export interface Vectors {
  /** The `modelDigest`. */
  model: string;
  floor: number;
  /** By the hash of the text, the most recently needed first. */
  byText: Map<string, Int8Array>;
}

export function packPairs(lattice: Lattice, { starts, concepts, degrees }: Neighbours): Sections {
  const narrow = unsignedArray(concepts.length, lattice.size);
  narrow.set(concepts);
  const header = jsonSection({ iris: lattice.iris, width: narrow.BYTES_PER_ELEMENT });
  return [header, bytesOf(starts), bytesOf(narrow), bytesOf(degrees)];
}

/** The stored pairs, as far as the lattice has their concepts or successors. */
export async function readPairs(snapshot: Snapshot, lattice: Lattice): Promise<Neighbours> {
  const [header, starts, concepts, degrees] = await snapshot.sections(PAIRS);
  const { iris, width } = parseSection<{ iris: Iri[]; width: 1 | 2 | 4 }>(header);
  return renumber(
    { starts: viewOf(starts, 4), concepts: new Uint32Array(viewOf(concepts, width)), degrees: viewOf(degrees, 2) },
    Int32Array.from(iris, (iri, at) => (lattice.iris[at] === iri ? at : (lattice.follow(iri) ?? -1))),
    lattice.size,
  );
}

export function packVectors({ model, floor, byText }: Vectors): Sections {
  return [
    jsonSection({ model, floor, texts: [...byText.keys()] }),
    Buffer.concat(Array.from(byText.values(), bytesOf)),
  ];
}

export async function readVectors(snapshot: Snapshot): Promise<Vectors | undefined> {
  if (!snapshot.has(VECTORS)) return undefined;
  const [header, bytes] = await snapshot.sections(VECTORS);
  const { texts, ...rest } = parseSection<Omit<Vectors, 'byText'> & { texts: string[] }>(header);
  const width = bytes.length / texts.length;
  const vectorAt = (at: number) => new Int8Array(bytes.buffer, bytes.byteOffset + at * width, width);
  return { ...rest, byText: new Map(texts.map((text, at) => [text, vectorAt(at)])) };
}

/** The struck pairs of which the lattice has both concepts. The others rest until they return. */
export function struckIn(lattice: Lattice, pairs: readonly StruckPair[]): [number, number][] {
  return pairs.flatMap(([first, second]) =>
    lattice.successors(first).flatMap((a) => lattice.successors(second).map((b): [number, number] => [a, b])),
  );
}

export async function loadSimilarities(snapshot: Snapshot): Promise<Similarities> {
  const lattice = await snapshot.lattice();
  if (!snapshot.has(PAIRS)) {
    throw new LatticematchError('not-related', 'Similar concepts have not been found yet.', {
      remedy: 'Run "latticematch relate" first.',
    });
  }
  return snapshot.derive('similarities', [PAIRS, STRUCK], async () => {
    const struck = struckIn(lattice, (await snapshot.json<StruckPair[]>(STRUCK)) ?? []);
    return new Similarities(lattice, await readPairs(snapshot, lattice), struck);
  });
}

/** What whoever uses the similarities should know. */
export async function similarityWarnings(snapshot: Snapshot): Promise<Problem[]> {
  const problem = (await snapshot.json<RelateSettings>(SETTINGS))?.problem;
  return problem ? [problem] : [];
}
