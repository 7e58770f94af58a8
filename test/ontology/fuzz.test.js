import fc from 'fast-check';
import { expect, test } from 'vitest';
import { textSource } from '../../src/io/sources.js';
import { readOntology } from '../../src/ontology/index.js';
import { NameTable } from '../../src/ontology/name-table.js';
import { emptyReading, quadSink } from '../../src/ontology/reading.js';
import { readTurtleDump } from '../../src/ontology/turtle-dump.js';
import { readQuads } from '../../src/rdf/read.js';
import { chunked, EX, functional, NAMESPACES, owlXml, rdfXml, turtle } from '../support/ontology-text.js';

const RUNS = Number(process.env.FUZZ_RUNS ?? 500);

const SAMPLES = {
  Turtle: turtle(`:A a owl:Class ; rdfs:label "a \\"é\\""@en , """two\nlines.\n""" ; skos:broader <${EX}B> .
:B rdfs:subClassOf [ owl:onProperty :r ; owl:someValuesFrom [ owl:unionOf ( :A [ owl:oneOf ( :i _:j ) ] ) ] ] .
:d rdfs:range [ owl:onDatatype xsd:int ; owl:withRestrictions ( [ xsd:minInclusive 1 ] ) ] ; lm:order ( 1 2 ) .
[] a lm:Edge ; lm:from :A ; lm:to :B ; lm:degree 0.5 . :r owl:propertyChainAxiom ( :r [ owl:inverseOf :s ] ) .
:i a :A ; :r _:j ; :d "1"^^xsd:int . :o esco:relatedEssentialSkill :A ; dct:isReplacedBy :B ; skosxl:prefLabel [ skosxl:literalForm "x" ] .
[] a owl:AllDisjointClasses ; owl:members ( :A :B ) . :A owl:hasKey ( :d ) ; lm:optional true .`),
  'functional syntax': functional(`<${EX}o> Import(<urn:none>) Declaration(Class(:A)) # note
SubClassOf(Annotation(rdfs:comment "x"@en) :A ObjectMinCardinality(2 ObjectInverseOf(:r) ObjectUnionOf(<B> ObjectOneOf(:i _:j))))
DataPropertyRange(:d DatatypeRestriction(xsd:int xsd:minInclusive "1"^^xsd:int)) HasKey(:A (:r) ()) ObjectPropertyAssertion(:r :i _:j)
AnnotationAssertion(rdfs:label :A "a \\"b\\"") SubObjectPropertyOf(ObjectPropertyChain(:r :s) :r) DLSafeRule(Body() Head())`),
  'OWL/XML': owlXml(`<Import>urn:none</Import><Declaration><Class IRI="#A"/></Declaration>
<SubClassOf><Class abbreviatedIRI=":A"/><ObjectMinCardinality cardinality="2"><ObjectProperty IRI="../r"/></ObjectMinCardinality></SubClassOf>
<HasKey><Class IRI="A"/><DataProperty IRI="d"/></HasKey><ClassAssertion><Class IRI="A"/><AnonymousIndividual nodeID="j"/></ClassAssertion>
<AnnotationAssertion><AnnotationProperty abbreviatedIRI="rdfs:label"/><IRI>A</IRI><Literal xml:lang="en">a</Literal></AnnotationAssertion>`),
  'RDF/XML': rdfXml(
    `<owl:Class rdf:about="&e;A"><rdfs:label xml:lang="en">a<![CDATA[b]]></rdfs:label><owl:unionOf rdf:parseType="Collection">
<rdf:Description rdf:ID="B"/><owl:Restriction rdf:nodeID="x"><owl:onProperty rdf:resource="r"/><owl:hasValue rdf:datatype="&e;t">1</owl:hasValue></owl:Restriction>
</owl:unionOf><p rdf:parseType="Literal"><b>x</b></p></owl:Class>`,
    `<!DOCTYPE rdf:RDF [<!ENTITY e "&f;&#47;"><!ENTITY f "http://example.org">]>`,
  ),
  'JSON-LD': JSON.stringify({
    '@context': { '@vocab': NAMESPACES.owl, ex: EX, unionOf: { '@container': '@list', '@type': '@id' } },
    '@graph': [
      {
        '@id': 'ex:A',
        '@type': 'Class',
        unionOf: ['ex:B', 'ex:C'],
        'ex:p': [{ '@value': 'a', '@language': 'en' }, 1.5],
      },
    ],
  }),
};

const PIECES = [
  ...'()[]{}<>"\'\\#@^:;,.=&%_- \n\r\t\0a1é😀',
  '"""',
  '^^',
  '_:',
  '<<',
  '>>',
  '__proto__',
  '\\u0020',
  ' .\n',
  'urn:x',
  'abcdefgh',
  '--ltr',
  '\ufeff',
];

