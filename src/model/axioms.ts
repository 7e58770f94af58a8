/**
 * OWL 2 axioms as plain JSON. An anonymous individual is named `_:…`.
 * A restriction to one value is `some` over `oneOf` (or `dataSome` over `values`).
 */
import type { Iri } from './vocabulary.js';

export interface Literal {
  value: string;
  /** `xsd:string` for a plain literal, `rdf:langString` with a language. */
  datatype: Iri;
  language?: string;
}

/** OWL has no chain inside a class expression; the closed structure does. */
export type Role = Iri | { inverse: Iri } | { chain: Iri[] };

export type DataRange =
  | Iri
  | { type: 'values'; values: Literal[] }
  | { type: 'restricted'; datatype: Iri; facets: { facet: Iri; value: Literal }[] }
  | { type: 'and' | 'or'; of: DataRange[] }
  | { type: 'not'; of: DataRange };

export type ClassExpression =
  | Iri
  | { type: 'and' | 'or'; of: ClassExpression[] }
  | { type: 'not'; of: ClassExpression }
  | { type: 'oneOf'; individuals: Iri[] }
  | { type: 'some' | 'all'; role: Role; filler: ClassExpression }
  | { type: 'min' | 'max' | 'exactly'; count: number; role: Role; filler: ClassExpression }
  | { type: 'self'; role: Role }
  | { type: 'dataSome' | 'dataAll'; role: Iri; range: DataRange }
  | { type: 'dataMin' | 'dataMax' | 'dataExactly'; count: number; role: Iri; range: DataRange };

export type RoleTrait =
  'transitive' | 'reflexive' | 'irreflexive' | 'symmetric' | 'asymmetric' | 'functional' | 'inverseFunctional';

export type Axiom =
  | { type: 'subClass'; sub: ClassExpression; sup: ClassExpression }
  | { type: 'equivalentClasses' | 'disjointClasses'; classes: ClassExpression[] }
  | { type: 'disjointUnion'; union: Iri; classes: ClassExpression[] }
  /** `sub` has one role, or several for a chain. */
  | { type: 'subRole'; sub: Role[]; sup: Role }
  | { type: 'equivalentRoles' | 'disjointRoles'; roles: Role[] }
  | { type: 'inverseRoles'; first: Role; second: Role }
  | { type: 'domain' | 'range'; role: Role; class: ClassExpression }
  | { type: 'roleTrait'; trait: RoleTrait; role: Role }
  | { type: 'subDataRole'; sub: Iri; sup: Iri }
  | { type: 'equivalentDataRoles' | 'disjointDataRoles'; roles: Iri[] }
  | { type: 'dataDomain'; role: Iri; class: ClassExpression }
  | { type: 'dataRange'; role: Iri; range: DataRange }
  | { type: 'functionalDataRole'; role: Iri }
  | { type: 'datatypeDefinition'; datatype: Iri; range: DataRange }
  | { type: 'hasKey'; class: ClassExpression; roles: Role[]; dataRoles: Iri[] }
  | { type: 'classAssertion'; individual: Iri; class: ClassExpression }
  | { type: 'roleAssertion' | 'negativeRoleAssertion'; role: Role; subject: Iri; object: Iri }
  | { type: 'dataAssertion' | 'negativeDataAssertion'; role: Iri; subject: Iri; value: Literal }
  | { type: 'sameIndividuals' | 'differentIndividuals'; individuals: Iri[] }
  /** What a reader met and cannot express (a SWRL rule, a broken restriction). It is counted, never dropped. */
  | { type: 'unsupported'; text: string };

/** One member of a profile as the reasoner sees it: a small tree of assertions. */
export interface Individual {
  /** Set where it is an individual that the ontology may know. */
  iri?: Iri;
  types: Iri[];
  facts: { role: Iri; value: Literal | Individual }[];
}
