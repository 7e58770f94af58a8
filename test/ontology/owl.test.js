import { readdirSync } from 'node:fs';
import fc from 'fast-check';
import { DataFactory, Parser } from 'n3';
import { describe, expect, test } from 'vitest';
import { listSources } from '../../src/io/sources.js';
import { readOntology } from '../../src/ontology/index.js';
import { chunked, EX, functional, owlXml, read, readShort, turtle } from '../support/ontology-text.js';
import { hasShared, shared } from '../support/shared.js';

const int = (value) => ({ value: String(value), datatype: 'xsd:integer' });
const DECLARED =
  ':r a owl:ObjectProperty . :s a owl:ObjectProperty . :d a owl:DatatypeProperty . :e a owl:DatatypeProperty .';

/** A class expression in functional syntax, as the inside of a Turtle blank node, and as it must be read. */
const EXPRESSIONS = [
  ['ObjectIntersectionOf(:C :B :C)', 'owl:intersectionOf (:B :C)', { type: 'and', of: ['B', 'C'] }],
  ['ObjectUnionOf(:B :C)', 'owl:unionOf (:C :B)', { type: 'or', of: ['B', 'C'] }],
  ['ObjectComplementOf(:B)', 'owl:complementOf :B', { type: 'not', of: 'B' }],
  ['ObjectOneOf(:j :i)', 'owl:oneOf (:i :j)', { type: 'oneOf', individuals: ['i', 'j'] }],
  ['ObjectSomeValuesFrom(:r :B)', 'owl:onProperty :r; owl:someValuesFrom :B', { type: 'some', role: 'r', filler: 'B' }],
  [
    'ObjectAllValuesFrom(ObjectInverseOf(:r) :B)',
    'owl:onProperty [owl:inverseOf :r]; owl:allValuesFrom :B',
    { type: 'all', role: { inverse: 'r' }, filler: 'B' },
  ],
  [
    'ObjectHasValue(:r :i)',
    'owl:onProperty :r; owl:hasValue :i',
    { type: 'some', role: 'r', filler: { type: 'oneOf', individuals: ['i'] } },
  ],
  ['ObjectHasSelf(:r)', 'owl:onProperty :r; owl:hasSelf true', { type: 'self', role: 'r' }],
  [
    'ObjectMinCardinality(2 :r)',
    'owl:onProperty :r; owl:minCardinality 2',
    { type: 'min', count: 2, role: 'r', filler: 'owl:Thing' },
  ],
  [
    'ObjectMaxCardinality(0 :r :B)',
    'owl:onProperty :r; owl:maxQualifiedCardinality 0; owl:onClass :B',
    { type: 'max', count: 0, role: 'r', filler: 'B' },
  ],
  [
    'ObjectExactCardinality(1 :r)',
    'owl:onProperty :r; owl:cardinality "1"',
    { type: 'exactly', count: 1, role: 'r', filler: 'owl:Thing' },
  ],
  [
    'DataHasValue(:d "x@EN"^^rdf:PlainLiteral)',
    'owl:onProperty :d; owl:hasValue "x"@en',
    {
      type: 'dataSome',
      role: 'd',
      range: { type: 'values', values: [{ value: 'x', datatype: 'rdf:langString', language: 'en' }] },
    },
  ],
  [
    'DataAllValuesFrom(:d DataComplementOf(xsd:int))',
    'owl:onProperty :d; owl:allValuesFrom [owl:datatypeComplementOf xsd:int]',
    { type: 'dataAll', role: 'd', range: { type: 'not', of: 'xsd:int' } },
  ],
  [
    'DataSomeValuesFrom(:d DataUnionOf(xsd:int xsd:date))',
    'owl:onProperty :d; owl:someValuesFrom [owl:unionOf (xsd:int xsd:date)]',
    { type: 'dataSome', role: 'd', range: { type: 'or', of: ['xsd:date', 'xsd:int'] } },
  ],
  [
    'DataSomeValuesFrom(:d DatatypeRestriction(xsd:integer xsd:minInclusive "3"^^xsd:integer))',
    'owl:onProperty :d; owl:someValuesFrom [owl:onDatatype xsd:integer; owl:withRestrictions ([xsd:minInclusive 3])]',
    {
      type: 'dataSome',
      role: 'd',
      range: { type: 'restricted', datatype: 'xsd:integer', facets: [{ facet: 'xsd:minInclusive', value: int(3) }] },
    },
  ],
  [
    'DataMinCardinality(1 :d)',
    'owl:onProperty :d; owl:minCardinality 1',
    { type: 'dataMin', count: 1, role: 'd', range: 'rdfs:Literal' },
  ],
  [
    'DataExactCardinality(1 :d xsd:int)',
    'owl:onProperty :d; owl:qualifiedCardinality 1; owl:onDataRange xsd:int',
    { type: 'dataExactly', count: 1, role: 'd', range: 'xsd:int' },
  ],
];

