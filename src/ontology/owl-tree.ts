/** OWL's structural form, which functional syntax and OWL/XML both spell out, and its class expressions. */
import type { ClassExpression, DataRange, Literal, Role } from '../model/axioms.js';
import { type Iri, THING } from '../model/vocabulary.js';
import { quoted, syntaxError } from '../rdf/parsing.js';
import { inverseOf, junction, setOf } from './canonical.js';
import { iriText } from './rdf-text.js';
import { ANY_LITERAL, isAnonymous } from './vocabulary.js';

/** `SubClassOf(a b)` has the name `SubClassOf`. A bare pair of brackets has the empty name. */
export interface Tree {
  name: string;
  args: Argument[];
}

/** A string is an IRI or an anonymous individual. */
export type Argument = string | number | Literal | Tree;

/** Thrown for legal OWL that axioms cannot hold. */
export const INEXPRESSIBLE = Symbol('inexpressible');

export const isTree = (argument?: Argument): argument is Tree => typeof argument === 'object' && 'name' in argument;

export function expected(what: string, found?: Argument): never {
  throw syntaxError(`Expected ${what}, but found ${found === undefined ? 'nothing' : quoted(treeText(found))}.`, {});
}

/** The arguments, if there are as many as there may be. */
export function argumentsOf({ name, args }: Tree, least: number, most = least): Argument[] {
  if (args.length >= least && args.length <= most) return args;
  const count = least === most ? least : args.length < least ? `at least ${least}` : `at most ${most}`;
  throw syntaxError(
    `${name} has ${args.length} ${args.length === 1 ? 'argument' : 'arguments'}, and takes ${count}.`,
    {},
  );
}

export const several = (tree: Tree) => argumentsOf(tree, 1, Number.POSITIVE_INFINITY);

export const iri = (argument: Argument): Iri =>
  typeof argument === 'string' && !isAnonymous(argument) ? argument : expected('an IRI', argument);

export const individual = (argument: Argument): Iri =>
  typeof argument === 'string' ? argument : expected('an individual', argument);

export const literal = (argument: Argument): Literal =>
  typeof argument === 'object' && !isTree(argument) ? argument : expected('a literal', argument);

export function role(argument: Argument): Role {
  if (!isTree(argument)) return iri(argument);
  return argument.name === 'ObjectInverseOf'
    ? inverseOf(role(argumentsOf(argument, 1)[0]))
    : expected('an object property', argument);
}

const count = (argument: Argument) => (typeof argument === 'number' ? argument : expected('a number', argument));

const quantified =
  (type: 'some' | 'all') =>
  (tree: Tree): ClassExpression => {
    const args = argumentsOf(tree, 2);
    return { type, role: role(args[0]), filler: classOf(args[1]) };
  };

const dataQuantified =
  (type: 'dataSome' | 'dataAll') =>
  (tree: Tree): ClassExpression => {
    if (tree.args.length > 2) throw INEXPRESSIBLE;
    const args = argumentsOf(tree, 2);
    return { type, role: iri(args[0]), range: rangeOf(args[1]) };
  };

const counted =
  (type: 'min' | 'max' | 'exactly') =>
  (tree: Tree): ClassExpression => {
    const [number, property, filler = THING] = argumentsOf(tree, 2, 3);
    return { type, count: count(number), role: role(property), filler: classOf(filler) };
  };

const dataCounted =
  (type: 'dataMin' | 'dataMax' | 'dataExactly') =>
  (tree: Tree): ClassExpression => {
    const [number, property, range = ANY_LITERAL] = argumentsOf(tree, 2, 3);
    return { type, count: count(number), role: iri(property), range: rangeOf(range) };
  };

const CLASSES = new Map<string, (tree: Tree) => ClassExpression>([
  ['ObjectIntersectionOf', (tree) => junction('and', several(tree).map(classOf))],
  ['ObjectUnionOf', (tree) => junction('or', several(tree).map(classOf))],
  ['ObjectComplementOf', (tree) => ({ type: 'not', of: classOf(argumentsOf(tree, 1)[0]) })],
  ['ObjectOneOf', (tree) => ({ type: 'oneOf', individuals: setOf(several(tree).map(individual)) })],
  ['ObjectSomeValuesFrom', quantified('some')],
  ['ObjectAllValuesFrom', quantified('all')],
  [
    'ObjectHasValue',
    (tree) => {
      const [property, value] = argumentsOf(tree, 2);
      return { type: 'some', role: role(property), filler: { type: 'oneOf', individuals: [individual(value)] } };
    },
  ],
  ['ObjectHasSelf', (tree) => ({ type: 'self', role: role(argumentsOf(tree, 1)[0]) })],
  ['ObjectMinCardinality', counted('min')],
  ['ObjectMaxCardinality', counted('max')],
  ['ObjectExactCardinality', counted('exactly')],
  ['DataSomeValuesFrom', dataQuantified('dataSome')],
  ['DataAllValuesFrom', dataQuantified('dataAll')],
  [
    'DataHasValue',
    (tree) => {
      const [property, value] = argumentsOf(tree, 2);
      return { type: 'dataSome', role: iri(property), range: { type: 'values', values: [literal(value)] } };
    },
  ],
  ['DataMinCardinality', dataCounted('dataMin')],
  ['DataMaxCardinality', dataCounted('dataMax')],
  ['DataExactCardinality', dataCounted('dataExactly')],
]);

const RANGES = new Map<string, (tree: Tree) => DataRange>([
  ['DataIntersectionOf', (tree) => junction('and', several(tree).map(rangeOf))],
  ['DataUnionOf', (tree) => junction('or', several(tree).map(rangeOf))],
  ['DataComplementOf', (tree) => ({ type: 'not', of: rangeOf(argumentsOf(tree, 1)[0]) })],
  ['DataOneOf', (tree) => ({ type: 'values', values: setOf(several(tree).map(literal)) })],
  [
    'DatatypeRestriction',
    (tree) => {
      const [datatype, ...rest] = argumentsOf(tree, 3, Number.POSITIVE_INFINITY);
      const facets = rest.flatMap((facet, at) =>
        at % 2 === 0 ? [{ facet: iri(facet), value: literal(rest[at + 1]) }] : [],
      );
      return { type: 'restricted', datatype: iri(datatype), facets: setOf(facets) };
    },
  ],
]);

export function classOf(argument: Argument): ClassExpression {
  if (!isTree(argument)) return iri(argument);
  return CLASSES.get(argument.name)?.(argument) ?? expected('a class expression', argument);
}

export function rangeOf(argument: Argument): DataRange {
  if (!isTree(argument)) return iri(argument);
  return RANGES.get(argument.name)?.(argument) ?? expected('a data range', argument);
}

/** In functional syntax, without the labels of anonymous individuals. */
export function treeText(argument: Argument): string {
  if (typeof argument === 'string') return isAnonymous(argument) ? '[]' : iriText(argument);
  if (typeof argument === 'number') return String(argument);
  return isTree(argument)
    ? `${argument.name}(${argument.args.map(treeText).join(' ')})`
    : JSON.stringify(argument.value);
}
