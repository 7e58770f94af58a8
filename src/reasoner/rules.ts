/**
 * An ontology indexed for saturation: for each term, what to do when a context gains it.
 *
 * A term is *tested* where it occurs on the left of ⊑, and must then be recognised from its parts. It is *given* where
 * it occurs on the right, and is then taken apart. Only tested terms are ever composed, which keeps saturation finite.
 */
import type { Axiom, DataRange } from '../model/axioms.js';
import type { Iri } from '../model/vocabulary.js';
import { append, IntLists, IntSets } from './collections.js';
import { DataTests } from './data-tests.js';
import { inverseOf, Roles } from './roles.js';
import { Kind, type RoleId, type Term, Terms, TOP } from './terms.js';

export const GIVEN = 1;
export const TESTED = 2;
/** The term is part of a tested one, or is otherwise looked for in contexts. */
const WATCHED = 4;

export interface Key {
  owner: Term;
  roles: RoleId[];
  dataRoles: RoleId[];
}

export class Rules {
  readonly terms = new Terms();
  readonly roles = new Roles();
  /** What each term is stated to lie under. */
  readonly told = new IntLists();
  /** For each term, the other operand of each tested conjunction that has it. */
  readonly partners = new IntSets();
  /** For each filler, the tested existentials over it. */
  readonly existentials = new IntLists();
  /** For each term, the indexes in `disjointGroups` of the groups that it belongs to. */
  readonly disjointness = new IntLists();
  readonly disjointGroups: Term[][] = [[]];
  readonly dataTests = new DataTests();
  readonly ranges = new Map<RoleId, Term[]>();
  readonly functionalDataRoles = new Set<RoleId>();
  readonly datatypes = new Map<Iri, DataRange>();
  readonly keys: Key[] = [];
  /** The terms that need more than the rules of EL, and the tested self restrictions. */
  readonly special: Term[] = [];
  /** An individual that is linked to every inhabited context by the top role, where that role is tested. */
  hub?: { term: Term; role: RoleId; inChains: boolean };
  /** The axioms that were left out, or that hold more than was indexed. */
  readonly unused = new Set<Axiom>();
  private readonly flags: number[] = [];
  private readonly rangeTerms: Term[] = [];

  private mark(term: Term, flag: number): boolean {
    while (this.flags.length <= term) this.flags.push(0);
    if (this.flags[term] & flag) return false;
    this.flags[term] |= flag;
    return true;
  }

  occurs(term: Term, polarity: number): boolean {
    return term < this.flags.length && (this.flags[term] & polarity) !== 0;
  }

  isTested(term: Term): boolean {
    return this.occurs(term, TESTED);
  }

  isWatched(term: Term): boolean {
    return this.occurs(term, WATCHED);
  }

  watch(term: Term): void {
    this.mark(term, WATCHED);
    this.test(term);
  }

  /** sub ⊑ sup */
  include(sub: Term, sup: Term): void {
    if (sub === sup || sup === TOP) return;
    this.test(sub);
    const { kind, first, second } = this.terms;
    let rest = sup;
    for (; kind[rest] === Kind.and; rest = second[rest]) this.include(sub, first[rest]);
    this.give(rest);
    this.told.push(sub, rest);
  }

  separate(members: Term[]): void {
    const group = this.disjointGroups.push(members) - 1;
    for (const member of members) {
      this.watch(member);
      this.disjointness.push(member, group);
    }
  }

  restrictRange(role: RoleId, range: Term): void {
    this.give(range);
    append(this.ranges, role, range);
  }

  /** The ranges of a role and of all above it. Not to be asked before the roles are closed. */
  rangesOf(role: RoleId): Term[] {
    return [...this.roles.above(role)].flatMap((sup) => this.ranges.get(sup) ?? []);
  }

  /** The conjunction of an object role's ranges. */
  rangeOf(role: RoleId): Term {
    this.rangeTerms[role] ??= this.terms.allOf(this.rangesOf(role));
    return this.rangeTerms[role];
  }

  private test(term: Term): void {
    if (!this.mark(term, TESTED)) return;
    const { terms } = this;
    const [first, second] = [terms.first[term], terms.second[term]];
    switch (terms.kind[term]) {
      case Kind.and:
        this.watch(first);
        this.watch(second);
        this.partners.add(first, second);
        this.partners.add(second, first);
        break;
      case Kind.or:
        for (const operand of terms.cases.get(term) ?? []) {
          this.watch(operand);
          this.told.push(operand, term);
        }
        break;
      case Kind.some:
        if (terms.isDataSome(term)) this.dataTests.add(first, terms.ranges.get(second) as DataRange, term);
        else {
          this.watch(second);
          this.existentials.push(second, term);
          this.roles.read.add(first);
        }
        break;
      case Kind.not:
        this.give(first);
        this.special.push(term);
        break;
      case Kind.atLeast:
        this.watch(second);
        this.special.push(term);
        break;
      case Kind.self:
        this.special.push(term);
    }
  }

  private give(term: Term): void {
    if (!this.mark(term, GIVEN)) return;
    const { terms } = this;
    const [first, second] = [terms.first[term], terms.second[term]];
    switch (terms.kind[term]) {
      case Kind.and:
        this.give(first);
        this.give(second);
        break;
      case Kind.or:
        for (const operand of terms.cases.get(term) ?? []) this.give(operand);
        this.special.push(term);
        break;
      case Kind.some:
        this.give(second);
        break;
      case Kind.atLeast:
        this.give(second);
        this.told.push(term, second);
        this.special.push(term);
        break;
      case Kind.not:
        this.separate([term, first]);
        this.reachSuccessors(term);
    }
  }

  /** ∀r.C gives ∃r⁻.(∀r.C) ⊑ C, which carries C to the individuals that are known r-successors. */
  private reachSuccessors(negation: Term): void {
    const { terms } = this;
    const some = terms.first[negation];
    if (terms.kind[some] !== Kind.some || terms.kind[terms.second[some]] !== Kind.not) return;
    const filler = terms.not(terms.second[some]);
    this.roles.mirrored = true;
    this.include(terms.some(inverseOf(terms.first[some]), negation), filler);
  }
}