const AXIOMS = [
  ...EXPRESSIONS.map(([written, triples, sup]) => [
    `SubClassOf(:A ${written})`,
    `:A rdfs:subClassOf [${triples}] .`,
    { type: 'subClass', sub: 'A', sup },
  ]),
  [
    'SubClassOf(ObjectComplementOf(:B) :A)',
    '[owl:complementOf :B] rdfs:subClassOf :A .',
    { type: 'subClass', sub: { type: 'not', of: 'B' }, sup: 'A' },
  ],
  [
    'EquivalentClasses(:B :A)',
    ':A owl:equivalentClass :B . :B owl:equivalentClass :A .',
    { type: 'equivalentClasses', classes: ['A', 'B'] },
  ],
  [
    'EquivalentClasses(:A ObjectUnionOf(:B :C))',
    ':A owl:unionOf (:B :C) .',
    { type: 'equivalentClasses', classes: ['A', { type: 'or', of: ['B', 'C'] }] },
  ],
  ['DisjointClasses(:A :A)', ':A owl:disjointWith :A .', { type: 'disjointClasses', classes: ['A', 'A'] }],
  [
    'DisjointClasses(:C :A :B)',
    '[] a owl:AllDisjointClasses; owl:members (:B :A :C) .',
    { type: 'disjointClasses', classes: ['A', 'B', 'C'] },
  ],
  [
    'DisjointUnion(:A :B :C)',
    ':A owl:disjointUnionOf (:C :B) .',
    { type: 'disjointUnion', union: 'A', classes: ['B', 'C'] },
  ],
  ['SubObjectPropertyOf(:r :s)', ':r rdfs:subPropertyOf :s .', { type: 'subRole', sub: ['r'], sup: 's' }],
  [
    'SubObjectPropertyOf(ObjectPropertyChain(:s :r) :s)',
    ':s owl:propertyChainAxiom (:s :r) .',
    { type: 'subRole', sub: ['s', 'r'], sup: 's' },
  ],
  [
    'EquivalentObjectProperties(:r :s)',
    ':s owl:equivalentProperty :r .',
    { type: 'equivalentRoles', roles: ['r', 's'] },
  ],
  ['DisjointObjectProperties(:r :s)', ':s owl:propertyDisjointWith :r .', { type: 'disjointRoles', roles: ['r', 's'] }],
  ['InverseObjectProperties(:r :s)', ':s owl:inverseOf :r .', { type: 'inverseRoles', first: 'r', second: 's' }],
  ['ObjectPropertyDomain(:r :A)', ':r rdfs:domain :A .', { type: 'domain', role: 'r', class: 'A' }],
  ['ObjectPropertyRange(:r :A)', ':r rdfs:range :A .', { type: 'range', role: 'r', class: 'A' }],
  ...['Transitive', 'Reflexive', 'Irreflexive', 'Symmetric', 'Asymmetric', 'Functional', 'InverseFunctional'].map(
    (trait) => [
      `${trait}ObjectProperty(:r)`,
      `:r a owl:${trait}Property .`,
      { type: 'roleTrait', trait: trait[0].toLowerCase() + trait.slice(1), role: 'r' },
    ],
  ),
  ['SubDataPropertyOf(:d :e)', ':d rdfs:subPropertyOf :e .', { type: 'subDataRole', sub: 'd', sup: 'e' }],
  [
    'EquivalentDataProperties(:d :e)',
    ':d owl:equivalentProperty :e .',
    { type: 'equivalentDataRoles', roles: ['d', 'e'] },
  ],
  [
    'DisjointDataProperties(:d :e)',
    '[] a owl:AllDisjointProperties; owl:members (:e :d) .',
    { type: 'disjointDataRoles', roles: ['d', 'e'] },
  ],
  ['DataPropertyDomain(:d :A)', ':d rdfs:domain :A .', { type: 'dataDomain', role: 'd', class: 'A' }],
  [
    'DataPropertyRange(:d DataOneOf("1"^^xsd:integer))',
    ':d rdfs:range [owl:oneOf (1)] .',
    { type: 'dataRange', role: 'd', range: { type: 'values', values: [int(1)] } },
  ],
  ['FunctionalDataProperty(:d)', ':d a owl:FunctionalProperty .', { type: 'functionalDataRole', role: 'd' }],
  [
    'DatatypeDefinition(:T xsd:int)',
    ':T a rdfs:Datatype; owl:equivalentClass xsd:int .',
    { type: 'datatypeDefinition', datatype: 'T', range: 'xsd:int' },
  ],
  ['HasKey(:A (:r) (:d))', ':A owl:hasKey (:d :r) .', { type: 'hasKey', class: 'A', roles: ['r'], dataRoles: ['d'] }],
  ['ClassAssertion(:A :i)', ':i a :A .', { type: 'classAssertion', individual: 'i', class: 'A' }],
  [
    'ClassAssertion(ObjectComplementOf(:A) :i)',
    ':i a [owl:complementOf :A] .',
    { type: 'classAssertion', individual: 'i', class: { type: 'not', of: 'A' } },
  ],
  [
    'ObjectPropertyAssertion(ObjectInverseOf(:r) :j :i)',
    ':i :r :j .',
    { type: 'roleAssertion', role: 'r', subject: 'i', object: 'j' },
  ],
  [
    'ObjectPropertyAssertion(owl:bottomObjectProperty :i :j)',
    ':i owl:bottomObjectProperty :j .',
    { type: 'roleAssertion', role: 'owl:bottomObjectProperty', subject: 'i', object: 'j' },
  ],
  [
    'DataPropertyAssertion(:d :i "1"^^xsd:integer)',
    ':i :d 1 .',
    { type: 'dataAssertion', role: 'd', subject: 'i', value: int(1) },
  ],
  [
    'NegativeObjectPropertyAssertion(:r :i :j)',
    '[] a owl:NegativePropertyAssertion; owl:sourceIndividual :i; owl:assertionProperty :r; owl:targetIndividual :j .',
    { type: 'negativeRoleAssertion', role: 'r', subject: 'i', object: 'j' },
  ],
  [
    'NegativeDataPropertyAssertion(:d :i "1"^^xsd:integer)',
    '[] a owl:NegativePropertyAssertion; owl:sourceIndividual :i; owl:assertionProperty :d; owl:targetValue 1 .',
    { type: 'negativeDataAssertion', role: 'd', subject: 'i', value: int(1) },
  ],
  ['SameIndividual(:i :j)', ':j owl:sameAs :i .', { type: 'sameIndividuals', individuals: ['i', 'j'] }],
  [
    'DifferentIndividuals(:i :j)',
    ':j owl:differentFrom :i . [] a owl:AllDifferent; owl:distinctMembers (:i :j) .',
    { type: 'differentIndividuals', individuals: ['i', 'j'] },
  ],
];

