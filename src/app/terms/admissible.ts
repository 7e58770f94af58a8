import { listSources, releaseSources } from '../../io/sources.js';
import { readTable } from '../../io/table.js';
import { describeNode, nodeLabel } from '../../lattice/describe.js';
import { mostSpecific } from '../../lattice/filter.js';
import type { Names } from '../../lattice/names.js';
import { admissibleClosure, findOmission, fullMatches, type Pair } from '../../matching/terms/admissible.js';
import { allFilters } from '../../matching/terms/listing.js';
import { closure, keyOf, type NodeSet } from '../../matching/terms/term.js';
import { LatticematchError, type Place } from '../../model/errors.js';
import type { ConceptRef } from '../../model/profile.js';
import { splitConcepts } from '../../profiles/readers/lists.js';
import { usageError } from '../options.js';
import type { Session } from '../session.js';

/** A given and a requested filter, each by the concepts that generate it. */
export type PairInput = readonly [given: readonly string[], requested: readonly string[]];

export interface FilterPair {
  given: ConceptRef[];
  requested: ConceptRef[];
}

export interface AdmissibleResult {
  admissible: boolean;
  /** The number of pairs, with those in which all that is requested is given. They need not be listed. */
  size: number;
  /** Why the first of `lacking` must be there. */
  reason?: string;
  /** What the smallest admissible relation with these pairs has besides. */
  lacking: FilterPair[];
}

/** `input` is the pairs, or the path of a table `given,requested` with a list of concepts in each cell. */
export function admissible(session: Session, input: string | readonly PairInput[]): Promise<AdmissibleResult> {
  return session.read(async (snapshot) => {
    const names = await snapshot.names();
    const { lattice } = names;
    const filters = allFilters(lattice);
    if (typeof input !== 'string' && !Array.isArray(input))
      throw usageError('There are no pairs.', 'Give a path, or a list of pairs.');
    const stated =
      typeof input === 'string' ? await readPairs(names, input) : input.map((pair) => pairOf(names, pair, {}));
    const key = (pair: Pair) => pair.map(keyOf).join(' ');
    const relation = new Map([...stated, ...fullMatches(filters)].map((pair) => [key(pair), pair]));
    const omission = findOmission(filters, [...relation.values()]);
    if (!omission) return { admissible: true, size: relation.size, lacking: [] };

    const { pair, rule, from = pair, concept = 0 } = omission;
    const others = admissibleClosure(filters, stated).filter(
      (other) => !relation.has(key(other)) && key(other) !== key(pair),
    );
    const describe = (side: NodeSet) => mostSpecific(lattice, [...side]).map((node) => describeNode(lattice, node));
    const spell = (some: Pair) =>
      some
        .map(
          (side) =>
            `{${describe(side)
              .map(({ label }) => label)
              .join(', ')}}`,
        )
        .join(' matches ');
    const label = nodeLabel(lattice, concept);
    const move = rule === 2 ? `${label}, which is not given, is no longer requested` : `both sides gain ${label}`;
    return {
      admissible: false,
      size: relation.size,
      reason: `${spell(from)}, and must still match when ${move}. But the relation does not say that ${spell(pair)}.`,
      lacking: [pair, ...others].map(([given, requested]) => ({
        given: describe(given),
        requested: describe(requested),
      })),
    };
  });
}

function pairOf(names: Names, sides: readonly (readonly string[])[], place: Place): Pair {
  if (!Array.isArray(sides) || sides.length !== 2 || !sides.every((side) => Array.isArray(side) && side.length > 0)) {
    throw new LatticematchError('invalid-pair', 'A pair needs given and requested concepts.', {
      remedy: 'Name at least one of each.',
      ...place,
    });
  }
  try {
    const [given, requested] = sides.map((side: string[]) =>
      closure(
        names.lattice,
        side.map((name) => names.resolve(String(name))),
      ),
    );
    return [given, requested];
  } catch (error) {
    throw error instanceof LatticematchError ? error.at(place) : error;
  }
}

async function readPairs(names: Names, file: string): Promise<Pair[]> {
  const sources = await listSources([file]);
  const pairs: Pair[] = [];
  const split = (cell: string) => (cell ? splitConcepts(cell, (name) => names.candidates(name).length > 0) : []);
  try {
    for (const source of sources) {
      const table = await readTable(source, { required: ['given', 'requested'] });
      const columns = [table.column('given'), table.column('requested')];
      for await (const rows of table.rows()) {
        for (const { cells, line } of rows)
          pairs.push(
            pairOf(
              names,
              columns.map((at) => split(cells[at])),
              { file: table.file, line },
            ),
          );
      }
    }
  } finally {
    await releaseSources(sources);
  }
  return pairs;
}
