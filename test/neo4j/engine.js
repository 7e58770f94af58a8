import { expect, test } from 'vitest';
import { run, turtleOf } from '../support/kb.js';
import { loadWorld, randomWorld } from '../support/worlds.js';
import { emptied, opened } from './support.js';

export function engineTests(db, folder) {
  test.each([4, 5])('Cypher gives the answers of the index and of the naive theory in world %i', async (seed) => {
    const kb = await emptied(db);
    const world = randomWorld(seed, { given: 16 });
    await loadWorld(kb, world, folder);
    const { pick } = world.random;
    const unstored = Array.from({ length: 10 }, (_, at) => world.profile(['given', 'requested'][at % 2], 'unstored'));
    for (const anchor of [...world.profiles, ...unstored]) {
      const ref = unstored.includes(anchor) ? anchor : anchor.id;
      const plain = { k: pick([1, 3, 100]), weights: pick(['uniform', 'own']), min: pick([undefined, 0, 0.5, 1]) };
      const { results } = await kb.top(ref, { ...plain, engine: 'cypher' });
      const places = (ranked) => ranked.map(({ id, rank }) => [id, rank]);
      expect(places(results)).toEqual(places(world.naive.top(anchor, world.profiles, plain)));
      const options = {
        ...plain,
        weights: pick(['rarity', 'own']),
        where: pick([undefined, 'region=east', ['region=east', 'region=west'], 'none=x']),
        ...pick([{}, { offset: 1, limit: 2 }]),
      };
      expect(await kb.top(ref, { ...options, engine: 'cypher' })).toEqual(await kb.top(ref, options));
    }
  });

  test('ties are exact, where floating point would part or join them', async () => {
    const kb = await emptied(db);
    await kb.import([folder.file('flat.ttl', turtleOf({ a: [], b: [], c: [], d: [] }))]);
    await kb.weights.set('odd', folder.file('odd.csv', 'concept,weight\na,0.1\nb,0.2\nc,0.3\nd,0.30000000001'));
    const given = (id) => ({ id, kind: 'given', concepts: [...id] });
    await kb.ingest([given('ab'), given('c'), given('d'), { id: 'j', kind: 'requested', concepts: [...'abcd'] }]);
    const ranks = async (k) =>
      (await kb.top('j', { k, weights: 'odd', engine: 'cypher' })).results.map(({ id, rank }) => id + rank);
    expect(await ranks(1)).toEqual(['d1']);
    expect(await ranks(2)).toEqual(['d1', 'ab2', 'c2']);
  });

  test('it ranks on the graph, and refuses what it cannot do', async () => {
    const kb = await emptied(db);
    const file = folder.file('two.ttl', turtleOf({ a: [], b: [] }));
    await kb.import([file]);
    await kb.ingest([
      { id: 'p', kind: 'given', concepts: ['a'] },
      { id: 'j', kind: 'requested', concepts: ['a', 'b'] },
    ]);
    const cypher = { engine: 'cypher' };
    const command = await run(['top', 'j', '--engine', 'cypher', '--weights', 'uniform', '--json', '--store', db.url]);
    expect(command.json.results).toEqual([{ id: 'p', score: 0.5, rank: 1 }]);
    await expect(kb.top('j', { ...cypher, measure: 'balanced' })).rejects.toMatchObject({ code: 'engine-unsupported' });
    await expect(kb.top('j', { engine: 'sql' })).rejects.toMatchObject({ code: 'invalid-option' });
    await expect((await opened(folder.fresh())).top('j', cypher)).rejects.toMatchObject({ code: 'needs-neo4j' });
    await db.query("MATCH (p:Given), (b:Concept {label: 'b'}) CREATE (p)-[:HAS]->(b)");
    await expect(kb.top('j', cypher)).rejects.toMatchObject({ code: 'graph-altered' });
  });
}
