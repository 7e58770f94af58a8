/** Class expressions, data ranges and roles from their triples, as in "OWL 2 Mapping to RDF Graphs". */
import { limitExceeded } from '../io/limits.js';
import type { ClassExpression, DataRange, Literal, Role } from '../model/axioms.js';
import type { Place } from '../model/errors.js';
import { type Iri, NOTHING, OWL, THING } from '../model/vocabulary.js';
import { NESTING } from '../rdf/parsing.js';
import { inverseOf, junction, setOf } from './canonical.js';
import { type Graph, isTrue, type Node } from './graph.js';
import { isDataRange, Kind, type Kinds, ROLE } from './kinds.js';
import { ANY_LITERAL } from './vocabulary.js';

/** Thrown where triples make no expression. It is no Error, as a stack trace for each would be slow. */
export const MALFORMED = Symbol('malformed');

const COUNTS = new Map<string, ['min' | 'max' | 'exactly', 'dataMin' | 'dataMax' | 'dataExactly']>([
  ['minCardinality', ['min', 'dataMin']],
  ['maxCardinality', ['max', 'dataMax']],
  ['cardinality', ['exactly', 'dataExactly']],
  ['minQualifiedCardinality', ['min', 'dataMin']],
  ['maxQualifiedCardinality', ['max', 'dataMax']],
  ['qualifiedCardinality', ['exactly', 'dataExactly']],
]);
export const CONNECTIVES = ['intersectionOf', 'unionOf', 'complementOf', 'oneOf', 'datatypeComplementOf', 'onDatatype'];
const CONSTRUCTORS = [...CONNECTIVES, 'someValuesFrom', 'allValuesFrom', 'hasValue', 'hasSelf', ...COUNTS.keys()];

const [ON_PROPERTY, ON_CLASS, ON_DATA_RANGE] = ['onProperty', 'onClass', 'onDataRange'].map((name) => OWL + name);

export function tooDeep(place: Place = {}, within = '') {
  const reason = `Expressions lie more than ${NESTING.expressions} deep within each other${within}.`;
  return limitExceeded(reason, 'Give the inner ones names, and define those by equivalence.', place);
}

export class Expressions {
  private readonly graph: Graph;
  private readonly kinds: Kinds;
  private readonly constructors = new Map<Node | undefined, string>();
  /** The nodes being read, to catch an expression that contains itself. */
  private readonly path = new Set<Node>();
  /** Shared blank nodes are read once for each use, so a few can stand for an enormous expression. */
  private stepsLeft: number;

  constructor(graph: Graph, kinds: Kinds) {
    this.graph = graph;
    this.kinds = kinds;
    this.stepsLeft = 500_000 + 10 * graph.size;
    for (const name of CONSTRUCTORS) this.constructors.set(graph.find(OWL + name), name);
  }

  classOf = (node: Node): ClassExpression =>
    this.graph.isBlank(node) ? this.definedClass(node, ...this.constructorOf(node)) : this.iri(node);

  rangeOf = (node: Node): DataRange =>
    this.graph.isBlank(node) ? this.definedRange(node, ...this.constructorOf(node)) : this.iri(node);

  roleOf = (node: Node): Role =>
    this.graph.isBlank(node)
      ? this.within(node, () => inverseOf(this.roleOf(this.one(node, `${OWL}inverseOf`))))
      : this.iri(node);

  iri = (node: Node): Iri => (this.graph.isIri(node) ? this.graph.name(node) : malformed());

  individual = (node: Node): Iri => (node < 0 ? malformed() : this.graph.name(node));

  literal = (node: Node): Literal => (node < 0 ? this.graph.literal(node) : malformed());

  list(head: Node): Node[] {
    const items = this.graph.list(head) ?? malformed();
    this.spend(items.length);
    return items;
  }

  one(subject: Node, predicate: Iri): Node {
    return this.optional(subject, predicate) ?? malformed();
  }

  optional(subject: Node, predicate: Iri): Node | undefined {
    const values = this.graph.values(subject, predicate);
    return values.length > 1 ? malformed() : values[0];
  }

  isDataRole = (node: Node): boolean => node >= 0 && (this.kinds[node] & ROLE) === Kind.dataRole;

  /** Whether a role with this filler is a data role. The filler decides where it can. */
  takesData(role: Node, filler: Node): boolean {
    if (isDataRange(this.graph, this.kinds, filler)) return true;
    return this.isDataRole(role) && this.graph.isIri(filler) && !(this.kinds[filler] & Kind.class);
  }

