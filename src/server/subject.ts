/** The profile that a query is about. As with the command, `concept` and `kind` may stand in its place. */
import { z } from 'zod';
import type { ProfileInput, ProfileRef } from '../app/profiles/find.js';
import { invalid } from './route.js';
import { kind, name, profileRef } from './schemas.js';

export const subjectOptions = {
  profile: profileRef.optional(),
  concept: z
    .array(name)
    .min(1)
    .max(2000)
    .optional()
    .describe('In place of `profile`: the concepts of one that is not stored'),
  kind: kind.optional().describe('With `concept`: the kind of that profile'),
};

export function subjectOf(profile: unknown, concepts?: string[], kind?: ProfileInput['kind']): ProfileRef {
  if (profile !== undefined) {
    if (concepts || kind) throw invalid('Give either "profile", or "concept" with "kind".');
    return profile as ProfileRef;
  }
  if (!concepts) throw invalid('"profile" is missing.');
  if (!kind) throw invalid('"concept" needs "kind".');
  return { kind, concepts };
}
