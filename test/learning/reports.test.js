import { describe, expect, it } from 'vitest';
import { openSession } from '../../src/app/knowledge-base.js';
import { jsonSection } from '../../src/model/columns.js';
import { graded, turtleOf } from '../support/kb.js';
import { scratch } from '../support/scratch.js';
import { withKb } from './support.js';

const folder = scratch();
const codes = ({ warnings }) => warnings.map(({ code }) => code);
const rowsOf = (requested, values, judge) =>
  Object.entries(values).map(([given, value]) => ({ given, requested, value, judge }));

function withSkills(work) {
  const store = folder.fresh();
  return withKb({ fresh: () => store }, async (kb) => {
    const roles = graded('java', 'years', [1, 2, 3, 4, 5]) + graded('java', 'level', [1, 2, 3]);
    const edge = '[] a lm:Edge ; lm:from :a ; lm:to :b ; lm:degree 0.5 .';
    await kb.import([folder.file('skills.ttl', turtleOf({ java: [], a: [], b: [], c: [], d: [] }, roles + edge))]);
    const java = (values) => ({ concept: 'java', ...values });
    const profiles = (kind, all) => Object.entries(all).map(([id, concepts]) => ({ id, kind, concepts }));
    await kb.ingest([
      ...profiles('given', { ab: ['a', 'b'], cd: ['c', 'd'], abcd: ['a', 'b', 'c', 'd'], new: ['java'] }),
      ...profiles('given', { old: [java({ years: 5 })], good: [java({ level: 2 })] }),
      ...profiles('requested', {
        all: ['a', 'b', 'c', 'd', java({ years: 5 })],
        both: [java({ years: 5, level: 3 })],
        some: ['a', 'b', 'c'],
        strict: ['a', 'b', { concept: 'c', must: true }],
      }),
    ]);
    return work(kb, store);
  });
}

describe('with blow-ups, learn --exact', () => {
  // These are the counts of nodes. Shared years can at most double Java, which is too little.
  const byUniform = rowsOf('all', { new: 1, ab: 2, cd: 2, abcd: 4, old: 5 });

  it('keeps what uniform keeps, and changes nothing of it', () =>
    withSkills(async (kb) => {
      const found = await kb.learn(byUniform, { exact: true, save: 'found' });
      expect([found.feasible, codes(found)]).toEqual([true, ['blow-ups-reweighed']]);
      expect(await kb.learn(byUniform, { exact: true, from: 'uniform', save: 'same' })).toMatchObject({
        moved: [],
        warnings: [],
      });
      await kb.weights.set('copy', undefined, { from: 'found' });
      for (const weights of ['found', 'same', 'copy'])
        expect((await kb.top('all', { weights })).results.map(({ id, score }) => [id, score * 9])).toEqual(
          Object.entries({ old: 5, abcd: 4, ab: 2, cd: 2, good: 1, new: 1 }).map(([id, n]) => [
            id,
            expect.closeTo(n, 9),
          ]),
        );
      expect((await kb.learn(byUniform)).feasible).toBe(true);
    }));

  it('says how much of a weight is at stake, and takes no years for a level', () =>
    withSkills(async (kb) => {
      const texts = async (rows) => (await kb.learn(rows, { exact: true })).certificate.map(({ text }) => text);
      expect(await texts(rowsOf('both', { good: 2, old: 1 }))).toEqual([
        'Ranks good above old for both although the other years or levels that old meets weigh at least as much.',
      ]);
      expect(await texts(rowsOf('both', { new: 2, old: 1 }))).toEqual([
        'Ranks new above old for both although old meets every requirement that new meets, and more (java).',
      ]);
      const opposed = [...rowsOf('all', { old: 2, ab: 1 }, 'x'), ...rowsOf('all', { old: 1, ab: 2 }, 'y')];
      expect((await texts(opposed)).join()).toContain('x ranks old above ab for all, so 2 × java must outweigh');
    }));
});

it('warns where a condition overrides what exact weights keep', () =>
  withSkills(async (kb) => {
    const { warnings } = await kb.learn(rowsOf('strict', { cd: 1, ab: 2, abcd: 3 }), { exact: true });
    expect(warnings).toMatchObject([{ code: 'judged-ineligible', message: expect.stringMatching(/: 2\.$/) }]);
  }));

it("takes each judge's figures on that judge's own scale", () =>
  withSkills(async (kb) => {
    const rows = [...rowsOf('some', { cd: 5, ab: 1 }, 'stars'), ...rowsOf('all', { abcd: 1, ab: -1 }, 'thumbs')];
    const ndcg10 = (5 / Math.log2(3) + 1) / (5 + 1 / Math.log2(3));
    expect(await kb.evaluate(rows, { weights: 'uniform' })).toMatchObject({
      map: (1 / 2 + 1) / 2,
      ndcg10: expect.closeTo((ndcg10 + 1) / 2, 12),
    });
  }));

const twoJobs = (judge) => [...rowsOf('some', { cd: 2, ab: 1 }, judge), ...rowsOf('all', { cd: 2, ab: 1 }, judge)];

it('says when the requests of a figure were learned from, however indirectly', () =>
  withSkills(async (kb) => {
    const rows = twoJobs();
    expect(codes(await kb.learn(rows, { save: 'first' }))).not.toContain('evaluated-on-training');
    await kb.weights.set('copy', undefined, { from: 'first' });
    await kb.measure.set('mix', [{ measure: 'fit', weights: 'copy', share: 1 }]);
    for (const result of [
      await kb.learn(rows, { from: 'first' }),
      await kb.learn(rows, { from: 'copy', exact: true, folds: 2 }),
      await kb.evaluate(rows, { measure: 'mix' }),
    ])
      expect(codes(result)).toContain('evaluated-on-training');
  }));

it('passes on the warnings of each judge, and those of a learned measure', () =>
  withSkills(async (kb, store) => {
    expect((await kb.relate()).warnings[0].message).toContain('only the extra edges give credit');
    const rows = [...twoJobs('x'), ...rowsOf('some', { cd: 2, ab: 1 }, 'y')];
    const { warnings } = await kb.learn(rows, { perJudge: true, save: 'mine' });
    expect(warnings.find(({ code }) => code === 'not-tested').message).toMatch(/^The fit for y: /);

    const session = await openSession(store);
    await session.update(async (snapshot) => {
      const settings = [jsonSection({ ...(await snapshot.json('relate/settings')), model: 'another' })];
      return { change: { documents: { 'relate/settings': settings } } };
    });
    await session.close();
    expect(codes(await kb.evaluate(rows, { measure: 'mine' }))).toContain('similarities-changed');
  }));

it('does not compare a set with what has replaced its source', () =>
  withSkills(async (kb) => {
    await kb.weights.set('mine', undefined, { from: 'uniform' });
    await kb.learn(twoJobs(), { exact: true, from: 'mine', save: 'mine' });
    await expect(kb.weights.diff('mine')).rejects.toMatchObject({ code: 'source-replaced' });
    expect((await kb.weights.diff('uniform', 'mine')).total).toBe(1);
  }));

it('names every row that --lenient skips, and says why if none is left', () =>
  withSkills(async (kb) => {
    const twice = [...rowsOf('some', { new: 1 }), ...rowsOf('some', { new: 2 })];
    const { warnings } = await kb.evaluate([...twice, ...twoJobs()], { lenient: true });
    expect(warnings.find(({ code }) => code === 'rows-skipped').message).toMatch(/^Skipped 2 rows: 1\D+2\.$/);
    await expect(kb.evaluate(twice, { lenient: true })).rejects.toMatchObject({ code: 'conflicting-judgments' });
  }));
