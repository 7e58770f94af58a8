/** Class expressions as integers. Equal expressions share one term, so that each is reasoned about once. */
import type { DataRange } from '../model/axioms.js';
import { type Iri, NOTHING, THING } from '../model/vocabulary.js';
import { PairMap } from './collections.js';

export type Term = number;
export type RoleId = number;

/** What `first` and `second` of a term hold is given beside its kind. ∀ and ≤ are written with ¬. */
export const Kind = {
  name: 0,
  /** One individual. */
  nominal: 1,
  /** Two terms. */
  and: 2,
  /** Its operands are in `cases`. */
  or: 3,
  /** A term. */
  not: 4,
  /** A role and a filler. */
  some: 5,
  /** A count above 1, and the `some` term whose successors are counted. */
  atLeast: 6,
  /** A role. */
  self: 7,
  /** A data range, which is in `ranges`. It occurs only as a filler. */
  range: 8,
  /** An expression of which nothing is known but that it equals itself. */
  opaque: 9,
} as const;

export const TOP: Term = 1;
export const BOTTOM: Term = 2;
/** Not a class: among a context's subsumers, it marks that the context has an instance. */
export const INHABITED: Term = 3;

export class Terms {
  readonly kind: number[] = [Kind.opaque, Kind.name, Kind.name, Kind.opaque];
  readonly first: number[] = [0, 0, 0, 0];
  readonly second: number[] = [0, 0, 0, 0];
  readonly names = new Map<Iri, Term>([
    [THING, TOP],
    [NOTHING, BOTTOM],
  ]);
  readonly nominals = new Map<Iri, Term>();
  readonly cases = new Map<Term, Term[]>();
  readonly ranges = new Map<Term, DataRange>();
  private readonly byParts = Object.values(Kind).map(() => new PairMap());
  private readonly byText = new Map<string, Term>();

  get count(): number {
    return this.kind.length;
  }

  fresh(kind: number, first = 0, second = 0): Term {
    this.first.push(first);
    this.second.push(second);
    return this.kind.push(kind) - 1;
  }

  private keyed(known: Map<string, Term>, key: string, kind: number): Term {
    let term = known.get(key);
    if (term === undefined) {
      term = this.fresh(kind);
      known.set(key, term);
    }
    return term;
  }

  /** The term with these parts, or 0 if none was made. */
  find(kind: number, first: number, second = 0): Term {
    return this.byParts[kind].get(first, second);
  }

  private paired(kind: number, first: number, second = 0): Term {
    let term = this.find(kind, first, second);
    if (term === 0) {
      term = this.fresh(kind, first, second);
      this.byParts[kind].set(first, second, term);
    }
    return term;
  }

  name(iri: Iri): Term {
    return this.keyed(this.names, iri, Kind.name);
  }

  nominal(iri: Iri): Term {
    return this.keyed(this.nominals, iri, Kind.nominal);
  }

  opaque(text: string): Term {
    return this.keyed(this.byText, `?${text}`, Kind.opaque);
  }

  range(range: DataRange): Term {
    const term = this.keyed(this.byText, JSON.stringify(range), Kind.range);
    this.ranges.set(term, range);
    return term;
  }

  /** The smaller term is always `first`. */
  and(one: Term, other: Term): Term {
    if (one === other || other === TOP) return one;
    if (one === TOP) return other;
    return this.paired(Kind.and, Math.min(one, other), Math.max(one, other));
  }

  allOf(operands: Term[]): Term {
    // A long conjunction is halved, so that walking it needs no deep recursion.
    if (operands.length > 64) return this.and(this.allOf(operands.splice(operands.length >> 1)), this.allOf(operands));
    return operands.sort((a, b) => a - b).reduce((sum, operand) => this.and(sum, operand), TOP);
  }

  anyOf(operands: Term[]): Term {
    const cases = [...new Set(operands)].filter((operand) => operand !== BOTTOM).sort((a, b) => a - b);
    if (cases.length < 2 || cases[0] === TOP) return cases[0] ?? BOTTOM;
    const term = this.keyed(this.byText, `|${cases.join()}`, Kind.or);
    this.cases.set(term, cases);
    return term;
  }

  not(operand: Term): Term {
    if (operand === TOP) return BOTTOM;
    if (operand === BOTTOM) return TOP;
    return this.kind[operand] === Kind.not ? this.first[operand] : this.paired(Kind.not, operand);
  }

  some(role: RoleId, filler: Term): Term {
    return filler === BOTTOM ? BOTTOM : this.paired(Kind.some, role, filler);
  }

  atLeast(count: number, some: Term): Term {
    if (count <= 0) return TOP;
    if (count === 1 || some === BOTTOM) return some;
    return count < 2 ** 31 ? this.paired(Kind.atLeast, count, some) : this.opaque(`${count} ${some}`);
  }

  self(role: RoleId): Term {
    return this.paired(Kind.self, role);
  }

  /** Whether the term says that a data role has a value. */
  isDataSome(term: Term): boolean {
    return this.kind[term] === Kind.some && this.kind[this.second[term]] === Kind.range;
  }
}