/** Texts that differ from the sample by a few cuts, insertions and swaps of words. Most leave its first line alone. */
function mutations(sample) {
  const words = sample.split(/([\s()<>"])/).filter(Boolean);
  const body = Math.max(words.indexOf('\n'), 0);
  const position = fc.noBias(
    fc.oneof(
      { arbitrary: fc.integer({ min: body, max: words.length - 1 }), weight: 8 },
      { arbitrary: fc.nat(words.length - 1), weight: 1 },
    ),
  );
  const edit = fc.tuple(position, fc.nat(5), position, fc.constantFrom(...PIECES));
  return fc.array(edit, { minLength: 1, maxLength: 3 }).map((edits) => {
    const result = [...words];
    for (const [at, kind, other, piece] of edits) {
      const cut = other % (words[at].length + 1);
      result[at] = [
        '',
        piece,
        words[other],
        `${words[at]} ${words[other]}`,
        words[at].slice(0, cut) + piece + words[at].slice(cut),
        words[at].slice(0, cut),
      ][kind];
    }
    return result.join('');
  });
}

test.each(Object.entries(SAMPLES))('mutated %s gives a result or one of our errors', async (_, sample) => {
  expect((await readOntology([textSource('x', sample)])).ontology.axioms).not.toEqual([]);
  const outcomes = new Set();
  await fc.assert(
    fc.asyncProperty(mutations(sample), fc.boolean(), async (text, lenient) => {
      const error = await readOntology([textSource('x', text)], { lenient }).then(
        () => undefined,
        (thrown) => thrown,
      );
      if (error && (error.name !== 'LatticematchError' || error.file !== 'x')) throw error;
      outcomes.add(error ? 'refused' : 'read');
    }),
    { seed: 3, numRuns: RUNS },
  );
  expect(outcomes.size).toBe(2);
});

const DUMP = turtle(`<${EX}a> a :T , owl:Class ;\r\n\trdfs:label "é \\"x\\"\\n"@EN-gb, ""@de , "1"^^xsd:int ; # a note.
  skos:inScheme <${EX}s>, "x" ; :p <urn:x> ; .
:a-1 :p :b.
: :p "x@en"^^rdf:PlainLiteral , """long.\n:a :p :b .\n""" .
:c :p [ :q 1 ] ; :q <relative> .
@prefix : <${EX}other/> .
:a-1 :p :b . :g { :x :p :y .
:x :p :z . }
:c lm:from :d .
<${EX}a> <${EX}p> "last"^^<${EX}t> .`);

/** The triples in a graph, or the error. Blank nodes are numbered as they come. */
async function outcome(fill) {
  const reading = emptyReading();
  try {
    await fill(reading);
  } catch ({ name, code, line }) {
    return { name, code, line };
  }
  const { graph, places } = reading;
  const blanks = [];
  const show = (node) => {
    if (!graph.isBlank(node)) return node < 0 ? graph.literal(node) : graph.name(node);
    return blanks.includes(node) ? blanks.indexOf(node) : blanks.push(node) - 1;
  };
  const triples = Array.from({ length: graph.size }, (_, at) =>
    [graph.subjects, graph.predicates, graph.objects].map((column) => show(column[at])),
  );
  return { triples, places: [...places.values()] };
}

test('reading plain statements from bytes equals n3 alone, in errors too', async () => {
  const naive = (text) =>
    outcome((reading) => readQuads(textSource('x.ttl', text), quadSink(reading, 'x.ttl').add, { syntax: 'trig' }));
  expect((await naive(DUMP)).triples).toHaveLength(17);
  await fc.assert(
    fc.asyncProperty(
      fc.oneof({ arbitrary: mutations(DUMP), weight: 20 }, { arbitrary: fc.constant(DUMP), weight: 1 }),
      fc.constantFrom(3, 17, 64, 4096),
      async (text, size) => {
        // Here n3 counts the string's lines again with each piece of text that it is given.
        fc.pre(!/\^\^\s*"""/.test(text));
        const fast = await outcome((reading) => readTurtleDump(chunked('x.ttl', text, size), 'turtle', reading, {}));
        expect(fast).toEqual(await naive(text));
      },
    ),
    { seed: 4, numRuns: 2 * RUNS },
  );
});

test('a dump that is not UTF-8 is refused with the line', async () => {
  for (const tail of ['" .\n', '']) {
    const bytes = Buffer.concat([Buffer.from(turtle(':a :p "é" .')), Buffer.from(`:a :p "\xe9${tail}`, 'latin1')]);
    await expect(readOntology([chunked('x.ttl', bytes, 50)])).rejects.toMatchObject({
      code: 'invalid-encoding',
      line: 3,
    });
  }
});

test('a name table equals a Map', () => {
  fc.assert(
    fc.property(
      fc.array(fc.string({ unit: fc.constantFrom(...'_:aé😀'), maxLength: 12 }), { maxLength: 1500, size: 'max' }),
      (names) => {
        const [table, map] = [new NameTable(), new Map()];
        for (const name of names) {
          expect(table.find(name)).toBe(map.get(name));
          if (!map.has(name)) map.set(name, map.size);
          expect(table.add(name)).toBe(map.get(name));
        }
        expect([...map.values()].map((n) => [table.name(n), table.isBlank(n)])).toEqual(
          [...map.keys()].map((name) => [name, name.startsWith('_:')]),
        );
      },
    ),
    { seed: 5, numRuns: 15 },
  );
});
