/** What `why` can be asked about: a concept, a blow-up, a class that is no concept, or an individual. */
import { describeNode, restrictionPhrase, restrictionsOf } from '../../lattice/describe.js';
import { type Axis, digitFor, rankOf } from '../../lattice/grid.js';
import { labelOf } from '../../lattice/labels.js';
import type { Lattice } from '../../lattice/lattice.js';
import type { Names } from '../../lattice/names.js';
import type { ClassExpression, Literal } from '../../model/axioms.js';
import type { ConceptRef, Node, Value } from '../../model/profile.js';
import { nameKey } from '../../model/text.js';
import { type Iri, localName, NOTHING, THING, XSD } from '../../model/vocabulary.js';

export interface Subject extends ConceptRef {
  /** Where it is in the lattice. */
  node?: Node;
  /** The subject without the restrictions of a blow-up. */
  base: ClassExpression;
}

export function nameOf({ naming }: Names): (iri: Iri) => string {
  return (iri) => labelOf(iri, naming.annotations[iri]);
}

export function findSubject(names: Names, name: string): Subject {
  const { lattice } = names;
  const label = nameOf(names);
  const expanded = names.expand(name);
  for (const [bound, short] of [
    [THING, 'owl:Thing'],
    [NOTHING, 'owl:Nothing'],
  ])
    if (expanded === bound || name === short) return { iri: bound, label: short, base: bound };
  // A deprecated class is asked about as itself, not as its successor.
  const isNoConcept = (iri: Iri) => (lattice.retired(iri)?.reason ?? 'removed') !== 'removed';
  if (isNoConcept(expanded)) return { iri: expanded, label: label(expanded), base: expanded };

  const isConcept = names.candidates(name).length > 0;
  const blowUp = isConcept ? undefined : blowUpByLabel(names, name);
  if (!isConcept && blowUp === undefined) {
    const isCalled = (iri: Iri) => [label(iri), localName(iri)].some((text) => nameKey(text) === nameKey(name));
    const classes = Object.keys(lattice.compiled.retired).filter((iri) => isNoConcept(iri) && isCalled(iri));
    const found = [...classes, ...names.individuals(name)];
    const [iri] = found;
    if (found.length === 1)
      return { iri, label: label(iri), base: classes[0] ?? { type: 'oneOf', individuals: [iri] } };
  }
  const node = blowUp ?? names.resolve(name);
  if (node >= lattice.size)
    return { ...describeNode(lattice, node), node, base: lattice.iris[lattice.conceptOf(node)] };
  // Of equivalent classes, which are one concept, it is the one that was named.
  const iri = lattice.find(names.resolveIri(name)) === node ? names.resolveIri(name) : lattice.iris[node];
  return { iri, label: label(iri), node, base: iri };
}

/** Reads "Java, at least 3 years, in science". A concept's own label may hold commas too. */
function blowUpByLabel(names: Names, name: string): Node | undefined {
  const parts = name.split(',');
  for (let cut = parts.length - 1; cut > 0; cut--) {
    const [concept, ...others] = names.candidates(parts.slice(0, cut).join(','));
    if (concept === undefined || others.length > 0 || concept >= names.lattice.size) continue;
    const phrases = new Set(parts.slice(cut).map(nameKey));
    let cell = 0;
    for (const axis of names.lattice.gridOf(concept).axes) {
      const value = axis.values.find((candidate) => phrases.delete(nameKey(restrictionPhrase(axis, candidate))));
      if (value !== undefined) cell += axis.stride * digitFor(axis, value);
    }
    if (phrases.size === 0) return names.lattice.node(concept, cell);
  }
  return undefined;
}

function literalOf(value: Value): Literal {
  const type = typeof value === 'string' ? 'string' : Number.isInteger(value) ? 'integer' : 'decimal';
  return { value: String(value), datatype: XSD + type };
}

function restriction({ role, ordered, values }: Axis, least: Value): ClassExpression {
  const admitted = ordered ? values.filter((value) => rankOf(role, value) >= rankOf(role, least)) : [least];
  return role.object
    ? { type: 'some', role: role.iri, filler: { type: 'oneOf', individuals: admitted.map(String) } }
    : { type: 'dataSome', role: role.iri, range: { type: 'values', values: admitted.map(literalOf) } };
}

/** A blow-up is its base, with one of the admitted values for each role that it restricts. */
export function expressionOf(lattice: Lattice, { node, base }: Subject): ClassExpression {
  const restrictions = node === undefined ? [] : restrictionsOf(lattice, node);
  if (restrictions.length === 0) return base;
  return { type: 'and', of: [base, ...restrictions.map(({ axis, value }) => restriction(axis, value))] };
}
