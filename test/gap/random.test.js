import { describe, expect, test } from 'vitest';
import { loadWorld, randomWorld } from '../support/worlds.js';
import { bases, memberOf, spelling } from './support.js';

const { fresh, folder } = bases();
const WORLDS = Number(process.env.GAP_WORLDS ?? 3);
const solver = process.env.GAP_SOLVER;
const MOST_CHANGES = 120;

/** Every filter that the profile can become, each with the targets that it wins. None if there are too many. */
function allChanges({ naive, profiles }, own, form, { k, weights, courses }) {
  const ups = new Map();
  const up = (node) => ups.get(node) ?? ups.set(node, [...naive.filter({ concepts: [memberOf(node)] })]).get(node);
  const held = naive.filter(own);
  const targets = profiles.filter(({ kind }) => kind !== own.kind);
  const rivals = profiles.filter(({ kind, id }) => kind === own.kind && id !== own.id);
  const asked = targets.flatMap((target) => [...naive.filter(target), ...(target.anyOf ?? []).flat()]);
  const moves = courses
    ? courses.map(({ course }) => [course])
    : form === 'relax'
      ? [...held].map((node) => [...held].filter((other) => up(other).includes(node)))
      : [...new Set(asked)].map((node) => up(node).filter((other) => !held.has(other)));
  if (moves.length > 30) return undefined;
  const changes = new Map([['', []]]);
  for (const change of changes.values()) {
    if (changes.size > MOST_CHANGES) return undefined;
    for (const move of moves) {
      const next = [...new Set([...change, ...move])].sort();
      changes.set(next.join(), next);
    }
  }

  function changed(change) {
    const added =
      courses?.flatMap(({ course, concepts }) => (change.includes(course) ? concepts : [])) ?? change.map(memberOf);
    if (form !== 'relax') return { ...own, concepts: [...own.concepts, ...added] };
    const loosened = own.concepts.flatMap((member) =>
      [...naive.filter({ concepts: [member] })]
        .filter((node) => !change.includes(node))
        .map(memberOf)
        .map((kept) => ({
          ...kept,
          importance: member.importance,
          must: member.must && kept.concept === member.concept,
        })),
    );
    return { ...own, concepts: loosened };
  }
  const score = (profile, target) => {
    const pair = own.kind === 'given' ? [profile, target] : [target, profile];
    return naive.eligible(...pair) ? naive.score(...pair, 'fit', weights) : [0n, 1n];
  };
  const others = targets.map((target) => rivals.map((rival) => score(rival, target)));
  return [...changes.values()].map((change) => {
    const profile = changed(change);
    const ranks = targets.map((target, at) => {
      const [num, den] = score(profile, target);
      return [target.id, num === 0n ? null : 1 + others[at].filter(([n, d]) => n * den > num * d).length];
    });
    return { change, ranks: new Map(ranks), won: ranks.flatMap(([id, rank]) => (rank && rank <= k ? id : [])).sort() };
  });
}

describe.each(['forward', 'reverse', 'relax', 'courses'])('%s gaps equal a search of all filters', (form) => {
  test.each([false, true])('with blow-ups: %s', { timeout: 600_000 }, async (blowUps) => {
    const kind = form === 'forward' || form === 'courses' ? 'given' : 'requested';
    const small = blowUps && (form === 'forward' || form === 'reverse');
    const [own, other] = [blowUps ? 5 : 7, small ? 2 : blowUps ? 5 : 8];
    let [compared, changing] = [0, 0];
    for (let seed = 1; compared < 3 * WORLDS || changing < Math.ceil(WORLDS / (form === 'reverse' ? 8 : 1)); seed++) {
      const sizes = kind === 'given' ? { given: own, requested: other } : { given: other, requested: own };
      const world = randomWorld(seed * 7 + form.length, { concepts: blowUps ? 6 : 8, blowUps, ...sizes });
      const { random, names, profiles } = world;
      let kb;
      for (const profile of profiles.filter((candidate) => candidate.kind === kind).slice(0, 3)) {
        const options = {
          k: 1 + random.below(2),
          l: 1 + random.below(Math.min(other, 4)),
          weights: random.pick(['own', 'uniform']),
        };
        if (form === 'courses') {
          const teach = () => world.profile('given', '').concepts;
          options.courses = [...'ABCDE'].map((course) => ({ course, cost: random.below(5) * 2.5, concepts: teach() }));
        } else if (random.chance(0.6))
          options.costs = Object.fromEntries(names.map((name) => [name, random.pick([0, 0.25, 1, 3])]));
        const all = allChanges(world, profile, form, options);
        if (!all) continue;
        const price = (item) =>
          options.courses?.find(({ course }) => course === item).cost ?? options.costs?.[item.split(' ')[0]] ?? 1;
        const costOf = ({ change }) => change.reduce((sum, item) => sum + price(item), 0);
        const winning = all.filter(({ won }) => won.length >= options.l);
        const inside = (a, b) => a !== b && a.change.every((item) => b.change.includes(item));
        const minimal = winning.filter((entry) => !winning.some((smaller) => inside(smaller, entry)));

        const changes = minimal[0]?.change.length > 0;
        if (!changes && compared >= 3 * WORLDS) continue;
        if (!kb) {
          kb = await fresh();
          await loadWorld(kb, world, folder);
        }
        const result = await kb.gap(profile.id, { ...options, relax: form === 'relax', alternatives: 2, solver });
        const where = `seed ${seed}, ${profile.id}`;
        expect(
          result.gaps.map(({ cost }) => cost),
          where,
        ).toEqual(
          minimal
            .map(costOf)
            .sort((a, b) => a - b)
            .slice(0, 3),
        );
        expect(result.proven, where).toBe(true);
        for (const gap of result.gaps) {
          const items = (gap.courses?.map(({ course }) => course) ?? gap.concepts.map(spelling)).sort().join();
          const same = minimal.find(({ change }) => change.join() === items);
          expect(gap.targets, `${where}: ${items}`).toEqual(same?.won);
          expect(gap.lost, where).toEqual(all[0].won.filter((id) => !same.won.includes(id)));
          for (const { id, before, after } of gap.standings) {
            expect([before.rank, after.rank], where).toEqual([all[0].ranks.get(id), same.ranks.get(id)]);
          }
        }
        if (form === 'courses') {
          const gains = all.filter(({ change }) => change.length <= 1).map(({ won }) => won.length - all[0].won.length);
          const [best = { opens: 0, loses: 0 }] = result.singles;
          expect(best.opens - best.loses, where).toBe(Math.max(...gains));
        }
        compared++;
        if (changes) changing++;
      }
    }
  });
});
