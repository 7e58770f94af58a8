import { createServer } from 'node:http';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { DataFactory } from 'rdf-data-factory';
import { describe, expect, test } from 'vitest';
import { textSource } from '../../src/io/sources.js';
import { readQuads } from '../../src/rdf/read.js';
import { sniffSyntax } from '../../src/rdf/sniff.js';
import { blankNode, literal, namedNode, quad, turtlePieces, writeTurtle } from '../../src/rdf/write.js';
import { chunked, EX, functional, NAMESPACES, owlXml, rdfXml, short, turtle } from '../support/ontology-text.js';

async function parse(input, options) {
  const rows = [];
  const lines = [];
  const source = input.open ? input : textSource('test.owl', input);
  const onQuad = ({ subject, predicate, object }, line) => {
    rows.push([subject.value, predicate.value, object.value + (object.language ? `@${object.language}` : '')]);
    lines.push(line);
  };
  return { ...(await readQuads(source, onQuad, options)), rows, triples: short(rows), lines };
}

const TRIPLE = `<${EX}a> <${EX}p> <${EX}b>`;
const label = (text, doctype) =>
  rdfXml(`<rdf:Description rdf:about="a"><rdfs:label>${text}</rdfs:label></rdf:Description>`, doctype);

describe('the syntax', () => {
  test.each([
    ['turtle', `\ufeff# comment\n\n${turtle(':a :p :b .')}`],
    ['turtle', `PREFIX : <${EX}>\n:a :p :b .`],
    ['turtle', `<${EX}a> a <${EX}B> .`],
    ['turtle', `${'# licence\n'.repeat(20_000)}${turtle('')}`],
    ['turtle', Buffer.from(`\ufeff${turtle('')}`, 'utf16le')],
    ['turtle', gzipSync(turtle(''))],
    ['ntriples', `${TRIPLE} .\n_:x <${EX}p> "a \\" b"@en .`],
    ['nquads', `${TRIPLE} .\n${TRIPLE} <${EX}g> .`],
    ['trig', turtle(':g {\n:a :p :b }')],
    ['rdfxml', `<?xml version="1.0"?><!-- <html> -->${rdfXml('', '<!DOCTYPE rdf:RDF [<!ENTITY a "b">]>')}`],
    ['rdfxml', `<owl:Ontology xmlns:owl="${NAMESPACES.owl}" xmlns:rdf="${NAMESPACES.rdf}" rdf:about="x"/>`],
    ['owlxml', owlXml('')],
    ['functional', `# comment\n${functional('')}`],
    ['jsonld', '[ { "@id": "a" } ]'],
    ['json', '{"id": "ana"}'],
    ['html', '\n<!DOCTYPE html>\n<meta charset=utf-8>'],
    ['html', '<html><body>Not found</body></html>'],
    ['xml', '<project><name>x</name></project>'],
    ['manchester', `Prefix: : <${EX}>\nOntology: <${EX}>`],
    ['obo', 'format-version: 1.2'],
    ['lfs', 'version https://git-lfs.github.com/spec/v1'],
    ['binary', '%PDF-1.7 and so on'],
    ['empty', ' \n'],
    ['unknown', '# Read me\n[![badge](x)](y) Note: prose.'],
  ])('is %s by the content (%#)', async (syntax, text) => {
    expect(await sniffSyntax(textSource('x.owl', text))).toBe(syntax);
  });

  test('may change after the start of the file', async () => {
    const start = `${TRIPLE} .\n`.repeat(2000);
    expect((await parse(`${start}${TRIPLE} <${EX}g> .`)).rows).toHaveLength(2001);
    expect((await parse(start + turtle(':g { :a :p :b }'))).rows).toHaveLength(2001);
  });

  test('of OWL/XML and of a web page is refused by name', async () => {
    await expect(parse(owlXml('<Declaration><Class IRI="A"/></Declaration>'))).rejects.toThrow(/OWL\/XML/);
    await expect(parse('<!doctype html><p>Sign in')).rejects.toMatchObject({ code: 'html-page', file: 'test.owl' });
  });
});

