import type { Iri } from '../model/vocabulary.js';
import { allSubsumers } from './beyond-el.js';
import { compile } from './compile.js';
import { partlyUsedAxioms, type Use } from './completeness.js';
import { readCompletely, saturate } from './entailment.js';
import type { Saturation } from './saturation.js';
import { BOTTOM, Kind, type Term, TOP } from './terms.js';
import type { Classification, ClassifyOptions, Logic } from './types.js';

const CLASSES_PER_REPORT = 5000;

/** Orders the classes and finds the types of the individuals: completely for OWL 2 EL, and soundly beyond. */
export function classify(logic: Logic, { onProgress }: ClassifyOptions = {}): Classification {
  const uses: Use[] = [];
  const rules = compile(logic, { onUse: (axiom, term, polarity) => uses.push({ axiom, term, polarity }) });
  const saturation = saturate(rules);
  const result: Classification = {
    consistent: saturation.clash === undefined,
    unsatisfiable: [],
    supers: logic.classes.map(() => []),
    topEquivalents: [],
    types: new Map(),
    complete: true,
    partlyUsed: [],
  };
  if (!result.consistent) return result;

  const classes = logic.classes.map((iri) => rules.terms.name(iri));
  classes.forEach((term, done) => {
    if (done % CLASSES_PER_REPORT === 0)
      onProgress?.({ step: 'classifying', done, total: classes.length, unit: 'classes' });
    saturation.open(term);
    saturation.run();
  });

  const superclassesOf = superclassReader(saturation, classes);
  const supers = new Map<Term, number[]>();
  readCompletely(saturation, classes, (term) => {
    if (!saturation.has(term, BOTTOM) && saturation.clash === undefined) supers.set(term, superclassesOf(term));
  });
  result.supers = classes.map((term) => supers.get(term) ?? []);
  result.unsatisfiable = logic.classes.filter((_, index) => !supers.has(classes[index]));

  const aboveTop = allSubsumers(saturation, TOP);
  result.topEquivalents = logic.classes.filter((_, index) => aboveTop.has(classes[index]));
  for (const iri of logic.individuals) {
    const types: Iri[] = superclassesOf(rules.terms.nominal(iri)).map((index) => logic.classes[index]);
    result.types.set(iri, [...new Set([...types, ...result.topEquivalents])]);
  }
  result.partlyUsed = partlyUsedAxioms(saturation, logic.axioms, uses);
  result.complete = result.partlyUsed.length === 0;
  return result;
}

/**
 * Lists the classes that a context is stated or found to lie under, as indexes into `classes`. Most of those that
 * follow from the others are left out: a stated superclass of a listed class is reached through that one.
 */
function superclassReader(saturation: Saturation, classes: Term[]): (context: Term) => number[] {
  const { subsumers } = saturation;
  const { told, terms } = saturation.rules;
  const indexOf = new Int32Array(terms.count).fill(-1);
  const height = new Int32Array(terms.count);
  classes.forEach((term, index) => {
    indexOf[term] = index;
    height[term] = subsumers.size(term);
  });
  const isClass = (term: Term) => term < indexOf.length && indexOf[term] >= 0;
  const impliedIn = new Int32Array(terms.count);

  return (context) => {
    const found: Term[] = [];
    for (let at = subsumers.from(context), end = subsumers.to(context); at < end; at++)
      if (isClass(subsumers.data[at]) && subsumers.data[at] !== context) found.push(subsumers.data[at]);
    // Only a class with fewer subsumers is left out, so that no cycle of equivalent classes is left out whole.
    for (const term of found)
      for (let at = told.from(term), end = told.to(term); at < end; at++)
        if (height[told.data[at]] < height[term]) impliedIn[told.data[at]] = context;
    const stated = terms.kind[context] === Kind.name ? told.values(context).filter(isClass) : [];
    const listed = new Set([...stated, ...found.filter((term) => impliedIn[term] !== context)]);
    return [...listed].map((term) => indexOf[term]);
  };
}
