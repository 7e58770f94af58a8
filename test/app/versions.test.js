import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { knowledgeBase, openSession } from '../../src/app/knowledge-base.js';
import { editOverlay } from '../../src/app/ontology/import.js';
import { EX, graded, PREFIXES, turtleOf } from '../support/kb.js';
import { scratch } from '../support/scratch.js';

const folder = scratch();
const filler = Object.fromEntries(Array.from({ length: 12 }, (_, at) => [`f${at}`, []]));
const BASE = { top: [], side: [], mid: ['top'], leaf: ['mid'] };
const load = (order, more, options) =>
  kb.import([folder.file('ontology.ttl', turtleOf({ ...filler, ...order }, more))], options);
const person = (id, ...concepts) => ({ id, kind: 'given', concepts });
const filter = async (id) => (await kb.profile(id)).concepts.map(({ label }) => label).sort();
let session;
let kb;

beforeEach(async () => {
  session = await openSession(folder.fresh());
  kb = knowledgeBase(session);
  await load(BASE, ':mid skos:notation "M1" .');
  await kb.ingest([person('low', 'leaf'), person('middle', 'mid', 'side'), person('apart', 'f0')]);
});
afterEach(() => kb.close());

test('the same ontology changes nothing, also when it is written differently', async () => {
  expect(await load(BASE, ':mid skos:notation "M1" .')).toMatchObject({ version: 1, changed: false });
  expect(await load(BASE, '# A comment\n:mid skos:notation "M1" .')).toMatchObject({ version: 1, changed: false });
  expect(await load(BASE, ':mid skos:notation "M1" .', { blowUp: 'full' })).toMatchObject({
    version: 2,
    changed: true,
  });
});

test('a dry run, the import and diff agree on what changed and whom it affects', async () => {
  const next = [{ ...BASE, leaf: ['side'], extra: [] }, ':top rdfs:label "summit" .'];
  const diff = { added: 1, removed: 0, moved: 1, relabelled: 1, profilesAffected: 1 };
  expect(await load(...next, { dryRun: true })).toMatchObject({ diff, changes: { profiles: [{ id: 'low' }] } });
  expect((await kb.status()).version).toBe(1);
  expect(await load(...next)).toMatchObject({ version: 2, diff });
  expect(await kb.diff(1, 2)).toMatchObject({
    diff,
    moved: [{ label: 'leaf', from: [{ label: 'mid' }], to: [{ label: 'side' }] }],
  });
  expect(await filter('low')).toEqual(['leaf', 'side']);
});

test('a profile keeps a retired concept, is flagged, and comes back to life with it', async () => {
  const { warnings } = await load({ top: [], side: [] });
  expect(warnings).toMatchObject([{ code: 'profiles-flagged' }]);
  expect(await kb.profile('middle')).toMatchObject({
    lapsed: [expect.stringContaining('mid')],
    concepts: [{ label: 'side' }],
  });
  expect((await kb.top({ kind: 'requested', concepts: ['side'] })).results[0].lapsed).toHaveLength(1);
  await expect(kb.top('low')).rejects.toMatchObject({ code: 'empty-profile' });
  await load(BASE);
  expect(await filter('middle')).toEqual(['mid', 'side', 'top']);
  expect((await kb.profile('middle')).lapsed).toBeUndefined();
});

test.each([
  ['its code under a new IRI', ':next skos:notation "M1" .'],
  ['dct:isReplacedBy', ':mid a owl:Class ; owl:deprecated true ; <http://purl.org/dc/terms/isReplacedBy> :next .'],
])('profiles, weights and the overlay follow a successor by %s', async (_, more) => {
  await kb.weights.set('own', folder.file('weights.csv', 'concept,weight\nmid,7'));
  await kb.weights.use('own');
  await editOverlay(session, () => `${PREFIXES}:local a owl:Class ; rdfs:label "ours" ; rdfs:subClassOf :mid .`);
  const { diff } = await load({ top: [], side: [], next: ['top'], leaf: ['next'] }, more);
  expect(diff).toMatchObject({ added: 1, removed: 1, succeeded: 1, moved: 0, profilesAffected: 1 });
  expect(await filter('middle')).toEqual(['next', 'side', 'top']);
  expect(await kb.concept('next')).toMatchObject({ weight: 7, children: [{ label: 'leaf' }, { label: 'ours' }] });
  await kb.rollback();
  expect(await kb.concept('mid')).toMatchObject({ weight: 7, children: [{ label: 'leaf' }, { label: 'ours' }] });
});

test('with two successors, or a code that passes to a known concept, nothing is migrated', async () => {
  await load(
    { top: [], side: [], x: [], y: [] },
    `:side skos:notation "M1" .
    :leaf a owl:Class ; owl:deprecated true ; <http://purl.org/dc/terms/isReplacedBy> :x, :y .`,
  );
  expect([await filter('low'), await filter('middle')]).toEqual([[], ['side']]);
});

test('removing over a fifth of the concepts, or a role in use, needs force', async () => {
  const small = folder.file('small.ttl', turtleOf(BASE));
  await expect(kb.import([small])).rejects.toMatchObject({ code: 'too-many-removed' });
  await load(BASE, graded('top', 'years', [1, 2, 3]));
  await kb.put(person('aged', { concept: 'leaf', years: 3 }));
  await expect(load(BASE)).rejects.toMatchObject({ code: 'role-in-use' });
  expect(await kb.import([small], { force: true })).toMatchObject({ version: 3, conceptCount: 4 });
  await kb.rollback();
  expect(await filter('aged')).toContain('leaf, at least 3 years');
});

