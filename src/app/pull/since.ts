/** `--since`: which profiles count as changed. In doubt one is pulled, since a missed change is the greater harm. */
import { LatticematchError, type Problem } from '../../model/errors.js';
import { quoted } from '../../rdf/sparql/terms.js';

export interface Since {
  /** A SPARQL condition that keeps all that `changed` does, and a little more. */
  condition(variable: string): string;
  /** From a profile's times of change, as text. */
  changed(times: string[]): boolean;
}

const DAY_MS = 86_400_000;
const ISO = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?))? ?(Z|[+-]\d\d:?\d\d)?$/i;

export function parseSince(text: string, warn: (problem: Problem) => void): Since {
  const [, amount, unit] = /^(\d{1,4}) ?([hd])$/.exec(text) ?? [];
  const since = unit ? Date.now() - (Number(amount) * DAY_MS) / (unit === 'h' ? 24 : 1) : spanOf(text)?.start;
  if (since === undefined) {
    throw new LatticematchError('invalid-since', `--since is "${text}", which is not a date or time.`, {
      remedy: 'Write it like 2025-03-01 or 2025-03-01T02:00:00Z, or as a time ago: 36h, 2d.',
      fault: 'usage',
    });
  }
  // Servers disagree on comparing a date with a time, but ISO text sorts. The margin covers every time zone.
  const day = quoted(new Date(since - 2 * DAY_MS).toISOString().slice(0, 10));
  return {
    condition: (name) =>
      `!BOUND(?${name}) || STR(?${name}) >= ${day} || !REGEX(STR(?${name}), "^[0-9]{4}-[0-9]{2}-[0-9]{2}")`,
    changed(times) {
      const ends = times.map((time) => spanOf(time)?.end);
      if (ends.length > 0 && !ends.includes(undefined)) return ends.some((end = 0) => end >= since);
      warn({
        code: 'undated-profile',
        message: 'Some profiles have no readable time of change, so --since pulls them every time.',
        remedy: 'Give each a dct:modified, or ?modified in your query, such as 2025-03-01T02:00:00Z.',
      });
      return true;
    },
  };
}

/** A date spans its day. Without a zone, it is UTC. */
function spanOf(text: string): { start: number; end: number } | undefined {
  const [, day, time, zone = 'Z'] = ISO.exec(text.trim()) ?? [];
  const start = Date.parse(`${day}T${time ?? '00:00'}${zone.toUpperCase()}`);
  // Date.parse takes 30 February for a day in March.
  if (Number.isNaN(start) || !new Date(day).toISOString().startsWith(day)) return undefined;
  return { start, end: time ? start : start + DAY_MS - 1 };
}