  /** The one triple that says which kind of expression a node is. */
  constructorOf(node: Node): [name: string, value: Node] {
    let found: string | undefined;
    this.graph.about(node, (predicate) => {
      const name = this.constructors.get(predicate);
      this.spend(1);
      if (name && found && name !== found) malformed();
      found ??= name;
    });
    return found ? [found, this.one(node, OWL + found)] : malformed();
  }

  definedClass(node: Node, name: string, value: Node): ClassExpression {
    return this.within(node, () => {
      if (name === 'complementOf') return { type: 'not', of: this.classOf(value) };
      if (!CONNECTIVES.includes(name)) return this.restriction(node, name, value);
      const items = this.list(value);
      if (items.length === 0) return name === 'intersectionOf' ? THING : NOTHING;
      if (name === 'oneOf') return { type: 'oneOf', individuals: setOf(items.map(this.individual)) };
      return junction(name === 'unionOf' ? 'or' : 'and', items.map(this.classOf));
    });
  }

  definedRange(node: Node, name: string, value: Node): DataRange {
    return this.within(node, () => {
      if (name === 'datatypeComplementOf' || name === 'complementOf') return { type: 'not', of: this.rangeOf(value) };
      if (name === 'onDatatype') {
        const facets = this.list(this.one(node, `${OWL}withRestrictions`)).flatMap((item) => this.facets(item));
        return { type: 'restricted', datatype: this.iri(value), facets: setOf(facets) };
      }
      const items = CONNECTIVES.includes(name) ? this.list(value) : [];
      if (items.length === 0) malformed();
      if (name === 'oneOf') return { type: 'values', values: setOf(items.map(this.literal)) };
      return junction(name === 'unionOf' ? 'or' : 'and', items.map(this.rangeOf));
    });
  }

  private facets(node: Node): { facet: Iri; value: Literal }[] {
    const facets: { facet: Iri; value: Literal }[] = [];
    if (node >= 0) {
      this.graph.about(
        node,
        (facet, value) => value < 0 && facets.push({ facet: this.iri(facet), value: this.literal(value) }),
      );
    }
    return facets.length > 0 ? facets : malformed();
  }

  private restriction(node: Node, name: string, value: Node): ClassExpression {
    const property = this.one(node, ON_PROPERTY);
    if (name === 'hasSelf')
      return value < 0 && isTrue(this.graph.text(value)) ? { type: 'self', role: this.roleOf(property) } : malformed();
    if (name === 'hasValue') {
      return value < 0
        ? { type: 'dataSome', role: this.iri(property), range: { type: 'values', values: [this.literal(value)] } }
        : {
            type: 'some',
            role: this.roleOf(property),
            filler: { type: 'oneOf', individuals: [this.individual(value)] },
          };
    }
    const types = COUNTS.get(name);
    if (!types) {
      const some = name === 'someValuesFrom';
      return this.takesData(property, value)
        ? { type: some ? 'dataSome' : 'dataAll', role: this.iri(property), range: this.rangeOf(value) }
        : { type: some ? 'some' : 'all', role: this.roleOf(property), filler: this.classOf(value) };
    }
    const count = (value < 0 ? countOf(this.graph.text(value)) : undefined) ?? malformed();
    const [onClass, onRange] = [this.optional(node, ON_CLASS), this.optional(node, ON_DATA_RANGE)];
    if (onClass === undefined ? onRange === undefined && /qualified/i.test(name) : onRange !== undefined) malformed();
    if (onRange !== undefined || (onClass === undefined && this.isDataRole(property))) {
      const range = onRange === undefined ? ANY_LITERAL : this.rangeOf(onRange);
      return { type: types[1], count, role: this.iri(property), range };
    }
    return {
      type: types[0],
      count,
      role: this.roleOf(property),
      filler: onClass === undefined ? THING : this.classOf(onClass),
    };
  }

  private within<T>(node: Node, read: () => T): T {
    if (this.path.has(node)) malformed();
    if (this.path.size === NESTING.expressions) throw tooDeep();
    this.path.add(node);
    try {
      return read();
    } finally {
      this.path.delete(node);
    }
  }

  private spend(steps: number): void {
    this.stepsLeft -= steps;
    if (this.stepsLeft >= 0) return;
    throw limitExceeded(
      'Blank nodes are shared so often that the expressions, written out, are more than 10 times the size of the sources.',
      'Give the shared expressions names, and define those by equivalence.',
    );
  }
}

export function countOf(text: string): number | undefined {
  return /^\s*\+?\d{1,15}\s*$/.test(text) ? Number(text) : undefined;
}

export function malformed(): never {
  throw MALFORMED;
}
