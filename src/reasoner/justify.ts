/** Justifications: sets of axioms that entail a goal, and from which none can be spared. */
import type { Axiom } from '../model/axioms.js';
import { type Iri, NOTHING, THING } from '../model/vocabulary.js';
import { append } from './collections.js';
import { compile } from './compile.js';
import { entails, saturate } from './entailment.js';
import { disjointMembersOf, inclusionsOf, isPlain, namesIn } from './inclusions.js';
import { reachedAxioms } from './relevance.js';
import { BOTTOM } from './terms.js';
import type { Goal, Logic } from './types.js';

/** Undefined if the reasoner does not find the goal entailed. Axioms near the goal's subject come first. */
export function justify({ axioms }: Logic, goal: Goal): Axiom[] | undefined {
  const suffices = (some: Axiom[]) => entails({ classes: [], individuals: [], axioms: some }, goal);
  if (suffices([])) return [];
  const subjects =
    goal === 'inconsistent' ? contradictoryIndividuals(axioms) : ['sub' in goal ? goal.sub : goal.unsatisfiable];
  if (!subjects) return undefined;
  const near = reachedAxioms(axioms, subjects);
  const sup = goal !== 'inconsistent' && 'sup' in goal ? goal.sup : NOTHING;
  const enough =
    statedPath(near, subjects[0], sup) ?? sufficientPrefix(near, suffices) ?? widened(near, axioms, suffices);
  if (!enough) return undefined;
  const units = unbranchedRuns(enough, [...subjects, sup]);
  const needed = new Set(minimal([], units, (some) => suffices(some.flat())).flat());
  const ordered = reachedAxioms([...needed], subjects);
  return [...new Set([...ordered, ...needed])];
}

/** Undefined if the ontology is consistent. The first to clash is likely to be nearest to the cause. */
function contradictoryIndividuals(axioms: Axiom[]): Iri[] | undefined {
  const saturation = saturate(compile({ classes: [], individuals: [], axioms }));
  if (saturation.clash === undefined) return undefined;
  const broken = [...saturation.rules.terms.nominals].filter(([, nominal]) => saturation.has(nominal, BOTTOM));
  return [(broken.find(([, nominal]) => nominal === saturation.clash) ?? broken[0])?.[0] ?? THING];
}

/** The shortest way up by stated edges, which is the plainest reason where there is one. */
function statedPath(axioms: Axiom[], sub: Iri, sup: Iri): Axiom[] | undefined {
  const edges = new Map<Iri, [Iri, Axiom][]>();
  for (const axiom of axioms.filter(isPlain))
    for (const [from, to] of inclusionsOf(axiom) as [Iri, Iri][]) append(edges, from, [to, axiom]);
  const arrivals = new Map<Iri, [Iri, Axiom] | undefined>([[sub, undefined]]);
  for (const from of arrivals.keys())
    for (const [to, axiom] of edges.get(from) ?? []) if (!arrivals.has(to)) arrivals.set(to, [from, axiom]);
  const path: Axiom[] = [];
  for (let step = arrivals.get(sup); step; step = arrivals.get(step[0])) path.push(step[1]);
  return path.length > 0 ? [...new Set(path.reverse())] : undefined;
}

function sufficientPrefix(axioms: Axiom[], suffices: (some: Axiom[]) => boolean, from = 16): Axiom[] | undefined {
  for (let length = from; ; length *= 4) {
    const prefix = axioms.slice(0, length);
    if (suffices(prefix)) return prefix;
    if (length >= axioms.length) return undefined;
  }
}

/** Reachability misses what only far individuals, or the rules beyond EL, bring to bear. */
function widened(near: Axiom[], axioms: Axiom[], suffices: (some: Axiom[]) => boolean): Axiom[] | undefined {
  return suffices(axioms)
    ? sufficientPrefix([...new Set([...near, ...axioms])], suffices, 4 * near.length + 16)
    : undefined;
}

/** Joins A ⊑ B and B ⊑ C where nothing else names B: they are needed together or not at all. */
function unbranchedRuns(axioms: Axiom[], ends: Iri[]): Axiom[][] {
  const mentions = new Map<Iri, Axiom[]>();
  for (const axiom of axioms) {
    const expressions =
      axiom.type === 'hasKey' ? [axiom.class] : [...inclusionsOf(axiom).flat(), ...disjointMembersOf(axiom)];
    for (const name of expressions.flatMap(namesIn)) append(mentions, name, axiom);
  }
  const next = new Map<Axiom, Axiom>();
  for (const axiom of axioms) {
    if (axiom.type !== 'subClass' || !isPlain(axiom) || ends.includes(axiom.sup as Iri)) continue;
    const sharing = mentions.get(axiom.sup as Iri) ?? [];
    const other = sharing.length === 2 ? sharing.find((mention) => mention !== axiom) : undefined;
    if (other?.type === 'subClass' && isPlain(other) && other.sub === axiom.sup) next.set(axiom, other);
  }
  // A run that closes on itself has no first axiom, and is dropped: it touches nothing else.
  const followers = new Set(next.values());
  return axioms
    .filter((axiom) => !followers.has(axiom))
    .map((first) => {
      const run = [first];
      for (let axiom = next.get(first); axiom; axiom = next.get(axiom)) run.push(axiom);
      return run;
    });
}

/** Junker's QuickXplain. `kept` does not suffice, and does together with the candidates. It prefers early ones. */
function minimal<T>(kept: T[], candidates: T[], suffices: (some: T[]) => boolean): T[] {
  if (candidates.length <= 1) return candidates;
  const early = candidates.slice(0, candidates.length >> 1);
  const late = candidates.slice(candidates.length >> 1);
  const given = (more: T[], rest: T[]) => {
    const base = kept.concat(more);
    return more.length > 0 && suffices(base) ? [] : minimal(base, rest, suffices);
  };
  const fromLate = given(early, late);
  return given(fromLate, early).concat(fromLate);
}
