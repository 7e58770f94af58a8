/** Short ways to write axioms, and to read a classification. Names are their own IRIs. */

// Nothing is imported from src/, so that scripts can use this file too.
export const OWL = 'http://www.w3.org/2002/07/owl#';
export const XSD = 'http://www.w3.org/2001/XMLSchema#';
export const THING = `${OWL}Thing`;
export const NOTHING = `${OWL}Nothing`;
export const ANY_LITERAL = 'http://www.w3.org/2000/01/rdf-schema#Literal';

export const and = (...of) => ({ type: 'and', of });
export const or = (...of) => ({ type: 'or', of });
export const not = (of) => ({ type: 'not', of });
export const oneOf = (...individuals) => ({ type: 'oneOf', individuals });
export const some = (role, filler = THING) => ({ type: 'some', role, filler });
export const all = (role, filler) => ({ type: 'all', role, filler });
export const self = (role) => ({ type: 'self', role });
export const min = (count, role, filler = THING) => ({ type: 'min', count, role, filler });
export const max = (count, role, filler = THING) => ({ type: 'max', count, role, filler });
export const exactly = (count, role, filler = THING) => ({ type: 'exactly', count, role, filler });
export const dataSome = (role, range) => ({ type: 'dataSome', role, range });
export const dataAll = (role, range) => ({ type: 'dataAll', role, range });
export const literal = (value, type = 'integer') => ({ value: String(value), datatype: XSD + type });
export const values = (...list) => ({ type: 'values', values: list.map((v) => (v.datatype ? v : literal(v))) });
export const restricted = (type, facets) => ({
  type: 'restricted',
  datatype: XSD + type,
  facets: Object.entries(facets).map(([facet, value]) => ({ facet: XSD + facet, value: literal(value, type) })),
});
export const atLeast = (low) => restricted('integer', { minInclusive: low });
export const between = (low, high) => restricted('integer', { minInclusive: low, maxInclusive: high });

export const sub = (lower, sup) => ({ type: 'subClass', sub: lower, sup });
export const same = (...classes) => ({ type: 'equivalentClasses', classes });
export const disjoint = (...classes) => ({ type: 'disjointClasses', classes });
export const subRole = (path, sup) => ({ type: 'subRole', sub: [path].flat(), sup });
export const trait = (name, role) => ({ type: 'roleTrait', trait: name, role });
export const range = (role, c) => ({ type: 'range', role, class: c });
export const isA = (individual, c) => ({ type: 'classAssertion', individual, class: c });
export const link = (subject, role, object) => ({ type: 'roleAssertion', role, subject, object });
export const has = (subject, role, value) => ({ type: 'dataAssertion', role, subject, value });

/** By convention a class starts with a capital, and an individual is one of a to e. */
export function logicOf(axioms) {
  const texts = new Set(JSON.stringify(axioms).match(/(?<=")\w+(?="[^:])/g));
  const named = (form) => [...texts].filter((text) => form.test(text)).sort();
  return { classes: named(/^[A-Z]/), individuals: named(/^[a-e]$/), axioms };
}

/** All that a classification says, as sorted `sub<TAB>super` and `individual<TAB>class` lines. */
export function linesOf({ classes }, { supers, unsatisfiable, topEquivalents, types }) {
  const indexOf = new Map(classes.map((iri, index) => [iri, index]));
  function closure(starts) {
    const reached = new Set(starts.map((iri) => indexOf.get(iri)));
    for (const index of reached) for (const next of supers[index]) reached.add(next);
    return [...reached].map((index) => classes[index]);
  }
  const empty = new Set(unsatisfiable);
  const above = (iri) => (empty.has(iri) ? [NOTHING] : closure([iri, ...topEquivalents]).filter((sup) => sup !== iri));
  return {
    subsumptions: classes.flatMap((iri) => above(iri).map((sup) => `${iri}\t${sup}`)).sort(),
    types: [...types].flatMap(([iri, stated]) => closure(stated).map((type) => `${iri}\t${type}`)).sort(),
  };
}
