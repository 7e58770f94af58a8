/** Decides, for each concept, which roles blow it up and over which values. */
import { LatticematchError, type Problem } from '../model/errors.js';
import type { Ontology } from '../model/ontology.js';
import type { Value } from '../model/profile.js';
import { compareText, listed } from '../model/text.js';
import { type Iri, localName, THING } from '../model/vocabulary.js';
import type { BlowUpRole, CompiledAxis, CompiledLattice } from './compiled.js';
import { Grid, isOrdered, rankOf } from './grid.js';
import { allNames, labelOf } from './labels.js';
import {
  type Allowed,
  findRestrictions,
  intersect,
  LONGEST_RANGE,
  listOf,
  literalValue,
  type Restriction,
  sizeOf,
} from './restrictions.js';

type BlowUps = Pick<CompiledLattice, 'roles' | 'grids' | 'gridOf'>;

/** What holds of each role's values for one concept. Open ranges are inherited too: a list below may meet them. */
type Constraints = Map<number, Allowed>;

export function compileBlowUps(
  ontology: Ontology,
  order: Pick<CompiledLattice, 'parents' | 'labels'>,
  /** The concepts on which a class's restrictions fall; -1 is `owl:Thing`. */
  heirsOf: (iri: Iri) => number[],
  warn: (problem: Problem) => void,
): BlowUps {
  const restrictions = findRestrictions(ontology.axioms);
  const roles = blowUpRoles(ontology, restrictions, warn);
  if (roles.length === 0) return { roles, grids: [[]], gridOf: [] };
  const roleIndex = new Map(roles.map((role, index) => [role.iri, index]));
  const own = new Map<number, [number, Allowed][]>();
  for (const restriction of restrictions) {
    const role = roleIndex.get(restriction.role);
    if (role === undefined) continue;
    for (const concept of restriction.class === THING ? [-1] : heirsOf(restriction.class)) {
      own.set(concept, [...(own.get(concept) ?? []), [role, restriction.allowed]]);
    }
  }
  const functional = functionalRoles(ontology);

  const grids: CompiledAxis[][] = [[]];
  const gridByKey = new Map([['[]', 0]]);
  const gridByConstraints = new Map<Constraints, number>();
  const constraints: Constraints[] = [];
  const universal = combine(own.get(-1) ?? [], roles, functional);
  const gridOf = order.parents.map((parents, concept) => {
    const inherited = [...new Set(parents.length > 0 ? parents.map((parent) => constraints[parent]) : [universal])];
    const stated = own.get(concept);
    const mine =
      inherited.length === 1 && !stated
        ? inherited[0]
        : combine([...inherited.flatMap((above) => [...above]), ...(stated ?? [])], roles, functional);
    constraints[concept] = mine;
    let grid = gridByConstraints.get(mine);
    if (grid !== undefined) return grid;
    const axes = axesOf(mine, roles);
    const key = JSON.stringify(axes);
    grid = gridByKey.get(key);
    if (grid === undefined) {
      checkSize(new Grid(axes, roles), order.parents.length, order.labels[concept]);
      grid = grids.push(axes) - 1;
      gridByKey.set(key, grid);
    }
    gridByConstraints.set(mine, grid);
    return grid;
  });
  return { roles, grids, gridOf };
}

/** The roles that leave a choice among finitely many values somewhere. */
function blowUpRoles(ontology: Ontology, restrictions: Restriction[], warn: (problem: Problem) => void): BlowUpRole[] {
  const found = new Map<Iri, { object: boolean; values: Set<Value>; choice: boolean }>();
  for (const { role, object, allowed, class: owner } of restrictions) {
    const values = listOf(allowed);
    if (!values && Number.isFinite(sizeOf(allowed))) {
      warn({
        code: 'range-too-long',
        message: `The role ${localName(role)} of ${localName(owner)} has over ${LONGEST_RANGE} values, so it makes no blow-ups.`,
        remedy: 'To match on it, list a few thresholds with owl:oneOf.',
      });
    }
    if (!values) continue;
    const entry = found.get(role) ?? { object, values: new Set(), choice: false };
    for (const value of values) entry.values.add(value);
    entry.choice ||= values.length > 1;
    found.set(role, entry);
  }
  return [...found]
    .filter(([, { choice }]) => choice)
    .sort(([a], [b]) => compareText(a, b))
    .map(([iri, { object, values }]) => describeRole(ontology, iri, object, [...values]));
}

