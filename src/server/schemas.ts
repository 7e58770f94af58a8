/** The shapes that several routes share. No field anywhere is a path or a URL to open. */

import { z } from 'zod';
import { KIND_NAMES } from '../model/drafts.js';

export const name = z.string().min(1).max(4000);
export const count = z.int().min(1);
export const kind = z.enum(KIND_NAMES);
export const flag = z.boolean().optional();
export const lang = z
  .string()
  .regex(/^[a-zA-Z]{2,8}(-[a-zA-Z0-9]{1,8})*$/, 'Expected a language tag such as de or de-AT')
  .optional()
  .describe('The language of the labels in the result');

const conceptName = z.union([name, z.int()]);
const member = z
  .looseObject({ concept: z.union([conceptName, z.array(conceptName)]).nullish() })
  .describe('`concept` with `must`, `importance` and the values of roles, such as `years`');

/** It is as lenient as `ingest`, which gives the closer diagnosis. */
export const profile = z.strictObject({
  id: z.union([name, z.int()]).nullish(),
  kind: z.string().nullish().describe('`given` (or `candidate`), or `requested` (or `job`)'),
  label: z.union([z.string(), z.number()]).nullish(),
  concepts: z.array(z.union([conceptName, member])).max(2000),
  attributes: z.record(z.string(), z.union([z.string(), z.number(), z.boolean(), z.null()])).nullish(),
  exclude: z.array(conceptName).nullish(),
  anyOf: z.array(z.array(conceptName)).nullish(),
});

export const profileRef = z
  .union([name, profile])
  .describe('An id or a unique label; in a body, also a profile that is not stored');

export const weights = name.optional().describe('A weight set; by default the active one');

export const measureOptions = {
  measure: name
    .optional()
    .describe('`fit` (default), `inverse`, `balanced`, `related`, `fuzzy`, `maxent`, or a saved measure'),
  weights,
  edges: z.enum(['lower', 'exact']).optional().describe('The mode of `maxent`'),
  hops: z.int().min(0).optional().describe('For `maxent`: how many extra edges its model reaches'),
};

export const scopeOptions = {
  among: z.enum(['ingested', 'ontology', 'all']).optional(),
  where: z.array(name).optional().describe('`KEY=VALUE`; repeat a key for alternatives'),
};

export const solverOptions = {
  solver: z.enum(['highs', 'js']).optional(),
  timeLimit: z.number().positive().optional().describe("In seconds; by default the server's limit"),
};

export const conceptRef = z.looseObject({ iri: z.string(), label: z.string() });
export const concepts = z.array(conceptRef);
export const problem = z.looseObject({ code: z.string(), message: z.string(), remedy: z.string().optional() });
export const warnings = z.array(problem);

export const importResult = z.looseObject({
  version: z.int(),
  changed: z.boolean(),
  conceptCount: z.int(),
  warnings,
  diff: z.looseObject({
    added: z.int(),
    removed: z.int(),
    moved: z.int(),
    relabelled: z.int(),
    profilesAffected: z.int(),
  }),
});
