/** Puts the routes, the guards, the page and the operators' endpoints on Fastify. */
import { readFileSync } from 'node:fs';
import { Readable } from 'node:stream';
import Fastify, { type FastifyInstance, type FastifyReply } from 'fastify';
import type { Logger } from 'pino';
import { translate } from '../app/workbench/languages.js';
import { explained, framesOf, refusal, statusOf } from './errors.js';
import { checkHost, checkSite, SAFETY_HEADERS, tokenCheck } from './guards.js';
import type { createMetrics } from './metrics.js';
import { openApiDocument } from './openapi.js';
import { pageFiles } from './page.js';
import { checkLimits, inputReader, type Route, type Services } from './route.js';
import { ROUTES } from './routes/index.js';

declare module 'fastify' {
  interface FastifyContextConfig {
    /** It holds nothing personal. Everything else is guarded, however its URL is spelt. */
    open?: boolean;
    missing?: string;
  }
  interface FastifyRequest {
    errorCode?: string;
  }
}

export interface AppOptions {
  servicesFor(gone?: () => boolean): Services;
  metrics: ReturnType<typeof createMetrics>;
  log: Logger;
  token?: string;
}

export function buildApp({ servicesFor, metrics, log, token }: AppOptions): FastifyInstance {
  const { limits, session } = servicesFor();
  const { maxBody } = limits;
  const fail = (error: unknown, reply: FastifyReply, missing?: string) => {
    const known = explained(error, maxBody);
    const status = statusOf(known, missing);
    if (status === 500) log.error({ type: (error as Error)?.name, frames: framesOf(error) }, 'internal error');
    if (status === 503) reply.header('retry-after', '1');
    if (status === 401) reply.header('www-authenticate', 'Bearer');
    reply.request.errorCode = known.code;
    return reply
      .code(status)
      .type('application/json')
      .send(JSON.stringify({ error: known }));
  };
  const app = Fastify({
    bodyLimit: maxBody,
    requestTimeout: 60_000,
    routerOptions: { maxParamLength: 8000 },
    frameworkErrors: (error, _, reply) => fail(error, reply),
  });
  // A form on another site can post text/plain without asking first.
  app.removeContentTypeParser('text/plain');
  // `__proto__` and `constructor` are legal ids and keys, and nothing here merges a body into another object.
  const parseJson = app.getDefaultJsonParser('ignore', 'ignore');
  // Many clients send this type with every request, also with a DELETE that has no body.
  app.addContentTypeParser<string>('application/json', { parseAs: 'string' }, (request, body, done) =>
    body === '' ? done(null, undefined) : parseJson(request, body, done),
  );
  app.decorateRequest('errorCode', undefined);
  app.setErrorHandler((error, request, reply) => fail(error, reply, request.routeOptions.config.missing));
  app.setNotFoundHandler(() => {
    throw refusal(
      'unknown-route',
      'There is no such route.',
      '/openapi.json lists them. Percent-encode ids in a path.',
    );
  });

  const checkCaller = token === undefined ? undefined : tokenCheck(token);
  app.addHook('onRequest', async ({ headers, routeOptions }, reply) => {
    reply.headers(SAFETY_HEADERS);
    if (!checkCaller) checkHost(headers);
    if (routeOptions.config.open) return;
    checkSite(headers);
    checkCaller?.(headers);
  });
  // The pattern is logged and not the URL, which names people.
  app.addHook('onResponse', ({ method, routeOptions, errorCode }, { statusCode: status, elapsedTime }, done) => {
    const route = routeOptions.url ?? 'unknown';
    metrics.observe(method, route, status, elapsedTime / 1000);
    const level = status >= 500 ? 'warn' : routeOptions.config.open ? 'debug' : 'info';
    log[level]({ method, route, status, ms: Math.round(elapsedTime * 10) / 10, code: errorCode }, 'request');
    done();
  });

  for (const spec of Object.values(ROUTES).flat()) addRoute(app, spec, servicesFor);

  const open = { config: { open: true } };
  const { version } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8'));
  app.get('/openapi.json', open, async () => openApiDocument(ROUTES, version, token !== undefined));
  app.get('/metrics', open, async (_, reply) => reply.type(metrics.contentType).send(await metrics.text()));
  app.get('/healthz', open, async (_, reply) => {
    const head = await session.store.head().catch(() => undefined);
    if (!head) return reply.code(503).send({ status: 'unavailable' });
    return { status: 'ok', version: head.version, revision: head.revision };
  });
  for (const { path, type, cache, content } of pageFiles()) {
    app.get(path, open, (_, reply) => reply.type(type).header('cache-control', cache).send(content));
  }
  return app;
}

function addRoute(app: FastifyInstance, spec: Route, servicesFor: AppOptions['servicesFor']): void {
  const read = inputReader(spec);
  app.route<{ Querystring: Record<string, string | string[]>; Params: Record<string, string> }>({
    method: spec.method,
    url: spec.path,
    config: { missing: spec.missing },
    async handler(request, reply) {
      const services = servicesFor(() => request.socket.destroyed);
      const input = read(request) as Record<string, unknown>;
      checkLimits(input, services.limits);
      const result = await spec.run(services, input);
      if (spec.produces) {
        return reply
          .type(`${spec.produces}; charset=utf-8`)
          .send(typeof result === 'string' ? result : Readable.from(result as AsyncIterable<string>));
      }
      return typeof input.lang === 'string' ? translate(services.session, result, input.lang) : result;
    },
  });
}
