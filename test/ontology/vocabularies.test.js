import { describe, expect, test } from 'vitest';
import { listSources, textSource } from '../../src/io/sources.js';
import { mergeOntologies, readOntology } from '../../src/ontology/index.js';
import { EX, functional, read, readShort, short, turtle } from '../support/ontology-text.js';
import { hasShared, shared } from '../support/shared.js';

const pairs = ({ axioms }) => axioms.map(({ sub, sup }) => `${sub} ${sup}`);

describe('SKOS', () => {
  test('concepts are classes, and every spelling of broader is subsumption', async () => {
    const result = await readShort(
      turtle(`:scheme a skos:ConceptScheme; skos:hasTopConcept :top; dct:creator [a :Person] . :lone a skos:Concept, owl:NamedIndividual .
        :a skos:broader :b, :a; skos:broaderTransitive :b, :c, :d; skos:related :lone; skos:exactMatch :other . :c skos:narrower :b .
        :kindOf rdfs:subPropertyOf skos:broader . :e :kindOf :d .`),
    );
    expect(result).toMatchObject({ classes: ['a', 'b', 'c', 'd', 'e', 'lone', 'top'], individuals: [], codes: [] });
    expect(pairs(result)).toEqual(['a b', 'a d', 'b c', 'e d']);
  });

  test('means the same in functional syntax', async () => {
    const text = functional(
      'ClassAssertion(skos:Concept :c) ObjectPropertyAssertion(skos:broader :a :b) AnnotationAssertion(skos:narrower :a :d)',
    );
    const result = await readShort(text);
    expect(result.classes).toEqual(['a', 'b', 'c', 'd']);
    expect(pairs(result)).toEqual(['a b', 'd a']);
  });

  test('an instance of a kind of skos:Concept is a concept', async () => {
    expect((await readShort(turtle(':Skill rdfs:subClassOf skos:Concept . :java a :Skill .'))).classes).toContain(
      'java',
    );
  });
});

describe('annotations', () => {
  const of = async (text) => (await readShort(turtle(text))).annotations;

  test('labels, synonyms and descriptions come in every language', async () => {
    const annotations = await of(`:a rdfs:label "alpha"@en, "plain"; skos:prefLabel " Zeta\u00a0one "@en, "e\u0301"@FR;
      skos:altLabel "Zeta one"@en, "b"@en; skos:hiddenLabel "c"@en; oio:hasExactSynonym "exact"; oio:hasBroadSynonym "broad";
      skosxl:prefLabel [skosxl:literalForm "Alfa"@de]; skosxl:altLabel :l; skos:notation "007"^^:Code;
      rdfs:comment "comment"@en, "Kommentar"@de; skos:definition "a\\rb\\r\\nc"@en . :l a skosxl:Label; skosxl:literalForm "A"@de .`);
    expect(annotations).toEqual({
      a: {
        labels: { '': 'plain', de: 'Alfa', en: 'Zeta one', fr: 'é' },
        synonyms: { '': ['exact'], de: ['A'], en: ['alpha', 'b', 'c'] },
        descriptions: { de: 'Kommentar', en: 'a\nb\nc' },
        code: '007',
      },
    });
  });

  test('retired concepts have their successors', async () => {
    const annotations =
      await of(`:a owl:deprecated true; obo:IAO_0100001 :y, "GO:0000001" . :b dct:isReplacedBy :z, :y .
      :c a owl:DeprecatedClass . :d owl:deprecated false . :z dct:replaces :e .`);
    expect(annotations).toEqual({
      a: { deprecated: true, replacedBy: ['y', 'obo:GO_0000001'] },
      b: { deprecated: true, replacedBy: ['y', 'z'] },
      c: { deprecated: true },
      e: { deprecated: true, replacedBy: ['z'] },
    });
  });
});

