import { z } from 'zod';
import type { ProfileRef } from '../../app/profiles/find.js';
import type { TopResult } from '../../app/ranking/top.js';
import { rankingCsv } from '../../app/workbench/csv.js';

import { translate } from '../../app/workbench/languages.js';
import { logged, statedBy } from '../logged.js';
import { getAndPost, type Route, route, type Services } from '../route.js';
import {
  concepts,
  count,
  lang,
  measureOptions,
  name,
  profileRef,
  scopeOptions,
  warnings,
  weights,
} from '../schemas.js';
import { subjectOf, subjectOptions } from '../subject.js';

const topInput = z.strictObject({
  ...subjectOptions,
  k: count.optional().describe('10 by default; ties at the k-th place are included'),
  ...measureOptions,
  min: z.number().min(0).max(1).optional(),
  ...scopeOptions,
  limit: z.int().min(0).optional(),
  offset: z.int().min(0).optional(),
  rerank: count.optional().describe('For `maxent`: how many of the best by `fuzzy` are scored'),
  engine: z.enum(['index', 'cypher']).optional(),
  lang,
});

/** These measures come straight from the index. Any other may take long enough to hold up other requests. */
const QUICK = ['fit', 'inverse', 'balanced'];

function forMeasure({ kb, slow }: Services, measure = 'fit') {
  return QUICK.includes(measure) ? kb : slow;
}

function top(services: Services, input: z.infer<typeof topInput>): Promise<TopResult> {
  const { profile: named, concept, kind, lang: _, ...options } = input;
  const profile = subjectOf(named, concept, kind);
  const rank = () => forMeasure(services, options.measure).top(profile, options);
  return logged(services, rank, (result) => [
    {
      ...result,
      query: { ...options, kind: result.profile.kind, k: result.k, among: result.among, ...statedBy(profile) },
    },
  ]);
}

export const rankingRoutes: Route[] = [
  ...getAndPost({
    path: '/api/top',
    summary: 'Rank the best profiles of the other kind, ties included',
    input: topInput,
    output: z.looseObject({
      results: z.array(
        z.looseObject({ id: z.string(), label: z.string().optional(), score: z.number(), rank: z.int() }),
      ),
      total: z.int(),
      version: z.int(),
      revision: z.int(),
      warnings,
    }),
    run: top,
  }),
  ...getAndPost({
    path: '/api/top.csv',
    summary: 'The same ranking as CSV, in which no cell can act as a formula',
    input: topInput,
    produces: 'text/csv',
    async run(services, input) {
      const result = await top(services, input);
      // A file outlives its request, and must not pass for the ranking of the stored profile of that id.
      if (typeof input.profile === 'object' && input.profile.id != null) result.profile.id += ' (draft)';
      return rankingCsv(input.lang ? await translate(services.session, result, input.lang) : result);
    },
  }),
  ...getAndPost({
    path: '/api/match',
    summary: 'Score one candidate for one job, and explain it',
    input: z.strictObject({ given: profileRef, requested: profileRef, ...measureOptions, lang }),
    output: z.looseObject({
      score: z.number(),
      inverse: z.number(),
      eligible: z.boolean(),
      matched: concepts,
      missing: concepts,
      warnings,
    }),
    run: (services, { given, requested, lang: _, ...options }) =>
      forMeasure(services, options.measure).match(given as ProfileRef, requested as ProfileRef, options),
  }),
  ...getAndPost({
    path: '/api/compare',
    summary: 'Whether one candidate fits a job better than another under all weights, or only under some',
    input: z.strictObject({ first: profileRef, second: profileRef, for: profileRef, weights, lang }),
    run: ({ slow }, input) =>
      slow.compare(input.first as ProfileRef, input.second as ProfileRef, {
        for: input.for as ProfileRef,
        weights: input.weights,
      }),
  }),
  route({
    method: 'GET',
    path: '/api/decisions',
    summary: 'Read the decision log, newest first',
    input: z.strictObject({ profile: name.optional(), since: name.optional(), limit: count.optional() }),
    async run({ slow, decisions }, options) {
      await decisions?.flush();
      return slow.decisions.list(options);
    },
  }),
];
