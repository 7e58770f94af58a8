import { afterEach, beforeEach, expect, test } from 'vitest';
import { open } from '../../src/index.js';
import { PREFIXES, run, turtleOf } from '../support/kb.js';
import { scratch } from '../support/scratch.js';

const tmp = scratch();
const ORDER = { Coding: [], Java: ['Coding'], Python: ['Coding'], Data: [] };
const labels = (items) => items.map(({ label }) => label);
let store;
let kb;

beforeEach(async () => {
  store = tmp.fresh();
  kb = await open(store);
  await kb.import([tmp.file('one.ttl', turtleOf(ORDER))]);
  await kb.put({ id: 'ana', kind: 'given', concepts: ['Python'] });
  await kb.put({ id: 'ben', kind: 'given', concepts: ['Java'] });
});
afterEach(() => kb.close());

test('the four edits take effect, and survive the next import', async () => {
  await kb.overlay.add({ type: 'concept', label: 'Quarkus', parent: 'Java' });
  await kb.overlay.add({ type: 'synonym', concept: 'Quarkus', synonym: 'Überschall', lang: 'de' });
  await kb.overlay.add({ type: 'parent', concept: 'Python', parent: 'Data' });
  await kb.overlay.add({ type: 'related', concept: 'Quarkus', related: 'Python', degree: 0.7 });
  await kb.import([tmp.file('two.ttl', turtleOf({ ...ORDER, Rust: ['Coding'] }))]);
  expect(await kb.concept('überschall')).toMatchObject({
    label: 'Quarkus',
    parents: [{ label: 'Java' }],
    suggests: [{ label: 'Python', degree: 0.7 }],
  });
  expect(labels((await kb.concept('Python')).parents)).toEqual(['Coding', 'Data']);

  const { edits } = await kb.overlay.show();
  await kb.overlay.remove(edits[0].id);
  expect((await kb.overlay.show()).edits).toEqual([{ id: edits[2].id, summary: 'Python counts as Data' }]);
  await expect(kb.concept('Quarkus')).rejects.toMatchObject({ code: 'retired-concept' });
});

test('a dry run names whom an edit affects, and changes nothing', async () => {
  const edit = { type: 'parent', concept: 'Python', parent: 'Data' };
  const { diff, changes } = await kb.overlay.add(edit, { dryRun: true });
  expect([diff.profilesAffected, changes.profiles, labels(changes.moved)]).toEqual([1, [{ id: 'ana' }], ['Python']]);
  expect([(await kb.status()).version, (await kb.overlay.show()).turtle]).toEqual([1, '']);
  expect([(await kb.overlay.add(edit)).changed, (await kb.overlay.add(edit)).changed]).toEqual([true, false]);
});

test('a name stays text in Turtle', async () => {
  const label = 'a" . <urn:x> a <urn:y> . # \\ $& 😀';
  const { diff } = await kb.overlay.add({ type: 'concept', label: label.replace('# ', '#\n'), parent: 'Java' });
  expect([diff.added, (await kb.concept(label)).label]).toEqual([1, label]);
});

test('edits that would do harm are refused or warned of', async () => {
  const refused = (edit, code) => expect(kb.overlay.add(edit)).rejects.toMatchObject({ code });
  await refused({ type: 'parent', concept: 'Coding', parent: 'Java' }, 'circular-edit');
  await refused({ type: 'concept', label: ' java ' }, 'concept-exists');
  await refused({ type: 'synonym', concept: 'Java', synonym: 'x', lang: 'en . <a>' }, 'invalid-option');
  await refused({ type: 'related', concept: 'Java', related: 'Python', degree: 0 }, 'invalid-option');
  await expect(kb.overlay.set('\n:a :b')).rejects.toMatchObject({ code: 'invalid-overlay', line: 2 });
  const { warnings } = await kb.overlay.add({ type: 'synonym', concept: 'Java', synonym: 'Python' }, { dryRun: true });
  expect(warnings[0].code).toBe('name-in-use');
  expect((await kb.status()).version).toBe(1);
});

test('the commands set, show and clear it', async () => {
  const overlay = (...args) => run(['overlay', ...args, '--store', store]);
  const turtle = `${PREFIXES}:Java skos:altLabel "JDK" .\n`;
  expect((await overlay('set', tmp.file('overlay.ttl', turtle))).status).toBe(0);
  expect([(await overlay('show')).stdout, (await kb.concept('JDK')).label]).toEqual([turtle, 'Java']);
  await overlay('clear');
  await expect(kb.concept('JDK')).rejects.toMatchObject({ code: 'unknown-concept' });
});