describe('ESCO in RDF', () => {
  const ESCO = 'http://data.europa.eu/esco/';
  const [job, unit, group, sql, git] = ['occupation/j1', 'isco/C0110', 'skill/S1', 'skill/s1', 'skill/s2'].map(
    (name) => ESCO + name,
  );
  const tables = Object.entries({
    'occupations_en.csv': `conceptType,conceptUri,iscoGroup,preferredLabel,code\nOccupation,${job},0110,officer,0110.1`,
    'ISCOGroups_en.csv': `conceptType,conceptUri,code,preferredLabel\nISCOGroup,${unit},0110,officers`,
    'skillGroups_en.csv': `conceptType,conceptUri,preferredLabel,code\nSkillGroup,${group},computing,S1`,
    'skills_en.csv': `conceptType,conceptUri,preferredLabel,altLabels,description\nSkill,${sql},SQL,sequel,Queries.\nSkill,${git},Git,,`,
    'broaderRelations.csv': `conceptUri,broaderUri\n${job},${unit}\n${sql},${group}\n${git},${sql}`,
    'occupationSkillRelations.csv': `occupationUri,relationType,skillUri\n${job},essential,${sql}\n${job},optional,${git}`,
    'skillSkillRelations.csv': `originalSkillUri,relationType,relatedSkillUri\n${sql},essential,${git}\n${git},optional,${sql}`,
  }).map(([name, text]) => textSource(name, text));
  const concepts = `<${job}> a esco:Occupation, skos:Concept; skos:prefLabel "officer"@en; skos:notation "0110.1"; skos:broader <${unit}> .
    <${unit}> a skos:Concept; skos:prefLabel "officers"@en . <${group}> a skos:Concept; skos:prefLabel "computing"@en; skos:notation "S1" .
    <${sql}> a esco:Skill; skos:prefLabel "SQL"@en; skosxl:prefLabel :l1; skosxl:altLabel :l2; dct:description :n; skos:broader <${group}> .
    <${git}> a esco:Skill; skos:prefLabel "Git"@en; skos:broader <${sql}>; skos:broaderTransitive <${sql}>, <${group}> .
    :l1 a skosxl:Label; skosxl:literalForm "SQL"@en . :l2 a skosxl:Label; skosxl:literalForm "sequel"@en .
    :n a esco:NodeLiteral; esco:language "en"^^xsd:language; esco:nodeLiteral "Queries." .`;
  const links = [
    [job, sql, 'Essential'],
    [job, git, 'Optional'],
    [sql, git, 'Essential'],
    [git, sql, 'Optional'],
  ];
  const relation = (skill, word) =>
    `a esco:AssociationObject; esco:target <${skill}>; dct:type <${ESCO}relationship-type/${word.toLowerCase()}-skill>`;

  test.each([
    ['from the occupation', (holder, skill, word) => `<${holder}> esco:related${word}Skill <${skill}> .`],
    ['from the skill', (holder, skill, word) => `<${skill}> esco:is${word}SkillFor <${holder}> .`],
    [
      'as nodes',
      (holder, skill, word) =>
        `<${skill}> esco:hasAssociation [${relation(skill, word)}; esco:isAssociationFor <${holder}>] .`,
    ],
    [
      'as nodes of the occupation',
      (holder, skill, word) => `<${holder}> esco:hasAssociation [${relation(skill, word)}] .`,
    ],
  ])('with links %s equals the tables', async (_, write) => {
    const { ontology, warnings } = await read(turtle(concepts + links.map((link) => write(...link)).join('\n')));
    expect(ontology.occupations).toEqual([{ iri: job, isco: '0110', essential: [sql] }]);
    expect({ ...ontology, prefixes: {} }).toEqual((await readOntology(tables)).ontology);
    expect(warnings).toEqual([]);
  });

  test('an extension adds to the tables', async () => {
    const extension = turtle(
      `<${sql}> skos:altLabel "T-SQL"@en . <${job}> esco:relatedEssentialSkill :new . :new a esco:Skill; skos:broader <${sql}> .`,
    );
    const { ontology } = await readOntology([textSource('more.ttl', extension), ...tables]);
    expect(ontology.annotations[sql]).toMatchObject({
      category: 'skill',
      labels: { en: 'SQL' },
      synonyms: { en: ['T-SQL', 'sequel'] },
    });
    expect(ontology.occupations).toEqual([{ iri: job, isco: '0110', essential: [sql, `${EX}new`] }]);
  });

  test.skipIf(!hasShared)('an excerpt of the dump has no concept that is not one', async () => {
    const { ontology, warnings } = await readOntology(await listSources([shared('data/esco-rdf-samples')]));
    expect(warnings).toEqual([]);
    expect(ontology.classes.filter((iri) => !/\/(skill|occupation|isced-f)\//.test(iri))).toEqual([]);
    expect(ontology.annotations[`${ESCO}skill/885564e4-9818-44ac-a77d-ddfe30b34ed7`].labels['en-us']).toBe(
      'managing a business with great care',
    );
    expect(ontology.occupations).toContainEqual({
      iri: `${ESCO}occupation/72d1e9ca-294c-4349-90ed-f99541d447d0`,
      essential: [`${ESCO}skill/f7b5d916-52f0-4865-b6a6-e1a3b711cb5e`],
    });
  });
});

describe('our own vocabulary', () => {
  const edge = (degree) => `[] a lm:Edge; lm:from :a; lm:to :b; lm:degree ${degree} .`;

  test('edges and orders are read, and make no concepts', async () => {
    const result = await readShort(
      turtle(`${edge(0.5)} ${edge('"9e-1"')} :level lm:order (:low :high) . :size lm:order ("S" "L") .`),
    );
    expect(result).toMatchObject({
      classes: [],
      individuals: [],
      axioms: [],
      edges: [{ from: 'a', to: 'b', degree: 0.9 }],
    });
    expect(result.orders).toMatchObject({ level: ['low', 'high'], size: [{ value: 'S' }, { value: 'L' }] });
  });

  test.each([
    ...['0', '1.01', '-0.5', '"high"', '"0x1"', '0.5, 0.6', ':a'].map(edge),
    '[] a lm:Edge; lm:from :a; lm:degree 1 .',
    '[] lm:from "a"; lm:to :b; lm:degree 1 .',
  ])('refuses %s with its line', async (text) => {
    await expect(read(turtle(`:a a owl:Class .\n${text}`))).rejects.toMatchObject({
      code: 'invalid-edge',
      file: 'test.owl',
      line: 3,
    });
  });

  test.each([':a', '()', '(:a :a)', '(:a :b), (:b :a)'])('refuses the order %s', async (list) => {
    await expect(read(turtle(`:level lm:order ${list} .`))).rejects.toMatchObject({ code: 'invalid-order', line: 2 });
  });

  test('a table of edges keeps its names and lines', async () => {
    const table = (text) => readOntology([textSource('edges.csv', text)], { allowEmpty: true });
    const { ontology } = await table('From;To;Degree\nPHP;JavaScript;0,9\n');
    expect(ontology.namedEdges).toEqual([{ from: 'PHP', to: 'JavaScript', degree: 0.9, file: 'edges.csv', line: 2 }]);
    for (const row of ['a,b,2', 'a,b,', 'a,,1'])
      await expect(table(`from,to,degree\n${row}`)).rejects.toMatchObject({ code: 'invalid-edge', line: 2 });
    for (const text of ['from,to\na,b', 'to,degree\na,1'])
      await expect(table(text)).rejects.toMatchObject({ code: 'missing-column' });
  });

  test('an optional class stays only if some source has it', async () => {
    const optional = turtle(
      [...'abcd']
        .map((name) => `:${name} a owl:Class; lm:optional true; rdfs:subClassOf [owl:onProperty :y; owl:hasValue 1] .`)
        .join(''),
    );
    const result = await readShort([
      optional,
      turtle(':y a owl:DatatypeProperty . :a rdfs:label "a" . :x skos:broader :b . :c rdfs:subClassOf :x .'),
    ]);
    expect(result).toMatchObject({ classes: ['a', 'b', 'c', 'x'], codes: [] });
    expect(JSON.stringify(result)).not.toContain('"d"');
    expect((await readShort(optional, { addsTo: (await read(turtle(':d a owl:Class .'))).ontology })).classes).toEqual([
      'd',
    ]);
  });

  test('profiles in an ontology file are left to ingest', async () => {
    const result = await readShort(
      turtle(`:Java a owl:Class . lm:GivenProfile a owl:Class . lm:has a owl:ObjectProperty .
        :ana a lm:GivenProfile; rdfs:label "Ana"; lm:has [a :Java; :years 5]; lm:attribute [lm:key "region"; lm:value "AT31"] .
        :job a lm:RequestedProfile; lm:has [a :Typo; lm:must true] .`),
    );
    expect(result).toMatchObject({
      classes: ['Java'],
      objectRoles: [],
      dataRoles: [],
      individuals: [],
      axioms: [],
      codes: ['profiles-in-ontology'],
    });
    expect(result.annotations).toEqual({});
  });
});

test('merging adds, and lets the later value stand where only one can', async () => {
  const edge = (degree) => `[] lm:from :a; lm:to :b; lm:degree ${degree} .`;
  const { ontology: stored } = await read(
    turtle(`:a rdfs:subClassOf :b; rdfs:label "old"@en, "alt"@de; skos:altLabel "new"@en . ${edge(0.9)}`),
  );
  const { ontology: overlay } = await read(turtle(`:a rdfs:subClassOf :b, :c; rdfs:label "new"@en . ${edge(0.2)}`));
  const before = JSON.stringify([stored, overlay]);
  const merged = short(mergeOntologies([stored, overlay]));
  expect(merged).toMatchObject({ classes: ['a', 'b', 'c'], edges: [{ degree: 0.2 }] });
  expect(merged.annotations).toEqual({ a: { labels: { de: 'alt', en: 'new' }, synonyms: { en: ['old'] } } });
  expect(pairs(merged)).toEqual(['a b', 'a c']);
  expect(JSON.stringify([stored, overlay])).toBe(before);
  expect(mergeOntologies([stored, stored])).toEqual(stored);
});
