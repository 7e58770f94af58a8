/** Calls to the server. The token stays in this tab, and is never put in a URL. */
import type { Problem } from '../../model/errors.js';

export type Method = 'GET' | 'POST' | 'PUT' | 'DELETE';
export type Input = Record<string, unknown>;

export class ApiError extends Error {
  readonly code: string;
  readonly remedy?: string;

  constructor({ code, message, remedy }: Problem) {
    super(message);
    this.code = code;
    this.remedy = remedy;
  }
}

const TOKEN = 'latticematch.token';
export const hasToken = () => sessionStorage.getItem(TOKEN) !== null;
export const setToken = (token: string) => sessionStorage.setItem(TOKEN, token);
export const forgetToken = () => sessionStorage.removeItem(TOKEN);

async function request(method: Method, path: string, input: Input, signal?: AbortSignal): Promise<Response> {
  const token = sessionStorage.getItem(TOKEN);
  const inBody = method === 'POST' || method === 'PUT';
  const pairs = Object.entries(input).flatMap(([key, value]) =>
    [value ?? []].flat().map((item) => [key, String(item)]),
  );
  const response = await fetch(`api/${path}${inBody ? '' : `?${new URLSearchParams(pairs)}`}`, {
    method,
    signal,
    headers: {
      ...(token && { authorization: `Bearer ${token}` }),
      ...(inBody && { 'content-type': 'application/json' }),
    },
    body: inBody ? JSON.stringify(input) : undefined,
  }).catch(() => {
    throw new ApiError({
      code: 'offline',
      message: 'The server cannot be reached.',
      remedy: 'Check your connection, and try again.',
    });
  });
  if (response.ok) return response;
  if (response.status === 401) dispatchEvent(new Event('unauthorized'));
  const body = await response.json().catch(() => undefined);
  throw new ApiError(body?.error ?? { code: 'failed', message: `The server answered with status ${response.status}.` });
}

export async function call<T>(method: Method, path: string, input: Input = {}, signal?: AbortSignal): Promise<T> {
  return (await request(method, path, input, signal)).json();
}

export async function download(path: string, input: Input, name: string): Promise<void> {
  const href = URL.createObjectURL(await (await request('POST', path, input)).blob());
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