test.each(AXIOMS)('%s is read alike from functional syntax and RDF', async (written, triples, axiom) => {
  expect(await readShort(functional(written))).toMatchObject({ axioms: [axiom], codes: [] });
  expect(await readShort(turtle(DECLARED + triples))).toMatchObject({ axioms: [axiom], codes: [] });
});

describe('RDF', () => {
  test('gives one result in any order and with any blank-node labels', async () => {
    const anonymous = `[a :A; :r [a :B], [a :B], [:r [a :C]]] . [a :A] . [a :A] . _:x :r _:y . _:y :r _:z . _:z :r _:x .
      :A rdfs:label "b", "a"; rdfs:subClassOf [owl:onProperty :r], [owl:onProperty :u; owl:minCardinality 1] .
      :u rdfs:subPropertyOf :v . :v rdfs:range xsd:int .`;
    const quads = new Parser().parse(turtle(DECLARED + AXIOMS.map((row) => row[1]).join('\n') + anonymous));
    const expected = JSON.stringify(await readOntology([quads]));
    await fc.assert(
      fc.asyncProperty(fc.shuffledSubarray(quads, { minLength: quads.length }), async (shuffled) => {
        const labels = new Map();
        const relabelled = (term) => {
          if (term.termType !== 'BlankNode') return term;
          if (!labels.has(term.value)) labels.set(term.value, DataFactory.blankNode(`n${labels.size}`));
          return labels.get(term.value);
        };
        const input = shuffled.map(({ subject, predicate, object }) =>
          DataFactory.quad(relabelled(subject), predicate, relabelled(object)),
        );
        expect(JSON.stringify(await readOntology([[...input, ...input.slice(0, 50)]]))).toBe(expected);
      }),
      { seed: 2, numRuns: 40 },
    );
  });

  test('keeps anonymous individuals apart, within a file and between files', async () => {
    const { axioms, individuals } = await readShort([
      turtle('_:x a :A . [a :A] .'),
      turtle('_:x a :B .'),
      functional('ClassAssertion(:C _:x)'),
    ]);
    expect(new Set(axioms.map(({ individual }) => individual)).size).toBe(4);
    expect(individuals).toEqual([]);
  });

  test('reads an annotated axiom once, even if only its node is there', async () => {
    const some = '[owl:onProperty :r; owl:someValuesFrom :B]';
    const node = (target) =>
      `[] a owl:Axiom; owl:annotatedSource :A; owl:annotatedProperty rdfs:subClassOf; owl:annotatedTarget ${target}; :r :why .`;
    const { axioms } = await readShort(
      turtle(`${DECLARED} :A rdfs:subClassOf :B, ${some} . ${[':B', ':C', some].map(node).join('')}`),
    );
    expect(axioms.map(({ sup }) => sup)).toEqual(['B', 'C', { type: 'some', role: 'r', filler: 'B' }]);
  });

  test.each([
    ':A rdfs:subClassOf [owl:onProperty :r] .',
    ':A rdfs:subClassOf [owl:someValuesFrom :B] .',
    ':A rdfs:subClassOf [owl:onProperty :r; owl:someValuesFrom :B, :C] .',
    ':A rdfs:subClassOf [owl:onProperty :r; owl:someValuesFrom :B; owl:allValuesFrom :B] .',
    ':A rdfs:subClassOf [owl:onProperty :r; owl:minCardinality -1] .',
    ':A rdfs:subClassOf [owl:onProperty :r; owl:maxQualifiedCardinality 1] .',
    ':A rdfs:subClassOf [owl:unionOf [rdf:first :B]] .',
    ':A rdfs:subClassOf [owl:unionOf _:l] . _:l rdf:first :B; rdf:rest _:l .',
    ':A rdfs:subClassOf _:x . _:x owl:complementOf _:x .',
    ':A rdfs:subClassOf "B" .',
    ':A rdfs:subclassOf :B .',
    ':A rdf:subClassOf :B .',
    ':A owl:subClassOf :B .',
    ':A a owl:class .',
    ':A skos:Broader :B .',
    ':A skos:broader "B" .',
    ':d rdfs:subPropertyOf :r .',
  ])('counts and reports %s', async (text) => {
    expect(await readShort(turtle(DECLARED + text))).toMatchObject({
      axioms: [{ type: 'unsupported' }],
      codes: ['malformed-axiom'],
    });
  });

  test('infers undeclared properties from their use, and warns', async () => {
    const result = await readShort(
      turtle(`:A rdfs:subClassOf [owl:onProperty :years; owl:someValuesFrom xsd:int], [owl:onProperty :span; owl:minCardinality 1] .
        :span rdfs:subPropertyOf :years . :uses rdfs:domain :A . :i a :A; :knows :j; :age 3; dct:creator :j . :A :note "x" .
        :nickname rdfs:subPropertyOf rdfs:label; rdfs:domain :A .`),
    );
    expect(result).toMatchObject({
      objectRoles: ['knows', 'uses'],
      dataRoles: ['age', 'span', 'years'],
      codes: ['undeclared-property'],
    });
  });

  test('takes declarations from another file, or from the ontology that it adds to', async () => {
    const text = turtle(':A rdfs:subClassOf [owl:onProperty :d; owl:minCardinality 1] .');
    const declaring = functional('Declaration(DataProperty(:d))');
    const expected = { axioms: [{ sup: { type: 'dataMin' } }], codes: [] };
    expect(await readShort([text, declaring])).toMatchObject(expected);
    expect(await readShort(text, { addsTo: (await read(declaring)).ontology })).toMatchObject(expected);
  });

  test('reads an IRI of two kinds as both, and warns', async () => {
    const result = await readShort(turtle(':p a owl:ObjectProperty . :i :p :j, 1 . :j a owl:Class .'));
    expect(result).toMatchObject({
      classes: ['j'],
      individuals: ['i', 'j'],
      objectRoles: ['p'],
      dataRoles: ['p'],
      codes: ['two-kinds'],
    });
    expect(result.axioms.map(({ type }) => type)).toEqual(['dataAssertion', 'roleAssertion']);
  });
});

