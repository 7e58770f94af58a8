/**
 * The individuals of an ontology as a closed structure. Its facts are the entailed ones, read off a saturation; a
 * profile's member joins it for the length of one call and leaves no trace.
 */
import type { ClassExpression, DataRange, Individual, Literal, Role } from '../model/axioms.js';
import type { Iri } from '../model/vocabulary.js';
import type { Element, Structure } from './closed.js';
import { append } from './collections.js';
import { compile } from './compile.js';
import { contains, identityOf, meaningOf, unfold } from './data-ranges.js';
import { dataValue } from './data-rules.js';
import { saturate } from './entailment.js';
import { partsOf } from './inclusions.js';
import type { Rules } from './rules.js';
import type { Saturation } from './saturation.js';
import { BOTTOM, Kind, type RoleId, type Term } from './terms.js';
import type { Logic } from './types.js';

interface StatedValue {
  role: RoleId;
  value: Literal;
}

/** Keeps the classes and links of an expression from being optimised away. */
function observe(rules: Rules, expression: ClassExpression): void {
  for (const part of partsOf(expression)) {
    if (typeof part === 'string') rules.watch(rules.terms.name(part));
    else if (part.type === 'oneOf') for (const iri of part.individuals) rules.terms.nominal(iri);
    else if ('role' in part && !('range' in part))
      for (const step of rules.roles.path(part.role)) rules.roles.read.add(step);
  }
}

export class World implements Structure {
  readonly saturation: Saturation;
  private readonly classNames = new Map<Term, Iri>();
  private readonly ownValues = new Map<Element, StatedValue[]>();
  private readonly guestValues = new Map<Element, StatedValue[]>();
  /** Nominals without a name, which each visiting member borrows for its individuals. */
  private readonly spare: Element[] = [];
  private guests: Element[] = [];

  /** Only the `observed` expressions may be evaluated in it. */
  constructor(logic: Logic, observed: ClassExpression[]) {
    const rules = compile(logic, {
      observe: (compiling) => {
        for (const expression of observed) observe(compiling, expression);
      },
    });
    this.saturation = saturate(rules, true);
    for (const [iri, term] of rules.terms.names) if (term > BOTTOM) this.classNames.set(term, iri);
    for (const axiom of logic.axioms)
      if (axiom.type === 'dataAssertion')
        append(this.ownValues, rules.terms.nominal(axiom.subject), {
          role: rules.roles.data(axiom.role),
          value: axiom.value,
        });
  }

  /** The ontology's individuals. Those that are the same share an element. */
  individuals(): [Iri, Element][] {
    return [...this.saturation.rules.terms.nominals].map(([iri, nominal]) => [iri, this.elementOf(nominal)]);
  }

  /** Adds a member, and hands `read` the elements of its individuals, its own first. */
  visit<T>(member: Individual, read: (elements: Element[]) => T): T {
    const { saturation } = this;
    // What the member's classes lead to is saturated once, and kept.
    for (const type of member.types) saturation.open(saturation.rules.terms.names.get(type) ?? BOTTOM);
    saturation.run();
    try {
      return saturation.trail.tentatively(() => {
        const entered = new Set<Element>();
        this.enter(member, new Map(), entered);
        for (const element of saturation.statedValues.keys())
          for (const holder of saturation.holders.values(element)) saturation.testValues(holder);
        saturation.run();
        return read([...entered].map((nominal) => this.elementOf(nominal)));
      });
    } finally {
      this.guests = [];
      this.guestValues.clear();
      saturation.statedValues.clear();
    }
  }

  private enter({ iri, types, facts }: Individual, met: Map<Iri, Element>, entered: Set<Element>): Element {
    const { saturation } = this;
    const { rules } = saturation;
    const { terms, roles } = rules;
    const element = (iri === undefined ? undefined : (terms.nominals.get(iri) ?? met.get(iri))) ?? this.borrow();
    if (iri !== undefined) met.set(iri, element);
    entered.add(element);
    // A class that no axiom names has no consequences.
    for (const type of types) saturation.learn(element, terms.names.get(type) ?? element);
    for (const { role, value } of facts) {
      if ('datatype' in value) {
        append(this.guestValues, element, { role: roles.data(role), value });
        append(
          saturation.statedValues,
          element,
          dataValue(rules, roles.data(role), { type: 'values', values: [value] }),
        );
      } else saturation.learn(element, terms.some(roles.path(role)[0], this.enter(value, met, entered)));
    }
    return element;
  }

  private borrow(): Element {
    this.spare[this.guests.length] ??= this.saturation.rules.terms.fresh(Kind.nominal);
    const guest = this.spare[this.guests.length];
    this.guests.push(guest);
    this.saturation.inhabit(guest);
    return guest;
  }

  /** The one individual that a context stands for, by the first of its nominals; 0 if it stands for none. */
  elementOf(context: Term): Element {
    const nominals = this.saturation.nominalsOf.values(context);
    return nominals.reduce((least, nominal) => Math.min(least, nominal), nominals[0] ?? 0);
  }

  /** Its classes. A plain superclass that is not observed may be left out. */
  classesOf(element: Element): Iri[] {
    const classes: Iri[] = [];
    for (const term of this.saturation.subsumers.values(element)) {
      const iri = this.classNames.get(term);
      if (iri !== undefined) classes.push(iri);
    }
    return classes;
  }

  /** The individuals that an element is linked to by the roles that pass. */
  neighbours(element: Element, passes: (role: RoleId) => boolean): Element[] {
    const { outgoing, nominalsOf, rules } = this.saturation;
    const reached =
      rules.hub && passes(rules.hub.role)
        ? [...rules.terms.nominals.values(), ...this.guests]
        : nominalsOf.values(element).flatMap((alias) => outgoing.neighbours(alias, passes));
    const elements = new Set(reached.map((context) => this.elementOf(context)));
    return [...elements].filter((other) => other !== 0 && other !== rules.hub?.term);
  }

  isA(element: Element, iri: Iri): boolean {
    const term = this.saturation.rules.terms.names.get(iri);
    return term !== undefined && this.saturation.has(element, term);
  }

  is(element: Element, individual: Iri): boolean {
    const nominal = this.saturation.rules.terms.nominals.get(individual);
    return nominal !== undefined && this.saturation.has(element, nominal);
  }

  successors(element: Element, role: Role): Element[] {
    const { roles } = this.saturation.rules;
    const [asked] = roles.path(role);
    return this.neighbours(element, (linked) => roles.isUnder(linked, asked));
  }

  values(element: Element, role: Iri): Literal[] {
    const { roles } = this.saturation.rules;
    const stated = this.saturation.nominalsOf
      .values(element)
      .flatMap((alias) => [...(this.ownValues.get(alias) ?? []), ...(this.guestValues.get(alias) ?? [])])
      .filter((fact) => roles.isUnder(fact.role, roles.data(role)));
    return [...new Map(stated.map(({ value }) => [identityOf(meaningOf(value)), value])).values()];
  }

  contains(range: DataRange, value: Literal): boolean {
    return contains(unfold(range, this.saturation.rules.datatypes), value);
  }
}
