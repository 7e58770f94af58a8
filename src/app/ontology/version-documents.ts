/** The documents that a new version adds to the store, and those that it lets go. */
import { createHash } from 'node:crypto';
import type { Lattice } from '../../lattice/lattice.js';
import { jsonSection, type Sections } from '../../model/columns.js';
import type { Ontology } from '../../model/ontology.js';
import type { Change } from '../../store/store.js';
import type { Snapshot } from '../snapshot.js';
import { latticeDocument, type OntologyPart, ontologyDocument, packOntology, type Version } from './versions.js';

/** Adds the ontology's documents unless the store has them, and returns the hash that names them. */
export function storeOntology(
  snapshot: Snapshot,
  ontology: Ontology,
  documents: NonNullable<Change['documents']>,
): string {
  const parts = Object.entries(packOntology(ontology)) as [OntologyPart, Sections][];
  const digest = createHash('sha256');
  for (const [, sections] of parts) for (const section of sections) digest.update(section);
  const hash = digest.digest('hex').slice(0, 32);
  for (const [part, sections] of parts) {
    if (!snapshot.has(ontologyDocument(hash, part))) documents[ontologyDocument(hash, part)] = sections;
  }
  return hash;
}

export async function grownDictionary(
  snapshot: Snapshot,
  lattice: Lattice,
  { objectRoles, dataRoles }: Ontology,
): Promise<Change['documents']> {
  const { dictionary } = await snapshot.codec();
  const grown = new Set([...dictionary, ...dataRoles, ...objectRoles, ...lattice.iris]);
  return grown.size > dictionary.length ? { dictionary: [jsonSection([...grown])] } : {};
}

/** Keeps the newest versions, and always the one that a rollback would need. */
export function prunedVersions(
  snapshot: Snapshot,
  versions: Version[],
  current: Version,
  keep: number,
): Change['documents'] {
  const others = versions
    .filter(({ version }) => version !== current.version)
    .sort(
      (a, b) =>
        Number(b.version === current.previous) - Number(a.version === current.previous) || b.version - a.version,
    );
  const kept = [current, ...others.slice(0, keep - 1)].sort((a, b) => a.version - b.version);
  const needed = (name: string) =>
    kept.some((entry) => name === latticeDocument(entry) || [entry.source, entry.merged].includes(name.split('/')[1]));
  const dropped = Object.keys(snapshot.head.documents).filter(
    (name) => /^(lattice|ontology)\//.test(name) && !needed(name),
  );
  return { ...Object.fromEntries(dropped.map((name) => [name, undefined])), versions: [jsonSection(kept)] };
}
