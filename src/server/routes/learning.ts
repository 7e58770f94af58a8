import { z } from 'zod';
import { type Route, route } from '../route.js';
import { count, lang, name } from '../schemas.js';

export const learningRoutes: Route[] = [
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
];
