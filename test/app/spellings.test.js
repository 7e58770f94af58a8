/** One meaning, written in the ways that different people and tools write it. */
import { afterEach, expect, test } from 'vitest';
import { open } from '../../src/index.js';
import { EX, graded, PREFIXES } from '../support/kb.js';
import { scratch } from '../support/scratch.js';

const folder = scratch();
let kb;
afterEach(() => kb.close());

const on = (role, rest) => `[ a owl:Restriction ; owl:onProperty :${role} ; ${rest} ]`;
const some = (role, values) => on(role, `owl:someValuesFrom ${values}`);
const oneOf = (values) => `[ owl:oneOf ( ${values} ) ]`;
const from = (type, least) =>
  `[ a rdfs:Datatype ; owl:onDatatype xsd:${type} ; owl:withRestrictions ( [ xsd:minInclusive ${least} ] ) ]`;
const defined = (name, restriction) => `:${name} owl:equivalentClass [ owl:intersectionOf ( :Java ${restriction} ) ] .`;
const under = (...supers) => `:Java rdfs:subClassOf ${supers.join(', ')} .`;

async function load(...statements) {
  kb = await open(folder.fresh());
  return kb.import([folder.file('ontology.ttl', `${PREFIXES}:Java a owl:Class .\n${statements.join('\n')}`)]);
}

/** The labels in the filter of a candidate with this one member, and the codes of what the ingest had to say. */
async function read(member) {
  const { problems, warnings } = await kb.ingest([{ id: 'p', kind: 'given', concepts: [member] }]);
  const filter = problems.length > 0 ? [] : (await kb.profile('p')).concepts.map(({ label }) => label).sort();
  return { filter, said: [...problems, ...warnings].map(({ code }) => code) };
}
const java = (roles) => read({ concept: 'Java', ...roles });

test.each([
  ['a range', under(some('years', 'xsd:integer')), `:years rdfs:range ${oneOf('1 2 3')} .`],
  ['a universal', under(on('years', 'owl:cardinality 1'), on('years', `owl:allValuesFrom ${oneOf('1 2 3')}`)), ''],
  ['an undeclared datatype', under(some('years', ':Years')), ':Years owl:oneOf ( 1 2 3 ) .'],
  ['a union on the left', `[ owl:unionOf ( :Java :C ) ] rdfs:subClassOf ${some('years', oneOf('1 2 3'))} .`, ''],
  ['a deprecated parent', under(':Old'), `:Old owl:deprecated true . ${graded('Old', 'years', [1, 2, 3])}`],
  ['a class that equals owl:Thing', 'owl:Thing rdfs:subClassOf :All .', graded('All', 'years', [1, 2, 3])],
])('numbers that are bounded by %s blow a concept up', async (_, ...statements) => {
  await load(...statements);
  expect(await java({ years: 2 })).toEqual({ filter: ['Java', 'Java, at least 2 years'], said: [] });
  expect((await kb.concept('Java')).roles).toMatchObject([{ name: 'years', values: [1, 2, 3] }]);
});

test.each([
  ['an equivalent class', under(some('area', ':A')), ':A owl:equivalentClass :B . :B owl:oneOf ( :art :law ) .'],
  ['a union', under(some('area', '[ owl:unionOf ( :A :B ) ]')), ':A owl:oneOf ( :art ) . :B owl:oneOf ( :law ) .'],
  ['an intersection', under(some('area', `[ owl:intersectionOf ( :A ${oneOf(':art :law')} ) ]`)), ''],
  ['a range', under(on('area', 'owl:minCardinality 1')), `:area rdfs:range ${oneOf(':art :law')} .`],
])('individuals that are listed through %s blow a concept up', async (_, ...statements) => {
  await load(...statements);
  expect(await java({ area: 'law' })).toEqual({ filter: ['Java', 'Java, in law'], said: [] });
});

const TWO_LISTS = [under(':A', ':B'), graded('A', 'area', ['art', 'law']), graded('B', 'area', ['law', 'tax'])];

test('two lists that overlap do not imply their common value', async () => {
  await load(...TWO_LISTS, graded('A', 'years', [1, 3, 5]), graded('B', 'years', [2, 4, 5]));
  expect((await read('Java')).filter).toEqual(['A', 'B', 'Java']);
  expect((await java({ area: 'art' })).filter).toEqual(['A', 'A, in art', 'B', 'Java', 'Java, in art']);
});

test('they do if the role is functional', async () => {
  await load(...TWO_LISTS, ':area a owl:FunctionalProperty .');
  expect((await read('Java')).filter).toEqual(['A', 'A, in law', 'B', 'B, in law', 'Java']);
});

test('a class that starts above the highest value lies under the tightest blow-up', async () => {
  await load(graded('Java', 'years', [1, 2]), defined('Veteran', some('years', from('integer', 9))));
  expect((await kb.concept('Veteran')).parents).toMatchObject([{ label: 'Java, at least 2 years' }]);
});

test.each([
  ['boolean', 'true', [true, 'true', 'TRUE'], false],
  ['string', '"5"', ['5', 5], 6],
  ['double', '3.5e0', [3.5, '3.50'], 3],
  ['integer', '5', [5, '5.0', '5 years'], 4],
  ['dateTime', '"2020-01-01T00:00:00Z"^^xsd:dateTime', ['2020-01-01T00:00:00Z'], '2021-01-01T00:00:00Z'],
])('a value meets a definition over xsd:%s however the profile spells it', async (type, literal, hits, miss) => {
  await load(
    `:r a owl:DatatypeProperty ; rdfs:range xsd:${type} .`,
    defined('Hit', on('r', `owl:hasValue ${literal}`)),
  );
  for (const r of hits) expect(await java({ r })).toEqual({ filter: ['Hit', 'Java'], said: [] });
  expect(await java({ r: miss })).toEqual({ filter: ['Java'], said: [] });
  expect((await kb.check()).consistent).toBe(true);
});

