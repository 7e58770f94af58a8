/**
 * OWL 2 EL the slow way, sharing no code with the product: for each class, a model is grown around one instance by
 * applying every axiom to every element until nothing changes. Each existential has one witness.
 */
import { ANY_LITERAL, NOTHING, THING, XSD } from './build.js';
import { TOP_ROLE } from './random.js';

/** -1, 1 and 2 are the only literals in use; the others stand for all the rest of their kind. */
const SAMPLES = [-1, 1, 2, -99, 99, 'text'];
function samplesIn(range) {
  if (range === ANY_LITERAL) return SAMPLES;
  if (range === `${XSD}integer`) return SAMPLES.filter(Number.isInteger);
  if (range === `${XSD}nonNegativeInteger`) return SAMPLES.filter((value) => value >= 0);
  return range.values.map(({ value }) => Number(value));
}

function grow({ axioms, individuals }, start) {
  const elements = new Map();
  let changes = 0;
  let clash = false;
  const add = (set, item) => set.has(item) || (set.add(item) && changes++);
  function element(key) {
    if (!elements.has(key)) {
      elements.set(key, { classes: new Set(), is: new Set(), loops: new Set(), links: {}, values: new Set() });
      changes++;
    }
    return elements.get(key);
  }
  function linked(x, role) {
    x.links[role] ??= new Set();
    return role === TOP_ROLE ? new Set(elements.values()) : x.links[role];
  }
  const loops = (x, role) => x.loops.has(role) || [...linked(x, role)].some((y) => [...y.is].some((i) => x.is.has(i)));
  function narrow(value, samples) {
    for (const sample of value.may) if (!samples.includes(sample) && value.may.delete(sample)) changes++;
    clash ||= value.may.size === 0;
  }
  const valuesOf = (x, role) => [...x.values].filter((value) => value.roles.has(role));

  function holds(x, c) {
    if (typeof c === 'string') return c === THING || x.classes.has(c);
    if (c.type === 'and') return c.of.every((part) => holds(x, part));
    if (c.type === 'oneOf') return x.is.has(c.individuals[0]);
    if (c.type === 'self') return loops(x, c.role);
    if (c.type === 'some') return [...linked(x, c.role)].some((y) => holds(y, c.filler));
    return valuesOf(x, c.role).some(({ may }) => [...may].every((sample) => samplesIn(c.range).includes(sample)));
  }

  function make(x, c) {
    if (typeof c === 'string') {
      clash ||= c === NOTHING;
      add(x.classes, c);
    } else if (c.type === 'and') for (const part of c.of) make(x, part);
    else if (c.type === 'oneOf') add(x.is, c.individuals[0]);
    else if (c.type === 'self') add(x.loops, c.role);
    else if (c.type === 'some') {
      make(element(c), c.filler);
      add(linked(x, c.role), element(c));
    } else if (!holds(x, c)) add(x.values, { roles: new Set([c.role]), may: new Set(samplesIn(c.range)) });
  }

  function copy(from, to) {
    for (const field of ['classes', 'is', 'loops', 'values']) for (const item of from[field]) add(to[field], item);
    for (const role of Object.keys(from.links)) for (const y of linked(from, role)) add(linked(to, role), y);
  }

  function sharesKey(x, y, { roles, dataRoles }) {
    const reaches = (z, role, i) => holds(z, { type: 'some', role, filler: { type: 'oneOf', individuals: [i] } });
    const equals = (z, role, n) => valuesOf(z, role).some(({ may }) => may.size === 1 && may.has(n));
    return (
      roles.every((role) => individuals.some((i) => reaches(x, role, i) && reaches(y, role, i))) &&
      dataRoles.every((role) => [-1, 1, 2].some((n) => equals(x, role, n) && equals(y, role, n)))
    );
  }

  function apply(x, a) {
    const met = (a.classes ?? []).filter((c) => holds(x, c));
    const named = (a.individuals ?? []).filter((i) => x.is.has(i));
    const isSubject = x.is.has(a.subject ?? a.individual);
    const own = valuesOf(x, a.role ?? a.sub);
    if (a.type === 'subClass' && holds(x, a.sub)) make(x, a.sup);
    if (a.type === 'equivalentClasses' && met.length > 0) for (const c of a.classes) make(x, c);
    if (a.type === 'disjointClasses' || a.type === 'differentIndividuals') clash ||= met.length + named.length > 1;
    if (a.type === 'sameIndividuals' && named.length > 0) for (const i of a.individuals) add(x.is, i);
    if (a.type === 'domain' && linked(x, a.role).size > 0) make(x, a.class);
    if (a.type === 'range') for (const y of linked(x, a.role)) make(y, a.class);
    if (a.type === 'roleTrait') add(x.loops, a.role);
    if (a.type === 'subRole') {
      const ends = a.sub.reduce((from, role) => from.flatMap((y) => [...linked(y, role)]), [x]);
      for (const y of ends) add(linked(x, a.sup), y);
      if (a.sub.length === 1 && x.loops.has(a.sub[0])) add(x.loops, a.sup);
    }
    if (a.type === 'classAssertion' && isSubject) make(x, a.class);
    if (a.type === 'roleAssertion' && isSubject) add(linked(x, a.role), element(a.object));
    if (a.type === 'negativeRoleAssertion' && isSubject)
      clash ||= [...linked(x, a.role)].some((y) => y.is.has(a.object));
    if (a.type === 'dataAssertion' && isSubject) make(x, { role: a.role, range: { values: [a.value] } });
    if (a.type === 'subDataRole') for (const value of own) add(value.roles, a.sup);
    if (a.type === 'dataRange') for (const value of own) narrow(value, samplesIn(a.range));
    if (a.type === 'functionalDataRole')
      for (const value of own)
        for (const other of own) {
          narrow(value, [...other.may]);
          for (const role of other.roles) add(value.roles, role);
        }
    if (a.type === 'hasKey' && x.is.size > 0 && holds(x, a.class))
      for (const i of individuals) if (holds(element(i), a.class) && sharesKey(x, element(i), a)) add(x.is, i);
  }

  for (const i of individuals) add(element(i).is, i);
  make(element('start'), start);
  for (let before = -1; before < changes && !clash; ) {
    before = changes;
    for (const x of [...elements.values()]) {
      for (const role of x.loops) add(linked(x, role), x);
      for (const i of x.is) {
        copy(x, element(i));
        copy(element(i), x);
      }
      for (const axiom of axioms) apply(x, axiom);
    }
  }
  return clash ? undefined : (key) => [...element(key).classes].filter((c) => c !== THING);
}

/** In the form of `linesOf`; undefined for an inconsistent ontology. */
export function naiveLines(logic) {
  const typesOf = grow(logic, THING);
  if (!typesOf) return undefined;
  const above = (iri) => grow(logic, iri)?.('start').filter((sup) => sup !== iri) ?? [NOTHING];
  return {
    subsumptions: logic.classes.flatMap((iri) => above(iri).map((sup) => `${iri}\t${sup}`)).sort(),
    types: logic.individuals.flatMap((iri) => typesOf(iri).map((type) => `${iri}\t${type}`)).sort(),
  };
}
