import { afterEach, describe, expect, test } from 'vitest';
import { knowledgeBase, openSession } from '../../src/app/knowledge-base.js';
import { standingResults } from '../../src/app/standing/results.js';
import { run, turtleOf } from '../support/kb.js';
import { scratch } from '../support/scratch.js';
import { loadWorld, randomWorld } from '../support/worlds.js';

const folder = scratch();
const opened = [];
afterEach(() => Promise.all(opened.splice(0).map((kb) => kb.close())));

async function fresh() {
  const store = folder.fresh();
  const session = await openSession(store);
  opened.push(knowledgeBase(session));
  return { store, session, kb: opened.at(-1) };
}

const person = (id, ...concepts) => ({ id, kind: 'given', concepts });
const places = (results) => results.map(({ id, rank }) => [id, rank]);

async function small() {
  const made = await fresh();
  await made.kb.import([folder.file('abc.ttl', turtleOf({ a: [], b: [], c: [], d: [] }))]);
  await made.kb.weights.use('uniform');
  await made.kb.ingest([
    { id: 'job', label: 'The job', kind: 'requested', concepts: ['a', 'b', 'c'] },
    { id: 'strict', kind: 'requested', concepts: [{ concept: 'c', must: true }, 'a'] },
    ...[person('ana', 'a', 'b'), person('ben', 'a'), person('cy', 'c'), person('dee', 'd')],
  ]);
  return made;
}

describe('watch', () => {
  test.each([1, 2, 3])('standing results equal a new search after any write (world %i)', async (seed) => {
    const world = randomWorld(seed, { concepts: 14, given: 60, requested: 6 });
    const { random } = world;
    const { kb, session } = await fresh();
    await loadWorld(kb, world, folder);
    const live = new Map(world.profiles.map((profile) => [profile.id, profile]));
    let active = (await kb.weights.use('own')).active;
    const queries = new Map();
    for (const { id } of world.profiles.filter(({ kind }) => kind === 'requested')) {
      queries.set(id, { k: random.pick([1, 3, 100]), measure: random.pick(['fit', 'balanced']) });
      await kb.watch(id, queries.get(id));
    }
    for (let step = 0; step < 40; step++) {
      const id = random.chance(0.1) ? `j${random.below(6)}` : `p${random.below(70)}`;
      if (step % 15 === 14) ({ active } = await kb.weights.use(active === 'own' ? 'uniform' : 'own'));
      else if (live.has(id) && random.chance(0.25)) live.delete((await kb.delete(id)).id);
      else await kb.put(live.set(id, world.profile(id[0] === 'j' ? 'requested' : 'given', id)).get(id));
      if (random.chance(0.3)) continue;
      const found = await session.read(standingResults);
      const expected = [];
      for (const [job, query] of queries)
        if (live.has(job)) expected.push([job, places((await kb.top(job, query)).results)]);
      expect(found.map(({ requested, results }) => [requested, places(results)])).toEqual(expected);
    }
  });

  test('it counts the groups, and tells who is new until they are seen', async () => {
    const { kb } = await small();
    expect(await kb.watch('The job', { k: 2 })).toMatchObject({
      started: true,
      entered: [],
      groups: [
        { ids: ['ana'], better: 0, equal: 1, worse: 3 },
        { ids: ['ben', 'cy'], better: 1, equal: 2, worse: 1 },
      ],
    });
    await kb.put(person('eve', 'a', 'b', 'c'));
    const news = { k: 2, entered: [{ id: 'eve', rank: 1 }], left: ['ben', 'cy'] };
    expect((await kb.watches()).watches).toMatchObject([news]);
    expect(await kb.watch('job', { seen: true })).toMatchObject({ ...news, started: false });
    expect(await kb.watch('job')).toMatchObject({ entered: [], left: [] });
  });

  test('a new ontology changes the result', async () => {
    const { kb } = await small();
    await kb.watch('job', { k: 1 });
    await kb.import([folder.file('next.ttl', turtleOf({ a: [], b: [], c: [], d: ['a', 'b', 'c'] }))], { force: true });
    expect(await kb.watch('job')).toMatchObject({ entered: [{ id: 'dee' }], left: ['ana'] });
  });

  test('an erased person is forgotten, and a deleted request is reported', async () => {
    const { kb } = await small();
    await kb.watch('job');
    await kb.erase('ana');
    expect(JSON.stringify(await kb.watch('job'))).not.toContain('ana');
    await kb.delete('job');
    expect(await kb.watches()).toMatchObject({ watches: [], warnings: [{ code: 'unknown-profile', id: 'job' }] });
    expect(await kb.unwatch('job')).toEqual({ unwatched: ['job'] });
    await expect(kb.unwatch('strict')).rejects.toMatchObject({ code: 'not-watched' });
    await expect(kb.watch('ben')).rejects.toMatchObject({ code: 'wrong-kind' });
  });

  test('a wide tie is cut, and says so', async () => {
    const { kb, session } = await small();
    await kb.ingest(Array.from({ length: 150 }, (_, at) => person(`twin${at}`, 'a', 'b', 'c')));
    const watched = await kb.watch('job', { k: 1 });
    expect(watched).toMatchObject({
      cut: true,
      total: 150,
      groups: [{ equal: 150, worse: 4 }],
      warnings: [{ code: 'tie-cut' }],
    });
    const [{ cut, results }] = await session.read(standingResults);
    expect([cut, results.length]).toEqual([true, 101]);
  });
});

