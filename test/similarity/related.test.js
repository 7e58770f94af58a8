import { describe, expect, it } from 'vitest';
import { withKb } from '../learning/support.js';
import { graded, run, turtleOf } from '../support/kb.js';
import { scratch } from '../support/scratch.js';
import { loadWorld, randomWorld } from '../support/worlds.js';

const folder = scratch();
const edge = (from, to, degree) => `[] a lm:Edge ; lm:from :${from} ; lm:to :${to} ; lm:degree ${degree} .\n`;
const total = (items, amountOf) => items.reduce((sum, item) => sum + amountOf(item), 0);

/** A random world with labels that share words, and with extra edges. */
async function loadRelatedWorld(kb, seed, options) {
  const world = randomWorld(seed, { concepts: 12, ...options });
  const { random, names } = world;
  const words = ['red', 'green', 'blue', 'tall', 'round', 'flat', 'soft', 'warm', 'dry', 'old', 'far', 'new'];
  for (const name of names) world.turtle += `:${name} rdfs:label "${name} ${random.pick(words)}" .\n`;
  for (const name of names.filter(() => random.chance(0.4)))
    world.turtle += edge(name, random.pick(names.filter((other) => other !== name)), random.pick([0.25, 0.7, 1]));
  await loadWorld(kb, world, folder);
  await kb.relate();
  await kb.relate({ strike: names.slice(-2) });
  world.similarity = new Map();
  for (const name of names) {
    const { shown } = await kb.relate({ show: name });
    for (const { iri, degree } of shown.similar) world.similarity.set(`${iri.split('/').pop()} ${name}`, degree);
  }
  return world;
}

/** The definition, over the fully expanded lattice. */
function naiveRelated({ naive, weights, similarity }, given, requested) {
  const nodesOf = (members) => naive.filter({ concepts: members });
  const conceptsOf = ({ concepts }) => [...new Set(concepts.map(({ concept }) => concept))];
  const [held, asked] = [naive.filter(given), naive.filter(requested)];
  const degree = (from, to) => similarity.get(`${from} ${to}`) ?? 0;
  const mass = (nodes) => total(nodes, (node) => Number(naive.weight(node, 'own')));
  function credit(concept) {
    const own = nodesOf(requested.concepts.filter((member) => member.concept === concept));
    const wanted = [...own].filter((node) => node.split(' ')[0] === concept);
    const share = (nodes) => mass(wanted.filter((node) => nodes.has(node))) / mass(wanted);
    if (held.has(concept)) return share(held);
    return Math.max(
      ...given.concepts.map((member) => degree(member.concept, concept) * share(nodesOf([{ ...member, concept }]))),
    );
  }
  const importance = (concept) =>
    Math.max(
      ...requested.concepts.filter((member) => nodesOf([member]).has(concept)).map((member) => member.importance ?? 1),
    );
  const weight = (concept) => weights[concept] * importance(concept);
  const back = (concept) =>
    asked.has(concept) ? 1 : Math.max(...conceptsOf(requested).map((own) => degree(own, concept)));
  const a = total(conceptsOf(requested), (c) => weight(c) * credit(c)) / total(conceptsOf(requested), weight);
  const b = total(conceptsOf(given), (c) => weights[c] * back(c)) / total(conceptsOf(given), (c) => weights[c]);
  return { a, score: Math.sqrt(a * b) };
}

/** Holds `top` to the scores of `match`, both ways. */
async function expectTopToMatch(kb, world, options, scoreOf) {
  for (const anchor of world.profiles) {
    const scored = world.profiles
      .filter(({ kind }) => kind !== anchor.kind)
      .map((other) => ({ id: other.id, pair: anchor.kind === 'given' ? [anchor, other] : [other, anchor] }))
      .filter(({ pair }) => world.naive.eligible(...pair))
      .map(({ id, pair }) => ({ id, score: scoreOf.get(pair.map((profile) => profile.id).join()) }));
    const k = world.random.pick([1, 3]);
    const expected = scored
      .map((own) => ({ ...own, rank: 1 + scored.filter(({ score }) => score > own.score).length }))
      .filter(({ rank, score }) => rank <= k && score > 0)
      .sort((a, b) => a.rank - b.rank || (a.id < b.id ? -1 : 1));
    expect((await kb.top(anchor.id, { k, ...options })).results).toEqual(expected);
  }
}

const pairsOf = ({ profiles }) =>
  profiles.flatMap((given) =>
    profiles.flatMap((requested) =>
      given.kind === 'given' && requested.kind === 'requested' ? [[given, requested]] : [],
    ),
  );

