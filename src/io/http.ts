/** HTTP with deadlines and retries. Messages never show credentials. */
import { setTimeout as sleep } from 'node:timers/promises';
import { LatticematchError, messageOf } from '../model/errors.js';
import { type TemporaryFile, temporaryFile } from './files.js';
import { LIMITS, limitExceeded, megabytes } from './limits.js';

const RETRIED_STATUSES = new Set([408, 425, 429, 500, 502, 503, 504]);
const FIRST_WAIT_MS = 500;
const LONGEST_BACK_OFF_MS = 30_000;
const LONGEST_RETRY_AFTER_MS = 600_000;
const DOWNLOAD = { retries: 3, silenceMs: 60_000, deadlineMs: 3_600_000 };
const ACCEPT =
  'text/turtle, application/n-triples;q=0.9, application/rdf+xml;q=0.9, application/owl+xml;q=0.8, application/ld+json;q=0.7, */*;q=0.1';

/** A failure that may pass. `withRetries` turns the last one into an error for the user. */
export class TransientFailure extends Error {
  /** How long the server asked us to wait. */
  readonly waitMs?: number;

  constructor(reason: string, waitMs?: number) {
    super(reason);
    this.waitMs = waitMs;
  }
}

export interface RetryPolicy {
  retries: number;
  onRetry?(reason: string, waitMs: number): void;
  giveUp(reason: string): LatticematchError;
}

/** Runs `attempt` again after each `TransientFailure`, waiting as the server asks or twice as long each time. */
export async function withRetries<T>(attempt: () => Promise<T>, policy: RetryPolicy): Promise<T> {
  for (let failures = 0; ; failures++) {
    try {
      return await attempt();
    } catch (error) {
      if (!(error instanceof TransientFailure)) throw error;
      const backOff = Math.min(FIRST_WAIT_MS * 2 ** failures, LONGEST_BACK_OFF_MS) * (0.75 + Math.random() / 4);
      const waitMs = error.waitMs ?? backOff;
      if (waitMs > LONGEST_RETRY_AFTER_MS) {
        throw policy.giveUp(`${error.message}, and it asks for a pause of ${Math.round(waitMs / 60_000)} minutes`);
      }
      if (failures >= policy.retries) throw policy.giveUp(error.message);
      policy.onRetry?.(error.message, waitMs);
      await sleep(waitMs);
    }
  }
}

/** The failure to throw for a status that is worth another try, if it is one. */
export function transientStatus(response: Response, detail = ''): TransientFailure | undefined {
  if (!RETRIED_STATUSES.has(response.status)) return undefined;
  const header = response.headers.get('retry-after') ?? '';
  const waitMs = /^\d+$/.test(header) ? Number(header) * 1000 : Date.parse(header) - Date.now();
  const reason = `HTTP ${response.status}${detail && `: ${detail}`}`;
  return new TransientFailure(reason, Number.isNaN(waitMs) ? undefined : Math.max(waitMs, 0));
}

/** `fetch` says only "fetch failed"; the reason is in its cause. */
export function networkFailure(error: unknown): TransientFailure {
  const cause = error instanceof Error ? (error.cause as NodeJS.ErrnoException | undefined) : undefined;
  return new TransientFailure(cause?.message || cause?.code || messageOf(error));
}

export function isUrl(location: string): boolean {
  return /^https?:\/\//i.test(location);
}

export function basicAuthorization(username: string, password: string): string {
  return `Basic ${Buffer.from(`${username}:${password}`).toString('base64')}`;
}

/** Takes a URL apart: where to ask, with which header, and what may be shown (a query can hold a key). */
export function parseUrl(location: string): { url: string; shown: string; authorization?: string } {
  if (!isUrl(location) || !URL.canParse(location)) {
    // The text is not repeated: what cannot be parsed cannot be cleared of its password.
    throw new LatticematchError('invalid-url', 'The address is not a valid http or https URL.', {
      remedy: 'Write it as https://host/path, and percent-encode special characters in a password.',
    });
  }
  const url = new URL(location);
  const [username, password] = [url.username, url.password].map(percentDecoded);
  url.username = url.password = url.hash = '';
  const authorization = username || password ? basicAuthorization(username, password) : undefined;
  return { url: url.href, shown: url.origin + url.pathname, authorization };
}

export function percentDecoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** Fetches a URL into a temporary file, which the caller closes. */
export function download(location: string, onBytes: (done: number) => void = () => {}): Promise<TemporaryFile> {
  const target = parseUrl(location);
  return withRetries(() => downloadOnce(target, onBytes), {
    retries: DOWNLOAD.retries,
    giveUp: (reason) =>
      new LatticematchError('download-failed', `The download failed: ${reason}.`, {
        remedy: 'Try again later, or download the file yourself and pass its path.',
        fault: 'unavailable',
        file: target.shown,
      }),
  });
}

async function downloadOnce(target: ReturnType<typeof parseUrl>, onBytes: (done: number) => void) {
  const { url, shown, authorization } = target;
  const file = await temporaryFile();
  const abort = new AbortController();
  const silence = setTimeout(() => abort.abort(new Error('the server fell silent')), DOWNLOAD.silenceMs);
  const deadline = setTimeout(() => abort.abort(new Error('it took too long')), DOWNLOAD.deadlineMs);
  try {
    const headers = { accept: ACCEPT, 'user-agent': 'latticematch', ...(authorization && { authorization }) };
    const response = await fetch(url, { headers, signal: abort.signal });
    if (response.status !== 200) throw transientStatus(response) ?? refused(response, shown);
    for await (const chunk of response.body ?? []) {
      silence.refresh();
      await file.append(chunk);
      onBytes(file.size);
      if (file.size > LIMITS.download) {
        const reason = `It is larger than the limit of ${megabytes(LIMITS.download)} for downloads.`;
        throw limitExceeded(reason, 'Download it yourself and pass its path.', { file: shown });
      }
    }
    return file;
  } catch (error) {
    await file.close();
    throw error instanceof LatticematchError || error instanceof TransientFailure ? error : networkFailure(error);
  } finally {
    clearTimeout(silence);
    clearTimeout(deadline);
    abort.abort();
  }
}

function refused(response: Response, file: string): LatticematchError {
  return new LatticematchError('download-refused', `The server answered with HTTP ${response.status}.`, {
    remedy: 'Check the URL and your access to it, or download the file yourself and pass its path.',
    file,
  });
}
