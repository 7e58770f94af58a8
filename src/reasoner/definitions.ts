/**
 * Definitions that only the closed structure can satisfy: those with ¬, ∀ or counting. One may negate another, so
 * they are settled by the alternating fixpoint of logic programs. The result does not depend on the order of the axioms,
 * and a definition that holds exactly if it does not is given to nobody.
 */
import type { Axiom, ClassExpression } from '../model/axioms.js';
import { type Element, holds, type Structure } from './closed.js';
import { reachable } from './collections.js';
import { isExact } from './data-ranges.js';
import { termOf } from './expressions.js';
import { inclusionsOf, isPlain, partsOf } from './inclusions.js';
import type { Term } from './terms.js';
import type { World } from './world.js';

/** Whether saturation recognises every individual whose facts put it in the part. */
function isEntailedIfTrue(part: ClassExpression): boolean {
  if (typeof part === 'string') return true;
  return part.type === 'dataSome' ? isExact(part.range) : ['and', 'or', 'some', 'oneOf'].includes(part.type);
}

/** The left sides that need the closed reading. */
export function closedDefinitions(axioms: Axiom[]): ClassExpression[] {
  return axioms
    .filter((axiom) => !isPlain(axiom) && axiom.type !== 'roleTrait')
    .flatMap((axiom) => inclusionsOf(axiom).map(([sub]) => sub))
    .filter((sub) => !partsOf(sub).every(isEntailedIfTrue));
}

type Fact = [Element, Term];

interface Estimate {
  facts: Fact[];
  subsumers: Map<Element, Set<Term>>;
  size: number;
}

/** Returns a step that gives these elements, and those they depend on, the definitions that they satisfy. */
export function closedReading(world: World, definitions: ClassExpression[]): (starts: Element[]) => void {
  const { saturation } = world;
  const { rules, trail } = saturation;
  const bodies = new Map(definitions.map((body) => [termOf(rules, body), body]));
  const read = rules.roles.below(rules.roles.read);

  function learn(facts: Fact[]): void {
    for (const [element, term] of facts) saturation.learn(element, term);
    saturation.run();
  }

  function snapshot(elements: Element[], facts: Fact[]): Estimate {
    const subsumers = new Map(elements.map((element) => [element, new Set(saturation.subsumers.values(element))]));
    return { facts, subsumers, size: [...subsumers.values()].reduce((sum, { size }) => sum + size, 0) };
  }

  /** All that follows from the open facts, when a negated class has the members that `assumed` gives it. */
  function estimate(elements: Element[], open: Fact[], assumed: Estimate): Estimate {
    const structure: Structure = {
      isA: (element, iri, positive) =>
        (positive ? undefined : assumed.subsumers.get(element)?.has(rules.terms.name(iri))) ?? world.isA(element, iri),
      is: (element, iri) => world.is(element, iri),
      successors: (element, role) => world.successors(element, role),
      values: (element, role) => world.values(element, role),
      contains: (range, value) => world.contains(range, value),
    };
    return trail.tentatively(() => {
      const found = new Set<Fact>();
      for (let known = -1; known < found.size; ) {
        known = found.size;
        for (const fact of open)
          if (!found.has(fact) && holds(structure, fact[0], bodies.get(fact[1]) as ClassExpression)) found.add(fact);
        learn([...found]);
      }
      return snapshot(elements, [...found]);
    });
  }

  /** A senior without stated years is not thereby a junior: entailment overrules the closed reading. */
  const isPossible = (fact: Fact) =>
    trail.tentatively(() => {
      learn([fact]);
      return saturation.clash === undefined;
    });

  return (starts) => {
    if (bodies.size === 0) return;
    const elements = [...reachable(starts, (element) => world.neighbours(element, (role) => read.has(role)))];
    const all = elements.flatMap((element) => [...bodies.keys()].map((term): Fact => [element, term]));
    let certain = snapshot(elements, []);
    const open = estimate(elements, all, certain).facts.filter(isPossible);
    for (let settled = open.length === 0; !settled; ) {
      const possible = estimate(elements, open, certain);
      const next = estimate(elements, open, possible);
      settled = next.size <= certain.size || next.size === possible.size;
      certain = next;
    }
    learn(certain.facts);
  };
}
