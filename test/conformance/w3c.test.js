import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import jsonld from 'jsonld';
import { Parser, Store } from 'n3';
import { describe, expect, test } from 'vitest';
import { textSource } from '../../src/io/sources.js';
import { readOntology } from '../../src/ontology/index.js';
import { readQuads } from '../../src/rdf/read.js';
import { scratch } from '../support/scratch.js';
import { hasShared, shared } from '../support/shared.js';

const MF = 'http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#';
const TYPE = 'http://www.w3.org/1999/02/22-rdf-syntax-ns#type';

/** The cases that fail, with the reason. A listed case that passes fails the test too. */
const EXCEPTIONS = {};

const { root } = scratch();

function casesOf(suite) {
  execFileSync('tar', ['xzf', shared(`conformance/w3c/${suite}.tar.gz`), '-C', root]);
  const text = (path) => readFileSync(join(root, suite, path), 'utf8');
  const manifest = new Store(new Parser({ baseIRI: 'file:///' }).parse(text('manifest.ttl')));
  const value = (subject, predicate) => manifest.getObjects(subject, predicate)[0]?.value.replace('file:///', '');
  const [entries] = manifest.getObjects(null, `${MF}entries`);
  return manifest.extractLists()[entries.value].map((entry) => {
    const [action, result] = [value(entry, `${MF}action`), value(entry, `${MF}result`)];
    return {
      name: action,
      source: textSource(action, readFileSync(join(root, suite, action))),
      base: value(null, `${MF}assumedTestBase`) + action,
      negative: value(entry, TYPE).includes('Negative'),
      expected: result && new Parser({ format: 'N-Triples' }).parse(text(result)),
    };
  });
}

/** The same text for graphs that differ only in their blank-node labels. */
function canonical(quads) {
  const encoded = (term) => {
    if (term.termType === 'BlankNode') return `_:${term.value.replace(/\W/g, '_')}`;
    return `<urn:term:${encodeURIComponent(JSON.stringify([term.value, term.language, term.datatype?.value]))}>`;
  };
  const nquads = quads
    .map(({ subject, predicate, object }) => `${[subject, predicate, object].map(encoded).join(' ')} .\n`)
    .join('');
  return jsonld.canonize(nquads, { inputFormat: 'application/n-quads', canonizeOptions: { maxWorkFactor: 5 } });
}

async function passes({ source, base, negative, expected }, options) {
  const quads = [];
  try {
    await readQuads(source, (quad) => quads.push(quad), { base, ...options });
  } catch (error) {
    expect(error).toMatchObject({ name: 'LatticematchError', file: source.name });
    return negative;
  }
  return !negative && (!expected || (await canonical(quads)) === (await canonical(expected)));
}

async function failing(cases, options) {
  const names = [];
  for (const one of cases) if (!(await passes(one, options))) names.push(one.name);
  return names;
}

describe.skipIf(!hasShared).each([
  ['rdf-turtle', 'turtle', 313],
  ['rdf-xml', 'rdfxml', 166],
])('the W3C suite %s', (suite, syntax, count) => {
  const cases = hasShared ? casesOf(suite) : [];
  const exceptions = (among) => among.map(({ name }) => name).filter((name) => name in EXCEPTIONS);
  const valid = cases.filter(({ negative }) => !negative);

  test('passes', async () => {
    expect(cases).toHaveLength(count);
    expect(await failing(cases, { syntax })).toEqual(exceptions(cases));
  });

  test('passes with the syntax told from the content', async () => {
    // A graph in braces is not Turtle, but it is TriG, and is read as that.
    const trig = ['turtle-syntax-bad-struct-01.ttl'].filter(() => syntax === 'turtle');
    expect((await failing(cases)).sort()).toEqual([...exceptions(cases), ...trig].sort());
  });

  test('loses nothing valid in lenient mode', async () => {
    expect(await failing(valid, { lenient: true })).toEqual(exceptions(valid));
  });

  test('is accepted and refused alike by an import', async () => {
    const accepted = (reading) =>
      reading.then(
        () => true,
        (error) => error.code,
      );
    for (const { source } of cases) {
      const [imported, parsed] = [readOntology([source], { allowEmpty: true }), readQuads(source, () => {})].map(
        accepted,
      );
      expect(await imported, source.name).toBe(await parsed);
    }
  });
});
