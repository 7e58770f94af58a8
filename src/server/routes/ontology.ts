import { z } from 'zod';
import { EXPORTS } from '../../app/export.js';
import { type Route, route } from '../route.js';
import { conceptRef, concepts, count, flag, importResult, lang, name } from '../schemas.js';

const editOptions = {
  dryRun: flag.describe('Change nothing, and list what would change and whom it would affect'),
  force: flag,
};
const text = z.string().min(1).max(300);

const edit = z.discriminatedUnion('type', [
  z.strictObject({ type: z.literal('concept'), label: text, parent: name.optional(), lang }),
  z.strictObject({ type: z.literal('synonym'), concept: name, synonym: text, lang }),
  z.strictObject({ type: z.literal('parent'), concept: name, parent: name }),
  z.strictObject({ type: z.literal('related'), concept: name, related: name, degree: z.number().positive().max(1) }),
]);

export const ontologyRoutes: Route[] = [
  route({
    method: 'GET',
    path: '/api/status',
    summary: 'What the store holds',
    input: z.strictObject({}),
    output: z.looseObject({
      version: z.int(),
      revision: z.int(),
      conceptCount: z.int(),
      given: z.int(),
      requested: z.int(),
    }),
    run: ({ kb }) => kb.status(),
  }),
  ...['/api/concept', '/api/concepts/:name'].map((path) =>
    route({
      method: 'GET',
      path,
      summary: 'Look a concept up by IRI, code, label or synonym',
      input: z.strictObject({ name, lang }),
      output: conceptRef.extend({ parents: concepts, children: concepts }),
      missing: 'unknown-concept',
      run: ({ kb }, input) => kb.concept(input.name, { lang: input.lang }),
    }),
  ),
  route({
    method: 'GET',
    path: '/api/bounds',
    summary: 'The join and the meet of two concepts',
    input: z.strictObject({ a: name, b: name, lang }),
    output: z.looseObject({ join: concepts, meet: concepts }),
    run: ({ kb }, { a, b }) => kb.bounds(a, b),
  }),
  route({
    method: 'GET',
    path: '/api/why',
    summary: 'The axioms by which one concept lies under another',
    input: z.strictObject({ sub: name, sup: name }),
    output: z.looseObject({ holds: z.boolean(), axioms: z.array(z.string()) }),
    run: ({ slow }, { sub, sup }) => slow.why(sub, sup),
  }),
  route({
    method: 'GET',
    path: '/api/check',
    summary: 'Check the profiles and individuals against the axioms',
    input: z.strictObject({ limit: count.optional() }),
    output: z.looseObject({ consistent: z.boolean(), violations: z.array(z.looseObject({ axiom: z.string() })) }),
    run: ({ slow }, options) => slow.check(options),
  }),
  route({
    method: 'GET',
    path: '/api/terms',
    summary: 'The lattice of matching value terms of a small ontology',
    input: z.strictObject({
      of: z.array(name).length(2).optional().describe('Two terms whose join and meet are wanted'),
    }),
    run: ({ slow }, options) => slow.terms(options),
  }),
  route({
    method: 'POST',
    path: '/api/admissible',
    summary: 'Whether a set of matching pairs over a small ontology is admissible',
    input: z.strictObject({ pairs: z.array(z.tuple([z.array(name), z.array(name)])) }),
    run: ({ slow }, { pairs }) => slow.admissible(pairs),
  }),
  route({
    method: 'GET',
    path: '/api/diff',
    summary: 'Compare two versions; by default the current one with the one before',
    input: z.strictObject({ from: count.optional(), to: count.optional(), lang }),
    output: z.looseObject({
      added: concepts,
      removed: concepts,
      moved: concepts,
      relabelled: concepts,
      profilesAffected: z.int(),
    }),
    run: ({ slow }, { from, to }) => slow.diff(from, to),
  }),
  route({
    method: 'GET',
    path: '/api/export/:what',
    summary: 'The taxonomy, the types, the lattice as Turtle, or the profiles as JSON Lines',
    input: z.strictObject({ what: z.enum(EXPORTS) }),
    produces: 'text/plain',
    run: async ({ kb }, { what }) => paced(kb.exportPieces(what)),
  }),
  route({
    method: 'GET',
    path: '/api/overlay',
    summary: 'The local edits, as Turtle and as a list',
    input: z.strictObject({}),
    run: ({ kb }) => kb.overlay.show(),
  }),
  route({
    method: 'PUT',
    path: '/api/overlay',
    summary: 'Replace the local edits, which makes a new version',
    input: z.strictObject({ turtle: z.string(), ...editOptions }),
    output: importResult,
    run: ({ builder }, { turtle, ...options }) => builder.overlay.set(turtle, options),
  }),
  route({
    method: 'POST',
    path: '/api/overlay/edits',
    summary: 'Add a local concept, synonym, parent or related skill',
    input: z.strictObject({ edit, ...editOptions }),
    output: importResult,
    run: ({ builder }, { edit, ...options }) => builder.overlay.add(edit, options),
  }),
  route({
    method: 'DELETE',
    path: '/api/overlay/edits/:id',
    summary: 'Take one local edit back',
    input: z.strictObject({ id: name, ...editOptions }),
    output: importResult,
    run: ({ builder }, { id, ...options }) => builder.overlay.remove(id, options),
  }),
];

/** Lets other requests in between the pieces, which a fast reader would otherwise pull without a pause. */
async function* paced(pieces: AsyncIterable<string>): AsyncGenerator<string> {
  for await (const piece of pieces) {
    yield piece;
    await new Promise(setImmediate);
  }
}
