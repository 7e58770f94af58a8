import { expect, test } from 'vitest';
import { everythingStored } from '../store/nights.js';
import { run, turtleOf } from '../support/kb.js';
import { loadWorld, randomWorld } from '../support/worlds.js';
import { checkSettled, emptied, opened, publicGraph } from './support.js';

async function answers(kb) {
  return {
    status: { ...(await kb.status()), store: undefined },
    profiles: (await kb.export('profiles')).split('\n').sort(),
    ranked: await Promise.all(['j0', 'j1', 'p1'].map((id) => kb.top(id))),
  };
}

export function copyTests(db, folder) {
  test('a copy there and back keeps profiles, versions, weights and erasures', async () => {
    const [there, back] = [folder.fresh(), folder.fresh()];
    const source = await opened(there);
    const world = randomWorld(7);
    await loadWorld(source, world, folder);
    await source.import([folder.file('grown.ttl', `${world.turtle}:grown rdfs:subClassOf :c1 .`)]);
    await source.weights.use('own');
    await source.erase('p0');
    await source.put({ id: 'logged', kind: 'given', concepts: ['grown'] });
    await source.delete('p2');
    const target = await emptied(db);
    const result = await run(['copy', there, db.url, '--json']);
    expect(result.json).toMatchObject({ to: db.url, version: 2, profiles: 32, replaced: false });
    expect(await answers(target)).toEqual(await answers(source));
    await checkSettled(db, target);
    await target.copy(back);
    const returned = await opened(back);
    for (const kb of [source, target, returned]) {
      await kb.rollback();
      expect(await kb.ingest([world.profiles[0]])).toMatchObject({ erased: 1 });
      expect(await answers(kb)).toEqual(await answers(source));
    }
  });

  test('only --force replaces a knowledge base, and then nothing of it is left', async () => {
    const target = await emptied(db);
    await target.import([folder.file('old.ttl', turtleOf({ former: [] }))]);
    await target.put({ id: 'former-person', kind: 'given', concepts: ['former'] });
    await target.weights.set('former-set', folder.file('former.csv', 'concept,weight\nformer,2'));
    const location = folder.fresh();
    const source = await opened(location);
    await expect(source.copy(db.url, { force: true })).rejects.toMatchObject({ code: 'no-ontology' });
    await loadWorld(source, randomWorld(8), folder);
    const before = await publicGraph(db);
    await expect(source.copy(db.url)).rejects.toMatchObject({ code: 'store-not-empty', exitCode: 1 });
    await expect(target.copy(location)).rejects.toMatchObject({ code: 'store-not-empty' });
    await expect(target.copy(db.url, { force: true })).rejects.toMatchObject({ exitCode: 2 });
    expect(await publicGraph(db)).toEqual(before);
    expect(await source.copy(db.url, { force: true })).toMatchObject({ replaced: true });
    expect(await answers(target)).toEqual(await answers(source));
    expect(await everythingStored(db.url)).not.toContain('former');
    await checkSettled(db, target, /former/);
  });
}
