/**
 * The consequence-based calculus for OWL 2 EL. A context is a term together with all that it is known to lie under.
 * Contexts are opened on demand, and each rule fires when the last of its premises arrives. A rule only queues its
 * conclusions, so no set changes while it is being read.
 */
import { IntLists, IntSets, Trail } from './collections.js';
import { askedRange, consequencesOf, type DataValue, dataValue, isFunctional, mergeFunctional } from './data-rules.js';
import { Links, type Port } from './links.js';
import { inverseOf } from './roles.js';
import type { Rules } from './rules.js';
import { skipIdleClasses } from './shortcuts.js';
import { BOTTOM, INHABITED, Kind, type RoleId, type Term, TOP } from './terms.js';

export class Saturation {
  readonly trail = new Trail();
  readonly subsumers = new IntSets(this.trail);
  readonly incoming = new Links(this.trail);
  readonly outgoing = new Links(this.trail);
  /** What a context gains along with each term. */
  readonly told: IntLists;
  /** For each nominal, the contexts that lie under it; and the other way round. */
  readonly holders = new IntLists(this.trail);
  readonly nominalsOf = new IntLists(this.trail);
  /** Values that are stated of an individual for the time being, beside the axioms. */
  readonly statedValues = new Map<Term, DataValue[]>();
  /** For each incoming port, what its sources gain. */
  private readonly propagations = new IntLists(this.trail);
  /** For each nominal, what has been found out about its individual. */
  private readonly facts = new IntSets(this.trail);
  private readonly successors = new IntLists(this.trail);
  private readonly groupsMet = new IntSets(this.trail);
  private readonly dataTerms = new IntLists(this.trail);
  private readonly clashes = new IntLists(this.trail);
  private readonly dataConsequences = new Map<Term, Term[]>();
  /** Pairs of context and term. A term that was composed from its parts is negative, and is not taken apart again. */
  private readonly pending: number[] = [];
  /** Source, role, target, and whether the link may be the second step of a chain. */
  private readonly pendingLinks: number[] = [];
  private readonly tracksInstances: boolean;

  /** With `everyLink`, `outgoing` holds all links of individuals, and not only those that chains need. */
  constructor(
    readonly rules: Rules,
    private readonly everyLink = false,
  ) {
    this.told = skipIdleClasses(rules);
    this.tracksInstances = rules.terms.nominals.size > 0 || rules.hub !== undefined;
  }

  /** An inhabited context that lies under ⊥. If there is one, the ontology is inconsistent. */
  get clash(): Term | undefined {
    return this.clashes.size(0) > 0 ? this.clashes.data[this.clashes.from(0)] : undefined;
  }

  has(context: Term, term: Term): boolean {
    return this.subsumers.has(context, term);
  }

  open(context: Term): void {
    if (this.subsumers.size(context) === 0) this.pending.push(context, TOP, context, context);
  }

  /** Opens a context that is known, or assumed, to have an instance. */
  inhabit(context: Term): void {
    this.open(context);
    this.derive(context, INHABITED);
  }

  derive(context: Term, term: Term): void {
    if (!this.subsumers.has(context, term)) this.pending.push(context, term);
  }

  private compose(context: Term, term: Term): void {
    if (!this.subsumers.has(context, term)) this.pending.push(context, -term);
  }

  /** The individual is in `term`, and so is whatever lies under its nominal. */
  learn(nominal: Term, term: Term): void {
    if (term === TOP || term === nominal || !this.facts.add(nominal, term)) return;
    for (const holder of this.holders.values(nominal)) this.derive(holder, term);
  }

  run(): void {
    const { pending, pendingLinks: links } = this;
    while (pending.length > 0 || links.length > 0) {
      if (pending.length > 0) {
        const term = pending.pop() as number;
        this.addSubsumer(pending.pop() as Term, Math.abs(term), term < 0);
      } else {
        const asSecondStep = links.pop() === 1;
        const target = links.pop() as Term;
        const role = links.pop() as RoleId;
        this.addLink(links.pop() as Term, role, target, asSecondStep);
      }
    }
  }

