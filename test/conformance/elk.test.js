import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { NOTHING, OWL, THING } from '../../src/model/vocabulary.js';
import { classify } from '../../src/reasoner/index.js';
import { linesOf, same, some } from '../reasoner/build.js';
import { corpus, hasCorpus, read } from './corpus.js';

const rows = hasCorpus ? readFileSync(corpus('elk/index.tsv'), 'utf8').trim().split('\n').slice(1) : [];
const BOUNDS = [`${OWL}topObjectProperty`, `${OWL}bottomObjectProperty`];

/** What a taxonomy file means, by walking its edges; undefined if it makes top and bottom equal. */
function meaningOf({ axioms }, names, individuals, [top, bottom] = [THING, NOTHING]) {
  const edges = axioms.flatMap((axiom) => {
    const group = axiom.classes ?? axiom.roles;
    if (group) return group.flatMap((one) => group.map((other) => [one, other]));
    return [[axiom.individual ?? [axiom.sub].flat()[0], axiom.class ?? axiom.sup]];
  });
  function above(start) {
    const reached = new Set([start, top]);
    for (const from of reached) for (const [sub, sup] of edges) if (sub === from) reached.add(sup);
    return reached.has(bottom) ? [NOTHING] : [...reached].filter((sup) => sup !== start && names.includes(sup));
  }
  const lines = (starts) => starts.flatMap((start) => above(start).map((sup) => `${start}\t${sup}`)).sort();
  return above(top).includes(NOTHING) ? undefined : { subsumptions: lines(names), types: lines(individuals) };
}

/** r ⊑ s exactly when ∃r.X ⊑ ∃s.X for a new class X, so each role is classified as the class ∃r.X. */
function rolesAsClasses({ axioms, objectRoles, individuals }) {
  const classes = objectRoles.filter((role) => !BOUNDS.includes(role));
  return { classes, individuals, axioms: [...axioms, ...classes.map((role) => same(role, some(role, 'urn:X')))] };
}

describe.skipIf(!hasCorpus)("ELK's cases", () => {
  test('are all there', () => expect(rows).toHaveLength(58));

  // The cases beyond EL need only be sound, but all of them come out right.
  test.each(rows.map((row) => row.split('\t')))('%s', async (input, answer, profile) => {
    const ofRoles = answer.endsWith('.propertytaxonomy');
    const ontology = await read(`elk/${input}`);
    const logic = ofRoles ? rolesAsClasses(ontology) : ontology;
    const individuals = answer.endsWith('.instancetaxonomy') ? logic.individuals : [];
    const meaning = meaningOf(await read(`elk/${answer}`), logic.classes, individuals, ofRoles ? BOUNDS : undefined);
    const result = classify(logic);
    const types = individuals.length > 0 ? result.types : new Map();
    expect(result.consistent ? linesOf(logic, { ...result, types }) : undefined).toEqual(meaning);
    if (profile === 'EL') expect(result.partlyUsed).toEqual([]);
  });
});
