import { z } from 'zod';
import type { ProfileRef } from '../../app/profiles/find.js';
import { getAndPost, type Route, route } from '../route.js';
import { concepts, count, kind, lang, name, profile, profileRef, warnings, weights } from '../schemas.js';

/** About ten pages. A longer text is read in a worker. */
const SHORT_TEXT = 30_000;

export const workbenchRoutes: Route[] = [
  route({
    method: 'GET',
    path: '/api/overview',
    summary: 'The status, with the languages, measures, weight sets and attributes to choose from',
    input: z.strictObject({}),
    run: async ({ kb, limits, decisions }) => ({
      ...(await kb.overview()),
      limits,
      decisionLog: decisions !== undefined,
    }),
  }),
  route({
    method: 'GET',
    path: '/api/suggest',
    summary: 'Type-ahead over labels, synonyms and codes',
    input: z.strictObject({ q: z.string().max(400), limit: count.optional(), lang }),
    output: z.looseObject({ suggestions: concepts }),
    run: ({ kb }, { q, ...options }) => kb.suggest(q, options),
  }),
  route({
    method: 'POST',
    path: '/api/cards',
    summary: 'The labels of concepts, and the values by which each can be graded',
    input: z.strictObject({ names: z.array(name).max(2000), lang }),
    run: ({ kb }, { names, lang }) => kb.cards(names, { lang }),
  }),
  route({
    method: 'GET',
    path: '/api/browse',
    summary: 'The concepts directly under one, or the roots',
    input: z.strictObject({ name: name.optional(), lang }),
    output: z.looseObject({ path: concepts, children: concepts }),
    missing: 'unknown-concept',
    run: ({ kb }, { name, lang }) => kb.browse(name, { lang }),
  }),
  ...getAndPost({
    path: '/api/picture',
    summary: 'The part of the lattice that decides one match',
    input: z.strictObject({ given: profileRef, requested: profileRef, lang }),
    output: z.looseObject({ nodes: concepts }),
    run: ({ kb }, { given, requested }) => kb.picture(given as ProfileRef, requested as ProfileRef),
  }),
  route({
    method: 'POST',
    path: '/api/standings',
    summary: 'Which requirements are met between one profile and each of several others',
    input: z.strictObject({ profile: profileRef, ids: z.array(name).max(100), lang }),
    run: ({ kb }, { profile, ids }) => kb.standings(profile as ProfileRef, ids),
  }),
  route({
    method: 'POST',
    path: '/api/near-jobs',
    summary: 'The jobs that suit a candidate best, whatever their conditions: targets for a gap',
    input: z.strictObject({ profile: profileRef, weights, limit: count.optional() }),
    run: ({ slow }, { profile, ...options }) => slow.nearJobs(profile as ProfileRef, options),
  }),
  route({
    method: 'POST',
    path: '/api/asked-below',
    summary: 'What some jobs ask for beneath the broad concepts of a gap',
    input: z.strictObject({ concepts: z.array(name).max(2000).describe('IRIs'), jobs: z.array(name).max(100), lang }),
    run: ({ kb }, { concepts, jobs }) => kb.askedBelow(concepts, jobs),
  }),
  route({
    method: 'POST',
    path: '/api/extract',
    summary: 'The concepts that a job ad or a CV mentions',
    input: z.strictObject({ text: z.string().describe('Plain text, HTML or JSON-LD'), kind: kind.optional(), lang }),
    output: z.looseObject({ text: z.string(), mentions: concepts, concepts, profile, warnings }),
    run: ({ kb, slow }, { text, ...options }) => (text.length > SHORT_TEXT ? slow : kb).extract(text, options),
  }),
];
