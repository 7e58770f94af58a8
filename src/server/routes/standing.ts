import { z } from 'zod';
import type { ProfileRef } from '../../app/profiles/find.js';
import { logged, statedBy } from '../logged.js';
import { getAndPost, type Route, route } from '../route.js';
import { count, flag, lang, measureOptions, name, profileRef, scopeOptions, warnings } from '../schemas.js';

const query = {
  k: count.optional(),
  min: z.number().min(0).max(1).optional(),
  ...measureOptions,
  rerank: count.optional(),
  where: scopeOptions.where,
};

export const standingRoutes: Route[] = [
  ...getAndPost({
    path: '/api/rank',
    summary: 'Where one candidate stands for one job, and why they are not in its top k',
    input: z.strictObject({ given: profileRef, requested: profileRef, ...query, lang }),
    output: z.looseObject({
      score: z.number(),
      rank: z.int().nullable(),
      total: z.int(),
      inTop: z.boolean(),
      warnings,
    }),
    run: (services, { given, requested, lang: _, ...options }) =>
      logged(
        services,
        () => services.slow.rank(given as ProfileRef, requested as ProfileRef, options),
        (result) => [
          {
            ...result,
            profile: result.requested,
            query: { ...options, ...statedBy(requested) },
            results: [{ ...result, id: result.given.id }],
          },
        ],
      ),
  }),
  route({
    method: 'POST',
    path: '/api/top/all',
    summary: 'The best candidates for every job, each of which is watched from then on',
    input: z.strictObject({ ...query, among: scopeOptions.among, lang }),
    run: (services, { lang: _, ...options }) =>
      logged(
        services,
        () => services.slow.topAll(options),
        (result) => result.requests.map((request) => ({ ...result, ...request, query: options })),
      ),
  }),
  route({
    method: 'GET',
    path: '/api/watches',
    summary: 'All watched jobs, with who is new in the top k of each',
    input: z.strictObject({ lang }),
    run: (services) =>
      logged(
        services,
        () => services.slow.watches(),
        ({ watches }) =>
          watches
            .filter(({ entered }) => entered.length > 0)
            .map((watch) => ({
              ...watch,
              query: { k: watch.k, where: watch.where, since: watch.since },
              results: watch.entered,
            })),
      ),
  }),
  route({
    method: 'PUT',
    path: '/api/watches/:id',
    summary: 'Start to watch a job, or tell who is new in its top k',
    input: z.strictObject({ id: name, ...query, seen: flag.describe('Count everybody in the answer as seen'), lang }),
    run: (services, { id, lang: _, ...options }) =>
      logged(
        services,
        () => services.slow.watch(id, options),
        (result) => [{ ...result, query: { ...options, k: result.k, where: result.where } }],
      ),
  }),
  route({
    method: 'DELETE',
    path: '/api/watches/:id',
    summary: 'Stop watching a job',
    input: z.strictObject({ id: name }),
    run: ({ writer }, { id }) => writer.unwatch(id),
  }),
];
