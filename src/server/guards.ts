/** Who may call. A page on another site must neither read nor write through the browser of somebody who can. */
import { createHash, timingSafeEqual } from 'node:crypto';
import type { IncomingHttpHeaders } from 'node:http';
import { isIPv4 } from 'node:net';
import { refusal } from './errors.js';

/** No CORS header is ever sent, and the page may neither be framed nor load anything from elsewhere. */
export const SAFETY_HEADERS = {
  'content-security-policy':
    "default-src 'self'; img-src 'self' data:; object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'",
  'cross-origin-resource-policy': 'same-origin',
  'referrer-policy': 'same-origin',
  'x-content-type-options': 'nosniff',
  'cache-control': 'no-store',
};

export function isLoopback(host: string): boolean {
  const name = host.toLowerCase();
  return ['localhost', '::1', '[::1]'].includes(name) || (isIPv4(name) && name.startsWith('127.'));
}

/** Without a token, a foreign name that was pointed at 127.0.0.1 would count as the page's own origin. */
export function checkHost({ host = '' }: IncomingHttpHeaders): void {
  if (isLoopback(host.replace(/:\d+$/, ''))) return;
  throw refusal(
    'foreign-host',
    'Without a token this server answers only to localhost and loopback addresses.',
    'Open it as http://127.0.0.1, or set LATTICEMATCH_TOKEN to serve it under another name.',
  );
}

/** Browsers say where a request comes from. Other clients send neither header. */
export function checkSite({ host, origin, 'sec-fetch-site': site }: IncomingHttpHeaders): void {
  const own =
    site === undefined
      ? origin === undefined || (URL.canParse(origin) && new URL(origin).host === host?.toLowerCase())
      : site === 'same-origin' || site === 'none';
  if (own) return;
  throw refusal('cross-site', 'Pages of other sites cannot call this API.', "Call it from your own site's server.");
}

export function tokenCheck(token: string): (headers: IncomingHttpHeaders) => void {
  const digest = (text: string) => createHash('sha256').update(text).digest();
  const wanted = digest(token);
  return ({ authorization = '' }) => {
    const sent = /^bearer +(.+)$/i.exec(authorization)?.[1];
    if (sent !== undefined && timingSafeEqual(digest(sent), wanted)) return;
    throw refusal(
      'unauthorized',
      sent === undefined ? 'This server needs a token.' : 'That is not the token of this server.',
      'Send the value of LATTICEMATCH_TOKEN as "Authorization: Bearer TOKEN".',
    );
  };
}
