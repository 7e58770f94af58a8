/** Admissible relations: the sets of pairs that could be what someone means by "matches". */
import type { Node } from '../../model/profile.js';
import { keyOf, type NodeSet, within } from './term.js';

export type Pair = readonly [given: NodeSet, requested: NodeSet];

/** A pair that the relation lacks. Rule 2 drops a concept that is not met, and rule 3 adds one to both sides. */
export interface Omission {
  pair: Pair;
  rule: 1 | 2 | 3;
  from?: Pair;
  concept?: Node;
}

const pairKey = ([given, requested]: Pair) => `${keyOf(given)} ${keyOf(requested)}`;

/** Rule 1: whoever has all that is asked matches. */
export function fullMatches(filters: NodeSet[]): Pair[] {
  return filters.flatMap((given) =>
    filters.flatMap((requested): Pair[] => (within(requested, given) ? [[given, requested]] : [])),
  );
}

/** What rules 2 and 3 make of a pair, where that is a pair of filters. */
function consequences(filters: NodeSet[]): (from: Pair) => Omission[] {
  const keys = new Set(filters.map(keyOf));
  const nodes = [...new Set(filters.flatMap((filter) => [...filter]))];
  return (from) => {
    const [given, requested] = from;
    const results = nodes.flatMap((concept): Omission[] => {
      if (given.has(concept) && requested.has(concept)) return [];
      const added: Omission = {
        rule: 3,
        from,
        concept,
        pair: [new Set([...given, concept]), new Set([...requested, concept])],
      };
      if (!requested.has(concept)) return [added];
      return [
        { rule: 2, from, concept, pair: [given, new Set([...requested].filter((node) => node !== concept))] },
        added,
      ];
    });
    return results.filter(({ pair }) => pair.every((side) => keys.has(keyOf(side))));
  };
}

/** The first pair that keeps the relation from being admissible, if there is one. */
export function findOmission(filters: NodeSet[], relation: Pair[]): Omission | undefined {
  const held = new Set(relation.map(pairKey));
  const pair = fullMatches(filters).find((full) => !held.has(pairKey(full)));
  if (pair) return { pair, rule: 1 };
  const next = consequences(filters);
  for (const from of relation) {
    const omission = next(from).find((result) => !held.has(pairKey(result.pair)));
    if (omission) return omission;
  }
  return undefined;
}

/** The smallest admissible relation that has these pairs. */
export function admissibleClosure(filters: NodeSet[], seeds: Pair[]): Pair[] {
  const found = new Map([...fullMatches(filters), ...seeds].map((pair) => [pairKey(pair), pair]));
  const next = consequences(filters);
  for (const from of found.values())
    for (const { pair } of next(from)) if (!found.has(pairKey(pair))) found.set(pairKey(pair), pair);
  return [...found.values()];
}
