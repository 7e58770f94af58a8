/** One table entry for each route makes its validation, its handler and its part of the OpenAPI document. */
import { z } from 'zod';
import type { KnowledgeBase } from '../app/knowledge-base.js';
import type { Session } from '../app/session.js';
import type { DecisionLog } from './decision-log.js';
import { refusal } from './errors.js';

export interface Limits {
  /** In bytes. */
  maxBody: number;
  /** For `k`, `l` and `limit`. */
  maxK: number;
  /** For a solver. */
  maxSeconds: number;
}

export interface Services {
  session: Session;
  /** For what is quick. */
  kb: KnowledgeBase;
  /** The same calls in other processes: small writes, slow queries, solvers, and what rebuilds the index. */
  writer: KnowledgeBase;
  slow: KnowledgeBase;
  solver: KnowledgeBase;
  builder: KnowledgeBase;
  limits: Limits;
  decisions?: DecisionLog;
}

export interface Route<Input = unknown> {
  method: 'GET' | 'POST' | 'PUT' | 'DELETE';
  /** `/api/profiles/:id`. */
  path: string;
  summary: string;
  /** All that it takes: the query of a GET or DELETE and else the JSON body, with the path's parameters. */
  input: z.ZodType<Input> & { shape: z.ZodRawShape };
  /** For the document. Results may have more fields. */
  output?: z.ZodType;
  /** The media type of a result that is text. */
  produces?: string;
  /** An error code that means 404 here. */
  missing?: string;
  run(services: Services, input: Input): Promise<unknown>;
}

export function route<Input>(spec: Route<Input>): Route {
  return spec;
}

/** A query that can also be posted, with profiles described in place. */
export function getAndPost<Input>(spec: Omit<Route<Input>, 'method'>): Route[] {
  return [route({ ...spec, method: 'GET' }), route({ ...spec, method: 'POST' })];
}

export const hasBody = ({ method }: Route) => method === 'POST' || method === 'PUT';

export function jsonSchemaOf(schema: z.ZodType): z.core.JSONSchema.BaseSchema {
  const { $schema: _, ...rest } = z.toJSONSchema(schema, { io: 'input' });
  return rest;
}

interface Raw {
  query: Record<string, string | string[]>;
  params: Record<string, string>;
  body: unknown;
}

/** Returns what was sent, checked. It is not zod's copy, which would drop a key called `__proto__`. */
export function inputReader(spec: Route): (request: Raw) => unknown {
  const { properties = {} } = jsonSchemaOf(spec.input);
  const types = new Map(
    Object.entries(properties).map(([name, schema]) => [name, typeof schema === 'object' && schema.type]),
  );
  return ({ query, params, body = {} }) => {
    const sent = hasBody(spec)
      ? body
      : Object.fromEntries(Object.entries(query).map(([name, value]) => [name, typed(value, types.get(name))]));
    if (typeof sent !== 'object' || sent === null || Array.isArray(sent))
      throw invalid('The body must be a JSON object.');
    if (hasBody(spec) && Object.keys(query).length > 0)
      throw invalid(`${spec.method} takes its options in the body, not in the URL.`);
    for (const [name, value] of Object.entries(params)) {
      const stated = (sent as Record<string, unknown>)[name] ?? value;
      if (String(stated) !== value) throw invalid(`The ${name} in the request differs from that in its path.`);
    }
    if (!hasBody(spec) && Object.keys(body ?? {}).length > 0)
      throw invalid(`${spec.method} takes its options in the URL, not in a body.`);
    const input = { ...sent, ...params };
    const issue = spec.input.safeParse(input).error?.issues[0];
    if (issue) throw invalid(describe(issue, input));
    return input;
  };
}

/** A URL has only text. What does not convert stays text, for the schema to refuse. */
function typed(value: string | string[], type: unknown): unknown {
  if (type === 'array') return [value].flat();
  if (typeof value !== 'string') return value;
  if (type === 'number' || type === 'integer') return value.trim() === '' ? value : Number(value);
  return type === 'boolean' && ['', 'true', 'false'].includes(value) ? value !== 'false' : value;
}

function describe(issue: z.core.$ZodIssue, input: object): string {
  // Of the branches of a union, the one that got furthest is what the sender meant.
  const inner =
    issue.code === 'invalid_union'
      ? issue.errors.flat().find(({ path, code }) => path.length > 0 || code !== 'invalid_type')
      : undefined;
  if (inner) return describe({ ...inner, path: [...issue.path, ...inner.path] }, input);
  const name = issue.path.map(String).join('.');
  if (issue.path.length === 1 && !Object.hasOwn(input, name)) return `"${name}" is missing.`;
  return `${name ? `"${name}": ` : ''}${issue.message}.`;
}

export function invalid(reason: string) {
  return refusal('invalid-request', reason, '/openapi.json describes what each route takes.');
}

/** Refuses, rather than quietly answering another question. */
export function checkLimits(input: Record<string, unknown>, { maxK, maxSeconds }: Limits): void {
  const over = (name: string, most: number, flag: string) => {
    const value = input[name];
    if (typeof value !== 'number' || value <= most) return;
    const remedy = `Ask for less, use the command, or start the server with a larger ${flag}.`;
    throw refusal('over-limit', `${name} is ${value}; this server allows up to ${most}.`, remedy);
  };
  for (const name of ['k', 'l', 'limit', 'alternatives']) over(name, maxK, '--max-k');
  over('timeLimit', maxSeconds, '--max-seconds');
}
