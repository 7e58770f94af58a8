import type { Axiom, ClassExpression } from '../model/axioms.js';
import { type Iri, NOTHING, THING } from '../model/vocabulary.js';
import type { Classification, ClassifyOptions, Goal, Logic, Realiser } from './types.js';

export type * from './types.js';

/** Core EL by naive saturation. */
export function classify(logic: Logic, _options: ClassifyOptions = {}): Classification {
  const rules: [ClassExpression, ClassExpression][] = [];
  const told = new Map<Iri, Iri[]>();
  const partlyUsed: Axiom[] = [];
  const include = (sub: ClassExpression, sup: ClassExpression) => {
    if (typeof sub === 'string' && typeof sup === 'string') told.set(sub, [...(told.get(sub) ?? []), sup]);
    rules.push([sub, sup]);
  };
  for (const axiom of logic.axioms) {
    if (axiom.type === 'subClass') include(axiom.sub, axiom.sup);
    else if (axiom.type === 'equivalentClasses')
      for (const a of axiom.classes) for (const b of axiom.classes) include(a, b);
    else partlyUsed.push(axiom);
  }
  const index = new Map(logic.classes.map((iri, at) => [iri, at]));
  const nodes = new Map<ClassExpression, Set<ClassExpression>>();
  const node = (root: ClassExpression) =>
    nodes.get(root) ?? nodes.set(root, new Set([root, THING])).get(root) ?? new Set();
  const holds = (set: Set<ClassExpression>, c: ClassExpression): boolean => {
    if (set.has(c) || typeof c === 'string') return set.has(c);
    if (c.type === 'and') return c.of.every((part) => holds(set, part));
    return (
      c.type === 'some' &&
      [...set].some(
        (d) => typeof d !== 'string' && d.type === 'some' && d.role === c.role && holds(node(d.filler), c.filler),
      )
    );
  };
  const plain = rules.every(([sub, sup]) => typeof sub === 'string' && sup !== NOTHING);
  if (!plain) for (const iri of logic.classes) node(iri);
  for (let size = -1, now = 0; now !== size; ) {
    size = now;
    now = 0;
    for (const set of nodes.values()) {
      for (const [sub, sup] of rules) if (holds(set, sub)) set.add(sup);
      for (const c of set) if (typeof c !== 'string' && c.type === 'and') for (const part of c.of) set.add(part);
      now += set.size;
    }
  }
  const supers = logic.classes.map((iri) =>
    [...((plain ? told.get(iri) : nodes.get(iri)) ?? [])].flatMap((c) =>
      typeof c === 'string' && c !== iri ? (index.get(c) ?? []) : [],
    ),
  );
  const unsatisfiable = logic.classes.filter((iri) => nodes.get(iri)?.has(NOTHING));
  return { consistent: true, unsatisfiable, supers, topEquivalents: [], types: new Map(), complete: false, partlyUsed };
}
export const justify = (_logic: Logic, _goal: Goal): Axiom[] | undefined => undefined;
export const renderAxiom = (axiom: Axiom, _nameOf: (iri: Iri) => string): string => JSON.stringify(axiom);
export const renderClass = (c: ClassExpression, _nameOf: (iri: Iri) => string): string => JSON.stringify(c);
export const realiserAxioms = (_logic: Logic): Axiom[] | undefined => undefined;
export const definingRoles = (_logic: Logic): Iri[] => [];
export const createRealiser = (_logic: Logic): Realiser => ({
  typesOf: ({ types }) => ({ types, contradictory: false }),
});
