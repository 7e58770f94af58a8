/** Named individuals of a class that share a value for each role of its key are the same. */
import { append } from './collections.js';
import { identityOf } from './data-ranges.js';
import type { Key } from './rules.js';
import type { Saturation } from './saturation.js';
import type { RoleId, Term } from './terms.js';

/** For each individual, its values for one role, as texts that are equal when the values are. */
type Column = Map<Term, string[]>;

function objectColumn(saturation: Saturation, named: Term[], role: RoleId): Column {
  const { roles, hub } = saturation.rules;
  if (hub && roles.isUnder(hub.role, role)) return new Map(named.map((subject) => [subject, ['any']]));
  const column: Column = new Map();
  for (const object of named)
    for (const holder of saturation.holders.values(object))
      for (const subject of saturation.incoming.neighbours(holder, (sub) => roles.isUnder(sub, role)))
        append(column, subject, String(object));
  return column;
}

function dataColumn(saturation: Saturation, owners: Term[], role: RoleId): Column {
  const column: Column = new Map();
  for (const owner of owners)
    for (const { roles, set } of saturation.valuesOf(owner))
      if (roles.has(role) && set !== 'any' && set.length === 1 && set[0].key !== undefined)
        append(column, owner, identityOf(set[0]));
  return column;
}

function applyKey(saturation: Saturation, named: Term[], key: Key): boolean {
  const owners = named.filter((individual) => saturation.has(individual, key.owner));
  const columns = [
    ...key.roles.map((role) => objectColumn(saturation, named, role)),
    ...key.dataRoles.map((role) => dataColumn(saturation, owners, role)),
  ];
  // Each column splits the groups that agree so far.
  let groups = [owners];
  for (const column of columns)
    groups = groups.flatMap((group) => {
      const byValue = new Map<string, Term[]>();
      for (const owner of group) for (const value of new Set(column.get(owner))) append(byValue, value, owner);
      return [...byValue.values()].filter((sharing) => sharing.length > 1);
    });
  let changed = false;
  for (const [first, ...others] of groups)
    for (const other of others.filter((individual) => !saturation.has(first, individual))) {
      saturation.learn(first, other);
      changed = true;
    }
  return changed;
}

/** Whether any two individuals were newly found to be the same. */
export function applyKeys(saturation: Saturation): boolean {
  const { keys, terms } = saturation.rules;
  if (keys.length === 0) return false;
  const named = [...terms.nominals].flatMap(([iri, term]) => (iri.startsWith('_:') ? [] : term));
  return keys.map((key) => applyKey(saturation, named, key)).includes(true);
}
