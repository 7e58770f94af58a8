import { z } from 'zod';
import { type Route, route } from '../route.js';
import { count, flag, lang, measureOptions, name, solverOptions, warnings } from '../schemas.js';

const judgment = z.strictObject({
  given: name,
  requested: name,
  value: z.number().optional().describe('Higher is better'),
  rank: z.number().optional().describe('In place of `value`: 1 is best'),
  judge: name.optional(),
});

const judged = {
  judgments: z.array(judgment).describe('The first row counts as line 1'),
  unlisted: z.enum(['ignore', 'zero']).optional(),
  judge: name.optional(),
  lenient: flag,
};

const lines = z.array(z.int());
const pair = z.array(name).length(2).optional();

export const learningRoutes: Route[] = [
  route({
    method: 'POST',
    path: '/api/learn',
    summary: 'Learn weights from judgments. Only `save` stores them, and it never activates them',
    input: z.strictObject({
      ...judged,
      save: name.optional(),
      force: flag,
      exact: flag,
      from: name.optional(),
      measure: name.optional(),
      folds: count.max(100).optional(),
      perJudge: flag,
      ...solverOptions,
      lang,
    }),
    output: z.looseObject({
      feasible: z.boolean().nullable(),
      violations: z.array(z.looseObject({ constraint: z.int(), lines })),
      certificate: z.array(z.looseObject({ times: z.union([z.number(), z.string()]), lines })),
      heldOut: z.looseObject({ ndcg10: z.number() }).optional(),
      warnings,
    }),
    run: ({ solver, limits }, { judgments, lang: _, ...options }) =>
      solver.learn(judgments, { timeLimit: limits.maxSeconds, ...options }),
  }),
  route({
    method: 'POST',
    path: '/api/evaluate',
    summary: 'Ranking quality against judgments, beside the baselines',
    input: z.strictObject({ ...judged, ...measureOptions, group: name.optional(), k: count.optional() }),
    output: z.looseObject({ ndcg10: z.number(), map: z.number(), warnings }),
    run: ({ solver }, { judgments, ...options }) => solver.evaluate(judgments, options),
  }),
  route({
    method: 'GET',
    path: '/api/relate',
    summary: 'What counts as similar to a concept',
    input: z.strictObject({ show: name, limit: count.optional(), lang }),
    run: ({ slow }, { show, limit }) => slow.relate({ show, limit }),
  }),
  route({
    method: 'POST',
    path: '/api/relate',
    // A model is a folder or a download, which only the command may name.
    summary: 'Strike a pair of concepts as not similar, or take that back',
    input: z
      .strictObject({ strike: pair, unstrike: pair })
      .refine(({ strike, unstrike }) => !strike !== !unstrike, 'Expected either strike or unstrike'),
    run: ({ builder }, options) => builder.relate(options),
  }),
];
