import { z } from 'zod';
import type { ProfileInput } from '../../app/profiles/find.js';
import { type Route, route } from '../route.js';
import { concepts, count, flag, kind, lang, name, profile, warnings } from '../schemas.js';

const show = (path: string) =>
  route({
    method: 'GET',
    path,
    summary: 'Look a profile up by its id or label',
    input: z.strictObject({ id: name, lang }),
    output: z.looseObject({
      id: z.string(),
      kind: z.enum(['given', 'requested']),
      concepts,
      stated: concepts,
      warnings,
    }),
    run: ({ kb }, { id }) => kb.profile(id),
  });

export const profileRoutes: Route[] = [
  route({
    method: 'GET',
    path: '/api/profiles',
    summary: 'List profiles, or search them by id and label',
    input: z.strictObject({ kind: kind.optional(), q: z.string().max(400).optional(), limit: count.optional(), lang }),
    run: ({ kb }, options) => kb.profiles(options),
  }),
  show('/api/profile'),
  show('/api/profiles/:id'),
  route({
    method: 'PUT',
    path: '/api/profiles/:id',
    summary: 'Add or replace a profile',
    input: profile,
    output: z.looseObject({ id: z.string(), created: z.boolean(), changed: z.boolean(), warnings }),
    run: ({ writer }, input) => writer.put(input as ProfileInput),
  }),
  route({
    method: 'DELETE',
    path: '/api/profiles/:id',
    summary: 'Delete a profile; it can be ingested again',
    input: z.strictObject({ id: name }),
    run: ({ writer }, { id }) => writer.delete(id),
  }),
  route({
    method: 'POST',
    path: '/api/erase',
    summary: 'Erase a person from every answer, from the decision log and from the disk, and bar the id',
    input: z.strictObject({ id: name, undo: flag, force: flag, purge: flag }),
    output: z.looseObject({ id: z.string(), erased: z.boolean(), purged: z.boolean(), warnings }),
    async run({ writer, builder }, { id, ...options }) {
      // Hiding is quick and must not wait behind another purge; the second call finds only the purge left to do.
      const hidden = await writer.erase(id, { ...options, purge: false });
      return options.undo || options.purge === false ? hidden : builder.erase(hidden.id);
    },
  }),
];
