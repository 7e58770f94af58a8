/**
 * Every form of gap as one problem: choose a cheap set of items, closed under `needs`, that wins l targets.
 * An item adds a node, drops one, or takes a course. Figures here are doubles; `winsExactly` settles near-ties.
 */
import type { Node } from '../../model/profile.js';

export interface Item {
  /** The node that it adds or drops. */
  node?: Node;
  /** The course that it takes. */
  course?: number;
  cost: number;
  /** The items that come with it. Only defined concepts make cycles, and only they need a later item. */
  needs: number[];
  /** A derived item cannot be chosen, and only comes with another. */
  derived: boolean;
  /** What it adds to the weight of the changed request. */
  growth: number;
}

/** Holds if one of `on` is in the change, or one of `off` is not. */
export interface Clause {
  on: number[];
  off: number[];
}

/** The score for a target is (`shared` + gains) / (`total` + growths), summed over the change. */
export interface Goal {
  shared: number;
  total: number;
  items: number[];
  gains: number[];
  clauses: Clause[];
}

export interface Target extends Goal {
  id: string;
  /** The score of the k-th best rival, or a hair less. */
  threshold: number;
  /** No cheaper change wins it. */
  bound: number;
}

export interface Change {
  items: number[];
  has: Uint8Array;
  cost: number;
  growth: number;
}

/** Far above the error of a sum of doubles. */
export const NEAR = 1e-11;

export class Problem {
  readonly items: readonly Item[];
  /** Those that could be won, by `bound` once that is set. */
  targets: Target[];
  readonly l: number;
  readonly winsExactly: (target: Target, change: Change) => boolean;
  readonly neededBy: number[][];
  /** Whether items take weight from the request, and so help with targets that do not list them. */
  readonly shrinks: boolean;
  /** Whether a larger change never loses a target. */
  readonly monotone: boolean;
  private readonly closures: number[][] = [];
  private readonly supplierLists: number[][] = [];

  constructor(items: readonly Item[], targets: Target[], l: number, winsExactly: Problem['winsExactly']) {
    this.items = items;
    this.targets = targets;
    this.l = l;
    this.winsExactly = winsExactly;
    this.neededBy = items.map(() => []);
    for (const [item, { needs }] of items.entries()) for (const need of needs) this.neededBy[need].push(item);
    this.shrinks = items.some(({ growth }) => growth < 0);
    this.monotone =
      items.every(({ growth }) => growth === 0) &&
      targets.every(({ clauses }) => clauses.every(({ off }) => !off.length));
  }

  /** The picks with all that they need, on top of an earlier change. */
  change(picks: Iterable<number>, base?: Change): Change {
    const change = base
      ? { ...base, items: [...base.items], has: base.has.slice() }
      : { items: [], has: new Uint8Array(this.items.length), cost: 0, growth: 0 };
    for (const pick of picks) this.extend(change, pick);
    return change;
  }

  extend(change: Change, pick: number): void {
    const { items, has } = change;
    if (has[pick]) return;
    has[pick] = 1;
    for (let at = items.push(pick) - 1; at < items.length; at++) {
      const { cost, growth, needs } = this.items[items[at]];
      change.cost += cost;
      change.growth += growth;
      for (const need of needs) {
        if (!has[need]) items.push(need);
        has[need] = 1;
      }
    }
  }

  picks({ items }: Change): number[] {
    return items.filter((item) => !this.items[item].derived);
  }

  /** An item and all that it needs. */
  closure(item: number): number[] {
    this.closures[item] ??= reachable([item], (other) => this.items[other].needs);
    return this.closures[item];
  }

  /** What to choose for an item: itself, or the nearest items that bring it. */
  suppliers(item: number): number[] {
    this.supplierLists[item] ??= reachable([item], (other) =>
      this.items[other].derived ? this.neededBy[other] : [],
    ).filter((other) => !this.items[other].derived);
    return this.supplierLists[item];
  }

  /** Visits the items that raise the target's `surplus`, with by how much. */
  eachHelpful(target: Target, visit: (item: number, margin: number) => void): void {
    const { threshold, items, gains } = target;
    if (this.shrinks) {
      const held = new Set(items);
      for (const [item, { growth }] of this.items.entries())
        if (threshold > 0 && !held.has(item)) visit(item, -threshold * growth);
      return;
    }
    for (let at = 0; at < items.length; at++) {
      const margin = gains[at] - threshold * this.items[items[at]].growth;
      if (margin > 0) visit(items[at], margin);
    }
  }

  helpful(target: Target): number[] {
    const items: number[] = [];
    this.eachHelpful(target, (item) => items.push(item));
    return items;
  }

  /** What any item does to the target's `surplus`. */
  margins({ threshold, items, gains }: Target): (item: number) => number {
    const own = new Map(items.map((item, at) => [item, gains[at]]));
    return (item) => (own.get(item) ?? 0) - threshold * this.items[item].growth;
  }

  wins(target: Target, change: Change): boolean {
    const lead = surplus(target, change);
    const near = NEAR * (target.total + Math.abs(change.growth));
    if (lead < -near || !target.clauses.every((clause) => satisfies(change, clause))) return false;
    return lead > near || target.threshold === 0 || this.winsExactly(target, change);
  }

  /** The targets that a change of this cost might win. */
  within(cost: number): Target[] {
    const end = this.targets.findIndex(({ bound }) => bound > cost * (1 + NEAR));
    return end < 0 ? this.targets : this.targets.slice(0, end);
  }

  succeeds(change: Change, among: readonly Target[]): boolean {
    let left = this.l;
    return among.some((target) => this.wins(target, change) && --left === 0);
  }
}

/** By how much shared weight a change is ahead of the k-th rival. */
export function surplus({ shared, total, threshold, items, gains }: Target, change?: Change): number {
  let sum = shared;
  if (change) for (let at = 0; at < items.length; at++) if (change.has[items[at]]) sum += gains[at];
  return sum - threshold * (total + (change?.growth ?? 0));
}

/** The surplus that a change must add, understated so that rounding never rules out a tie. */
export function deficit(target: Target, change?: Change): number {
  return -surplus(target, change) - NEAR * target.total;
}

export function satisfies({ has }: Pick<Change, 'has'>, { on, off }: Clause): boolean {
  return on.some((item) => has[item]) || off.some((item) => !has[item]);
}

export function reachable(from: Iterable<number>, next: (item: number) => readonly number[]): number[] {
  const found = new Set(from);
  for (const item of found) for (const other of next(item)) found.add(other);
  return [...found];
}
