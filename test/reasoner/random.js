/** Small random ontologies, dense enough for their axioms to interact. */
import fc from 'fast-check';
import * as b from './build.js';

const { ANY_LITERAL, NOTHING, OWL, THING, XSD } = b;

export const CLASSES = ['A', 'B', 'C', 'D', 'E', 'F'];
export const INDIVIDUALS = ['a', 'b', 'c'];
export const TOP_ROLE = `${OWL}topObjectProperty`;

const weighted = (...options) =>
  fc.oneof(...options.flatMap(([weight, arbitrary]) => (weight > 0 ? { weight, arbitrary } : [])));
const made = (make, ...parts) => fc.tuple(...parts).map((drawn) => make(...drawn));
const typed = (type, fields) => fc.record({ type: fc.constant(type), ...fields }, { noNullPrototype: true });
const two = (of) => fc.uniqueArray(of, { minLength: 2, maxLength: 2, selector: JSON.stringify });

/**
 * Axioms of OWL 2 EL; with `beyond`, of OWL 2 DL. Only `t` and `u` are implied by chains, so `r` and `s` are simple,
 * and `t` and `u` have no ranges.
 */
export function axiomsWith({ nominals = false, data = false, top = false, beyond = false, keys = data } = {}) {
  const name = fc.constantFrom(...CLASSES);
  const individual = fc.constantFrom(...INDIVIDUALS);
  const simple = fc.constantFrom('r', 's');
  const named = fc.constantFrom('r', 'r', 's', 't', 'u');
  const role = weighted(
    [8, named],
    [top ? 2 : 0, fc.constant(TOP_ROLE)],
    [+beyond, named.map((inverse) => ({ inverse }))],
  );
  const dataRole = fc.constantFrom('p', 'q');
  const number = fc.constantFrom(-1, 1, 2);
  const dataRange = weighted(
    [3, number.map((n) => b.values(n))],
    [2, fc.constantFrom(ANY_LITERAL, `${XSD}integer`, `${XSD}nonNegativeInteger`)],
    [
      beyond ? 3 : 0,
      fc.oneof(
        number.map(b.atLeast),
        number.map((n) => b.between(n, 2)),
      ),
    ],
  );
  const count = fc.integer({ min: 0, max: 3 });
  const atom = weighted(
    [16, name],
    [1, fc.constant(THING)],
    [1, simple.map(b.self)],
    [nominals ? 5 : 0, made(b.oneOf, individual)],
    [data ? 5 : 0, made(b.dataSome, dataRole, dataRange)],
    [+(beyond && nominals), two(individual).map((pair) => b.oneOf(...pair))],
  );
  const over = (inner) =>
    weighted(
      [10, atom],
      [4, two(inner).map((pair) => b.and(...pair))],
      [8, made(b.some, role, inner)],
      [beyond ? 3 : 0, two(inner).map((pair) => b.or(...pair))],
      [beyond ? 2 : 0, made(b.not, inner)],
      [beyond ? 2 : 0, made(b.all, role, inner)],
      [beyond ? 2 : 0, fc.oneof(made(b.min, count, simple, inner), made(b.max, count, simple, inner))],
    );
  const expression = over(over(atom));
  const abox = nominals ? 2 : 0;
  const onData = data ? 1 : 0;
  const axiom = weighted(
    [14, made(b.sub, name, expression)],
    [8, made(b.sub, expression, name)],
    [3, made(b.sub, expression, expression)],
    [
      6,
      made(
        b.same,
        name,
        over(name).filter((c) => typeof c !== 'string'),
      ),
    ],
    [
      1,
      fc.oneof(
        two(name).map((pair) => b.disjoint(...pair)),
        made(b.sub, made(b.and, name, expression), fc.constant(NOTHING)),
      ),
    ],
    [3, fc.constantFrom(b.subRole('r', 's'), b.subRole('s', 't'), b.subRole('r', 'u'), b.subRole('t', 'u'))],
    [
      3,
      fc.constantFrom(
        ...['rst', 'trt', 'stt', 'ttt', 'uuu', 'tru', 'usu', 'rsrt'].map((p) =>
          b.subRole([...p.slice(0, -1)], p.at(-1)),
        ),
      ),
    ],
    [2, made(b.range, simple, over(name))],
    [1, typed('domain', { role: named, class: name })],
    [1, named.map((of) => b.trait('reflexive', of))],
    [+beyond, fc.constantFrom(b.trait('symmetric', 's'), b.trait('functional', 'r'), b.trait('irreflexive', 'r'))],
    [abox, made(b.isA, individual, expression)],
    [abox, made(b.link, individual, named, individual)],
    [
      abox / 2,
      fc.oneof(
        ...['sameIndividuals', 'differentIndividuals'].map((type) => typed(type, { individuals: two(individual) })),
      ),
    ],
    [abox / 2, typed('negativeRoleAssertion', { role: named, subject: individual, object: individual })],
    [
      onData * abox,
      made(
        b.has,
        individual,
        dataRole,
        number.map((n) => b.literal(n)),
      ),
    ],
    [onData, typed('functionalDataRole', { role: dataRole })],
    [onData, fc.constant({ type: 'subDataRole', sub: 'p', sup: 'q' })],
    [onData, typed('dataRange', { role: dataRole, range: dataRange })],
    [
      keys ? abox : 0,
      typed('hasKey', {
        class: fc.constantFrom('A', THING),
        roles: fc.subarray(['r']),
        dataRoles: fc.subarray(['q']),
      }).filter((key) => key.roles.length + key.dataRoles.length > 0),
    ],
  );
  return fc.array(axiom, { minLength: 3, maxLength: 16, size: 'max' });
}