describe('Turtle', () => {
  test('gives quads with their lines, and prefixes', async () => {
    const { triples, lines, prefixes } = await parse(turtle(':a :p :b ;\n  :q "é"@FR .'));
    expect(triples).toEqual([
      ['a', 'p', 'b'],
      ['a', 'q', 'é@fr'],
    ]);
    expect(lines).toEqual([2, 3]);
    expect(prefixes).toEqual(NAMESPACES);
  });

  test('ends on an empty file', async () => {
    expect((await parse('', { syntax: 'turtle' })).rows).toEqual([]);
  });

  test.each([
    [':a :p :b :c .', /Expected punctuation/],
    [':a :p ?x .', /Unexpected/],
    [':a => :b .', /Unexpected/],
    [':a :p no:b .', /Undefined prefix/],
    [':a :p <a b> .', /Unexpected/],
    [':a :p "x"@en_GB .', /Unexpected/],
  ])('refuses %s with its line', async (text, message) => {
    const error = await parse(turtle(`:x :y :z .\n${text}\n:x :y :z .`)).catch((thrown) => thrown);
    expect(error).toMatchObject({ code: 'syntax-error', file: 'test.owl', line: 3 });
    expect(error.message).toMatch(message);
  });

  test('refuses a file that is cut short', async () => {
    await expect(parse(turtle(':a :p :b ;'))).rejects.toThrow(/ends in the middle/);
  });

  test('refuses a string that never ends before it fills the memory', async () => {
    await expect(parse(turtle(`:a :p """${'x\n'.repeat(9 * 2 ** 20)}`))).rejects.toMatchObject({
      code: 'limit-exceeded',
      line: 2,
    });
  });

  test('passes on what the caller throws', async () => {
    const error = new Error('mine');
    const fail = () => {
      throw error;
    };
    for (const text of [turtle(':a :p :b .'), label('x')])
      await expect(readQuads(textSource('x', text), fail)).rejects.toBe(error);
  });
});

describe('lenient mode', () => {
  test.each([3, 1000])('skips only the bad statements of Turtle, in chunks of %i', async (size) => {
    const text = turtle(
      `:a :p """one <a b>\ntwo""" , <a b> , :c ; # "open <\n :q "x"@en_GB , "\\q" , "y"@en.\n<a|b> :p 1 , 2 .`,
    );
    const { triples, warnings } = await parse(chunked('x.ttl', text, size), { lenient: true });
    expect(triples.map((triple) => triple[2])).toEqual(['one <a b>\ntwo', 'c', 'y@en']);
    expect(warnings).toMatchObject([
      { code: 'skipped-statements', line: 3, message: expect.stringMatching(/^Skipped 5 .*"a b"/) },
    ]);
  });

  test.each([
    ['N-Quads', `${TRIPLE} <${EX}g> .\n<${EX}a b> <${EX}p> "x" <${EX}g> .\n<${EX}a> <${EX}p> "x"@e_n .`],
    [
      'RDF/XML',
      rdfXml(
        '<rdf:Description rdf:about="a"><p rdf:resource="a b"/><p xml:lang="e_n">x</p><p rdf:resource="b"/></rdf:Description>',
      ),
    ],
    [
      'JSON-LD',
      `{"@id": "${EX}a", "${EX}p":\n[{"@id": "${EX}a b"}, {"@value": "x", "@language": "e_n"}, {"@id": "${EX}b"}]}`,
    ],
  ])('counts in %s what is otherwise an error', async (_, text) => {
    await expect(parse(text)).rejects.toMatchObject({
      code: 'syntax-error',
      line: 2,
      remedy: expect.stringContaining('--lenient'),
    });
    const { triples, warnings } = await parse(text, { lenient: true });
    expect(triples).toEqual([['a', 'p', 'b']]);
    expect(warnings[0].message).toMatch(/^Skipped 2 /);
  });
});

