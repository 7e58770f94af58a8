/**
 * One request to an endpoint. Comunica takes half an answer for a whole one and waits for ever on a stalled
 * one, so it is handed only answers that have been read to their end and checked here.
 */
import { isUtf8 } from 'node:buffer';
import { networkFailure, TransientFailure, transientStatus } from '../../io/http.js';
import { LIMITS, limitExceeded, megabytes } from '../../io/limits.js';
import { LatticematchError } from '../../model/errors.js';

export interface Target {
  url: string;
  /** For messages. */
  name: string;
  authorization?: string;
  /** What must never be shown, even if the server repeats it. */
  secrets: string[];
  timeoutMs: number;
  /** XML is asked for first, since Virtuoso writes it three times as fast. Set once an answer in it was unreadable. */
  preferJson?: boolean;
  /** Set once Comunica would not pass a query on whole. */
  beyondComunica?: boolean;
}

export interface Answer {
  text: string;
  type: string;
  rows: number;
}

/** The server gave up half way, and said so. Asking for less may help. */
export class PartialAnswer extends TransientFailure {}

const JSON_RESULTS = 'application/sparql-results+json';
const XML_RESULTS = 'application/sparql-results+xml';

export async function post(target: Target, form: string): Promise<Answer> {
  const { url, authorization, timeoutMs } = target;
  const abort = new AbortController();
  const late = new TransientFailure(`there was no whole answer within ${timeoutMs / 1000} s`);
  const deadline = setTimeout(() => abort.abort(late), timeoutMs);
  try {
    const headers = {
      accept: target.preferJson ? JSON_RESULTS : `${XML_RESULTS}, ${JSON_RESULTS};q=0.9`,
      'content-type': 'application/x-www-form-urlencoded',
      'user-agent': 'latticematch',
      ...(authorization && { authorization }),
    };
    // A redirect is not followed: it would drop the query, and lead to a host that the user did not name.
    const response = await fetch(url, {
      method: 'POST',
      body: form,
      headers,
      redirect: 'manual',
      signal: abort.signal,
    });
    const bytes = await bodyOf(response, target);
    const text = bytes.toString().trim();
    if (!response.ok) throw failure(response, text, target);
    const state = response.headers.get('x-sql-state');
    // An answer that is only cut at the row cap is of use: the caller counts rows anyway.
    if ((state && state !== '00000') || (response.status === 206 && !response.headers.has('x-sparql-maxrows'))) {
      throw new PartialAnswer(`it answered only in part (HTTP ${response.status}${state ? `, ${state}` : ''})`);
    }
    const answer = wholeAnswer(text, target);
    if (!isUtf8(bytes)) throw unreadable('it is not UTF-8', target);
    return answer;
  } catch (error) {
    if (error instanceof LatticematchError || error instanceof TransientFailure) throw error;
    throw new TransientFailure(scrubbed(networkFailure(error).message, target));
  } finally {
    clearTimeout(deadline);
    abort.abort();
  }
}

async function bodyOf(response: Response, { name }: Target): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of response.body ?? []) {
    chunks.push(chunk);
    size += chunk.length;
    if (size > LIMITS.wholeFile) {
      const reason = `An answer is larger than the limit of ${megabytes(LIMITS.wholeFile)}.`;
      throw limitExceeded(reason, 'Lower --page-size.', { file: name });
    }
  }
  return Buffer.concat(chunks);
}

/** Fuseki appends `##` lines when it times out; they too leave the document unfinished or malformed. */
function wholeAnswer(text: string, target: Target): Answer {
  const cut = new PartialAnswer('its answer was cut short');
  if (/^(<\?[^>]*>\s*)*(<sparql\b|$)/.test(text)) {
    if (!text.endsWith('</sparql>')) throw cut;
    // Comunica's parser would drop that text.
    if (text.includes('<![CDATA[')) throw unreadable('it has a CDATA section', target);
    return { text, type: XML_RESULTS, rows: text.match(/<result[\s>/]/g)?.length ?? 0 };
  }
  if (!text.startsWith('{')) throw notAnEndpoint(text, target);
  let rows: unknown;
  try {
    rows = JSON.parse(text).results?.bindings;
  } catch {
    throw cut;
  }
  if (!Array.isArray(rows)) throw notAnEndpoint(text, target);
  return { text, type: JSON_RESULTS, rows: rows.length };
}

/** XML cannot carry every character, so the next try asks for JSON. */
export function unreadable(reason: string, target: Target): TransientFailure {
  target.preferJson = true;
  return new TransientFailure(`its answer cannot be read (${scrubbed(reason, target).slice(0, 200)})`);
}

function failure(response: Response, text: string, target: Target): Error {
  const { status, headers } = response;
  const file = target.name;
  if (status === 401 || status === 403) {
    const reason = target.authorization ? 'refuses the credentials' : 'wants credentials';
    return new LatticematchError('endpoint-unauthorized', `The endpoint ${reason} (HTTP ${status}).`, {
      remedy: 'Set LATTICEMATCH_SPARQL_USERNAME and LATTICEMATCH_SPARQL_PASSWORD, or LATTICEMATCH_SPARQL_TOKEN.',
      file,
    });
  }
  if (status < 400) {
    const location = scrubbed((headers.get('location') ?? '').replace(/\?.*|(?<=\/\/)[^/]*@/g, ''), target);
    const remedy = 'If that is the endpoint, pass that address.';
    return new LatticematchError('endpoint-moved', `It redirects to ${location} (HTTP ${status}).`, { remedy, file });
  }
  const detail = excerpt(text, target);
  return (
    transientStatus(response, detail) ??
    new LatticematchError('endpoint-refused', `The endpoint answered with HTTP ${status}${detail && `: ${detail}`}.`, {
      remedy: 'Check the URL, and that the query is one that this server accepts.',
      fault: status >= 500 ? 'unavailable' : 'input',
      file,
    })
  );
}

function notAnEndpoint(text: string, target: Target): LatticematchError {
  const what = /^<(!doctype|html)/i.test(text) ? 'a web page' : `"${excerpt(text, target)}"`;
  return new LatticematchError('not-an-endpoint', `It answers with ${what}, not with SPARQL results.`, {
    remedy: 'Pass the URL that takes queries, which often ends in /sparql or /query.',
    // It may be a gateway's page that stands in for the endpoint while that is down.
    fault: 'unavailable',
    file: target.name,
  });
}

function excerpt(text: string, target: Target): string {
  const [first] = scrubbed(text, target)
    .slice(0, 2000)
    .replace(/<\/?[a-z!][^<>:]*>/gi, ' ')
    .trim()
    .split('\n');
  return first
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .slice(0, 300)
    .trim()
    .replace(/\.$/, '');
}

function scrubbed(text: string, { secrets }: Pick<Target, 'secrets'>): string {
  return secrets.reduce((rest, secret) => rest.replaceAll(secret, '***'), text);
}
