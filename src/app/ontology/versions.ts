/** The list of ontology versions, and the documents in which each is kept. */
import type { Naming } from '../../lattice/names.js';
import { jsonSection, parseSection, type Sections } from '../../model/columns.js';
import type { Problem } from '../../model/errors.js';
import type { Annotations, ByLanguage, Ontology } from '../../model/ontology.js';
import type { Iri } from '../../model/vocabulary.js';

export interface Version {
  version: number;
  /** What `rollback` returns to: the last version with other sources or flags. */
  previous?: number;
  importedAt: string;
  sources: string[];
  /** Of the sources' bytes, where these alone decide the ontology. It lets an unchanged import skip reading. */
  digest?: string;
  /** The hash of the ontology as read, and of that together with the overlay. They name documents. */
  source: string;
  merged: string;
  /** Names the document of the lattice. */
  build: number;
  compiler: number;
  blowUp: 'used' | 'full';
  allowUnsatisfiable: boolean;
  lenient: boolean;
  conceptCount: number;
  /** How many blow-ups are defined, stored or not. */
  blowUpCount: number;
  /** Whether the reasoner is certain to have found every subsumption. */
  complete: boolean;
  warnings: Problem[];
}

export type OntologyPart = 'logic' | 'names' | 'descriptions';
export type OntologyLogic = Omit<Ontology, 'annotations'>;
export type Descriptions = Record<Iri, ByLanguage<string>>;

export const ontologyDocument = (hash: string, part: OntologyPart) => `ontology/${hash}/${part}`;
export const latticeDocument = ({ build }: Pick<Version, 'build'>) => `lattice/${build}`;

/** Long lists are stored in pieces, since the text of a whole one may exceed what a string can hold. */
const PIECE = 2000;

function inPieces<T>(items: T[]): Sections {
  const sections: Sections = [];
  for (let at = 0; at < items.length; at += PIECE) sections.push(jsonSection(items.slice(at, at + PIECE)));
  return sections;
}

function fromPieces<T>(sections: Sections): T[] {
  return sections.flatMap((section) => parseSection<T[]>(section));
}

/** Kept in three parts, so that looking up a name reads neither axioms nor descriptions. */
export function packOntology(ontology: Ontology): Record<OntologyPart, Sections> {
  const { annotations, axioms, ...rest } = ontology;
  const { prefixes, objectRoles, dataRoles, individuals } = ontology;
  const entries = Object.entries(annotations);
  return {
    logic: [jsonSection(rest), ...inPieces(axioms)],
    names: [
      jsonSection({ prefixes, objectRoles, dataRoles, individuals }),
      ...inPieces(entries.map(([iri, own]) => [iri, { ...own, descriptions: undefined }])),
    ],
    descriptions: inPieces(entries.filter(([, own]) => own.descriptions).map(([iri, own]) => [iri, own.descriptions])),
  };
}

export function unpackLogic([rest, ...axioms]: Sections): OntologyLogic {
  return { ...parseSection<Omit<OntologyLogic, 'axioms'>>(rest), axioms: fromPieces(axioms) };
}

export function unpackNames([rest, ...entries]: Sections): Naming {
  const annotations = Object.fromEntries(fromPieces<[Iri, Annotations]>(entries));
  return { ...parseSection<Omit<Naming, 'annotations'>>(rest), annotations };
}

export function unpackDescriptions(sections: Sections): Descriptions {
  return Object.fromEntries(fromPieces<[Iri, ByLanguage<string>]>(sections));
}

export function unpackOntology(parts: Record<OntologyPart, Sections>): Ontology {
  const { annotations } = unpackNames(parts.names);
  for (const [iri, texts] of Object.entries(unpackDescriptions(parts.descriptions)))
    annotations[iri].descriptions = texts;
  return { ...unpackLogic(parts.logic), annotations };
}
