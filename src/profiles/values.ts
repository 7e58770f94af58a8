/** Fits a stated value to the values that an axis allows. */
import { parseQuantity } from '../io/numbers.js';
import { isDuration } from '../lattice/blow-ups.js';
import { valueLabel } from '../lattice/describe.js';
import type { Axis } from '../lattice/grid.js';
import { LatticematchError } from '../model/errors.js';
import type { Kind, Value } from '../model/profile.js';
import { listed, quoted } from '../model/text.js';

export interface Settled {
  value: Value;
  /** Whether it was above the highest value, and counts as that. */
  capped: boolean;
}

/** A candidate's number rounds down and a request's up, so that rounding never meets a requirement. */
export function settle(axis: Axis, stated: Value, kind: Kind, conceptLabel: string): Settled {
  const { role, values } = axis;
  if (values.includes(stated)) return { value: stated, capped: false };
  if (role.numeric && typeof stated === 'number') {
    const numbers = values as number[];
    const [lowest, highest] = [numbers[0], numbers[numbers.length - 1]];
    const rounded = kind === 'given' ? numbers.findLast((n) => n <= stated) : numbers.find((n) => n >= stated);
    if (stated > highest && isDuration(role)) return { value: highest, capped: true };
    if (Math.ceil(stated) >= lowest && (kind === 'given' ? Math.floor(stated) : stated) <= highest) {
      return { value: rounded ?? lowest, capped: false };
    }
  }
  const shown = quoted(valueLabel(role, stated));
  throw new LatticematchError('value-out-of-range', `${shown} is not a value of ${role.name} for ${conceptLabel}.`, {
    remedy: `Use one of ${allowedValues(axis)}, or leave it out.`,
    details: { role: role.iri, allowed: values },
  });
}

const OTHER_UNIT = /month|week|day|hour/i;
const IN_WORDS = /\p{L}\.? ?\+?$/u;

/** The number in a text such as "5 years" or "12 months". The unit must be that of the role, which `name` tells. */
export function quantityIn(name: string, text: string): number | undefined {
  const unit = /year/i.test(name) ? undefined : OTHER_UNIT.exec(name)?.[0];
  const bare = unit ? text.replace(new RegExp(`${unit}s?\\b`, 'i'), '') : text;
  const inYears = IN_WORDS.test(bare.replace(/or more\s*$/i, '').trim());
  return inYears && (unit || /level|grade|complexity/i.test(name)) ? undefined : parseQuantity(bare);
}

export function allowedValues({ role, values }: Pick<Axis, 'role' | 'values'>): string {
  const labels = values.map((value) => valueLabel(role, value));
  return labels.length > 30 && role.numeric ? `${labels[0]} to ${labels.at(-1)}` : listed(labels, 30);
}
