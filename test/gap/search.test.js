import { expect, test } from 'vitest';
import { boundTargets } from '../../src/search/gap/bounds.js';
import { Clock } from '../../src/search/gap/clock.js';
import { prospects } from '../../src/search/gap/partners.js';
import { Problem, reachable, surplus } from '../../src/search/gap/problem.js';
import { cheapestChanges } from '../../src/search/gap/search.js';
import { seeded } from '../support/worlds.js';

const ITEMS = 12;
const CASES = Number(process.env.GAP_WORLDS ?? 4) * 4;

/** More targets than one program takes. Thresholds are eighths, so doubles are exact. */
function randomProblem(seed) {
  const random = seeded(seed);
  const items = Array.from({ length: ITEMS }, (_, item) => ({
    cost: seed % 2 ? 1 : random.pick([0.5, 1, 1.25, 3]),
    needs: [...Array(item).keys()].filter(() => random.chance(0.8 / item)),
    derived: false,
    growth: 0,
  }));
  const some = (count) => [...new Set(Array.from({ length: count }, () => random.below(ITEMS)))];
  const targets = Array.from({ length: 90 }, (_, at) => {
    const own = reachable(some(4), (item) => items[item].needs);
    const gains = own.map(() => 1 + random.below(9));
    const clauses = [
      ...(random.chance(0.15) ? [{ on: some(1 + random.below(2)), off: [] }] : []),
      ...(random.chance(0.1) ? [{ on: [], off: some(1) }] : []),
    ];
    const total = gains.reduce((a, b) => a + b, 2);
    return {
      id: `t${at}`,
      shared: 2,
      total,
      items: own,
      gains,
      clauses,
      threshold: (5 + random.below(4)) / 8,
      bound: 0,
    };
  });
  return new Problem(items, targets, 2 + random.below(6), (target, change) => surplus(target, change) >= 0);
}

test.each(Array.from({ length: CASES }, (_, at) => at + 1))(
  'no bound cuts off a better answer in problem %i',
  async (seed) => {
    const problem = randomProblem(seed);
    const { targets, l } = problem;
    const all = Array.from({ length: 2 ** ITEMS }, (_, bits) =>
      [...Array(ITEMS).keys()].filter((item) => (bits >> item) & 1),
    )
      .map((picks) => [picks, problem.change(picks)])
      .flatMap(([picks, change]) => (change.items.length === picks.length ? change : []))
      .map((change) => ({ ...change, won: targets.filter((target) => problem.wins(target, change)) }));
    const winning = all.filter(({ won }) => won.length >= l).sort((a, b) => a.cost - b.cost);
    const clock = new Clock(100);
    await boundTargets(problem, clock);
    expect(all.filter(({ cost, won }) => won.some(({ bound }) => bound > cost))).toEqual([]);

    const cutoff = winning[0].cost + 1;
    const bounds = new Map((await prospects(problem, cutoff, 0.25, clock)).map(({ target, bound }) => [target, bound]));
    expect(
      winning.filter(({ cost, won }) => cost <= cutoff && !won.every((target) => bounds.get(target) <= cost)),
    ).toEqual([]);

    const minimal = [];
    for (const change of winning)
      if (!minimal.some(({ items }) => items.every((item) => change.has[item]))) minimal.push(change);
    const answers = await cheapestChanges(problem, 2, clock);
    expect(answers.map(({ change, proven }) => [change.cost, proven])).toEqual(
      minimal.slice(0, 2).map(({ cost }) => [cost, true]),
    );
  },
);
