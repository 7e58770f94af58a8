import { describe, expect, test } from 'vitest';
import { NOTHING } from '../../src/model/vocabulary.js';
import { classify, justify } from '../../src/reasoner/index.js';
import { linesOf } from '../reasoner/build.js';
import { expected, hasCorpus, read, without } from './corpus.js';

const FILES = [
  'pizza.owl',
  'family-tsars.owl',
  'pato-base.owl.gz',
  'ro.owl.gz',
  'cl-edit.owl.gz',
  'go-extract.owx.gz',
  'occo-alabama.owl.gz',
  'schemaorg.jsonld.gz',
];
const PIZZAS = ['jsonld', 'nq.gz', 'nt', 'ofn', 'owx', 'trig', 'ttl'];

async function classified(file) {
  const ontology = await read(`ontologies/${file}`);
  const result = classify(ontology);
  expect(result.consistent).toBe(true);
  return { ontology, result, ...linesOf(ontology, result) };
}

describe.skipIf(!hasCorpus)('real ontologies', () => {
  test.each(FILES)('%s lies between its floors and its ceiling', async (file) => {
    const name = file.split('.')[0];
    const { result, subsumptions, types: allTypes } = await classified(file);
    const types = allTypes.filter((line) => !line.startsWith('_:'));
    const [ceiling, typeCeiling] = [expected(`${name}.expected`), expected(`${name}.types`) ?? []];
    const empty = new Set(ceiling.filter((line) => line.endsWith(NOTHING)).map((line) => line.split('\t')[0]));
    const aboutSatisfiable = (line) => !empty.has(line.split('\t')[0]);
    expect(without(subsumptions, ceiling).filter(aboutSatisfiable)).toEqual([]);
    expect(without(types, typeCeiling)).toEqual([]);
    for (const floor of ['el', 'elk']) {
      expect(without(expected(`${name}.${floor}`) ?? ceiling, subsumptions)).toEqual([]);
      expect(without(expected(`${name}.${floor}.types`) ?? typeCeiling, types)).toEqual([]);
    }
    if (result.complete) expect([without(ceiling, subsumptions), without(typeCeiling, types)]).toEqual([[], []]);
    if (name === 'pato-base') expect(result.complete).toBe(true);
  });

  test('the thesaurus is the closure of its broader links', async () => {
    expect((await classified('uat.rdf.gz')).subsumptions).toEqual(expected('uat.broader').sort());
  });

  test('pizza gives one result in all its syntaxes', async () => {
    const { subsumptions, types } = await classified('pizza.owl');
    for (const syntax of PIZZAS)
      expect(await classified(`pizza-syntaxes/pizza.${syntax}`), syntax).toMatchObject({ subsumptions, types });
  });

  test('ice cream is unsatisfiable for three reasons', async () => {
    const { ontology, result } = await classified('pizza.owl');
    const iceCream = result.unsatisfiable.find((iri) => iri.endsWith('IceCream'));
    const kinds = justify(ontology, { unsatisfiable: iceCream }).map(({ type }) => type);
    expect(kinds.sort()).toEqual(['disjointClasses', 'domain', 'subClass']);
  });
});
