import { expect, test } from 'vitest';
import { keyOf } from '../../src/app/graph/keys.js';
import { openStore } from '../../src/store/open.js';
import { nightFiles, PEOPLE } from '../store/nights.js';
import { EX, graded, turtleOf } from '../support/kb.js';
import { loadWorld, randomWorld } from '../support/worlds.js';
import { checkSettled, emptied, opened, publicGraph } from './support.js';

/** Holds the graph equal to the naive theory: its nodes, direct edges, filters and weights. */
async function checkWorld(db, world, profiles, set) {
  const { naive, names } = world;
  const concepts = await db.query(
    'MATCH (c:Concept) RETURN properties(c) AS c, c:BlowUp AS blowUp, [(c)-[:SUBCONCEPT_OF]->(p) | properties(p)] AS parents',
  );
  const member = (c) => ({ ...c, concept: (c.base ?? c.iri).slice(EX.length) });
  const name = (c) =>
    [member(c).concept, ...['years', 'area', 'level'].flatMap((role) => (c[role] ? `${role}=${c[role]}` : []))].join(
      ' ',
    );
  const members = new Map(concepts.map(({ c }) => [name(c), member(c)]));
  const above = (node) => naive.filter({ concepts: [members.get(node)] });
  const lowest = (nodes) =>
    nodes.filter((node) => !nodes.some((other) => other !== node && above(other).has(node))).sort();

  const used = new Set([...names, ...profiles.flatMap((profile) => [...naive.filter(profile)])]);
  expect(concepts.map(({ c }) => name(c)).sort()).toEqual([...used].sort());
  const unit = set === 'uniform' ? 1 : Number(naive.weight('c0', set)) / world.weights.c0;
  for (const { c, blowUp, parents } of concepts) {
    expect(blowUp).toBe(name(c).includes(' '));
    expect(parents.map(name).sort()).toEqual(lowest([...above(name(c))].filter((node) => node !== name(c))));
    expect(c.weight).toBeCloseTo(Number(naive.weight(name(c), set)) / unit, 12);
  }
  const rows = await db.query(
    `MATCH (p:Profile) RETURN p.id AS id, p:Given AS given, p:Requested AS requested, p.attr_region AS region,
       [(p)-[:HAS]->(c) | properties(c)] AS has, [(p)-[s:STATES]->(c) | s {.*, concept: c.label}] AS states ORDER BY id`,
  );
  const spelled = ({ concept, years, area, level, must, importance }) =>
    `${[concept, years, area, level, must, importance]}`;
  expect(
    rows.map((row) => ({ ...row, has: row.has.map(name).sort(), states: row.states.map(spelled).sort() })),
  ).toEqual(
    profiles
      .toSorted((a, b) => (a.id < b.id ? -1 : 1))
      .map((profile) => ({
        id: profile.id,
        given: profile.kind === 'given',
        requested: profile.kind === 'requested',
        region: profile.attributes.region,
        has: lowest([...naive.filter(profile)]),
        states: profile.concepts
          .filter((stated) => Object.keys(stated).length > 1)
          .map(spelled)
          .sort(),
      })),
  );
}

