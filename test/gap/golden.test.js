import { expect, test } from 'vitest';
import { turtleOf } from '../support/kb.js';
import { golden } from '../support/shared.js';
import { bases, csv, labels } from './support.js';

const { fresh, folder } = bases();
const { random_cases, ...rest } = golden.C_queries.gap;
const cases = [
  ...Object.entries(rest).filter(([, value]) => value.lattice),
  ...random_cases.map((value, at) => [`${value.direction} case ${at}`, value]),
];

test.each(cases)(
  '%s',
  async (_, { lattice, weights, costs, direction, profile, targets, rivals, k, l, ...expected }) => {
    const [kind, other] = direction === 'forward' ? ['given', 'requested'] : ['requested', 'given'];
    const kb = await fresh(turtleOf(lattice), [
      { id: 'own', kind, concepts: profile },
      ...rivals.map((concepts, at) => ({ id: `rival${at}`, kind, concepts })),
      ...targets.map((concepts, at) => ({ id: `target${at}`, kind: other, concepts })),
    ]);
    await kb.weights.set('golden', folder.file('weights.csv', csv('concept,weight', weights)));
    const options = { k, l, relax: direction === 'relax', weights: 'golden', alternatives: 50 };
    for (const solver of ['highs', 'js']) {
      const { gaps, proven } = await kb.gap('own', {
        ...options,
        solver,
        costs: folder.file('costs.csv', csv('concept,cost', costs)),
      });
      expect(gaps.map(({ concepts }) => labels(concepts)).sort()).toEqual(
        expected.minimal_gaps.map((gap) => gap.toSorted()).sort(),
      );
      expect(gaps[0]?.cost ?? null).toBe(expected.min_cost);
      expect(proven).toBe(true);
    }
  },
);
