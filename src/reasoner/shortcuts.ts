/**
 * Most classes of a plain hierarchy do nothing in a context but lead to their superclasses. Stepping over them keeps
 * contexts small however deep the hierarchy is, and loses nothing: the stated edges are part of every answer.
 */
import { IntLists } from './collections.js';
import type { Rules } from './rules.js';
import { BOTTOM, Kind, type Term } from './terms.js';

/** A class that leads to more than this many others stays, lest each class below it repeat them all. */
const WIDEST = 8;

const [UNSEEN, OPEN, KEPT, SKIPPED] = [0, 1, 2, 3];

/** `rules.told`, in which a class no longer leads to an idle one but to what that leads to. */
export function skipIdleClasses(rules: Rules): IntLists {
  const { told, terms } = rules;
  const isName = (term: Term) => terms.kind[term] === Kind.name;
  const leads = new IntLists();
  const state = new Uint8Array(terms.count);
  const lastAddedTo = new Int32Array(terms.count);

  function add(term: Term, sup: Term): void {
    if (lastAddedTo[sup] !== term) leads.push(term, sup);
    lastAddedTo[sup] = term;
  }

  function finish(term: Term): void {
    let idle = state[term] === OPEN && isName(term) && term > BOTTOM && !rules.isWatched(term);
    for (let at = told.from(term), end = told.to(term); at < end; at++) {
      const sup = told.data[at];
      idle &&= isName(sup);
      if (isName(term) && state[sup] === SKIPPED) for (const next of leads.values(sup)) add(term, next);
      else add(term, sup);
    }
    state[term] = idle && leads.size(term) <= WIDEST ? SKIPPED : KEPT;
  }

  // Depth first, without recursion. A negative entry is a term whose superclasses are finished.
  const stack: number[] = [];
  for (let start = 1; start < terms.count; start++) {
    stack.push(start);
    for (let term = stack.pop(); term !== undefined; term = stack.pop()) {
      if (term < 0) finish(-term);
      else if (state[term] === UNSEEN) {
        state[term] = OPEN;
        stack.push(-term);
        if (!isName(term)) continue;
        for (let at = told.from(term), end = told.to(term); at < end; at++) {
          const sup = told.data[at];
          // A cycle is entered through a class that stays.
          if (state[sup] === OPEN) state[sup] = KEPT;
          else if (isName(sup)) stack.push(sup);
        }
      }
    }
  }
  return leads;
}
