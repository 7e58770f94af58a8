/** Profiles as readers deliver them: checked for shape, with names not yet looked up. */
import type { Problem } from './errors.js';

export type Kind = 'given' | 'requested';

/** What an option may call a kind. */
export const KIND_NAMES = ['given', 'requested', 'candidate', 'job'] as const;

/** A number, a text or name, or (from RDF or nested JSON) an individual that is described in place. */
export type DraftValue = string | number | boolean | DraftIndividual;

export interface DraftIndividual {
  iri?: string;
  /** The names of the concepts that this one individual belongs to; mostly one. */
  types: string[];
  /** Values by the name of their role. A table's cells stay text: the role decides what "5 years" means. */
  roles?: Record<string, DraftValue[]>;
}

export interface DraftMember extends DraftIndividual {
  must?: boolean;
  importance?: number;
  /** Where it differs from the profile's line. */
  line?: number;
}

export interface Draft {
  id: string;
  kind: Kind;
  label?: string;
  /** A string is a concept's name, with nothing else stated. */
  members: (string | DraftMember)[];
  attributes?: Record<string, string>;
  exclude?: string[];
  anyOf?: string[][];
  file?: string;
  line?: number;
}

/** A record that could not be read. With its `id`, a sync knows not to delete the stored form. */
export interface Rejected {
  problem: Problem;
}

export type DraftRecord = Draft | Rejected;

/** What a reader needs to know of the ontology. */
export interface DraftVocabulary {
  /** Whether the text as a whole names a concept (ambiguously or not), so that the cell must not be split. */
  isConcept(name: string): boolean;
  isRole(name: string): boolean;
}
