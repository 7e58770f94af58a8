import { execFileSync } from 'node:child_process';
import { EventEmitter } from 'node:events';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { fileURLToPath } from 'node:url';
import { Parser, Store } from 'n3';
import * as rdflib from 'rdflib';
import { describe, expect, test } from 'vitest';
import { listSources, releaseSources } from '../../src/io/sources.js';
import { readOntology } from '../../src/ontology/index.js';
import { EX, functional, read, short, turtle } from '../support/ontology-text.js';
import { scratch } from '../support/scratch.js';

const { root, file } = scratch();

async function load(locations, options) {
  const sources = await listSources([locations].flat());
  const { ontology, warnings, imported } = await readOntology(sources, options).finally(() => releaseSources(sources));
  return { classes: short(ontology.classes), warnings, imported };
}

const document = (name, ...imports) =>
  turtle(
    `<${EX}${name}> a owl:Ontology ${imports.map((iri) => `; owl:imports <${iri}>`).join('')} . :${name.toUpperCase()} a owl:Class .`,
  );

describe('files', () => {
  test('that are no ontology are passed over in a folder, with a warning where it may matter', async () => {
    for (const [name, text] of Object.entries({
      'a.owl': document('a'),
      'README.md': '# About\nProse.',
      LICENSE: 'Permission is granted',
      'catalog-v001.xml': '<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog"/>',
      'b.owl': '<!DOCTYPE html><html></html>',
      'people.csv': 'profile,concept\nana,SQL',
    })) {
      file(`mixed/${name}`, text);
    }
    const { classes, warnings } = await load(join(root, 'mixed'));
    expect(classes).toEqual(['A']);
    expect(warnings.map((warning) => [warning.code, warning.file])).toEqual(
      ['b.owl', 'people.csv'].map((name) => ['file-passed-over', join(root, 'mixed', name)]),
    );
  });

  test.each([
    ['html-page', '<!DOCTYPE html><html></html>'],
    ['unknown-syntax', 'Some prose.'],
    ['unsupported-syntax', 'format-version: 1.2'],
    ['empty-file', ''],
    ['no-concepts', turtle(':a :p :b .')],
  ])('that are named give the error %s', async (code, text) => {
    await expect(read(text, { allowEmpty: false })).rejects.toMatchObject({ code, file: 'test.owl' });
  });

  test('load no parser that they do not need', () => {
    const dist = (path) => JSON.stringify(new URL(`../../dist/${path}`, import.meta.url));
    const script = `const { readOntology } = await import(${dist('ontology/index.js')});
      const { textSource } = await import(${dist('io/sources.js')});
      const { cache } = (await import('node:module')).createRequire(${dist('index.js')});
      const parsers = () => Object.keys(cache).some((path) => /node_modules.(n3|saxes|jsonld|rdfxml)/.test(path));
      await readOntology([textSource('skills_en.csv', 'conceptUri,preferredLabel\\n${EX}a,a')]);
      const afterTable = parsers();
      await readOntology([textSource('a.ttl', ${JSON.stringify(document('a'))})]);
      console.log(afterTable + ' ' + parsers());`;
    const cwd = fileURLToPath(new URL('../..', import.meta.url));
    expect(execFileSync(process.execPath, ['--input-type=module', '-e', script], { cwd, encoding: 'utf8' })).toBe(
      'false true\n',
    );
  });
});

describe('owl:imports', () => {
  test('are followed through a catalog and neighbours, in a circle, past dead ones', async () => {
    const main = file('local/main.ttl', document('main', `${EX}b`, `${EX}dead`, `${EX}core`, 'parts/d.ttl'));
    file(
      'local/catalog-v001.xml',
      `<catalog><group xml:base="my%20imports/"><uri name="${EX}b" uri="x.owl"/></group><rewriteURI uriStartString="${EX}lib/" rewritePrefix="lib/"/></catalog>`,
    );
    const found = [
      file(
        'local/my imports/x.owl',
        functional(`<${EX}b> Import(<${EX}main>) Import(<${EX}c>) Import(<${EX}lib/e.ttl>) Declaration(Class(:B))`),
      ),
      file('local/parts/d.ttl', document('d')),
      file('local/my imports/c.ttl', document('c', `${EX}b`)),
      file('local/lib/e.ttl', document('e')),
    ];
    file('local/core.ttl', document('unrelated'));
    const { classes, warnings, imported } = await load(main);
    expect(classes).toEqual(['B', 'C', 'D', 'E', 'MAIN']);
    expect(imported).toEqual(found);
    expect(warnings).toMatchObject(
      ['core', 'dead'].map((name) => ({
        code: 'unresolved-import',
        file: main,
        message: expect.stringContaining(EX + name),
      })),
    );
  });

  test('are met by another source, whatever its name and place', async () => {
    const result = await load([file('one/x.ttl', document('a', `${EX}b#`)), file('two/y.ttl', document('b'))]);
    expect(result).toEqual({ classes: ['A', 'B'], warnings: [], imported: [] });
  });

  test('touch the network only when allowed, and a remote document names no local file', async () => {
    const requests = [];
    const local = file('private/secret.ttl', document('secret'));
    const server = createServer(({ url }, response) => {
      requests.push(url);
      const text = { '/b': document('b', 'c', 'gone', `file://${local}`), '/c': document('c') }[url];
      response.writeHead(text ? 200 : 404).end(text);
    });
    await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
    try {
      const origin = `http://127.0.0.1:${server.address().port}`;
      const main = file('remote/main.ttl', document('a', `${origin}/b`));
      expect(await load(main)).toMatchObject({
        classes: ['A'],
        warnings: [{ remedy: expect.stringContaining('--fetch-imports') }],
      });
      expect(requests).toEqual([]);
      const { classes, warnings, imported } = await load(main, { fetchImports: true });
      expect(classes).toEqual(['A', 'B', 'C']);
      expect(imported).toEqual([`${origin}/b`, `${origin}/c`]);
      expect(warnings.map(({ message }) => message)).toEqual([
        expect.stringContaining('secret.ttl'),
        expect.stringContaining('404'),
      ]);
    } finally {
      server.close();
    }
  });
});

describe('quads in memory', () => {
  const text = turtle(
    ':A rdfs:label "a"@en; owl:equivalentClass [owl:unionOf (:B [owl:oneOf (:i)])] . :d a owl:DatatypeProperty; lm:order (1 2) .',
  );
  const quads = new Parser().parse(text);

  function emitter() {
    const events = new EventEmitter();
    events.on('newListener', (name) => {
      if (name !== 'data') return;
      setImmediate(() => {
        for (const quad of quads) events.emit('data', quad);
        events.emit('end');
      });
    });
    return events;
  }

  function rdflibGraph() {
    const graph = rdflib.graph();
    rdflib.parse(text, graph, EX, 'text/turtle');
    return graph;
  }

  test.each([
    ['an array', () => quads],
    ['a dataset', () => new Store(quads)],
    ['a source', () => ({ match: () => Readable.from(quads) })],
    ['a stream', () => Readable.from(quads)],
    ['a stream that is only an event emitter', emitter],
    ['an rdflib graph', rdflibGraph],
  ])('are read from %s', async (_, input) => {
    const { ontology } = await readOntology([input()]);
    expect({ ...ontology, prefixes: {} }).toEqual({ ...(await read(text)).ontology, prefixes: {} });
  });

  test.each([[null], [{}], [[1]], ['a.ttl']])('are not taken from %j', async (input) => {
    await expect(readOntology([input])).rejects.toMatchObject({ code: 'invalid-source', fault: 'usage' });
  });
});