describe('functional syntax', () => {
  test('gives one result in chunks of any size', async () => {
    const text = functional(`${AXIOMS.map((row) => row[0]).join(' # note (\r\n')}
      AnnotationAssertion(Annotation(rdfs:comment "x") rdfs:label <${EX}A> "é \\"😀\\" \\\\ # )"@FR)`);
    const whole = await read(text);
    expect(whole.ontology.annotations[`${EX}A`]).toEqual({ labels: { fr: 'é "😀" \\ # )' } });
    for (const size of [1, 2, 7, 100]) expect(await readOntology([chunked('x', text, size)])).toEqual(whole);
  });

  test('splits a name at its first colon', async () => {
    expect((await readShort(functional('SubClassOf(obo:GO:1 :a:b=c)'))).classes).toEqual(['a:b=c', 'obo:GO:1']);
  });

  test('counts what axioms cannot hold', async () => {
    const { axioms } = await readShort(
      functional('DLSafeRule(Body(ClassAtom(:A Variable(:x))) Head()) SubClassOf(:A DataSomeValuesFrom(:d :e :T))'),
    );
    expect(axioms.map(({ type }) => type)).toEqual(['unsupported', 'unsupported']);
  });

  test.each([
    ['SubClassOf(:A)', /takes 2/],
    ['SubclassOf(:A :B)', /not a kind of OWL axiom/],
    ['SubClassOf(:A no:B)', /not declared/],
    ['SubClassOf(:A B)', /neither a prefixed name/],
    ['SubClassOf(:A "B")', /Expected an IRI/],
    ['SubClassOf(:A ObjectSome(:r :B))', /Expected a class expression/],
    ['SubClassOf(:A <a b>)', /not a valid IRI/],
    ['SubClassOf(:A :B) :C', /outside any axiom/],
    ['SubClassOf(:A :B)) SubClassOf(:A :C)', /outside Ontology/],
    ['SubClassOf(:A ObjectComplementOf(:B', /ends before/],
    ['AnnotationAssertion(rdfs:label :A "x)', /never closed/],
  ])('refuses %s with its line', async (text, message) => {
    await expect(read(functional(`SubClassOf(:X :Y)\n${text}`))).rejects.toMatchObject({
      code: 'syntax-error',
      file: 'test.owl',
      line: 3,
      message: expect.stringMatching(message),
    });
  });

  test('skips axioms with a bad term in lenient mode', async () => {
    const text = functional(
      'SubClassOf(:A <a b>) SubClassOf(:A :B) SubClassOf(:C <a b>) AnnotationAssertion(rdfs:label :A "x"@e_n)',
    );
    const { ontology, warnings } = await read(text, { lenient: true });
    expect(ontology.classes).toEqual([`${EX}A`, `${EX}B`]);
    expect(warnings[0].message).toMatch(/^Skipped 3 /);
  });
});

