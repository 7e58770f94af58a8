import { z } from 'zod';
import type { ProfileRef } from '../../app/profiles/find.js';
import type { TopResult } from '../../app/ranking/top.js';
import { rankingCsv } from '../../app/workbench/csv.js';
import { withBasis } from '../../app/workbench/decisions.js';
import { translate } from '../../app/workbench/languages.js';
import { getAndPost, type Route, route, type Services } from '../route.js';
import { concepts, count, lang, measureOptions, name, profileRef, scopeOptions, warnings } from '../schemas.js';

const topInput = z.strictObject({
  profile: profileRef,
  k: count.optional().describe('10 by default; ties at the k-th place are included'),
  ...measureOptions,
  min: z.number().min(0).max(1).optional(),
  ...scopeOptions,
  limit: z.int().min(0).optional(),
  offset: z.int().min(0).optional(),
  lang,
});

/** These measures come straight from the index. Any other may take long enough to hold up other requests. */
const QUICK = ['fit', 'inverse', 'balanced'];

export function forMeasure({ kb, slow }: Services, measure = 'fit') {
  return QUICK.includes(measure) ? kb : slow;
}

async function top(services: Services, { profile, lang: _, ...options }: z.infer<typeof topInput>): Promise<TopResult> {
  const { session, decisions } = services;
  const rank = () => forMeasure(services, options.measure).top(profile as ProfileRef, options);
  if (!decisions) return rank();
  const { result, basis } = await withBasis(session, rank);
  const described =
    typeof profile === 'string' ? {} : { concepts: profile.concepts, exclude: profile.exclude, anyOf: profile.anyOf };
  decisions.add({
    at: new Date().toISOString(),
    profile: result.profile.id,
    query: { ...options, kind: result.profile.kind, k: result.k, among: result.among, ...described },
    basis,
    results: result.results.map(({ id, score, rank }) => ({ id, score, rank })),
  });
  return result;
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
