/** The compiled lattice as plain JSON: what an import stores and `Lattice` is made from. */
import type { Category } from '../model/ontology.js';
import type { Value } from '../model/profile.js';
import type { Iri } from '../model/vocabulary.js';

/** A role that blows concepts up. */
export interface BlowUpRole {
  iri: Iri;
  /** The local name: the key in profiles and the property in the graph. */
  name: string;
  label: string;
  /** Whether its values are individuals rather than literals. */
  object: boolean;
  /** Whether its values are numbers in their natural order. */
  numeric: boolean;
  /** From `lm:order`, lowest first. */
  order?: Value[];
  /** For each individual among the values, its label and then its other names. */
  valueNames: Record<Iri, string[]>;
}

export interface CompiledAxis {
  /** An index into `roles`. */
  role: number;
  /** Lowest first where the role is ordered. */
  values: Value[];
}

/** A name that is no concept in this version, and why. */
export interface Retired {
  reason: 'removed' | 'deprecated' | 'unsatisfiable' | 'universal';
  label: string;
  code?: string;
  category?: Category;
  /** What replaced it. These may be retired in their turn. */
  replacedBy?: Iri[];
}

export interface CompiledLattice {
  /** One for each concept. Parents come before their children. */
  iris: Iri[];
  labels: string[];
  codes: (string | null)[];
  categories: (Category | null)[];
  /** Direct parents only. */
  parents: number[][];
  /** The other IRIs of concepts that were merged because they are equivalent. */
  aliases: Record<Iri, number>;
  roles: BlowUpRole[];
  /** The first is the empty grid. */
  grids: CompiledAxis[][];
  /** For each concept, an index into `grids`. Empty where no concept blows up. */
  gridOf: number[];
  /** From, to and degree. */
  edges: [number, number, number][];
  /** The concepts that the ontology's own individuals belong to. */
  individuals: Record<Iri, number[]>;
  /** What the ontology states of its individuals, by role, for the roles that blow concepts up. */
  individualValues?: Record<Iri, Record<Iri, Value[]>>;
  retired: Record<Iri, Retired>;
}