describe('OWL/XML', () => {
  test('reads as functional syntax does', async () => {
    const xml = owlXml(`<Declaration><Class abbreviatedIRI="obo:GO:1"/></Declaration>
      <HasKey><Class IRI="A"/><DataProperty IRI="d"/><ObjectProperty IRI="r"/></HasKey>
      <SubClassOf><Annotation><AnnotationProperty IRI="n"/><Literal>x</Literal></Annotation><Class IRI="A"/>
        <DataMinCardinality cardinality="2"><DataProperty IRI="d"/><DatatypeRestriction><Datatype abbreviatedIRI="xsd:int"/>
        <FacetRestriction facet="http://www.w3.org/2001/XMLSchema#minInclusive"><Literal datatypeIRI="http://www.w3.org/2001/XMLSchema#int">3</Literal></FacetRestriction>
      </DatatypeRestriction></DataMinCardinality></SubClassOf>
      <ClassAssertion><Class IRI="A"/><AnonymousIndividual nodeID="g1"/></ClassAssertion>
      <AnnotationAssertion><AnnotationProperty abbreviatedIRI="rdfs:label"/><AbbreviatedIRI>:A</AbbreviatedIRI><Literal xml:lang="de">a &amp; <![CDATA[<b>]]></Literal></AnnotationAssertion>`);
    const text =
      functional(`Declaration(Class(obo:GO:1)) HasKey(:A (:r) (:d)) ClassAssertion(:A _:x) AnnotationAssertion(rdfs:label :A "a & <b>"@de)
      SubClassOf(:A DataMinCardinality(2 :d DatatypeRestriction(xsd:int xsd:minInclusive "3"^^xsd:int)))`);
    expect(await read(xml)).toEqual(await read(text));
  });

  test('puts the base before what Protégé cut it from', async () => {
    const xml = owlXml('<SubClassOf><Class IRI="#A"/><Class IRI="/B"/></SubClassOf>').replace(
      `xml:base="${EX}"`,
      `xml:base="${EX}o"`,
    );
    expect((await readShort(xml)).classes).toEqual(['o#A', 'o/B']);
  });

  test('refuses a broken axiom with its line', async () => {
    await expect(read(owlXml('\n<SubClassOf><Class IRI="A"/></SubClassOf>'))).rejects.toMatchObject({
      code: 'syntax-error',
      line: 3,
    });
  });
});

