/** What an endpoint says about named things, with the blank nodes that hang from them. */
import { LIMITS } from '../../io/limits.js';
import type { Pager, Relation } from './paging.js';
import { isBlank, type Solution, type TermKey } from './terms.js';

export type Triple = [subject: TermKey, predicate: TermKey, object: TermKey];

/** The triples; or the number of rows, if it is too many for one answer; or that the blank nodes lie too deep. */
export type Description = Triple[] | number | 'too deep';

/** Far enough for `lm:has [ a :Java ; :years 5 ]`. */
const USUAL_DEPTH = 2;

/**
 * A blank node cannot be asked for, and its label holds for one answer only. So each row is a whole path from
 * the thing, and a thing whose paths go on beyond the last column is fetched again, whole, with longer ones.
 */
export async function describe(pager: Pager, iris: TermKey[], depth = USUAL_DEPTH): Promise<Map<TermKey, Description>> {
  const descriptions = new Map<TermKey, Description>();
  const deeper: TermKey[] = [];
  for (const [iri, paths] of await pager.groups(pathsOf(depth), iris)) {
    const description = typeof paths === 'number' ? paths : triplesOf(paths);
    descriptions.set(iri, description);
    if (description === 'too deep' && depth <= LIMITS.nesting) deeper.push(iri);
  }
  if (deeper.length === 0) return descriptions;
  const again = await describe(pager, deeper, Math.min(2 * depth, LIMITS.nesting + 1));
  for (const iri of deeper) descriptions.delete(iri);
  return new Map([...descriptions, ...again]);
}

function pathsOf(depth: number): Relation {
  const steps = Array.from({ length: depth }, (_, at) => at + 1);
  const further = steps
    .slice(1)
    .reduceRight((inner, n) => `OPTIONAL { ?o${n - 1} ?p${n} ?o${n} FILTER(isBlank(?o${n - 1})) ${inner} }`, '');
  return { key: 'o0', variables: ['o0', ...steps.flatMap((n) => [`p${n}`, `o${n}`])], where: `?o0 ?p1 ?o1 ${further}` };
}

function triplesOf(paths: Solution[]): Description {
  const triples: Triple[] = [];
  const opened = new Set<TermKey>();
  for (const path of paths) {
    for (let at = 0; at + 2 < path.length; at += 2) {
      opened.add(path[at]);
      if (path[at + 1]) triples.push([path[at], path[at + 1], path[at + 2]]);
    }
  }
  const goesOn = (path: Solution) => isBlank(path[path.length - 1]) && !opened.has(path[path.length - 1]);
  return paths.some(goesOn) ? 'too deep' : triples;
}
