import type { Kind } from './drafts.js';
import type { Iri } from './vocabulary.js';

export type { Kind };

/** A concept or one of its blow-ups, as a number that holds for one version of the ontology. See `Lattice.node`. */
export type Node = number;

/** A role's value: a number, a text, or the IRI of an individual. */
export type Value = number | string;

export type Origin = 'ingested' | 'ontology';

/** A literal, or for an object role an individual. */
export type StoredValue = number | string | boolean | StoredIndividual;

export interface StoredIndividual {
  iri?: Iri;
  types: Iri[];
  /** By the IRI of the role. Numbers are kept as stated, before any rounding. */
  roles?: Record<Iri, StoredValue[]>;
}

export interface StoredMember extends StoredIndividual {
  must?: boolean;
  importance?: number;
}

/** A profile as it was stated, with the IRIs that its names resolved to. It outlives versions of the ontology. */
export interface StoredProfile {
  id: string;
  kind: Kind;
  label?: string;
  /** Who wrote it last. */
  source: string;
  members: (Iri | StoredMember)[];
  attributes?: Record<string, string>;
  exclude?: Iri[];
  anyOf?: Iri[][];
}

/** A profile as one version of the ontology reads it. Its filter is the upward closure of `nodes`. */
export interface Profile {
  id: string;
  kind: Kind;
  origin: Origin;
  label?: string;
  /** The stated concepts, then those that the reasoner found. */
  nodes: Node[];
  /** How many of `nodes` were stated. */
  stated: number;
  /** For each node, a bit for each of its grid's first eight axes on which a value was stated. */
  statedAxes?: number[];
  /** For each node. Absent where all are 1. */
  importances?: number[];
  must?: Node[];
  exclude?: Node[];
  anyOf?: Node[][];
  attributes?: Record<string, string>;
  /** What the profile states and this version cannot use, in words. It counts again once a version can. */
  lapsed?: string[];
}

/** How results name a concept. */
export interface ConceptRef {
  iri: Iri;
  label: string;
}
