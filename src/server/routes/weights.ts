import { z } from 'zod';
import { type Route, route } from '../route.js';
import { count, lang, name } from '../schemas.js';

const part = z.strictObject({
  measure: name.optional(),
  weights: name.optional(),
  branch: z.union([name, z.array(name)]).optional(),
  share: z.union([z.number(), z.string()]),
});

export const weightsRoutes: Route[] = [
  route({
    method: 'GET',
    path: '/api/weights',
    summary: 'List the weight sets',
    input: z.strictObject({}),
    run: ({ kb }) => kb.weights.list(),
  }),
  route({
    method: 'GET',
    path: '/api/weights/:name',
    summary: 'The weights of one set, heaviest first',
    input: z.strictObject({ name, limit: count.optional(), lang }),
    missing: 'unknown-weights',
    run: ({ kb }, { name, limit }) => kb.weights.show(name, { limit }),
  }),
  route({
    method: 'POST',
    path: '/api/weights/:name/use',
    summary: 'Make a weight set the active one',
    input: z.strictObject({ name }),
    output: z.looseObject({ active: z.string(), previous: z.string() }),
    missing: 'unknown-weights',
    run: ({ writer }, { name }) => writer.weights.use(name),
  }),
  route({
    method: 'DELETE',
    path: '/api/weights/:name',
    summary: 'Delete a weight set',
    input: z.strictObject({ name }),
    missing: 'unknown-weights',
    run: ({ writer }, { name }) => writer.weights.delete(name),
  }),
  route({
    method: 'GET',
    path: '/api/weights/:from/diff/:to',
    summary: 'The concepts whose weights differ most between two sets',
    input: z.strictObject({ from: name, to: name, limit: count.optional(), lang }),
    missing: 'unknown-weights',
    run: ({ kb }, { from, to, limit }) => kb.weights.diff(from, to, { limit }),
  }),
  route({
    method: 'POST',
    path: '/api/weights/rarity/refresh',
    summary: 'Take the counts behind `rarity` again',
    input: z.strictObject({}),
    run: ({ writer }) => writer.weights.refresh(),
  }),
  route({
    method: 'GET',
    path: '/api/measures',
    summary: 'List the measures',
    input: z.strictObject({}),
    run: ({ kb }) => kb.measure.list(),
  }),
  route({
    method: 'GET',
    path: '/api/measures/:name',
    summary: 'The parts of a saved mix',
    input: z.strictObject({ name, lang }),
    missing: 'unknown-measure',
    run: ({ kb }, { name }) => kb.measure.show(name),
  }),
  route({
    method: 'PUT',
    path: '/api/measures/:name',
    summary: 'Save a mix of measures, weight sets and branches',
    input: z.strictObject({ name, parts: z.array(part) }),
    run: ({ writer }, { name, parts }) => writer.measure.set(name, parts),
  }),
  route({
    method: 'DELETE',
    path: '/api/measures/:name',
    summary: 'Delete a saved or learned measure',
    input: z.strictObject({ name }),
    missing: 'unknown-measure',
    run: ({ writer }, { name }) => writer.measure.delete(name),
  }),
];
