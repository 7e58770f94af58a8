import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { open } from '../../src/app/knowledge-base.js';
import { EX, graded, run, sample, turtleOf } from '../support/kb.js';
import { scratch } from '../support/scratch.js';

const files = scratch();

describe('why', () => {
  let kb;
  beforeAll(async () => {
    kb = await open(files.fresh());
    await kb.import([sample('recruiting.ttl')]);
  });
  afterAll(() => kb.close());

  test('gives the axioms behind an inferred edge', async () => {
    const { holds, axioms } = await kb.why('bigquery', 'Cloud-Datenbanken');
    expect(holds).toBe(true);
    expect(axioms).toContain("'cloud databases' EquivalentTo 'cloud computing' and databases");
    expect(axioms).toHaveLength(5);
  });

  test('says when it does not hold', async () => {
    expect(await kb.why('programming', 'Java')).toMatchObject({
      holds: false,
      axioms: [],
      converse: true,
      warnings: [],
    });
    expect(await kb.why('SQL', 'Java')).toMatchObject({ holds: false, converse: false });
    await expect(kb.why('Jvaa', 'Java')).rejects.toMatchObject({ code: 'unknown-concept' });
  });

  test('explains blow-ups, named by label or by IRI', async () => {
    const met = await kb.why('JUnit, at least 5 years', 'Java, at least 3 years');
    expect(met).toMatchObject({
      holds: true,
      axioms: ['JUnit SubClassOf Java'],
      values: ['"at least 5 years" meets "at least 3 years"'],
    });
    expect(await kb.why(met.sub.iri, met.sup.iri)).toEqual(met);
    expect(await kb.why('JUnit, at least 2 years', met.sup.iri)).toMatchObject({
      holds: false,
      values: ['"at least 2 years" does not meet "at least 3 years"'],
    });
  });

  test.each([
    ['Java, at least 5 years', 'senior Java', true],
    ['Java, at least 4 years', 'senior Java', false],
    ['senior Java', 'programming, at least 5 years', true],
    ['senior Java', 'programming, at least 6 years', false],
    ['German, level at least C1', 'fluent German', true],
    ['German, level at least B2', 'fluent German', false],
  ])('%s under %s: %s', async (a, b, holds) => expect((await kb.why(a, b)).holds).toBe(holds));

  test('answers for unsatisfiable classes, equivalent ones and individuals', async () => {
    const more = ':A owl:disjointWith :B ; owl:equivalentClass :Same . :ann a :A .';
    const other = await open(files.fresh());
    await other.import([files.file('odd.ttl', turtleOf({ Top: [], A: ['Top'], B: [], Both: ['A', 'B'] }, more))], {
      allowUnsatisfiable: true,
    });
    expect((await other.why('Both', 'owl:Nothing')).axioms.sort()).toEqual([
      'A DisjointWith B',
      'Both SubClassOf A',
      'Both SubClassOf B',
    ]);
    expect((await other.why('Same', 'A')).axioms).toEqual(['A EquivalentTo Same']);
    expect((await other.why('ann', 'Top')).axioms).toEqual(['ann Type A', 'A SubClassOf Top']);
    await other.close();
  });
});

describe('check', () => {
  const store = files.fresh();
  const ontology = turtleOf(
    { Skill: [], Java: ['Skill'], Licence: [], Authority: [] },
    `${graded('Skill', 'years', [1, 2, 3])}
    :issuer a owl:ObjectProperty .
    :Licence rdfs:subClassOf [ a owl:Restriction ; owl:onProperty :issuer ; owl:someValuesFrom :Authority ] .
    :city a :Authority . :good a :Licence ; :issuer :city . :forged a :Licence . :plain a :Java .`,
  );
  const profiles = [
    { id: 'ana', kind: 'given', concepts: ['Java', { concept: 'Java', years: 2.5 }, { concept: 'Skill', years: 40 }] },
    { id: 'ben', kind: 'given', concepts: ['Java', 'Licence'] },
    { id: 'cem', kind: 'given', concepts: [{ concept: 'Licence', issuer: 'city' }] },
  ];
  beforeAll(async () => {
    const kb = await open(store);
    await kb.import([files.file('licences.ttl', ontology)]);
    await kb.ingest([files.file('people.jsonl', profiles.map((profile) => JSON.stringify(profile)).join('\n'))]);
    await kb.close();
  });

  test('names individuals and members, and accepts years that are left out, rounded or capped', async () => {
    const { status, json } = await run(['check', '--store', store, '--json']);
    expect(status).toBe(0);
    expect(json).toMatchObject({ consistent: false, checked: { profiles: 3, members: 6 } });
    expect(json.violations).toEqual([
      {
        axiom: 'Licence SubClassOf issuer some Authority',
        count: 2,
        individuals: [{ iri: `${EX}forged`, label: 'forged' }],
        members: [{ profile: 'ben', concepts: [{ iri: `${EX}Licence`, label: 'Licence' }] }],
      },
    ]);
  });

  test('both commands print for people', async () => {
    expect((await run(['check', '--store', store, '--limit', '0'])).stdout).toContain('Authority\n  … and 2 more');
    expect((await run(['why', 'java', 'skill', '--store', store])).stdout).toBe(
      '"Java" lies under "Skill", because:\n  Java SubClassOf Skill\n',
    );
  });

  test('finds the sample profiles consistent', async () => {
    const kb = await open(files.fresh());
    await kb.import([sample('recruiting.ttl')]);
    await kb.ingest([sample('candidates.jsonl'), sample('jobs.jsonl')]);
    expect(await kb.check()).toMatchObject({ consistent: true, violations: [], checked: { profiles: 40 } });
    await kb.close();
  });
});
