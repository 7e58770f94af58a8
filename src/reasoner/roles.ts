/** The role box: which role lies under which, and what two links in a row amount to. */
import type { Role } from '../model/axioms.js';
import { type Iri, OWL } from '../model/vocabulary.js';
import { append, reachable } from './collections.js';
import type { RoleId } from './terms.js';

export const TOP_ROLE = `${OWL}topObjectProperty`;
export const BOTTOM_ROLE = `${OWL}bottomObjectProperty`;
export const TOP_DATA_ROLE = `${OWL}topDataProperty`;
export const BOTTOM_DATA_ROLE = `${OWL}bottomDataProperty`;

/** A role has an even id, and its inverse the next. */
export const inverseOf = (role: RoleId): RoleId => role ^ 1;
export const isInverse = (role: RoleId): boolean => (role & 1) === 1;

/** left ∘ right ⊑ result */
interface Chain {
  left: RoleId;
  right: RoleId;
  result: RoleId;
}

export interface Composition {
  result: RoleId;
  /** False where each use of the new link as a second step can be had by composing from the left instead. */
  asSecondStep: boolean;
}

/** Inclusions are added first, then `close` is called, and only then is anything asked. */
export class Roles {
  readonly objectRoles = new Map<Iri, RoleId>();
  readonly dataRoles = new Map<Iri, RoleId>();
  /** Whether inverses play a part. If so, each inclusion also holds between the inverses. */
  mirrored = false;
  /** The roles whose links something looks at. A chain that leads to none of them is never followed. */
  readonly read = new Set<RoleId>();
  chains: Chain[] = [];
  private count = 0;
  private readonly inclusions: [RoleId, RoleId][] = [];
  private readonly parents = new Map<RoleId, RoleId[]>();
  private readonly children = new Map<RoleId, RoleId[]>();
  private readonly ancestors: Set<RoleId>[] = [];
  private readonly compositions: Map<RoleId, Composition[]>[] = [];
  private firstSteps = new Set<RoleId>();
  private secondSteps = new Set<RoleId>();
  private composite = new Set<RoleId>();

  private fresh(): RoleId {
    return 2 * this.count++;
  }

  private keyed(known: Map<Iri, RoleId>, iri: Iri): RoleId {
    if (!known.has(iri)) known.set(iri, this.fresh());
    return known.get(iri) as RoleId;
  }

  data(iri: Iri): RoleId {
    return this.keyed(this.dataRoles, iri);
  }

  /** The steps of a role: one, unless it is a chain. */
  path(role: Role): RoleId[] {
    if (typeof role === 'string') return [this.keyed(this.objectRoles, role)];
    if ('chain' in role) return role.chain.map((step) => this.keyed(this.objectRoles, step));
    this.mirrored = true;
    return [inverseOf(this.keyed(this.objectRoles, role.inverse))];
  }

  /** path ⊑ sup. A long chain is cut into pairs by roles without a name. */
  include(path: RoleId[], sup: RoleId): void {
    if (path.length === 1) this.inclusions.push([path[0], sup]);
    let left = path[0];
    for (let at = 1; at < path.length; at++) {
      const result = at === path.length - 1 ? sup : this.fresh();
      this.chains.push({ left, right: path[at], result });
      left = result;
    }
  }

  close(): void {
    if (this.mirrored) {
      for (const [sub, sup] of [...this.inclusions]) this.include([inverseOf(sub)], inverseOf(sup));
      for (const { left, right, result } of [...this.chains])
        this.include([inverseOf(right), inverseOf(left)], inverseOf(result));
    }
    for (const [sub, sup] of this.inclusions) {
      append(this.parents, sub, sup);
      append(this.children, sup, sub);
    }
    this.composite = reachable(
      this.chains.map(({ result }) => result),
      (role) => this.parents.get(role),
    );
  }

  /** Drops the chains that nothing in `read` depends on. */
  prune(): void {
    const steps = new Map<RoleId, RoleId[]>();
    for (const { left, right, result } of this.chains) for (const step of [left, right]) append(steps, result, step);
    const needed = reachable(this.read, (role) => [
      ...(this.children.get(role) ?? []),
      ...(steps.get(role) ?? []),
      ...(this.mirrored ? [inverseOf(role)] : []),
    ]);
    this.chains = this.chains.filter(({ result }) => needed.has(result));
    this.firstSteps = this.below(this.chains.map(({ left }) => left));
    this.secondSteps = this.below(this.chains.map(({ right }) => right));
  }

  below(roles: Iterable<RoleId>): Set<RoleId> {
    return reachable(roles, (role) => this.children.get(role));
  }

  /** The role and all above it. */
  above(role: RoleId): Set<RoleId> {
    this.ancestors[role] ??= reachable([role], (sub) => this.parents.get(sub));
    return this.ancestors[role];
  }

  isUnder(sub: RoleId, sup: RoleId): boolean {
    return sub === sup || this.above(sub).has(sup);
  }

  /** The roles that are joined to this one by inclusions, in either direction. */
  family(role: RoleId): Set<RoleId> {
    return reachable([role], (member) => [...(this.parents.get(member) ?? []), ...(this.children.get(member) ?? [])]);
  }

  /** Whether no chain implies the role. */
  isSimple(role: RoleId): boolean {
    return !this.composite.has(role);
  }

  isFirstStep(role: RoleId): boolean {
    return this.firstSteps.has(role);
  }

  isSecondStep(role: RoleId): boolean {
    return this.secondSteps.has(role);
  }

  compose(left: RoleId, right: RoleId): Composition[] {
    this.compositions[left] ??= new Map();
    let found = this.compositions[left].get(right);
    if (!found) {
      found = this.results(left, right).map((result) => ({
        result,
        asSecondStep: !this.associates(left, right, result),
      }));
      this.compositions[left].set(right, found);
    }
    return found;
  }

  private results(left: RoleId, right: RoleId): RoleId[] {
    const fitting = this.chains.filter((chain) => this.isUnder(left, chain.left) && this.isUnder(right, chain.right));
    return [...new Set(fitting.map(({ result }) => result))];
  }

  /** Whether q ∘ (left ∘ right) never gives more than (q ∘ left) ∘ right. It spares a transitive role cubic work. */
  private associates(left: RoleId, right: RoleId, result: RoleId): boolean {
    return this.chains.every(
      (outer) =>
        !this.isUnder(result, outer.right) ||
        this.results(outer.left, left).some((step) =>
          this.results(step, right).some((whole) => this.isUnder(whole, outer.result)),
        ),
    );
  }
}