describe('related', () => {
  it.each([1, 2, 3, 4, 5, 6])('equals its definition in match and in top, world %i', (seed) =>
    withKb(folder, async (kb) => {
      const world = await loadRelatedWorld(kb, seed, { given: 30, requested: 6, blowUps: seed > 2 });
      const replaced = world.profiles.splice(0, 2).map(({ id }) => world.profile('given', id));
      world.profiles.push(...replaced);
      await kb.ingest(replaced);
      const options = { measure: 'related', weights: 'own' };
      const scores = new Map();
      for (const [given, requested] of pairsOf(world)) {
        const { score, requirements, matched } = await kb.match(given.id, requested.id, options);
        const expected = naiveRelated(world, given, requested);
        expect(score).toBeCloseTo(expected.score, 10);
        expect(total(requirements, ({ contribution }) => contribution)).toBeCloseTo(score, 10);
        expect(total(matched, ({ contribution }) => contribution)).toBeCloseTo(score, 10);
        expect(total(requirements, ({ loss }) => loss)).toBeCloseTo(1 - expected.a, 10);
        scores.set(`${given.id},${requested.id}`, score);
      }
      await expectTopToMatch(kb, world, options, scores);
    }),
  );

  it.each(['related', 'balanced'])('ranks exactly by a measure learned from %s, hubs and all', (measure) =>
    withKb(folder, async (kb) => {
      const world = await loadRelatedWorld(kb, 8, { given: 25, requested: 22 });
      // Each candidate is wanted just where they do best, which favours the hub correction.
      const rows = [];
      for (const { id } of world.profiles.filter(({ kind }) => kind === 'given'))
        for (const best of (await kb.top(id, { k: 1, measure })).results)
          rows.push({ given: id, requested: best.id, value: 1 });
      const { parameters } = await kb.learn(rows, { save: 'mine', unlisted: 'zero', measure, folds: 2 });
      expect(parameters.hubStrength).toBeGreaterThan(0.1);
      const scores = new Map();
      for (const [given, requested] of pairsOf(world)) {
        const { score, hub } = await kb.match(given.id, requested.id, { measure: 'mine' });
        expect(score >= 0 && score <= 1 && hub.lift > 0).toBe(true);
        scores.set(`${given.id},${requested.id}`, score);
      }
      await expectTopToMatch(kb, world, { measure: 'mine' }, scores);
    }),
  );

  it('names the similar skill, scales it by years, and never lets it meet a must', async () => {
    const store = ['--store', folder.fresh()];
    const order = { database: [], mysql: ['database'], postgresql: ['database'] };
    const labels = ':mysql rdfs:label "MySQL" . :postgresql rdfs:label "PostgreSQL" .\n';
    const turtle = turtleOf(
      order,
      labels +
        edge('postgresql', 'mysql', 0.7) +
        edge('mysql', 'postgresql', 0.7) +
        graded('database', 'years', [1, 2, 3]),
    );
    await withKb({ fresh: () => store[1] }, async (kb) => {
      await kb.import([folder.file('databases.ttl', turtle)]);
      await kb.ingest([
        { id: 'ana', kind: 'given', concepts: [{ concept: 'PostgreSQL', years: 2 }] },
        { id: 'plain', kind: 'requested', concepts: ['MySQL'] },
        { id: 'senior', kind: 'requested', concepts: [{ concept: 'MySQL', years: 3 }] },
        { id: 'strict', kind: 'requested', concepts: [{ concept: 'MySQL', must: true }] },
        { id: 'broad', kind: 'requested', concepts: ['database'] },
      ]);
      const related = { measure: 'related' };
      await expect(kb.top('plain', related)).rejects.toMatchObject({ code: 'not-related' });
      await kb.relate();
      expect(await kb.match('ana', 'plain', related)).toMatchObject({
        score: 0.7,
        matched: [{ label: 'MySQL', via: { label: 'PostgreSQL' }, similarity: 0.7 }],
        requirements: [{ status: 'similar', text: 'asks for MySQL; has PostgreSQL, similar, 0.7' }],
      });
      const senior = await kb.match('ana', 'senior', related);
      expect(senior.sides).toEqual({ met: expect.closeTo(0.7 * 0.75, 12), asked: 0.7 });
      expect(senior.requirements[0].text).toContain('has 2 of 3 years');
      expect((await kb.match('ana', 'strict', related)).eligible).toBe(false);
      expect((await kb.top('strict', related)).results).toEqual([]);
      expect((await kb.top('ana', related)).results.map(({ id }) => id)).toEqual(['plain', 'senior']);
      expect((await kb.match('ana', 'broad', related)).warnings).toMatchObject([{ code: 'one-sided-match' }]);
    });
    const { stdout } = await run(['match', 'ana', 'plain', '--measure', 'related', ...store]);
    expect(stdout).toMatch(/similar +MySQL +0.700 +asks for MySQL; has PostgreSQL, similar, 0.7/);
  });
});