describe('RDF/XML', () => {
  test('refuses every truncation', async () => {
    const text = label('x').trimEnd();
    for (let length = text.indexOf('\n'); length < text.length; length++) {
      await expect(parse(text.slice(0, length))).rejects.toMatchObject({ code: 'syntax-error' });
    }
  });

  test('keeps a character that is split across chunks', async () => {
    expect((await parse(chunked('x', label('žé😀'), 1))).triples[0][2]).toBe('žé😀');
  });

  test('keeps the text around CDATA and comments', async () => {
    expect((await parse(label('a <![CDATA[<b>]]> c<!-- x --> d'))).triples[0][2]).toBe('a <b> c d');
  });

  test('reads a declared Latin-1, and attributes without a prefix', async () => {
    const text = `\n<?xml version="1.0" encoding="ISO-8859-1"?>${label('é').replace('rdf:about', 'about')}`;
    expect((await parse(Buffer.from(text, 'latin1'))).triples).toEqual([['a', 'rdfs:label', 'é']]);
  });

  test('expands nested entities, also in xmlns and xml:base', async () => {
    const text = `<!DOCTYPE rdf:RDF [ <!-- <!ENTITY site "wrong"> --> <!ENTITY ns "&site;v&#35;"> <!ENTITY site '${EX}'> ]>
      <rdf:RDF xmlns:rdf="${NAMESPACES.rdf}" xmlns="&ns;" xml:base="&site;"><T rdf:about="a"><p rdf:resource="&ns;b"/></T></rdf:RDF>`;
    expect((await parse(text)).triples).toEqual([
      ['a', 'rdf:type', 'v#T'],
      ['a', 'v#p', 'v#b'],
    ]);
  });

  test('allows any number of references to a short entity', async () => {
    const text = rdfXml(
      '<rdf:Description rdf:about="&e;a" p="&e;"/>'.replace(' p', ' rdfs:label').repeat(40_000),
      `<!DOCTYPE r [<!ENTITY e "${EX}">]>`,
    );
    expect((await parse(text)).rows).toHaveLength(40_000);
  });

  const laughs = Array.from({ length: 12 }, (_, n) => `<!ENTITY e${n + 1} "${`&e${n};`.repeat(10)}">`).join('');
  test.each([
    ['nested', `<!ENTITY e0 "ha">${laughs}`, '&e12;'],
    ['repeated', `<!ENTITY e "${'x'.repeat(100_000)}">`, '&e;'.repeat(50_000)],
    ['circular', '<!ENTITY a "&b;"><!ENTITY b "&a;">', '&a;'],
  ])('refuses a %s entity bomb', async (_, entities, use) => {
    await expect(parse(label(use, `<!DOCTYPE r [${entities}]>`))).rejects.toMatchObject({
      code: 'limit-exceeded',
      line: 2,
    });
  });

  test('never loads an external entity', async () => {
    await expect(parse(label('&e;', '<!DOCTYPE r [<!ENTITY e SYSTEM "other.txt">]>'))).rejects.toMatchObject({
      code: 'external-entity',
    });
  });

  test('has a limit on nesting', async () => {
    await expect(parse(rdfXml('<T><p>'.repeat(100_000)))).rejects.toMatchObject({ code: 'limit-exceeded' });
  });

  test('resolves rdf:about="" alike wherever the file lies', async () => {
    const text = `<rdf:RDF xmlns:rdf="${NAMESPACES.rdf}" xmlns="${EX}"><T rdf:about=""><p rdf:resource="#b"/></T></rdf:RDF>`;
    const [here, there] = await Promise.all(['a/x.rdf', 'b/y.rdf'].map((name) => parse(textSource(name, text))));
    expect(here.rows).toEqual(there.rows);
    expect(here.rows[1][2]).toBe('http://latticematch.invalid/document#b');
  });
});

