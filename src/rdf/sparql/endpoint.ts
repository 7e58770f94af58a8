/** A SPARQL endpoint: Comunica sends the queries and parses the results, over a transport that checks and retries. */
import { randomBytes, randomUUID } from 'node:crypto';
import { basicAuthorization, parseUrl, percentDecoded, withRetries } from '../../io/http.js';
import { LatticematchError, messageOf } from '../../model/errors.js';
import { solve } from './engine.js';
import type { Solution } from './terms.js';
import { type Answer, PartialAnswer, post, type Target, unreadable } from './transport.js';

export interface Credentials {
  username?: string;
  password?: string;
  token?: string;
}

export interface EndpointOptions {
  /** Used unless the URL has its own. */
  credentials: Credentials;
  timeoutMs: number;
  retries: number;
  onRetry?(reason: string, waitMs: number): void;
}

export interface Endpoint {
  name: string;
  /** Perhaps cut at the server's row cap, but never otherwise. Blank nodes hold for this answer alone. */
  select(query: string, variables: string[]): Promise<Solution[]>;
  /** The same, but undefined rather than another try if the server gave up half way. */
  trySelect(query: string, variables: string[]): Promise<Solution[] | undefined>;
}

const GRAPH_PARAMETERS = new Set(['default-graph-uri', 'named-graph-uri']);

export function openEndpoint(location: string, options: EndpointOptions): Endpoint {
  const target = targetOf(location, options);
  // Comunica knows only this name, so it never holds a secret. It keeps state by name, so each endpoint has its own.
  const alias = `http://${randomUUID()}.invalid/sparql`;
  const retrying = <T>(attempt: () => Promise<T>) =>
    withRetries(attempt, {
      retries: options.retries,
      onRetry: options.onRetry,
      giveUp: (reason) =>
        new LatticematchError('endpoint-unavailable', `The endpoint failed: ${reason}.`, {
          remedy: 'Nothing was stored. Try again; if the server is slow, raise --timeout or lower --page-size.',
          fault: 'unavailable',
          file: target.name,
        }),
    });
  return {
    name: target.name,
    select: (query, variables) => retrying(() => ask(target, alias, query, variables)),
    trySelect: (query, variables) =>
      retrying(() =>
        ask(target, alias, query, variables).catch((error) =>
          error instanceof PartialAnswer ? undefined : Promise.reject(error),
        ),
      ),
  };
}

/** The URL without credentials, and of its parameters only those that choose the graphs. */
export function endpointName(location: string): string {
  const { url, shown } = parseUrl(location);
  const graphs = [...new URL(url).searchParams].filter(([key]) => GRAPH_PARAMETERS.has(key));
  return graphs.length > 0 ? `${shown}?${new URLSearchParams(graphs)}` : shown;
}

/**
 * Comunica passes a query on whole, unless it has a function that only the server knows. It would then work the query
 * out itself, from answers that may each be cut. So it is given a plain one to read the answer by, and the server the
 * real one.
 */
async function ask(target: Target, alias: string, query: string, variables: string[]): Promise<Solution[]> {
  const whole = target.beyondComunica ? undefined : await exchange(target, alias, query, query, variables);
  if (whole) return whole;
  target.beyondComunica = true;
  const plain = `SELECT ${variables.map((name) => `?${name}`).join(' ')} { ?s ?p ?o }`;
  const solutions = await exchange(target, alias, plain, query, variables);
  if (!solutions) throw new Error('Comunica did not pass a plain query on.');
  return solutions;
}

/** Undefined, with nothing sent, unless Comunica asks for just what it was `given`. */
async function exchange(target: Target, alias: string, given: string, query: string, variables: string[]) {
  let answer: Answer | undefined;
  let failure: unknown;
  const fetch: typeof globalThis.fetch = async (url, init) => {
    const [address, parameters = String(init?.body)] = String(url).split('?');
    if (address !== alias || new URLSearchParams(parameters).get('query') !== given) throw new Error('Not the query.');
    try {
      // Comunica puts a short query in the URL, where a cache could answer it with yesterday's count.
      answer = await post(target, String(new URLSearchParams({ query })));
      return new Response(answer.text, { headers: { 'content-type': answer.type } });
    } catch (error) {
      failure = error;
      throw error;
    }
  };
  const context = { sources: [{ type: 'sparql', value: alias }], fetch };
  let solutions: Solution[];
  try {
    solutions = await solve(
      given,
      variables,
      context as Parameters<typeof solve>[2],
      randomBytes(6).toString('base64url'),
    );
  } catch (error) {
    // Comunica wraps what the transport throws.
    if (failure) throw failure;
    if (!answer) return undefined;
    throw unreadable(messageOf(error), target);
  }
  if (failure) throw failure;
  if (!answer) return undefined;
  if (answer.rows !== solutions.length) throw unreadable('some of its rows are malformed', target);
  return solutions;
}

export function federated(): LatticematchError {
  return new LatticematchError('invalid-query', 'The query would contact another endpoint (SERVICE).', {
    remedy: 'Pull from each endpoint on its own.',
  });
}

function targetOf(location: string, { credentials, timeoutMs }: EndpointOptions): Target {
  const { url, authorization: inUrl } = parseUrl(location);
  const { username, password, token } = credentials;
  if (!inUrl && token && (username || password)) {
    throw invalidCredentials('There is both a token and a user name or password for the endpoint.');
  }
  if (token && !/^[\x21-\x7e]+$/.test(token.trim())) {
    throw invalidCredentials("The endpoint's token holds a space or a character that a header cannot carry.");
  }
  const basic = username || password ? basicAuthorization(username ?? '', password ?? '') : undefined;
  const authorization = inUrl ?? (token ? `Bearer ${token.trim()}` : basic);
  const parameters = [...new URL(url).searchParams];
  const keys = parameters
    .filter(([key, value]) => !GRAPH_PARAMETERS.has(key) && value.length > 5)
    .map(([, value]) => value);
  const secrets = [authorization?.split(' ')[1], password, percentDecoded(new URL(location).password), ...keys];
  return {
    url,
    name: endpointName(location),
    authorization,
    secrets: secrets.flatMap((secret) => (secret ? [secret, encodeURIComponent(secret)] : [])),
    timeoutMs,
  };
}

function invalidCredentials(reason: string): LatticematchError {
  return new LatticematchError('invalid-credentials', reason, {
    remedy: 'Set either LATTICEMATCH_SPARQL_TOKEN, or LATTICEMATCH_SPARQL_USERNAME and LATTICEMATCH_SPARQL_PASSWORD.',
    fault: 'usage',
  });
}