  private addSubsumer(context: Term, term: Term, composed: boolean): void {
    if (!this.subsumers.add(context, term)) return;
    const { told, rules } = this;
    for (let at = told.from(term), end = told.to(term); at < end; at++) this.derive(context, told.data[at]);
    if (rules.partners.size(term) > 0) this.composeConjunctions(context, term);
    if (rules.existentials.size(term) > 0 || term === BOTTOM) this.composeExistentials(context, term);
    if (rules.disjointness.size(term) > 0) this.checkDisjointness(context, term);
    if (term === INHABITED) this.spreadInstances(context);
    if ((term === INHABITED && this.has(context, BOTTOM)) || (term === BOTTOM && this.has(context, INHABITED)))
      this.clashes.push(0, context);
    if (!composed) this.decompose(context, term);
  }

  private decompose(context: Term, term: Term): void {
    const { terms } = this.rules;
    switch (terms.kind[term]) {
      case Kind.and:
        this.derive(context, terms.first[term]);
        this.derive(context, terms.second[term]);
        break;
      case Kind.some:
        if (terms.isDataSome(term)) this.addDataValue(context, term);
        else this.linkToFiller(context, terms.first[term], terms.second[term]);
        break;
      case Kind.self:
        this.loop(context, terms.first[term]);
        break;
      case Kind.nominal:
        this.joinIndividual(context, term);
    }
  }

  /** C ⊑ D and C ⊑ E give C ⊑ D ⊓ E. Of the term's partners and the context's subsumers, the fewer are read. */
  private composeConjunctions(context: Term, term: Term): void {
    const { partners, terms } = this.rules;
    const fewPartners = partners.size(term) <= this.subsumers.size(context);
    const read = fewPartners ? partners : this.subsumers;
    const probed = fewPartners ? this.subsumers : partners;
    const readKey = fewPartners ? term : context;
    const probedKey = fewPartners ? context : term;
    const { data } = read;
    for (let at = read.from(readKey), end = read.to(readKey); at < end; at++) {
      const other = data[at];
      if (other !== 0 && probed.has(probedKey, other))
        this.compose(context, terms.find(Kind.and, Math.min(term, other), Math.max(term, other)));
    }
  }

  /** C →r D, D ⊑ E and r ⊑ s give C ⊑ ∃s.E; and D ⊑ ⊥ gives C ⊑ ⊥. Here E is new. */
  private composeExistentials(context: Term, filler: Term): void {
    const { ports, ends } = this.incoming;
    const { propagations } = this;
    for (let index = ports.from(context), last = ports.to(context); index < last; index++) {
      const port = ports.data[index];
      const known = propagations.size(port);
      this.addPropagations(port, filler);
      for (let next = propagations.from(port) + known; next < propagations.to(port); next++)
        for (let at = ends.from(port), end = ends.to(port); at < end; at++)
          if (ends.data[at] !== 0) this.compose(ends.data[at], propagations.data[next]);
    }
  }

  private addPropagations(port: Port, filler: Term): void {
    const { existentials, roles, terms } = this.rules;
    if (filler === BOTTOM) this.propagations.push(port, BOTTOM);
    for (let at = existentials.from(filler), end = existentials.to(filler); at < end; at++) {
      const some = existentials.data[at];
      if (roles.isUnder(this.incoming.roleOf[port], terms.first[some])) this.propagations.push(port, some);
    }
  }

  /** Two members of one disjoint group give ⊥. */
  private checkDisjointness(context: Term, term: Term): void {
    const { disjointness } = this.rules;
    for (let at = disjointness.from(term), end = disjointness.to(term); at < end; at++)
      if (!this.groupsMet.add(context, disjointness.data[at])) this.derive(context, BOTTOM);
  }

  /** C ⊑ ∃r.D gives C →r D ⊓ range(r). */
  private linkToFiller(context: Term, role: RoleId, filler: Term): void {
    const { rules } = this;
    const target = this.areIndividuals(context, filler) ? filler : rules.terms.and(filler, rules.rangeOf(role));
    this.open(target);
    this.pendingLinks.push(context, role, target, 1);
    if (this.tracksInstances) this.successors.push(context, target);
    if (this.tracksInstances && this.has(context, INHABITED)) this.derive(target, INHABITED);
  }

  /** C ⊑ ∃r.Self gives C →r C, C ⊑ range(r), and C ⊑ ∃s.Self for r ⊑ s. */
  private loop(context: Term, role: RoleId): void {
    const { rules } = this;
    this.pendingLinks.push(context, role, context, 1);
    this.derive(context, rules.rangeOf(role));
    for (const sup of rules.roles.above(role)) {
      const self = rules.terms.find(Kind.self, sup);
      if (self !== 0) this.compose(context, self);
    }
  }

