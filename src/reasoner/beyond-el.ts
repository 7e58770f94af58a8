/** Sound rules for ⊔, ¬ and counting. Each reads saturated contexts and finds further inclusions between terms. */
import { append, IntSets, reachable } from './collections.js';
import { isSubRange } from './data-ranges.js';
import { askedRange } from './data-rules.js';
import { GIVEN, TESTED } from './rules.js';
import type { Saturation } from './saturation.js';
import { BOTTOM, INHABITED, Kind, type Term, TOP } from './terms.js';

/** A context's subsumers, with the classes that saturation steps over. */
export function allSubsumers({ subsumers, rules }: Saturation, context: Term): Set<Term> {
  const all = reachable(subsumers.values(context), (term) => rules.told.values(term));
  all.delete(INHABITED);
  return all;
}

/** C ⊔ D lies under whatever both lie under. A case that is unsatisfiable does not count. */
function commonSubsumers(saturation: Saturation, cases: Term[]): Term[] {
  const [first, ...others] = cases.filter((operand) => !saturation.has(operand, BOTTOM));
  if (first === undefined) return [BOTTOM];
  let common = [...allSubsumers(saturation, first)];
  for (const other of others) {
    const subsumers = allSubsumers(saturation, other);
    common = common.filter((term) => subsumers.has(term));
  }
  return common;
}

/** What is disjoint from a superclass of C lies under ¬C. That includes ¬D for C ⊑ D, and with it ∀ and ≤. */
function disjointFrom(saturation: Saturation, operand: Term): Term[] {
  if (saturation.has(operand, BOTTOM)) return [TOP];
  const { disjointness, disjointGroups } = saturation.rules;
  return saturation.subsumers
    .values(operand)
    .flatMap((sup) =>
      disjointness.values(sup).flatMap((group) => disjointGroups[group].filter((term) => term !== sup)),
    );
}

/** ≥m r.C lies under ≥n s.D where m ≥ n, r ⊑ s and C ⊑ D. */
function weakerCounts(saturation: Saturation, count: Term, tests: Map<number, Term[]>): Term[] {
  const { rules } = saturation;
  const { terms } = rules;
  const some = terms.second[count];
  const candidates = [...rules.roles.above(terms.first[some])].flatMap((role) => tests.get(role) ?? []);
  return candidates.filter((test) => {
    if (terms.first[test] > terms.first[count]) return false;
    const asked = terms.second[test];
    return terms.isDataSome(some)
      ? isSubRange(askedRange(rules, some), askedRange(rules, asked))
      : saturation.has(terms.second[some], terms.second[asked]);
  });
}

/** Returns a step that applies each rule once, and says whether it found anything new. */
export function structuralRules(saturation: Saturation): () => boolean {
  const { rules, subsumers } = saturation;
  const { terms } = rules;
  const special = [...new Set(rules.special)];
  const select = (kind: number, polarity: number) =>
    special.filter((term) => terms.kind[term] === kind && rules.occurs(term, polarity));
  const [unions, negations, counts] = [select(Kind.or, GIVEN), select(Kind.not, TESTED), select(Kind.atLeast, GIVEN)];
  const tests = new Map<number, Term[]>();
  for (const test of select(Kind.atLeast, TESTED)) append(tests, terms.first[terms.second[test]], test);
  const casesOf = (union: Term) => terms.cases.get(union) ?? [];
  const counted = counts.map((count) => terms.second[count]).filter((some) => !terms.isDataSome(some));
  for (const union of unions) for (const context of [union, ...casesOf(union)]) saturation.open(context);
  for (const negation of negations) saturation.open(terms.first[negation]);
  for (const some of counted) saturation.open(terms.second[some]);
  const found = new IntSets();

  return () => {
    const news = new Map<Term, Term[]>();
    const include = (sub: Term, sup: Term) => {
      if (sub !== sup && !saturation.has(sub, sup) && found.add(sub, sup)) append(news, sub, sup);
    };
    for (const union of unions) for (const sup of commonSubsumers(saturation, casesOf(union))) include(union, sup);
    for (const not of negations) for (const sub of disjointFrom(saturation, terms.first[not])) include(sub, not);
    for (const count of counts) for (const sup of weakerCounts(saturation, count, tests)) include(count, sup);
    if (news.size === 0) return false;
    for (const [sub, sups] of news) for (const sup of sups) saturation.told.push(sub, sup);
    for (let context = 1; context < terms.count; context++)
      for (const sub of subsumers.values(context))
        for (const sup of news.get(sub) ?? []) saturation.derive(context, sup);
    return true;
  };
}