function describeRole({ annotations, orders }: Ontology, iri: Iri, object: boolean, values: Value[]): BlowUpRole {
  const order = orders[iri]?.map((value) => (typeof value === 'string' ? value : literalValue(value)));
  const unplaced = order ? values.filter((value) => !order.includes(value)) : [];
  if (unplaced.length > 0) {
    throw new LatticematchError('incomplete-order', `The lm:order of ${iri} leaves out ${listed(unplaced)}.`, {
      remedy: 'List every value of the role in its order, lowest first.',
    });
  }
  const individuals = object ? values.map(String) : [];
  return {
    iri,
    name: localName(iri),
    label: labelOf(iri, annotations[iri]),
    object,
    numeric: !order && values.every((value) => typeof value === 'number'),
    order,
    valueNames: Object.fromEntries(individuals.map((value) => [value, allNames(value, annotations[value])])),
  };
}

function functionalRoles({ axioms }: Ontology): Set<unknown> {
  const roles = new Set<unknown>();
  for (const axiom of axioms) {
    if (axiom.type === 'functionalDataRole' || (axiom.type === 'roleTrait' && axiom.trait === 'functional')) {
      roles.add(axiom.role);
    }
  }
  return roles;
}

function combine(entries: [number, Allowed][], roles: BlowUpRole[], functional: Set<unknown>): Constraints {
  const combined: Constraints = new Map();
  for (const [index, allowed] of entries) {
    const [role, before] = [roles[index], combined.get(index)];
    combined.set(
      index,
      before && before !== allowed ? narrow(role, before, allowed, functional.has(role.iri)) : allowed,
    );
  }
  return combined;
}

/**
 * Two restrictions on one role. Unless it is functional they may be met by two different values, so the result must
 * not promise more than the tighter of them does: the higher threshold counts, or any of the unordered values.
 */
function narrow(role: BlowUpRole, a: Allowed, b: Allowed, functional: boolean): Allowed {
  const both = intersect(a, b);
  const shared = sizeOf(both);
  const [first, second] = [listOf(a), listOf(b)];
  if (shared > 0 && (functional || !first || !second || shared === Math.min(first.length, second.length))) return both;
  if (!first || !second) {
    const [list, open] = first ? [first, b] : [second, a];
    const beyond = list && role.numeric && 'min' in open && list.every((value) => Number(value) < open.min);
    return beyond ? { values: [Math.max(...list.map(Number))] } : first ? a : b;
  }
  if (!isOrdered(role)) return { values: [...new Set([...first, ...second])] };
  const lowest = (values: Value[] = []) => Math.min(...values.map((value) => rankOf(role, value)));
  if (shared > 0 && lowest(listOf(both)) === Math.max(lowest(first), lowest(second))) return both;
  return lowest(first) > lowest(second) ? a : b;
}

/** Durations come first and unordered roles next, which gives labels such as "Java, at least 3 years, in science". */
function axesOf(constraints: Constraints, roles: BlowUpRole[]): CompiledAxis[] {
  const axes = [...constraints].flatMap(([index, allowed]) => {
    const role = roles[index];
    const values = [...new Set(listOf(allowed))].sort((a, b) =>
      isOrdered(role) ? rankOf(role, a) - rankOf(role, b) : compareText(String(a), String(b)),
    );
    return values.length > 0 ? { role: index, values } : [];
  });
  const place = ({ role }: CompiledAxis) => (isDuration(roles[role]) ? 0 : isOrdered(roles[role]) ? 2 : 1);
  return axes.sort((a, b) => place(a) - place(b) || a.role - b.role);
}

/** Whether the role measures time. Time has no natural maximum, so more than the highest value counts as that. */
export function isDuration(role: BlowUpRole): boolean {
  return role.numeric && /year|month|week|hour|experience|jahr|année|año/i.test(`${role.name} ${role.label}`);
}

function checkSize(grid: Grid, concepts: number, label: string): void {
  if (grid.size * concepts <= Number.MAX_SAFE_INTEGER) return;
  const roles = listed(grid.axes.map(({ role, size }) => `${role.name} (${size})`));
  throw new LatticematchError('too-many-blow-ups', `${label} has ${grid.size.toExponential(1)} blow-ups: ${roles}.`, {
    remedy: 'Give it fewer roles, or the roles fewer values.',
  });
}
