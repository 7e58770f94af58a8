import { describe, expect, it } from 'vitest';
import { openSession } from '../../src/app/knowledge-base.js';
import { loadSimilarities } from '../../src/app/relate/documents.js';
import { loadWeights } from '../../src/app/weights/sets.js';
import { exampleOf } from '../../src/learning/examples.js';
import { ratioSurface } from '../../src/learning/ratio-surface.js';
import { Weights } from '../../src/matching/weights.js';
import { blendMeasure, SMOOTHING } from '../../src/search/related/blend.js';
import { hubsOf } from '../../src/search/related/hubs.js';
import { run, turtleOf } from '../support/kb.js';
import { scratch } from '../support/scratch.js';
import { loadWorld, randomWorld, seeded } from '../support/worlds.js';
import { withKb } from './support.js';

const folder = scratch();
const codes = ({ warnings }) => warnings.map(({ code }) => code);
const table = (...lines) => folder.file('judgments.csv', lines.join('\n'));
const ORDER = { skill: [], java: ['skill'], sql: ['skill'], git: ['skill'], cobol: ['skill'] };

function withPeople(work, store = folder.fresh()) {
  return withKb({ fresh: () => store }, async (kb) => {
    await kb.import([folder.file('skills.ttl', turtleOf(ORDER, ':sql skos:notation "S" .'))]);
    const person = (id, concepts, team) => ({
      id,
      kind: 'given',
      label: id[0].toUpperCase() + id.slice(1),
      concepts,
      attributes: { team },
    });
    await kb.ingest([
      person('ana', ['java'], 'red'),
      person('ben', ['java', 'sql'], 'red'),
      person('cem', ['sql'], 'blue'),
      person('dee', ['git'], 'blue'),
      { id: 'dev', kind: 'requested', concepts: ['java', 'sql', 'git'] },
      { id: 'ops', kind: 'requested', concepts: ['git', 'sql'] },
    ]);
    return work(kb, store);
  });
}

/** Judgments of shortlists by `fit` under hidden weights, with noise. `unused` is in no profile. */
async function loadHidden(kb, noise) {
  const random = seeded(5);
  const names = Array.from({ length: 16 }, (_, at) => `s${at}`);
  const order = { top: [], unused: ['top'], ...Object.fromEntries(names.map((name) => [name, ['top']])) };
  const edges = '[] a lm:Edge ; lm:from :s0 ; lm:to :s1 ; lm:degree 0.3 .';
  await kb.import([folder.file('hidden.ttl', turtleOf(order, edges))]);
  const make = (kind, count) =>
    Array.from({ length: count }, (_, at) => ({
      id: `${kind}${at}`,
      kind,
      concepts: [names[at % 16], ...names.filter(() => random.chance(0.35))],
    }));
  const [people, jobs] = [make('given', 50), make('requested', 18)];
  await kb.ingest([...people, ...jobs]);
  const total = (concepts) =>
    [...new Set(concepts)].reduce((sum, name) => sum + (names.indexOf(name) % 4 === 0 ? 8 : 1), 0);
  return jobs.flatMap((job) =>
    people
      .filter(() => random.chance(0.3))
      .map(({ id, concepts }) => {
        const fit = total(job.concepts.filter((name) => concepts.includes(name))) / total(job.concepts);
        return { given: id, requested: job.id, value: Math.round(4 * fit + noise * random.next()) };
      }),
  );
}

