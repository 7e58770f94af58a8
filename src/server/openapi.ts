import { z } from 'zod';
import { hasBody, jsonSchemaOf, type Route } from './route.js';
import { problem } from './schemas.js';

const json = (schema: object) => ({ 'application/json': { schema } });

export function openApiDocument(groups: Record<string, Route[]>, version: string, needsToken: boolean): object {
  const paths: Record<string, Record<string, object>> = {};
  for (const [tag, routes] of Object.entries(groups)) {
    for (const spec of routes) {
      const path = spec.path.replace(/:(\w+)/g, '{$1}');
      paths[path] = { ...paths[path], [spec.method.toLowerCase()]: operationOf(spec, tag) };
    }
  }
  return {
    openapi: '3.1.0',
    info: {
      title: 'latticematch',
      version,
      description: 'Routes mirror the commands, and return what those print with --json.',
    },
    security: needsToken ? [{ token: [] }] : [],
    paths,
    components: {
      securitySchemes: { token: { type: 'http', scheme: 'bearer' } },
      responses: {
        error: {
          description: 'A refusal, with a stable code',
          content: json(jsonSchemaOf(z.object({ error: problem }))),
        },
      },
    },
  };
}

function operationOf(spec: Route, tag: string): object {
  const { properties = {}, required = [], ...rest } = jsonSchemaOf(spec.input);
  const inPath = (name: string) => spec.path.split('/').includes(`:${name}`);
  const parameters = Object.entries(properties)
    .filter(([name]) => inPath(name) || !hasBody(spec))
    .map(([name, schema]) => {
      // A URL can name a profile, but not describe one.
      const plain =
        typeof schema === 'object' && schema.anyOf ? { type: 'string', description: schema.description } : schema;
      return {
        name,
        in: inPath(name) ? 'path' : 'query',
        required: inPath(name) || required.includes(name),
        schema: plain,
      };
    });
  const body = { ...rest, properties, required: required.filter((name) => !inPath(name)) };
  const words = spec.path.split(/\W+/).slice(2);
  return {
    operationId: spec.method.toLowerCase() + words.map((word) => word[0].toUpperCase() + word.slice(1)).join(''),
    summary: spec.summary,
    tags: [tag],
    parameters,
    requestBody: hasBody(spec) ? { required: body.required.length > 0, content: json(body) } : undefined,
    responses: {
      200: {
        description: 'The result',
        content: spec.produces
          ? { [spec.produces]: { schema: { type: 'string' } } }
          : json(spec.output ? jsonSchemaOf(spec.output) : { type: 'object' }),
      },
      default: { $ref: '#/components/responses/error' },
    },
  };
}
