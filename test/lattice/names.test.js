import { afterAll, beforeAll, expect, test } from 'vitest';
import { open } from '../../src/index.js';
import { EX, turtleOf } from '../support/kb.js';
import { scratch } from '../support/scratch.js';

const folder = scratch();
let kb;

beforeAll(async () => {
  kb = await open(folder.fresh());
  const labels = `
    :ML rdfs:label "machine learning"@en, "Maschinelles Lernen"@de ; skos:notation "007" ; skos:altLabel "statistics", "learning" .
    :Stats rdfs:label "statistics" . :Teach rdfs:label "pédagogie"@fr ; skos:altLabel "learning" .
    :Island rdfs:label "Java" . :Language rdfs:label "Java" . :Odd rdfs:label "__proto__" .
    :Old rdfs:label "old way" ; owl:deprecated true .`;
  const names = ['ML', 'Stats', 'Teach', 'Island', 'Language', 'Odd', 'Old'];
  await kb.import([folder.file('names.ttl', turtleOf(Object.fromEntries(names.map((name) => [name, []])), labels))]);
});
afterAll(() => kb.close());

test.each([
  [`${EX}ML`, 'ML'],
  [`<${EX}ML>`, 'ML'],
  [':ML', 'ML'],
  [':ml', 'ML'],
  ['ml', 'ML'],
  ['007', 'ML'],
  ['  Machine\u00a0  LEARNING ', 'ML'],
  ['machinelearning', 'ML'],
  ['maschinelles lernen', 'ML'],
  ['statistics', 'Stats'],
  ['pe\u0301dagogie', 'Teach'],
  ['__proto__', 'Odd'],
])('%j names %s', async (name, expected) => {
  expect((await kb.concept(name)).iri).toBe(EX + expected);
});

test.each([
  ['java', ['Island', 'Language']],
  ['learning', ['ML', 'Teach']],
])('%j is refused with its choices', async (name, choices) => {
  const details = { choices: choices.map((choice) => ({ iri: EX + choice })) };
  await expect(kb.concept(name)).rejects.toMatchObject({ code: 'ambiguous-concept', details });
});

test('an unknown name gets near misses, and a deprecated one its reason', async () => {
  await expect(kb.concept('machine lerning')).rejects.toMatchObject({
    code: 'unknown-concept',
    remedy: 'Did you mean "machine learning"?',
  });
  await expect(kb.concept('constructor')).rejects.toMatchObject({ code: 'unknown-concept' });
  await expect(kb.concept('old way')).rejects.toMatchObject({
    code: 'retired-concept',
    message: '"old way" is deprecated.',
  });
});

test('labels come in the language asked for', async () => {
  expect((await kb.concept('007', { lang: 'de-AT' })).label).toBe('Maschinelles Lernen');
});
