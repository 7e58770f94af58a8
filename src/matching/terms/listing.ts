/** All filters and terms of a small order. Their number grows exponentially, so listing stops at a limit. */
import { nodeParents } from '../../lattice/filter.js';
import type { Lattice } from '../../lattice/lattice.js';
import { LatticematchError } from '../../model/errors.js';
import type { Node } from '../../model/profile.js';
import { counted } from '../../model/text.js';
import { atMost, type NodeSet, type Term, termOf, within } from './term.js';

/** A letter names each concept. */
const MOST_NODES = 26;
const MOST_FILTERS = 200;
const MOST_TERMS = 1000;

/** Parents first. */
export function allNodes(lattice: Lattice): Node[] {
  const count = lattice.size + lattice.blowUpCount;
  if (count > MOST_NODES)
    throw tooLarge(`${counted(count, 'concept')}${lattice.blowsUp ? ' with its blow-ups' : ''}`, MOST_NODES);
  return lattice.iris.flatMap((_, concept) =>
    Array.from({ length: lattice.gridOf(concept).size }, (_, cell) => lattice.node(concept, cell)),
  );
}

export function allFilters(lattice: Lattice): NodeSet[] {
  const filters: NodeSet[] = [new Set()];
  for (const node of allNodes(lattice)) {
    const parents = nodeParents(lattice, node);
    filters.push(
      ...filters
        .filter((filter) => parents.every((parent) => filter.has(parent)))
        .map((filter) => new Set([...filter, node])),
    );
    if (filters.length > MOST_FILTERS + 1) throw tooLarge('too many filters', MOST_FILTERS);
  }
  return filters.slice(1);
}

export function allTerms(filters: NodeSet[]): Term[] {
  const terms: Term[] = [1];
  for (const requested of filters) {
    for (const met of filters) if (met !== requested && within(met, requested)) terms.push(termOf(met, requested));
    if (terms.length > MOST_TERMS) throw tooLarge('too many terms', MOST_TERMS);
  }
  const severalRoots = filters.filter(({ size }) => size === 1).length > 1;
  return severalRoots ? [...terms, 0] : terms;
}

/** The pairs of a lower and an upper term with nothing between them, as indices. */
export function covers(terms: Term[]): [number, number][] {
  const above = terms.map((term) => [...terms.keys()].filter((at) => terms[at] !== term && atMost(term, terms[at])));
  return above.flatMap((uppers, lower) => {
    const further = new Uint8Array(terms.length);
    for (const upper of uppers) for (const beyond of above[upper]) further[beyond] = 1;
    return uppers.filter((upper) => !further[upper]).map((upper): [number, number] => [lower, upper]);
  });
}

function tooLarge(what: string, limit: number): LatticematchError {
  return new LatticematchError(
    'too-many-terms',
    `The ontology is too large to list its terms: it has ${what}, and the limit is ${limit.toLocaleString('en')}.`,
    {
      remedy: 'Import a small ontology into another store. To relate two candidates, "compare" works at any size.',
    },
  );
}