describe('size', () => {
  const many = (write) => Array.from({ length: 100_000 }, (_, n) => write(n)).join('\n');

  test('a hierarchy and a list may be 100,000 deep', async () => {
    const { ontology } = await read(
      turtle(
        `${many((n) => `:c${n} ${n % 2 ? 'rdfs:subClassOf' : 'skos:broader'} :c${n + 1} .`)} :A owl:unionOf (${many((n) => `:c${n}`)}) .`,
      ),
    );
    expect(ontology.axioms).toHaveLength(100_001);
    expect(ontology.axioms[0].classes[1].of).toHaveLength(100_000);
  });

  test.each([
    ['Turtle', (n) => turtle(`:A rdfs:subClassOf ${'[owl:complementOf '.repeat(n)} :B ${']'.repeat(n)} .`)],
    ['functional syntax', (n) => functional(`SubClassOf(:A ${'ObjectComplementOf('.repeat(n)} :B ${')'.repeat(n)})`)],
    [
      'OWL/XML',
      (n) =>
        owlXml(
          `<SubClassOf><Class IRI="A"/>${'<ObjectComplementOf>'.repeat(n)}<Class IRI="B"/>${'</ObjectComplementOf>'.repeat(n)}</SubClassOf>`,
        ),
    ],
  ])('expressions in %s may lie 200 deep', async (_, nested) => {
    expect((await readShort(nested(200))).axioms).toMatchObject([{ type: 'subClass' }]);
    for (const depth of [202, 100_000])
      await expect(read(nested(depth))).rejects.toMatchObject({ code: 'limit-exceeded', file: 'test.owl' });
  });

  test('shared blank nodes cannot make an expression explode', async () => {
    const levels = Array.from(
      { length: 60 },
      (_, n) => `_:n${n} owl:unionOf (_:n${n + 1} [owl:complementOf _:n${n + 1}]) .`,
    );
    const text = turtle(`:A rdfs:subClassOf _:n0 . ${levels.join('\n')} _:n60 owl:complementOf :B .`);
    await expect(read(text)).rejects.toMatchObject({ code: 'limit-exceeded' });
  });
});

describe.skipIf(!hasShared)('published ontologies', () => {
  const load = async (path) =>
    (await readOntology(await listSources([shared(`conformance/ontologies/${path}`)]))).ontology;

  test.each([
    ['pizza.owl', 99, 5, 322, 0],
    ['family-tsars.owl', 9, 56, 269, 0],
    ['pato-base.owl.gz', 2877, 0, 2671, 0],
    ['ro.owl.gz', 58, 91, 1599, 25],
    ['cl-edit.owl.gz', 4875, 0, 6186, 0],
    ['go-extract.owx.gz', 467, 0, 1153, 0],
    ['occo-alabama.owl.gz', 511, 18, 2823, 4],
  ])('%s has the classes, individuals, axioms and rules that the OWL API finds', async (file, ...counts) => {
    const { classes, individuals, axioms } = await load(file);
    const rules = axioms.filter(({ type }) => type === 'unsupported').length;
    expect([classes.length, individuals.length, axioms.length - rules, rules]).toEqual(counts);
  });

  test('RDFS and SKOS have their classes', async () => {
    expect((await load('schemaorg.jsonld.gz')).classes).toHaveLength(1034);
    const { classes, axioms } = await load('uat.rdf.gz');
    expect([classes.length, axioms.length]).toEqual([2372, 2645]);
  });

  test('pizza gives one result in all its syntaxes', async () => {
    const json = async (path) => JSON.stringify({ ...(await load(path)), prefixes: {} });
    const files = readdirSync(shared('conformance/ontologies/pizza-syntaxes'));
    expect(files).toHaveLength(7);
    for (const file of files) expect(await json(`pizza-syntaxes/${file}`), file).toBe(await json('pizza.owl'));
  });
});