describe('fitting', () => {
  it.each([undefined, 'fit', 'fuzzy'])('recovers hidden weights from noisy grades, by %s', (measure) =>
    withKb(folder, async (kb) => {
      const rows = await loadHidden(kb, 1);
      const { heldOut, parameters, unkept, ...result } = await kb.learn(rows, { save: 'mine', measure, folds: 3 });
      expect(heldOut.gain.interval[0]).toBeGreaterThan(0);
      expect(heldOut.weightsAlone.pairwise).toBeGreaterThan(heldOut.default.pairwise + 0.05);
      expect([parameters.correctionSpread > 0, codes(result), result.feasible]).toEqual([true, [], false]);
      expect(unkept.count).toBeGreaterThan(0);
      expect(unkept.examples[0].lines).toHaveLength(2);

      const { moved } = await kb.weights.diff('mine');
      const risen = moved
        .filter(({ label }) => label !== 'top')
        .sort((a, b) => b.factor - a.factor)
        .slice(0, 4);
      expect(risen.map(({ label }) => label).sort()).toEqual(['s0', 's12', 's4', 's8']);
      expect(moved.map(({ label }) => label)).not.toContain('unused');
      expect((await kb.weights.list()).active).toBe('rarity');
      const [before, after] = [
        await kb.evaluate(rows, { measure: result.measure }),
        await kb.evaluate(rows, { measure: 'mine' }),
      ];
      expect(before.ndcg10).toBeCloseTo(heldOut.before.ndcg10, 12);
      expect([after.ndcg10 > before.ndcg10, codes(after)]).toEqual([true, ['evaluated-on-training']]);
    }),
  );

  it('claims no gain from judgments that are pure noise, whatever the order of the rows, and stores nothing unasked', () =>
    withKb(folder, async (kb) => {
      const random = seeded(11);
      const rows = (await loadHidden(kb, 0)).map((row) => ({ ...row, value: random.below(5) }));
      const result = await kb.learn(rows);
      expect(codes(result).join()).toMatch(/no-better-than-default|gain-uncertain/);
      expect(result.parameters.correctionSpread).toBeLessThan(0.5);
      expect((await kb.learn(rows.toReversed())).heldOut).toEqual(result.heldOut);
      expect((await kb.weights.list()).sets).toHaveLength(2);
    }));

  it.each([true, false])(
    'trains on the scores that it ranks by, with their true slopes (similarities: %s)',
    async (similar) => {
      const store = folder.fresh();
      const world = randomWorld(4, { given: 8, requested: 8 });
      for (const [at, name] of world.names.entries()) world.turtle += `:${name} rdfs:label "${name} word${at % 3}" .\n`;
      await withKb({ fresh: () => store }, async (kb) => {
        await loadWorld(kb, world, folder);
        await kb.relate();
      });
      const session = await openSession(store);
      const snapshot = await session.snapshot();
      const [prior, similarities] = [await loadWeights(snapshot, 'own'), await loadSimilarities(snapshot)];
      const population = await snapshot.population();
      await session.close();
      const [people, jobs] = [[...population.given.profiles()], [...population.requested.profiles()]];
      const hubs = hubsOf(
        { weights: prior, similarities, power: 1 },
        jobs.map(({ nodes }) => nodes.map((node) => prior.lattice.conceptOf(node))),
      );
      const examples = jobs.map((requested, at) => {
        const judgments = people.map((given) => ({ given, requested, value: 0, line: 1 }));
        return exampleOf({ requested, judgments }, new Float64Array(8), 8, 8 * at);
      });
      const parts = { similarities: similar ? similarities : undefined, hubs };
      const surface = await ratioSurface(
        examples,
        [...world.names.keys()],
        { weights: prior, ...parts },
        () => undefined,
      );
      const view = surface.over(examples);
      const point = Float64Array.from({ length: 12 }, () => world.random.next());
      const slopes = Float64Array.from({ length: 64 }, () => world.random.next());
      const utilities = new Float64Array(64);
      const valueAt = (own) => {
        view.forward(own.slice(3), own.slice(0, 3), utilities);
        return utilities.reduce((sum, utility, at) => sum + utility * slopes[at], 0);
      };
      const value = valueAt(point);
      const weights = new Weights(
        prior.lattice,
        'moved',
        prior.values.map((weight, at) => weight * Math.exp(point[3 + at])),
      );
      const measure = blendMeasure('moved', surface.blendOf(point), { weights, ...parts });
      for (const [at, { given, requested }] of examples.flatMap(({ judgments }) => judgments).entries())
        expect(Math.exp(utilities[at]) - SMOOTHING).toBeCloseTo(measure.score(given, requested).value, 9);
      const gradient = new Float64Array(12);
      view.backward(slopes, gradient.subarray(3), gradient.subarray(0, 3));
      for (const at of point.keys())
        expect(gradient[at]).toBeCloseTo((valueAt(point.with(at, point[at] + 1e-7)) - value) / 1e-7, 4);
    },
  );
});