test('top --all answers as top does, on several threads, and leaves a named watch alone', async () => {
  const { kb } = await fresh();
  await loadWorld(kb, randomWorld(4, { given: 40, requested: 400 }), folder);
  await kb.watch('j0', { k: 7 });
  const all = await kb.topAll({ k: 2, measure: 'balanced', threads: 2 });
  expect([all.threads, all.requests.length]).toEqual([2, 400]);
  for (const { profile, results } of all.requests)
    expect(results).toEqual((await kb.top(profile.id, { k: 2, measure: 'balanced' })).results);
  expect((await kb.watches()).watches.map(({ k }) => k)).toEqual([7, ...Array(399).fill(2)]);
  expect((await kb.unwatch(undefined, { all: true })).unwatched).toHaveLength(400);
});

describe('rank', () => {
  test('it equals the place in the whole ranking', async () => {
    const world = randomWorld(5, { given: 30, requested: 5 });
    const { kb } = await fresh();
    await loadWorld(kb, world, folder);
    const [people, jobs] = ['given', 'requested'].map((kind) => world.profiles.filter((p) => p.kind === kind));
    for (const job of jobs) {
      const query = { measure: world.random.pick(['fit', 'inverse', 'balanced']), weights: 'own' };
      const whole = world.naive.top(job, people, { ...query, k: Infinity, min: 0 });
      for (const { id } of people) {
        const own = whole.find((result) => result.id === id);
        const equal = whole.filter(({ rank }) => rank === own?.rank).length;
        expect(await kb.rank(id, job.id, { ...query, k: 3 })).toMatchObject(
          own
            ? {
                rank: own.rank,
                equal,
                worse: whole.length - own.rank + 1 - equal,
                inTop: own.rank <= 3 && own.score > 0,
              }
            : { rank: null, inTop: false, total: whole.length },
        );
      }
    }
  });

  test('it says why someone is not in the top k', async () => {
    const { kb } = await small();
    const why = async (...args) => (await kb.rank(...args)).reasons.map(({ code }) => code);
    expect(await why('ana', 'job')).toEqual([]);
    expect(await why('ana', 'strict')).toEqual(['condition']);
    expect(await why('ana', 'job', { where: 'region=east', min: 0.9 })).toEqual(['where', 'below-min']);
    expect(await why('dee', 'job', { k: 3 })).toEqual(['no-score', 'outscored']);
    expect(await kb.rank('ben', 'job', { k: 1 })).toMatchObject({ rank: 2, cutoff: 2 / 3, missing: [{}, {}] });
    for (const measure of ['fuzzy', 'maxent'])
      expect(await kb.rank('ben', 'job', { measure })).toMatchObject({ better: 1, equal: 2, worse: 1 });
  });
});

test('the commands print tables', async () => {
  const { store } = await small();
  const cli = (...args) => run([...args, '--store', store]);
  expect((await cli('watch', 'job', '-k', '1')).stdout).toMatch(/Now watching the top 1[\s\S]*0\.667 +0 +1 +3 +ana/);
  expect((await cli('rank', 'ben', 'job', '-k', '1')).stdout).toMatch(/place 2 of 4[\s\S]*1 candidate scores higher/);
  expect((await cli('top', '--all')).stdout).toMatch(/strict +1 +0\.500 +cy/);
  expect((await cli('top', 'job', '--all')).status).toBe(2);
});
