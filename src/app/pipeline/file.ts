/** The pipeline file: read, filled in from the environment, and checked whole before any step runs. */

import { isMap, isNode, isScalar, LineCounter, parseDocument } from 'yaml';
import { z } from 'zod';
import { readSmallFile } from '../../io/small-file.js';
import { KIND_NAMES } from '../../model/drafts.js';
import { LatticematchError, messageOf } from '../../model/errors.js';

const text = z.string().min(1);
const texts = z.preprocess((value) => (typeof value === 'string' ? [value] : value), z.array(text).min(1));
/** YAML 1.1's `yes` and `off` are text in YAML 1.2, as is whatever comes from the environment. */
const flag = z.union([z.boolean(), z.stringbool()], 'It must be true or false').optional();
/** A number in quotes or from the environment is text. */
const numeric = (schema: z.ZodNumber) =>
  z
    .preprocess((value) => (typeof value === 'string' && /^\d+(\.\d+)?$/.test(value) ? Number(value) : value), schema)
    .optional();
const pullLimits = {
  pageSize: numeric(z.int().positive()),
  timeout: numeric(z.number().positive()),
  retries: numeric(z.int().nonnegative()),
};

const PROFILES = z.strictObject({
  files: texts.optional(),
  sparql: text.optional(),
  query: text.optional(),
  since: text.optional(),
  username: text.optional(),
  password: text.optional(),
  token: text.optional(),
  kind: z.enum(KIND_NAMES).optional(),
  source: text.optional(),
  sync: flag,
  ...pullLimits,
});

const PIPELINE = z.strictObject({
  store: text.optional(),
  summary: text.optional(),
  continueOnError: flag,
  ontology: z
    .strictObject({
      sources: texts,
      blowUp: z.enum(['used', 'full']).optional(),
      allowUnsatisfiable: flag,
      lenient: flag,
      fetchImports: flag,
    })
    .optional(),
  profiles: z.array(PROFILES).default([]),
  limits: z.strictObject({ keep: numeric(z.int().positive()), ...pullLimits }).default({}),
});

export type Pipeline = z.infer<typeof PIPELINE>;
export type ProfilesEntry = z.infer<typeof PROFILES>;
type Path = PropertyKey[];

export interface PipelineFile {
  /** Known before the rest is checked, so that a fault in the rest can be written there. */
  summary?: string;
  check(): Pipeline;
  /** An error at the line of this key. */
  fault(path: Path, reason: string, remedy: string): LatticematchError;
}

const VARIABLE = /\$\$|\$\{(\w+)\}/g;
const SHELL_ONLY = /^~(\/|$)|\$[A-Z{(]/;
const REMEDY = 'See docs/nightly.md for the keys of a pipeline file.';

export async function readPipelineFile(file: string): Promise<PipelineFile> {
  const lineCounter = new LineCounter();
  const document = parseDocument((await readSmallFile(file)).text, { lineCounter, prettyErrors: false });
  const invalid = (reason: string, remedy: string, offset?: number) =>
    new LatticematchError('invalid-pipeline', reason, {
      remedy,
      file,
      line: lineCounter.linePos(offset ?? 0).line || 1,
    });
  const [error] = document.errors;
  if (error)
    throw invalid(
      `It is not valid YAML (${error.message}).`,
      'Indent with spaces; quote text with ": " in it.',
      error.pos[0],
    );
  let data: unknown;
  try {
    // Through JSON, an alias that holds itself is an error rather than an endless walk.
    data = JSON.parse(JSON.stringify(document.toJS()));
  } catch (cause) {
    throw invalid(`Its aliases cannot be resolved (${messageOf(cause).split('\n')[0]}).`, 'Write the values out.');
  }

  function offsetOf(path: Path): number | undefined {
    if (path.length === 0) return undefined;
    const parent = document.getIn(path.slice(0, -1), true);
    const pair = isMap(parent) ? parent.items.find(({ key }) => isScalar(key) && key.value === path.at(-1)) : undefined;
    const node = pair?.key ?? document.getIn(path, true);
    return isNode(node) ? node.range?.[0] : offsetOf(path.slice(0, -1));
  }
  const fault = (path: Path, reason: string, remedy: string) =>
    invalid(path.length > 0 ? `${path.join('.')}: ${reason}` : reason, remedy, offsetOf(path));

  /** After parsing, so that a secret is never read as YAML. */
  function filled(value: unknown, path: Path): unknown {
    if (Array.isArray(value)) return value.map((item, at) => filled(item, [...path, at]));
    if (typeof value === 'object' && value !== null) {
      return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, filled(item, [...path, key])]));
    }
    if ((path.at(-1) === 'password' || path.at(-1) === 'token') && !/^\$\{\w+\}$/.test(String(value))) {
      throw fault(
        path,
        'A secret must not stand in the file.',
        `Write \${NAME}, and set that variable in the environment.`,
      );
    }
    if (typeof value !== 'string') return value;
    // Taken as text, `store: $HOME/kb` would start an empty store in a folder of that name.
    if (SHELL_ONLY.test(value.replace(VARIABLE, ' '))) {
      const remedy = `Write a variable as \${NAME}, the home folder as \${HOME}, and a dollar sign as $$.`;
      throw fault(path, 'No shell reads this file, so $NAME, ~ and defaults are not filled in.', remedy);
    }
    return value.replace(VARIABLE, (_, name?: string) => {
      const found = name === undefined ? '$' : Object.hasOwn(process.env, name) && process.env[name];
      if (found) return found;
      throw fault(
        path,
        `The environment variable ${name} is not set.`,
        'Set it. Cron does not read your shell profile.',
      );
    });
  }

  function check(): Pipeline {
    const parsed = PIPELINE.safeParse(filled(data, []));
    if (parsed.success) return parsed.data;
    const { issues } = parsed.error;
    // A mistyped key also shows as a missing one, and is the more useful of the two.
    const unknown = issues.find((issue) => issue.code === 'unrecognized_keys');
    if (unknown) throw fault([...unknown.path, unknown.keys[0]], 'There is no such key.', REMEDY);
    throw fault(issues[0].path, `${issues[0].message}.`, REMEDY);
  }

  const summary = z.object({ summary: text }).safeParse(data).data?.summary;
  return { summary: summary && (filled(summary, ['summary']) as string), check, fault };
}
