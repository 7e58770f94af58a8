/** Turns an ontology and what it entails into a lattice. */
import type { Problem } from '../model/errors.js';
import type { Ontology } from '../model/ontology.js';
import type { Value } from '../model/profile.js';
import { compareText, counted, listed } from '../model/text.js';
import type { Iri } from '../model/vocabulary.js';
import type { Classification } from '../reasoner/types.js';
import { compileBlowUps } from './blow-ups.js';
import type { CompiledLattice, Retired } from './compiled.js';
import { labelOf } from './labels.js';
import { compileOrder } from './order.js';
import { literalValue } from './restrictions.js';

export function compileLattice(
  ontology: Ontology,
  classification: Classification,
  warn: (problem: Problem) => void = () => {},
): CompiledLattice {
  const { classes, annotations } = ontology;
  const retired = leftOut(ontology, classification);
  const order = compileOrder(classification.supers, (input) => !Object.hasOwn(retired, classes[input]));
  const indexOf = new Map(classes.map((iri, input) => [iri, input]));
  const conceptOf = (iri: Iri): number | undefined => {
    const concept = order.elementOf[indexOf.get(iri) ?? -1];
    return concept >= 0 ? concept : undefined;
  };

  const aliases: Record<Iri, number> = {};
  const unlabelled = (iri: Iri) => Number(!annotations[iri]?.labels);
  const iris = order.members.map((members, concept) => {
    const names = members.map((member) => classes[member]);
    const [first, ...others] = names.sort((a, b) => unlabelled(a) - unlabelled(b) || compareText(a, b));
    for (const other of others) aliases[other] = concept;
    return first;
  });
  const labels = iris.map((iri) => labelOf(iri, annotations[iri]));
  const { parents } = order;
  const blowUps = compileBlowUps(
    ontology,
    { parents, labels },
    heirs(ontology, classification, order.elementOf, indexOf),
    warn,
  );
  return {
    iris,
    labels,
    codes: iris.map((iri) => annotations[iri]?.code ?? null),
    categories: iris.map((iri) => annotations[iri]?.category ?? null),
    parents,
    aliases,
    ...blowUps,
    edges: compileEdges(ontology, conceptOf, warn),
    individuals: Object.fromEntries(
      [...classification.types].map(([individual, types]) => [individual, types.flatMap((t) => conceptOf(t) ?? [])]),
    ),
    individualValues: statedValues(ontology, new Set(blowUps.roles.map(({ iri }) => iri))),
    retired,
  };
}

function statedValues({ axioms }: Ontology, roles: Set<Iri>): CompiledLattice['individualValues'] {
  const found = new Map<Iri, Record<Iri, Value[]>>();
  for (const axiom of roles.size > 0 ? axioms : []) {
    if (axiom.type !== 'dataAssertion' && axiom.type !== 'roleAssertion') continue;
    const { role, subject } = axiom;
    if (typeof role !== 'string' || !roles.has(role)) continue;
    const value = 'value' in axiom ? literalValue(axiom.value) : 'object' in axiom ? axiom.object : undefined;
    const before = found.get(subject);
    if (value !== undefined) found.set(subject, { ...before, [role]: [...(before?.[role] ?? []), value] });
  }
  return found.size > 0 ? Object.fromEntries(found) : undefined;
}

/** A class that is no concept still hands its restrictions down: to the first concepts below it, or to all (-1). */
function heirs(
  { classes }: Ontology,
  { supers, topEquivalents }: Classification,
  elementOf: Int32Array,
  indexOf: Map<Iri, number>,
): (iri: Iri) => number[] {
  let subs: number[][] | undefined;
  return (iri) => {
    const start = indexOf.get(iri);
    if (start === undefined) return [];
    if (elementOf[start] >= 0) return [elementOf[start]];
    if (topEquivalents.includes(iri)) return [-1];
    if (!subs) {
      subs = classes.map(() => []);
      for (const [sub, above] of supers.entries()) for (const sup of above) subs[sup].push(sub);
    }
    const reached = new Set([start]);
    for (const input of reached) if (elementOf[input] < 0) for (const sub of subs[input]) reached.add(sub);
    return [...reached].map((input) => elementOf[input]).filter((concept) => concept >= 0);
  };
}

/** Classes that nobody can have, that everybody has, or that the ontology has withdrawn are no concepts. */
function leftOut({ classes, annotations }: Ontology, classification: Classification): Record<Iri, Retired> {
  const retired: Record<Iri, Retired> = {};
  const retire = (iri: Iri, reason: Retired['reason']) => {
    const { code, category, replacedBy } = annotations[iri] ?? {};
    retired[iri] = { reason, label: labelOf(iri, annotations[iri]), code, category, replacedBy };
  };
  for (const iri of classification.unsatisfiable) retire(iri, 'unsatisfiable');
  for (const iri of classification.topEquivalents) retire(iri, 'universal');
  for (const iri of classes) if (annotations[iri]?.deprecated) retire(iri, 'deprecated');
  return retired;
}

function compileEdges(
  { edges }: Ontology,
  conceptOf: (iri: Iri) => number | undefined,
  warn: (problem: Problem) => void,
): CompiledLattice['edges'] {
  const strongest = new Map<string, [number, number, number]>();
  const loose: Iri[] = [];
  for (const edge of edges) {
    const [from, to] = [conceptOf(edge.from), conceptOf(edge.to)];
    if (from === undefined || to === undefined) loose.push(from === undefined ? edge.from : edge.to);
    else if (from !== to && edge.degree > (strongest.get(`${from} ${to}`)?.[2] ?? 0)) {
      strongest.set(`${from} ${to}`, [from, to, edge.degree]);
    }
  }
  if (loose.length > 0) {
    warn({
      code: 'edge-without-concept',
      message: `${counted(loose.length, 'extra edge')} left out, for naming what is no concept: ${listed([...new Set(loose)], 3)}.`,
      remedy: 'Correct the IRIs, or import the ontology that defines them too.',
    });
  }
  return [...strongest.values()].sort((a, b) => a[0] - b[0] || a[1] - b[1]);
}