test.each([
  ['false true', true],
  ['"low"@en "high"@en', 'HIGH'],
  ['1e0 2e0', 2],
])('so does a value of a blow-up over (%s)', async (values, r) => {
  const top = defined('Top', some('r', oneOf(values.split(' ')[1])));
  await load(under(some('r', oneOf(values))), ':r a owl:FunctionalProperty .', top);
  expect(await java({ r })).toEqual({ filter: expect.arrayContaining(['Top']), said: [] });
});

test('a value that can have no effect is warned of', async () => {
  await load(
    graded('Java', 'years', [1, 2, 3]),
    ':Git a owl:Class . :years rdfs:range xsd:integer . :note a owl:DatatypeProperty ; rdfs:range xsd:string .',
    defined('Senior', some('years', from('integer', 3))),
    defined('Prolific', some('projects', from('integer', 3))),
  );
  expect((await read({ concept: 'Git', years: 3 })).said).toEqual(['unused-role']);
  expect((await java({ note: 'fine' })).said).toEqual(['unused-role']);
  for (const projects of [4.5, 'many']) expect((await java({ projects })).said).toEqual(['value-of-other-type']);
  expect((await java({ projects: 2 })).said).toEqual([]);
});

test('a unit must be that of its role', async () => {
  await load(graded('Java', 'months', [1, 2, 3]), graded('Java', 'level', [1, 2]));
  expect((await java({ months: '2 months' })).filter).toEqual(['Java', 'Java, at least 2 months']);
  expect((await java({ months: 'at least 2 or more' })).filter).toEqual(['Java', 'Java, at least 2 months']);
  expect((await java({ months: '2 years' })).said).toEqual(['value-out-of-range']);
  expect((await java({ level: '2 yrs' })).said).toEqual(['value-out-of-range']);
});

test("a member that is one of the ontology's individuals has the values stated there", async () => {
  const roles = graded('Java', 'years', [1, 2, 3]) + graded('Java', 'area', ['art', 'law']);
  await load(roles, ':known a :Java ; :years 2 ; :area :law .');
  await kb.ingest([folder.file('people.ttl', `${PREFIXES}:ana a lm:GivenProfile ; lm:has :known .`)]);
  expect((await kb.profile(':ana')).stated).toMatchObject([{ label: 'Java, at least 2 years, in law' }]);
  expect((await read({ iri: `${EX}known`, years: 3 })).filter).toContain('Java, at least 3 years, in law');
});

test('a blow-up goes by its label, and has a join and a meet', async () => {
  await load(
    ':Java rdfs:subClassOf :Code . :C rdfs:subClassOf :Code . :Both rdfs:subClassOf :Java, :C .',
    graded('Code', 'years', [1, 2, 3]) + graded('Code', 'area', ['art', 'law']),
    `@prefix EX: <${EX}> .`,
  );
  expect((await kb.concept('ex:JAVA,in LAW, at least 3 years')).label).toBe('Java, at least 3 years, in law');
  await expect(kb.concept('Java, at least 4 years')).rejects.toMatchObject({ code: 'unknown-concept' });
  expect((await read('Java, at least 2 years')).filter).toContain('Code, at least 2 years');
  expect(await kb.bounds('Java, at least 3 years, in law', 'C, at least 2 years')).toMatchObject({
    join: [{ label: 'Code, at least 2 years' }],
    meet: [{ label: 'Both, at least 3 years, in law' }],
  });
  expect((await kb.bounds('Java, in law', 'Java, in art')).meet).toEqual([]);
});

test("a value that is refused or capped is placed at its own row, not at its profile's first", async () => {
  await load(graded('Java', 'years', [1, 2, 3]), ':Git a owl:Class .');
  const rows = ['profile,kind,concept,years', 'a,given,Git,', 'b,given,Git,', 'a,given,Java,9', 'b,given,Java,-1'];
  expect(await kb.ingest([folder.file('people.csv', rows.join('\n'))])).toMatchObject({
    warnings: [{ code: 'above-maximum', id: 'a', line: 4 }],
    problems: [{ code: 'value-out-of-range', id: 'b', line: 5 }],
  });
});

test('an erasure says so if the ontology itself names the person', async () => {
  await load(':Person a owl:Class . :ana a :Person ; rdfs:label "Ana Berg" .');
  await kb.ingest([{ id: `${EX}ana`, kind: 'given', concepts: ['Java'] }]);
  expect((await kb.erase(`${EX}ana`)).warnings).toMatchObject([{ code: 'still-in-ontology' }]);
});

test('a local name may be typed in words, unless a label is spelled so', async () => {
  await load(
    `:Data_Science a owl:Class . <${EX}Caf%C3%A9> a owl:Class . :a_b a owl:Class . :c a owl:Class ; rdfs:label "a b" .`,
  );
  const found = await Promise.all(['data science', 'café', 'a b'].map(async (name) => (await kb.concept(name)).iri));
  expect(found).toEqual([`${EX}Data_Science`, `${EX}Caf%C3%A9`, `${EX}c`]);
});
