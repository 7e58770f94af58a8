/** The tested existentials of each data role. A role may be tested for thousands of single values, so those are hashed. */
import type { DataRange } from '../model/axioms.js';
import { append } from './collections.js';
import { identityOf, meaningOf, type ValueSet } from './data-ranges.js';
import { NUMBERS, numberAt } from './literals.js';
import type { RoleId, Term } from './terms.js';

export class DataTests {
  private readonly byRole = new Map<RoleId, Term[]>();
  private readonly unlisted = new Map<RoleId, Term[]>();
  private readonly byValue = new Map<string, Term[]>();

  add(role: RoleId, range: DataRange, test: Term): void {
    append(this.byRole, role, test);
    if (typeof range === 'string' || range.type !== 'values') append(this.unlisted, role, test);
    else for (const value of range.values) append(this.byValue, `${role} ${identityOf(meaningOf(value))}`, test);
  }

  all(role: RoleId): Term[] {
    return this.byRole.get(role) ?? [];
  }

  /** The tests that a value from the set may pass. A list that includes the set includes its first value. */
  candidates(role: RoleId, set: ValueSet): Term[] {
    const piece = set === 'any' ? undefined : set[0];
    const first = piece?.key === undefined && piece?.space === NUMBERS && piece.low ? numberAt(piece.low.at) : piece;
    const listing = first && this.byValue.get(`${role} ${identityOf(first)}`);
    return [...(this.unlisted.get(role) ?? []), ...(listing ?? [])];
  }
}