describe('judgments', () => {
  it('are refused with every bad line, or used without those', () =>
    withPeople(async (kb) => {
      const file = table(
        'given,requested,value',
        'ana,dev,1',
        'zoe,dev,2',
        'ben,dev,good',
        'ana,dev,3',
        'dev,ana,1',
        'Cem,dev,2',
        'dee,dev,0',
        'ben,ops,',
      );
      const error = await kb.learn(file).catch((thrown) => thrown);
      expect(error.details.problems.map(({ line, code }) => `${line} ${code}`)).toEqual([
        '3 unknown-profile',
        '4 not-a-number',
        '5 conflicting-judgments',
        '6 wrong-kind',
        '6 wrong-kind',
        '9 not-a-number',
      ]);
      expect(error.message).toMatch(/judgments.csv:3: .*zoe[\s\S]*line 5: .*line 2/);
      const result = await kb.evaluate(file, { lenient: true });
      expect([result.judgments, codes(result)]).toEqual([2, expect.arrayContaining(['rows-skipped'])]);
      await expect(kb.learn([null, { given: 'ana', requested: 'dev', value: Number.NaN }])).rejects.toMatchObject({
        line: 1,
      });
    }));

  it('that say nothing point to --unlisted zero', () =>
    withPeople(async (kb) => {
      const file = table('given,requested,value', 'ana,dev,1', 'ben,dev,1');
      const said = { code: 'judgments-all-tied', remedy: expect.stringContaining('--unlisted zero') };
      await expect(kb.learn(file)).rejects.toMatchObject(said);
      await expect(kb.evaluate(file)).rejects.toMatchObject(said);
      expect((await kb.learn(file, { exact: true })).warnings).toMatchObject([said]);
      expect(await kb.learn(file, { exact: true, unlisted: 'zero' })).toMatchObject({
        feasible: true,
        unkept: { of: 4 },
      });
      expect(codes(await kb.learn(file, { unlisted: 'zero' }))).toEqual(['not-tested']);
    }));

  it('may be ranks, which hold within one request only', () =>
    withPeople(async (kb) => {
      const file = table('given;requested;rank', 'ben;dev;1', 'cem;dev;2', 'ana;dev;3', 'dee;ops;1', 'cem;ops;2');
      const { weights, violations } = await kb.learn(file, { exact: true });
      expect(Object.fromEntries(weights.map(({ label, weight }) => [label, weight]))).toEqual({
        skill: 1,
        java: 1,
        sql: 2,
        git: 3,
      });
      expect(violations).toEqual([]);
    }));

  it('are told in plain words, by a command that exits with 1', () =>
    withPeople(async (_, store) => {
      const learn = [
        'learn',
        table('given,requested,value', 'ana,dev,4', 'ben,dev,2'),
        '--exact',
        '--save',
        'x',
        '--store',
        store,
      ];
      const { status, json } = await run([...learn, '--json']);
      expect([status, json]).toMatchObject([
        1,
        { feasible: false, violations: [{ constraint: 4, lines: [2, 3] }], certificate: [{ times: 1, lines: [2, 3] }] },
      ]);
      expect((await run(learn)).stdout).toContain(
        'Ranks Ana above Ben for dev although Ben meets every requirement that Ana meets, and more',
      );
    }));

  it('of several judges are compared, and fitted together or apart', () =>
    withPeople(async (kb) => {
      const rows = [
        'ana,dev,2,kim',
        'cem,dev,1,kim',
        'ben,dev,3,kim',
        'ana,dev,10,lou',
        'cem,dev,20,lou',
        'ben,dev,30,lou',
      ];
      const result = await kb.learn(table('given,requested,value,judge', ...rows), {
        exact: true,
        perJudge: true,
        save: 'w',
      });
      expect(result).toMatchObject({
        feasible: false,
        agreement: [{ judges: ['kim', 'lou'], shared: 3, compared: 3, agreement: 2 / 3, tau: 1 / 3 }],
        perJudge: [
          { feasible: true, saved: 'w-kim' },
          { feasible: true, saved: 'w-lou' },
        ],
      });
      expect(result.certificate.map(({ lines }) => lines).sort()).toEqual([
        [2, 3],
        [5, 6],
      ]);
      expect((await kb.weights.diff('w-kim', 'w-lou')).moved).toMatchObject([
        { label: 'java', factor: 0.5 },
        { label: 'sql', factor: 2 },
      ]);
    }));
});

