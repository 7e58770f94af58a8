/** Saturation to its end, and under assumptions. */
import { allSubsumers, structuralRules } from './beyond-el.js';
import { reachable } from './collections.js';
import { compile } from './compile.js';
import { applyKeys } from './keys.js';
import type { Rules } from './rules.js';
import { Saturation } from './saturation.js';
import { INHABITED, Kind, type Term, TOP } from './terms.js';
import type { Goal, Logic } from './types.js';

/** Saturates ⊤ and the individuals. A class is then saturated by opening it and running on. */
export function saturate(rules: Rules, everyLink = false): Saturation {
  const saturation = new Saturation(rules, everyLink);
  for (const context of [TOP, rules.hub?.term ?? TOP, ...rules.terms.nominals.values()]) saturation.inhabit(context);
  const applyStructure = structuralRules(saturation);
  do saturation.run();
  while (applyKeys(saturation) || applyStructure());
  return saturation;
}

/**
 * Reads the saturation as it would be if the class had an instance. That may be assumed for free when asking what the
 * class lies under, but what follows holds for no other class: C ⊑ ∃r.({a} ⊓ D) puts a in D only if there is a C.
 */
function assumingInstance<T>(saturation: Saturation, context: Term, read: () => T): T {
  return saturation.trail.tentatively(() => {
    saturation.inhabit(context);
    do saturation.run();
    while (applyKeys(saturation));
    return read();
  });
}

/** Whether a context under a nominal lies under something that the individual is not known to be in. */
export function saysMoreOf(saturation: Saturation, holder: Term, nominal: Term): boolean {
  const { kind } = saturation.rules.terms;
  return saturation.subsumers.values(holder).some((sup) => kind[sup] !== Kind.and && !saturation.has(nominal, sup));
}

/** The open contexts whose having an instance would say something new about an individual or the top role. */
function tellingContexts(saturation: Saturation): Term[] {
  const { subsumers, rules } = saturation;
  const { terms, hub } = rules;
  const sources: Term[] = [];
  const isHypothetical = (context: Term) => subsumers.size(context) > 0 && !saturation.has(context, INHABITED);
  for (const nominal of terms.nominals.values())
    for (const holder of saturation.holders.values(nominal).filter(isHypothetical))
      if (saysMoreOf(saturation, holder, nominal)) sources.push(holder);
  if (hub) {
    const isNews = (some: Term) => rules.roles.isUnder(hub.role, terms.first[some]) && !saturation.has(TOP, some);
    const tellsHub = (sup: Term) => hub.inChains || rules.existentials.values(sup).some(isNews);
    for (let context = 1; context < terms.count; context++)
      if (isHypothetical(context) && subsumers.values(context).some(tellsHub)) sources.push(context);
  }
  return sources;
}

/** Fewer classes than this are not worth a shared assumption, and assumptions nest no deeper than this. */
const SMALLEST_GROUP = 32;
const DEEPEST_ASSUMPTION = 16;

/**
 * Calls `read` for each saturated class while all its consequences are there. Most need no assumption. Where many
 * lead to one telling context, as to a value in the range of its role, that one is assumed once for them all.
 */
export function readCompletely(
  saturation: Saturation,
  classes: Term[],
  read: (context: Term) => void,
  depth = 0,
): void {
  const leadingTo = (contexts: Term[]) => reachable(contexts, (context) => saturation.incoming.neighbours(context));
  const telling = saturation.clash === undefined ? tellingContexts(saturation) : [];
  const sensitive = leadingTo(telling);
  const waiting = new Set<Term>();
  for (const context of classes) {
    if (sensitive.has(context)) waiting.add(context);
    else read(context);
  }
  for (const shared of depth < DEEPEST_ASSUMPTION ? telling : []) {
    if (waiting.size < SMALLEST_GROUP) break;
    const group = [...leadingTo([shared])].filter((context) => waiting.has(context));
    if (group.length < SMALLEST_GROUP) continue;
    assumingInstance(saturation, shared, () => readCompletely(saturation, group, read, depth + 1));
    for (const context of group) waiting.delete(context);
  }
  for (const context of waiting) assumingInstance(saturation, context, () => read(context));
}

export function entails(logic: Logic, goal: Goal): boolean {
  const subject = goal === 'inconsistent' ? [] : ['sub' in goal ? goal.sub : goal.unsatisfiable];
  const saturation = saturate(compile({ ...logic, classes: subject }));
  if (saturation.clash !== undefined || goal === 'inconsistent') return saturation.clash !== undefined;
  const { terms } = saturation.rules;
  const context = terms.name(subject[0]);
  return assumingInstance(
    saturation,
    context,
    () =>
      saturation.clash !== undefined || ('sup' in goal && allSubsumers(saturation, context).has(terms.name(goal.sup))),
  );
}
