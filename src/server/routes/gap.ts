import { z } from 'zod';
import { getAndPost, type Route } from '../route.js';
import { concepts, count, flag, lang, name, scopeOptions, solverOptions, warnings, weights } from '../schemas.js';
import { subjectOf, subjectOptions } from '../subject.js';

const course = z.strictObject({
  course: name,
  cost: z.number(),
  concepts: z.array(z.union([name, z.looseObject({ concept: name })])),
});

export const gapRoutes: Route[] = getAndPost({
  path: '/api/gap',
  summary: 'The cheapest change that puts a profile in the top k of l others',
  input: z.strictObject({
    ...subjectOptions,
    k: count.optional(),
    l: count.optional(),
    relax: flag,
    target: z.array(name).optional(),
    alternatives: z.int().min(0).optional(),
    // The library would read any other text as a path.
    costs: z
      .union([z.literal('closeness'), z.record(z.string(), z.number())])
      .optional()
      .describe('`closeness`, or in a body costs by concept'),
    courses: z.array(course).optional().describe('Only in a body'),
    weights,
    ...scopeOptions,
    ...solverOptions,
    lang,
  }),
  output: z.looseObject({
    gaps: z.array(z.looseObject({ concepts, cost: z.number(), targets: z.array(z.string()), proven: z.boolean() })),
    warnings,
  }),
  run: ({ solver, limits }, { profile, concept, kind, lang: _, ...options }) =>
    solver.gap(subjectOf(profile, concept, kind), { timeLimit: limits.maxSeconds, ...options }),
});
