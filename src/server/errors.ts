/** Every failure becomes a status and the same `{ error }` that the command prints with `--json`. */
import { LatticematchError } from '../model/errors.js';

const STATUS: Record<string, number> = {
  unauthorized: 401,
  'foreign-host': 403,
  'cross-site': 403,
  'unknown-route': 404,
  'unknown-profile': 404,
  'unknown-version': 404,
  'unknown-edit': 404,
  'no-ontology': 409,
  'id-taken': 409,
  'profile-erased': 409,
  'weights-in-use': 409,
  'measure-in-use': 409,
  'name-taken': 409,
  'concept-exists': 409,
  'body-too-large': 413,
  'not-json': 415,
  'internal-error': 500,
};

export function refusal(code: string, reason: string, remedy: string): LatticematchError {
  return new LatticematchError(code, reason, { remedy, fault: 'usage' });
}

export function unavailable(code: string, reason: string, remedy = 'Try again in a moment.'): LatticematchError {
  return new LatticematchError(code, reason, { remedy, fault: 'unavailable' });
}

/** `missing` is a further code that means 404 on this route. */
export function statusOf({ code, fault }: LatticematchError, missing?: string): number {
  if (code === missing) return 404;
  return Object.hasOwn(STATUS, code) ? STATUS[code] : fault === 'unavailable' ? 503 : 400;
}

export function explained(error: unknown, maxBody: number): LatticematchError {
  if (error instanceof LatticematchError) return error;
  const { code = '', statusCode = 500 } = error as { code?: string; statusCode?: number };
  if (code === 'FST_ERR_CTP_BODY_TOO_LARGE') {
    const reason = `The body is over this server's limit of ${maxBody.toLocaleString('en')} bytes.`;
    return refusal(
      'body-too-large',
      reason,
      'Send less, use the command, or start the server with a larger --max-body.',
    );
  }
  if (code === 'FST_ERR_CTP_INVALID_MEDIA_TYPE') {
    return refusal('not-json', 'The body must be JSON.', 'Send the header Content-Type: application/json.');
  }
  if (statusCode < 500) {
    const reason = code.includes('JSON') ? 'The body is not valid JSON.' : 'The request is malformed.';
    return refusal('invalid-request', reason, 'See /openapi.json. Percent-encode ids in a path.');
  }
  return unavailable(
    'internal-error',
    'The server failed.',
    "This is a bug. Report it with the lines of the server's log.",
  );
}

/** The frames of a stack without its message, which may quote a person's data. */
export function framesOf(error: unknown): string[] {
  if (!(error instanceof Error) || !error.stack) return [];
  const lines = error.stack.replace(error.message, '').split('\n');
  return lines.filter((line) => /^\s+at /.test(line)).map((line) => line.trim());
}