describe('a learned set', () => {
  const rows = [
    { given: 'cem', requested: 'dev', value: 2 },
    { given: 'ana', requested: 'dev', value: 1 },
  ];

  it('changes the weights of --from as little as it can', () =>
    withPeople(async (kb) => {
      await kb.weights.set('old', folder.file('old.csv', 'concept,weight\njava,5\nsql,3\ncobol,7'));
      await kb.learn(rows, { exact: true, from: 'old', save: 'new' });
      expect((await kb.weights.diff('new')).moved).toMatchObject([{ label: 'sql', from: 3, to: expect.closeTo(5, 1) }]);
    }));

  it('records its source, survives an upgrade, forgets the erased, and leaves nothing stale', () =>
    withPeople(async (kb, store) => {
      await kb.learn(rows, { exact: true, save: 'mine' });
      expect((await kb.weights.show('mine')).origin).toMatchObject({ learned: 'exact', judgments: 2, version: 1 });
      const { sql, ...others } = ORDER;
      await kb.import([folder.file('next.ttl', turtleOf({ ...others, sql2: sql }, ':sql2 skos:notation "S" .'))], {
        force: true,
      });
      expect((await kb.match('cem', 'dev', { measure: 'mine' })).score).toBe(3 / 5);

      await kb.erase('ana');
      const session = await openSession(store);
      expect(await (await session.snapshot()).json('personal/judgments/mine')).toEqual([rows[0]]);
      const again = (options) => kb.learn([rows[0], { ...rows[1], given: 'dee' }], options);
      await kb.weights.use('mine');
      await expect(again({ save: 'mine' })).rejects.toMatchObject({ code: 'weights-in-use' });
      await kb.weights.use('rarity');
      await kb.measure.set('mix', [{ measure: 'fit', share: 1 }]);
      await expect(again({ save: 'mix' })).rejects.toMatchObject({ code: 'name-taken' });
      await again({ save: 'other' });
      await kb.weights.set('mine', undefined, { from: 'uniform' });
      await kb.weights.delete('other');
      for (const measure of ['mine', 'other'])
        await expect(kb.top('dev', { measure })).rejects.toMatchObject({ code: 'unknown-measure' });
      expect((await session.snapshot()).list('personal/judgments/')).toEqual([]);
      await session.close();
    }));
});

describe('evaluate', () => {
  it('is fair to ties, and gives the baselines and the shares of groups', () =>
    withPeople(async (kb) => {
      const rows = [{ given: 'ana', requested: 'dev', value: 1 }];
      const result = await kb.evaluate(rows, { unlisted: 'zero', weights: 'uniform', group: 'team', k: 2 });
      // Ben is first, and the other three tie.
      const ndcg10 = expect.closeTo((1 / Math.log2(3) + 1 / 2 + 1 / Math.log2(5)) / 3, 12);
      expect(result).toMatchObject({ ndcg10, map: expect.closeTo((1 / 2 + 1 / 3 + 1 / 4) / 3, 12), pairwise: 1 / 3 });
      expect(result.baselines).toMatchObject([{ name: 'overlap', ndcg10 }, { name: 'tfidf' }]);
      expect(result.groups.shares).toMatchObject([
        { value: 'blue', share: expect.closeTo(1 / 3, 12), poolShare: 0.5 },
        { value: 'red', share: expect.closeTo(2 / 3, 12), poolShare: 0.5 },
      ]);
      await expect(kb.evaluate(rows, { unlisted: 'zero', group: 'Team' })).rejects.toMatchObject({
        code: 'unknown-attribute',
      });
    }));

  it.each(['fit', 'balanced', 'related', 'fuzzy'])('gives the same by %s whether zeros are listed or not', (measure) =>
    withKb(folder, async (kb) => {
      const world = randomWorld(9, { given: 40, requested: 12 });
      await loadWorld(kb, world, folder);
      await kb.ingest([world.profile('given', 'p3')]);
      await kb.relate();
      const rows = world.profiles.slice(40).flatMap((job) =>
        world.profiles.slice(0, 40).map(({ id }, at) => ({
          given: id,
          requested: job.id,
          value: at === 0 || world.random.chance(0.05) ? 2 : 0,
        })),
      );
      const { ndcg10, map, pairwise, intervals } = await kb.evaluate(rows, { measure });
      expect(
        await kb.evaluate(
          rows.filter(({ value }) => value > 0),
          { measure, unlisted: 'zero' },
        ),
      ).toMatchObject({ ndcg10, map, pairwise });
      expect(intervals.ndcg10[0] < ndcg10 && ndcg10 < intervals.ndcg10[1]).toBe(true);
    }),
  );
});
