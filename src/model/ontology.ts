import type { Axiom, Literal } from './axioms.js';
import type { Iri } from './vocabulary.js';

/** Texts by lower-case language tag; the key is empty for text without one. */
export type ByLanguage<T> = Record<string, T>;

/** What ESCO says a concept is. Other ontologies leave it out. */
export type Category = 'skill' | 'skillGroup' | 'occupation' | 'iscoGroup';

/** What an ontology says about a class, role or individual, apart from logic. */
export interface Annotations {
  labels?: ByLanguage<string>;
  /** Alternative and hidden labels, and any further preferred ones. */
  synonyms?: ByLanguage<string[]>;
  descriptions?: ByLanguage<string>;
  /** `skos:notation`, or ESCO's code. */
  code?: string;
  category?: Category;
  deprecated?: boolean;
  replacedBy?: Iri[];
}

/** Having `from` suggests `to`, to a degree in (0, 1]. */
export interface ExtraEdge {
  from: Iri;
  to: Iri;
  degree: number;
}

/** A row of a table of extra edges. Its ends are names, which are looked up once the concepts are known. */
export interface NamedEdge {
  from: string;
  to: string;
  degree: number;
  file: string;
  line: number;
}

/** An ESCO occupation with essential skills, which becomes a requested profile. */
export interface Occupation {
  iri: Iri;
  isco?: string;
  essential: Iri[];
}

/**
 * All sources of an import, read and merged. It is plain JSON, without duplicates, and the same for the same
 * sources whatever their blank-node labels. A SKOS concept is a class, and `skos:broader` a `subClass` axiom.
 */
export interface Ontology {
  /** Every named class, declared or only used, without `owl:Thing` and `owl:Nothing`. */
  classes: Iri[];
  objectRoles: Iri[];
  dataRoles: Iri[];
  individuals: Iri[];
  axioms: Axiom[];
  annotations: Record<Iri, Annotations>;
  /** Namespace by prefix, without the colon. */
  prefixes: Record<string, string>;
  /** `lm:order`: the values of a role, lowest first. */
  orders: Record<Iri, (Iri | Literal)[]>;
  edges: ExtraEdge[];
  namedEdges?: NamedEdge[];
  occupations: Occupation[];
}
