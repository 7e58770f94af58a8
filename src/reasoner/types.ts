import type { Axiom, Individual } from '../model/axioms.js';
import type { Ontology } from '../model/ontology.js';
import type { OnProgress } from '../model/progress.js';
import type { Iri } from '../model/vocabulary.js';

/** The part of an ontology that has logical meaning. */
export type Logic = Pick<Ontology, 'classes' | 'individuals' | 'axioms'>;

export interface ClassifyOptions {
  onProgress?: OnProgress;
}

/** What an ontology entails about its names. When it is inconsistent, everything is entailed and nothing listed. */
export interface Classification {
  consistent: boolean;
  unsatisfiable: Iri[];
  /**
   * For each index into `logic.classes`, indexes of superclasses. The entailed order is the reflexive and transitive
   * closure of these; equivalent classes form a cycle. An unsatisfiable class has none.
   */
  supers: number[][];
  /** The classes that equal `owl:Thing`. Every class lies below them, whether or not `supers` says so. */
  topEquivalents: Iri[];
  /** For each named individual, classes whose closure under `supers` is all that it is entailed to be. */
  types: Map<Iri, Iri[]>;
  /** Whether it is certain that nothing entailed is missing. What is listed is always entailed. */
  complete: boolean;
  /** The axioms that were used in part or not at all. Empty exactly when `complete`. */
  partlyUsed: Axiom[];
}

export type Goal = { sub: Iri; sup: Iri } | { unsatisfiable: Iri } | 'inconsistent';

export interface Realisation {
  /** Plain superclasses of these may be left out. */
  types: Iri[];
  /** Whether the ontology entails that no such individual can exist. */
  contradictory: boolean;
}

export interface Realiser {
  typesOf(individual: Individual): Realisation;
}

export interface CheckOptions {
  /** The roles that blow a class up. A member of the class may leave their value out. */
  blowUps?: { class: Iri; role: Iri }[];
}

/** The closed structure of an ontology's individuals, held against its axioms. */
export interface Checker {
  /** The axioms that the ontology's own individuals break. */
  violations: { axiom: Axiom; individuals: Iri[] }[];
  /** What the reader could not express. */
  unchecked: Axiom[];
  /** The axioms that one member of a profile breaks, or makes an individual that it names break. */
  brokenBy(member: Individual): Axiom[];
}