export function graphTests(db, folder) {
  test.each([1, 2])('follows puts, deletes, ingests and the active weights in world %i', async (seed) => {
    const kb = await emptied(db);
    const world = randomWorld(seed, { given: 4, requested: 3 });
    const profiles = new Map(world.profiles.map((profile) => [profile.id, profile]));
    await loadWorld(kb, world, folder);
    for (let step = 0, set; step < 8; step++) {
      if (step % 4 === 0) {
        set = step === 0 ? 'own' : 'uniform';
        await kb.weights.use(set);
      }
      const { id, kind } = world.random.pick([...profiles.values()]);
      if (step % 4 === 3) {
        await kb.delete(id);
        profiles.delete(id);
      } else {
        profiles.set(id, world.profile(kind, id));
        await (step % 4 === 1 ? kb.ingest([profiles.get(id)]) : kb.put(profiles.get(id)));
      }
      await checkWorld(db, world, [...profiles.values()], set);
    }
    await kb.compact();
    await checkSettled(db, kb);
  });

  test('weights follow a refresh of rarity', async () => {
    const kb = await emptied(db);
    await kb.import([folder.file('ab.ttl', turtleOf({ a: [], b: [] }))]);
    await kb.ingest(Array.from({ length: 20 }, (_, at) => ({ id: `p${at}`, kind: 'given', concepts: ['a'] })));
    const weight = () => db.value("MATCH (c:Concept {label: 'b'}) RETURN c.weight");
    await kb.put({ id: 'rare', kind: 'given', concepts: ['b'] });
    expect(await weight()).toBeCloseTo((0.1 + Math.log(21)) ** 3, 5);
    await kb.weights.refresh();
    expect(await weight()).toBeCloseTo((0.1 + Math.log(11)) ** 3, 5);
  });

  test('stores every blow-up on request, and types its values', async () => {
    const kb = await emptied(db);
    const edge = '[] a lm:Edge ; lm:from :a ; lm:to :b ; lm:degree 1 .';
    const file = folder.file('full.ttl', turtleOf({ a: [], b: ['a'] }, graded('a', 'years', [1, 2, 3]) + edge));
    await kb.import([file], { blowUp: 'full' });
    await kb.put({ id: 'j', kind: 'requested', concepts: [{ concept: 'b', years: 2, importance: 2 }] });
    const types = `MATCH (b:BlowUp), (k:KnowledgeBase), ()-[s:STATES]->(), ({label: 'a'})-[e:SUGGESTS]->({label: 'b'})
      RETURN [value IN [b.years, s.years, k.version, b.weight, s.importance, e.degree] | split(valueType(value), ' ')[0]] LIMIT 1`;
    expect(await db.value(types)).toEqual(['INTEGER', 'INTEGER', 'INTEGER', 'FLOAT', 'FLOAT', 'FLOAT']);
    await kb.delete('j');
    expect(await db.value('RETURN COUNT { (:Concept:BlowUp) }')).toBe(4);
    await kb.import([file]);
    expect(await db.value('RETURN COUNT { (:Concept:BlowUp) }')).toBe(0);
  });

  test('an import writes only the difference, and an unchanged one nothing', async () => {
    const kb = await emptied(db);
    const order = { a: [], b: ['a'], c: ['a'], d: ['b'], e: ['c'], gone: ['a'] };
    const [first, second] = [order, { ...order, gone: undefined, d: ['c'], added: ['a'] }].map((each, at) =>
      folder.file(`order-${at}.ttl`, turtleOf(JSON.parse(JSON.stringify(each)))),
    );
    await kb.import([first]);
    await kb.weights.use('uniform');
    await kb.ingest([{ id: 'p', kind: 'given', concepts: ['d', 'e'] }]);
    const before = await publicGraph(db, { identities: true });
    expect((await kb.import([first])).changed).toBe(false);
    expect(await publicGraph(db, { identities: true })).toEqual(before);
    await kb.import([second]);
    const after = await publicGraph(db, { identities: true });
    const only = (lines, others) =>
      lines.filter((line) => !others.includes(line)).map((line) => /example.org\/(\w+)/.exec(line)[1]);
    expect(only(before, after).sort()).toEqual(['d', 'd', 'gone', 'gone']);
    expect(only(after, before).sort()).toEqual(['added', 'added', 'd', 'd']);
  });

  test("other people's nodes, properties and relationships are left alone, and do not count", async () => {
    const kb = await emptied(db);
    await db.query(`CREATE (:Concept {iri: '${EX}a', label: 'theirs', theirs: true}), (:Profile:Given {id: 'p', theirs: true}),
      (:KnowledgeBase {theirs: true})`);
    await kb.import([folder.file('1.ttl', turtleOf({ a: [], b: ['a'], c: [] }))]);
    await kb.ingest([
      { id: 'p', kind: 'given', concepts: ['b'], attributes: { old: 'x' } },
      { id: 'j', kind: 'requested', concepts: ['a', 'c'] },
    ]);
    await db.query(`MATCH (p:Given {origin: 'ingested'}), (j:Requested), (a:Concept {label: 'a'}), (c:Concept {label: 'c'}),
        (own:Concept {theirs: true}), (stranger:Given {theirs: true})
      SET p.note = 'call', p.attr_mine = 'kept', a.note = 'core'
      CREATE (p)-[:KNOWS {theirs: true}]->(a), (p)-[:HAS {theirs: true}]->(own), (own)-[:SUBCONCEPT_OF {theirs: true}]->(c),
        (a)-[:SUBCONCEPT_OF {theirs: true}]->(own), (stranger)-[:HAS {theirs: true}]->(c),
        (a)-[:SUGGESTS {theirs: true}]->(c), (p)-[:MATCHES {theirs: true}]->(j)`);
    const theirs = () =>
      db.query(`MATCH (n {theirs: true}) RETURN elementId(n) AS id, properties(n) AS properties
        UNION MATCH ()-[r {theirs: true}]->() RETURN elementId(r) AS id, properties(r) AS properties`);
    const before = await theirs();
    expect(before).toHaveLength(10);
    await kb.import([folder.file('2.ttl', turtleOf({ top: [], a: ['top'], b: [], c: [] }))]);
    await kb.put({ id: 'p', kind: 'given', concepts: ['a'] });
    await kb.graph.rebuild();
    expect(await theirs()).toEqual(expect.arrayContaining(before));
    expect(
      await db.value("MATCH (p {note: 'call'}), (a {note: 'core'}) RETURN [p.attr_mine, p.attr_old, a.label]"),
    ).toEqual(['kept', null, 'a']);
    for (const id of ['j', 'p'])
      expect(await kb.top(id, { engine: 'cypher', min: 0 })).toEqual(await kb.top(id, { min: 0 }));
  });

  test("users' text stays text, and takes the place of no property of ours", async () => {
    const kb = await emptied(db);
    const long = 'x'.repeat(9000);
    const more = `${graded('a', 'weight', [1, 2])}${graded('a', '_lmKey', [1, 2])} :${long} a owl:Class ; rdfs:label "${long}" .`;
    await kb.import([folder.file('odd.ttl', turtleOf({ a: [] }, more))]);
    const key = 'a`}) DETACH DELETE n //$x';
    const attributes = JSON.parse(
      `{"__proto__": "1", ${JSON.stringify(key)}: "'", "nul\\u0000": "2", "${long.repeat(3)}": "3"}`,
    );
    await kb.put({
      id: '__proto__',
      kind: 'given',
      concepts: [{ concept: 'a', weight: 2, _lmKey: 2 }, long],
      attributes,
    });
    const [{ p, b }] = await db.query(
      'MATCH (p:Given)-[:HAS]->(b:BlowUp) RETURN properties(p) AS p, properties(b) AS b',
    );
    expect(p).toMatchObject({ id: '__proto__', attr___proto__: '1', [`attr_${key}`]: "'" });
    expect(b).toMatchObject({ role_weight: 2, role__lmKey: 2, base: `${EX}a` });
    const ranked = await kb.top({ kind: 'requested', concepts: [long] }, { engine: 'cypher', where: attributes });
    expect(ranked.results).toEqual([{ id: '__proto__', score: 1, rank: 1 }]);
    expect((await kb.top('__proto__', { engine: 'cypher' })).total).toBe(0);
    await checkSettled(db, kb);
  });

  test('answers do not depend on the public graph, and a rebuild repairs it', async () => {
    const kb = await emptied(db);
    await loadWorld(kb, randomWorld(3), folder);
    const [graph, ranked] = [await publicGraph(db), await kb.top('j0')];
    await db.query(
      "MATCH (n:Concept|Profile|KnowledgeBase) WHERE coalesce(n.label, n.id, 'c1') IN ['c1', 'p1'] DETACH DELETE n",
    );
    await db.query("MATCH (n:Concept {label: 'c2'}) SET n.label = 'scribble', n.weight = 0");
    expect(await (await opened(db.url)).top('j0')).toEqual(ranked);
    expect(await kb.graph.rebuild()).toMatchObject({ settled: true });
    expect(await publicGraph(db)).toEqual(graph);
    // A write that meets a hole repairs it unasked.
    await db.query("MATCH (n:Concept {label: 'c1'}) DETACH DELETE n");
    await kb.put({ id: 'new', kind: 'given', concepts: ['c1'] });
    await checkSettled(db, kb);
  });

  test('MATCHES follows the watched requests, and flags a tie that is cut', async () => {
    const kb = await emptied(db);
    const world = randomWorld(9, { given: 8, requested: 2, conditions: false });
    await loadWorld(kb, world, folder);
    const edges = (id) =>
      db.query(
        'MATCH (p:Given)-[m:MATCHES]->(:Requested {id: $id}) RETURN p.id AS id, m.score AS score, m.rank AS rank, m.cut AS cut ORDER BY rank, id',
        { id },
      );
    const check = async () => {
      for (const id of ['j0', 'j1']) {
        const { results } = await kb.top(id, { k: 3 });
        expect(results.length).toBeGreaterThan(0);
        expect(await edges(id)).toEqual(results.map((result) => ({ ...result, cut: false })));
      }
    };
    for (const id of ['j0', 'j1']) await kb.watch(id, { k: 3 });
    await check();
    const perfect = (id) => ({ id, kind: 'given', concepts: world.profiles.at(-1).concepts });
    for (const change of [() => kb.put(perfect('star')), () => kb.weights.use('own'), () => kb.erase('star')]) {
      await change();
      await check();
    }
    await kb.unwatch('j0');
    expect(await edges('j0')).toEqual([]);
    await kb.ingest(Array.from({ length: 1100 }, (_, at) => perfect(`twin${at}`)));
    const tie = await edges('j1');
    expect(tie.length).toBeLessThan(1100);
    expect(new Set(tie.map(({ rank, cut }) => `${rank} ${cut}`))).toEqual(new Set(['1 true']));
  });

  test('a watched request that becomes a candidate loses its MATCHES', async () => {
    const kb = await emptied(db);
    await kb.import([folder.file('a.ttl', turtleOf({ a: [] }))]);
    const put = (id, kind) => kb.put({ id, kind, concepts: ['a'] });
    await put('p', 'given');
    await put('j', 'requested');
    await kb.watch('j', { k: 3 });
    const counts = () => db.value('RETURN [COUNT { (:Given) }, COUNT { (:Requested) }, COUNT { ()-[:MATCHES]->() }]');
    expect(await counts()).toEqual([1, 1, 1]);
    // While another holds the graph, the two writes reach it as one.
    const store = await openStore(db.url);
    const writer = await store.graph.take();
    await kb.delete('j');
    await put('j', 'given');
    await writer.release();
    await store.close();
    await kb.graph.settle();
    expect(await counts()).toEqual([2, 0, 0]);
    await checkSettled(db, kb);
  });

  test('edges come back with a concept that a run deleted just before it died', async () => {
    const kb = await emptied(db);
    const edges = ['bc', 'cb', 'ca'].map(
      ([from, to]) => `[] a lm:Edge ; lm:from :${from} ; lm:to :${to} ; lm:degree 0.5 .`,
    );
    await kb.import([folder.file('abc.ttl', turtleOf({ a: [], b: ['a'], c: [] }, edges.join('\n')))]);
    expect(await db.value('RETURN COUNT { ()-[:SUGGESTS]->() }')).toBe(3);
    await checkSettled(db, kb);
    const whole = await publicGraph(db);
    const store = await openStore(db.url);
    const writer = await store.graph.take();
    await writer.remove('Concept', [keyOf(`${EX}a`)]);
    await writer.release();
    await store.close();
    expect(await kb.graph.settle()).toMatchObject({ settled: true });
    expect(await publicGraph(db)).toEqual(whole);
  });

  test('single writes go on during bulk runs, and end up right in the graph', async () => {
    const kb = await emptied(db);
    const files = nightFiles(folder);
    await kb.import([files.import[0]]);
    const [first, second] = [await opened(db.url), await opened(db.url)];
    const written = new Map();
    for (const start of [() => kb.ingest([files.ingest[0]]), () => kb.import([files.import[1]])]) {
      let running = true;
      const bulk = start().finally(() => {
        running = false;
      });
      const writing = async (writer, from) => {
        for (let at = from; running; at += 2) {
          const [id, concept] = [`single${at % 10}`, `c${at % 100}`];
          await writer.put({ id, kind: 'given', concepts: [concept] });
          written.set(id, concept);
        }
      };
      await Promise.all([bulk, writing(first, 0), writing(second, 1)]);
      const rows = await db.query(
        "MATCH (p:Given)-[:HAS]->(c) WHERE p.id STARTS WITH 'single' RETURN p.id AS id, c.label AS label",
      );
      expect(new Map(rows.map(({ id, label }) => [id, label]))).toEqual(written);
      expect(await db.value('MATCH (k:KnowledgeBase) RETURN [k.settled, COUNT { (:Given) }]')).toEqual([
        true,
        PEOPLE + written.size,
      ]);
    }
    expect(written.size).toBeGreaterThan(2);
    await kb.compact();
    await checkSettled(db, kb);
  });
}