  private addLink(source: Term, role: RoleId, target: Term, asSecondStep: boolean): void {
    const { rules, propagations, subsumers } = this;
    const port = this.incoming.add(target, role, source);
    if (port !== 0) {
      if (this.incoming.ends.size(port) === 1)
        for (let at = subsumers.from(target), end = subsumers.to(target); at < end; at++)
          if (subsumers.data[at] !== 0) this.addPropagations(port, subsumers.data[at]);
      for (let at = propagations.from(port), end = propagations.to(port); at < end; at++)
        this.compose(source, propagations.data[at]);
      if (rules.roles.isFirstStep(role)) this.composeChains(this.outgoing, target, role, source);
      if (this.areIndividuals(source, target)) this.relateIndividuals(source, role, target);
    }
    const inChains = asSecondStep && rules.roles.isSecondStep(role);
    const kept = inChains || (this.everyLink && rules.terms.kind[source] === Kind.nominal);
    if (kept && this.outgoing.add(source, role, target) !== 0) this.composeChains(this.incoming, source, role, target);
  }

  /** C →r D, D →s E and r ∘ s ⊑ t give C →t E. The new link joins `middle` to `far`; `others` has the other step. */
  private composeChains(others: Links, middle: Term, role: RoleId, far: Term): void {
    const { ports, ends, roleOf } = others;
    const { roles } = this.rules;
    const onward = others === this.outgoing;
    for (let index = ports.from(middle), last = ports.to(middle); index < last; index++) {
      const port = ports.data[index];
      const compositions = onward ? roles.compose(role, roleOf[port]) : roles.compose(roleOf[port], role);
      for (const { result, asSecondStep } of compositions)
        for (let at = ends.from(port), end = ends.to(port); at < end; at++) {
          const other = ends.data[at];
          if (other !== 0) this.pendingLinks.push(onward ? far : other, result, onward ? other : far, +asSecondStep);
        }
    }
  }

  private areIndividuals(source: Term, target: Term): boolean {
    const { kind } = this.rules.terms;
    return kind[target] === Kind.nominal && kind[source] === Kind.nominal;
  }

  /** A link between individuals is one pair of the role, so it has a range and an inverse. */
  private relateIndividuals(source: Term, role: RoleId, target: Term): void {
    this.learn(target, this.rules.rangeOf(role));
    if (this.rules.roles.mirrored) this.pendingLinks.push(target, inverseOf(role), source, 1);
  }

  /** C ⊑ {a} gives C all that is known of a; and if C has an instance, a is in C. */
  private joinIndividual(context: Term, nominal: Term): void {
    this.holders.push(nominal, context);
    this.nominalsOf.push(context, nominal);
    for (const fact of this.facts.values(nominal)) this.derive(context, fact);
    if (this.statedValues.has(nominal)) this.testValues(context);
    if (this.has(context, INHABITED)) this.learn(nominal, context);
  }

  /** If C has an instance, so have its successors, and the top role reaches it. */
  private spreadInstances(context: Term): void {
    for (const successor of this.successors.values(context)) this.derive(successor, INHABITED);
    for (const nominal of this.nominalsOf.values(context)) this.learn(nominal, context);
    const { hub } = this.rules;
    if (hub) this.pendingLinks.push(hub.term, hub.role, context, 1);
  }

  private addDataValue(context: Term, some: Term): void {
    const { rules } = this;
    const functional = isFunctional(rules, rules.roles.above(rules.terms.first[some]));
    if (functional || rules.keys.length > 0) this.dataTerms.push(context, some);
    if (functional) this.testValues(context);
    else {
      if (!this.dataConsequences.has(some)) this.dataConsequences.set(some, consequencesOf(rules, this.valueIn(some)));
      for (const term of this.dataConsequences.get(some) ?? []) this.compose(context, term);
    }
  }

  private valueIn(some: Term): DataValue {
    return dataValue(this.rules, this.rules.terms.first[some], askedRange(this.rules, some));
  }

  /** The values of a context that a functional role or a key may compare, and those that are stated of it. */
  valuesOf(context: Term): DataValue[] {
    const derived = this.dataTerms.values(context).map((some) => this.valueIn(some));
    const stated = this.nominalsOf.values(context).flatMap((nominal) => this.statedValues.get(nominal) ?? []);
    return mergeFunctional(this.rules, [...stated, ...derived]);
  }

  testValues(context: Term): void {
    for (const value of this.valuesOf(context))
      for (const term of consequencesOf(this.rules, value)) this.compose(context, term);
  }
}