test("rollback restores the version before and keeps today's profiles; old versions are pruned", async () => {
  for (const name of ['v2', 'v3', 'v4']) await load({ ...BASE, [name]: [] }, '', { keep: 2 });
  await kb.put(person('new', 'leaf'));
  expect((await kb.status()).versions.map(({ version }) => version)).toEqual([3, 4]);
  expect(await kb.rollback()).toMatchObject({ version: 3 });
  expect((await kb.concept('v3')).iri).toBe(`${EX}v3`);
  expect((await kb.status()).given).toBe(4);
  await expect(kb.rollback()).rejects.toMatchObject({ code: 'no-previous-version' });
  expect((await load(BASE)).version).toBe(5);
});

test('a contradictory ontology is refused with its axioms, and the store stays as it was', async () => {
  const clash = ':leaf rdfs:subClassOf :side . :side owl:disjointWith :top .';
  const refusal = await load(BASE, clash).catch((error) => error);
  expect(refusal.code).toBe('unsatisfiable-classes');
  expect(refusal.details.causes[0].axioms).toHaveLength(4);
  await expect(load(BASE, `${clash} :x a :leaf .`, { allowUnsatisfiable: true })).rejects.toMatchObject({
    code: 'inconsistent-ontology',
  });
  expect((await kb.status()).version).toBe(1);
  expect((await load(BASE, clash, { allowUnsatisfiable: true })).diff.removed).toBe(1);
});

test('an erased person leaves no byte in the folder, and no ingest or rollback brings them back', async () => {
  const secret = { ...person('secret-id', 'leaf'), label: 'Secret Name', attributes: { mail: 'secret@example.org' } };
  await kb.ingest([secret]);
  await load({ ...BASE, extra: [] });
  const bytes = () =>
    readdirSync(session.store.location, { recursive: true })
      .map((name) => join(session.store.location, name))
      .filter((path) => statSync(path).isFile() && !path.endsWith('-lock'))
      .map((path) => readFileSync(path, 'latin1'))
      .join();
  expect(bytes()).toMatch(/secret/i);
  expect(await kb.erase('secret-id')).toMatchObject({ erased: true, purged: true });
  expect(bytes()).not.toMatch(/secret/i);
  await kb.rollback();
  expect(await kb.ingest([secret])).toMatchObject({ stored: 0, erased: 1, rejected: 0 });
  await expect(kb.put(secret)).rejects.toMatchObject({ code: 'profile-erased' });
  expect((await kb.status()).given).toBe(3);
  await kb.erase('secret-id', { undo: true });
  expect((await kb.ingest([secret])).stored).toBe(1);
});

test('a role that would grade nothing that profiles state is as good as removed', async () => {
  const years = (...concepts) => concepts.map((concept) => graded(concept, 'years', [1, 2, 3])).join('');
  await load(BASE, years('top', 'side'));
  await kb.ingest([person('a', { concept: 'leaf', years: 3 }), person('b', { concept: 'side', years: 2 })]);
  await expect(load(BASE, years('f0'))).rejects.toMatchObject({
    code: 'role-in-use',
    details: { roles: [`${EX}years`] },
  });
  const { warnings } = await load(BASE, years('top'));
  expect(warnings).toMatchObject([{ code: 'values-unused', message: expect.stringContaining('1 profile (b)') }]);
});

test('diff compares a version with the one that it followed', async () => {
  await expect(kb.diff()).rejects.toMatchObject({ code: 'unknown-version' });
  await load({ ...BASE, second: [] });
  await kb.rollback();
  expect(await kb.diff()).toMatchObject({ from: 2, to: 1 });
  const { diff } = await load({ ...BASE, third: [] });
  expect(await kb.diff()).toMatchObject({ from: 1, to: 3, diff });
});

test('an unchanged import prunes only if it is told how many versions to keep', async () => {
  const kept = async () => (await kb.status()).versions.map(({ version }) => version);
  await load({ ...BASE, second: [] });
  await load({ ...BASE, third: [] });
  await load({ ...BASE, third: [] }, '# Other bytes');
  expect(await kept()).toEqual([1, 2, 3]);
  expect(await load({ ...BASE, third: [] }, '# Other bytes', { keep: 2 })).toMatchObject({ changed: false });
  expect(await kept()).toEqual([2, 3]);
  expect((await kb.rollback()).version).toBe(2);
});

test('a forced erasure does not take a label for an id', async () => {
  await kb.ingest([{ ...person('p1', 'leaf'), label: 'Ana Berg' }]);
  await expect(kb.erase('Ana Berg', { force: true })).rejects.toMatchObject({ code: 'not-an-id' });
  expect(await kb.erase('Ana Berg')).toMatchObject({ id: 'p1', erased: true });
  await kb.erase(' Zoe\u0308 ', { force: true });
  expect(await kb.ingest([person('Zo\u00eb', 'leaf')])).toMatchObject({ stored: 0, erased: 1 });
});

test('an empty list of attribute values matches nobody, and null is an option left out', async () => {
  await kb.ingest([{ ...person('placed', 'leaf'), attributes: { region: 'AT31' } }]);
  const total = async (options) => (await kb.top({ kind: 'requested', concepts: ['leaf'] }, options)).total;
  expect(await total({ where: { region: [] } })).toBe(0);
  expect([await total(null), await total({ where: null }), await total({ where: { region: ['AT31'] } })]).toEqual([
    3, 3, 1,
  ]);
});