describe('JSON-LD', () => {
  test('fetches a remote context only when allowed', async () => {
    let requests = 0;
    const server = createServer((_, response) => {
      requests++;
      response.end(JSON.stringify({ '@context': { '@vocab': EX } }));
    });
    await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
    try {
      const text = JSON.stringify({
        '@context': `http://127.0.0.1:${server.address().port}/c`,
        '@id': `${EX}a`,
        p: 'x',
      });
      await expect(parse(text)).rejects.toMatchObject({ code: 'remote-context' });
      expect(requests).toBe(0);
      expect((await parse(text, { fetchContexts: true })).triples).toEqual([['a', 'p', 'x']]);
      await expect(parse(text)).rejects.toMatchObject({ code: 'remote-context' });
    } finally {
      server.close();
    }
  });

  test('names the keys that it drops', async () => {
    const { warnings, prefixes } = await parse(
      JSON.stringify({ '@context': { ex: EX }, '@id': 'ex:a', broader: 'ex:b' }),
    );
    expect(warnings).toMatchObject([{ code: 'undefined-keys', message: expect.stringContaining('"broader"') }]);
    expect(prefixes).toEqual({ ex: EX });
  });

  test('gives the line of bad JSON, and has a limit on nesting', async () => {
    await expect(parse('{"@id": "a",\n"b": 1\n"c": 2}')).rejects.toMatchObject({ code: 'syntax-error', line: 3 });
    const nested = (depth) => `${`{"@id": "${EX}a", "${EX}p":`.repeat(depth)}1${'}'.repeat(depth)}`;
    await expect(parse(nested(100_000))).rejects.toMatchObject({ code: 'limit-exceeded' });
    expect((await parse(nested(500))).rows).toHaveLength(2);
  });
});

test('blank nodes of two readings never share a label', async () => {
  for (const text of [turtle('_:x :p :b .'), rdfXml('<T rdf:nodeID="x"/>'), `{"@id": "_:x", "${EX}p": 1}`]) {
    expect((await parse(text)).rows[0][0]).not.toBe((await parse(text)).rows[0][0]);
  }
});

describe('written Turtle', () => {
  const awkward = fc.string({ unit: fc.constantFrom(...'a1.-_:/#%"\'\\<> \n\r\t{}^`|@;é😀\0\u2028') });

  test('reads back with the same text, whatever that holds', async () => {
    await fc.assert(
      fc.asyncProperty(awkward, awkward, async (name, text) => {
        const quads = [
          quad(namedNode(EX + name), namedNode(`${EX}p`), literal(text)),
          quad(blankNode(`b${name}`), namedNode(`${EX}p`), new DataFactory().literal(text, namedNode(EX + name))),
        ];
        const { rows } = await parse(writeTurtle(quads, { '': EX, [name]: EX + text }), { syntax: 'turtle' });
        expect(rows.map((row) => row[2])).toEqual([text, text]);
        expect(rows[0][0]).toBe(EX + name.replace(/["\\<> \n\r\t{}^`|\0]/g, encodeURIComponent));
      }),
      { seed: 1, numRuns: 300 },
    );
  });

  test('keeps an IRI that looks like a prefixed name', async () => {
    const text = writeTurtle([quad(namedNode('job:17'), namedNode(`${EX}p`), namedNode('job:b'))], { job: EX });
    expect((await parse(text)).triples).toEqual([['job:17', 'p', 'job:b']]);
  });

  test('comes in pieces', async () => {
    const quads = Array.from({ length: 5000 }, (_, n) =>
      quad(namedNode(EX + n), namedNode(`${EX}p`), literal('x', 'en')),
    );
    const pieces = [...turtlePieces(quads)];
    expect(pieces.length).toBeGreaterThan(2);
    expect((await parse(pieces.join(''))).rows).toHaveLength(5000);
  });
});
