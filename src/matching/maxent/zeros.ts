/** Worlds that exact degrees force to the probability 0. Left in, they would drive multipliers to infinity. */
import { type Ban, entailment, type Graph, orderedStates } from './graph.js';

/**
 * Given a vector for each point, says which points have a positive weight in some weighting under which the vectors
 * sum to 0. This is a linear program. Undefined if it could not be solved.
 */
export type Support = (vectors: number[][]) => boolean[] | undefined;

const MOST_ENDS = 12;

/** All such worlds where few concepts have edges. Elsewhere, those that two edges of one source force. */
export function forcedZeros(graph: Graph, support: Support): Ban[] {
  const { edges } = graph;
  if (edges.length < 2) return [];
  const entails = entailment(graph);
  const variables = [...new Set(edges.flatMap(({ from, to }) => [from, to]))];
  if (variables.length <= MOST_ENDS) {
    // Every state that keeps the order is part of some world, and the constraints see nothing else of a world.
    const states = orderedStates(variables, entails);
    const value = (state: number, variable: number) => (state >> variables.indexOf(variable)) & 1;
    const possible = support(
      states.map((state) => edges.map(({ from, to, degree }) => value(state, from) * (value(state, to) - degree))),
    );
    const allowed = possible && new Set(states.filter((_, at) => possible[at]));
    if (allowed) return allowed.size === states.length ? [] : [{ variables, allows: (state) => allowed.has(state) }];
  }
  return edges.flatMap((narrow) =>
    edges.flatMap((broad): Ban[] => {
      if (
        narrow === broad ||
        narrow.from !== broad.from ||
        narrow.degree < broad.degree ||
        !entails(narrow.to, broad.to)
      )
        return [];
      if (narrow.degree > broad.degree) return [{ variables: [narrow.from], allows: (state) => state === 0 }];
      // Equal degrees leave no room for the source with the broader end alone.
      return [{ variables: [narrow.from, broad.to, narrow.to], allows: (state) => state !== 0b011 }];
    }),
  );
}
