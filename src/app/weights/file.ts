import { listSources, releaseSources } from '../../io/sources.js';
import { readTable, type Table } from '../../io/table.js';
import type { Names } from '../../lattice/names.js';
import { LatticematchError } from '../../model/errors.js';
import type { Iri } from '../../model/vocabulary.js';
import { FACTOR_RANGE } from '../../profiles/state.js';

/** Reads a table `concept,weight`. Any bad row refuses the whole file. */
export async function readWeightsFile(names: Names, file: string): Promise<Record<Iri, number>> {
  const sources = await listSources([file]);
  const found = new Map<number, { weight: number; line: number }>();
  try {
    for (const source of sources)
      await readRows(names, await readTable(source, { required: ['concept', 'weight'] }), found);
  } finally {
    await releaseSources(sources);
  }
  if (found.size === 0) {
    throw new LatticematchError('no-weights', 'It has no rows.', { remedy: 'Add a row concept,weight.', file });
  }
  return Object.fromEntries([...found].map(([concept, { weight }]) => [names.lattice.iris[concept], weight]));
}

async function readRows(
  names: Names,
  table: Table,
  found: Map<number, { weight: number; line: number }>,
): Promise<void> {
  const [conceptColumn, weightColumn] = [table.column('concept'), table.column('weight')];
  for await (const rows of table.rows()) {
    for (const row of rows) {
      const place = { file: table.file, line: row.line };
      const refuse = (code: string, reason: string, remedy: string) =>
        new LatticematchError(code, reason, { remedy, ...place });
      const name = row.cells[conceptColumn];
      const weight = table.number(row, weightColumn);
      if (weight === undefined || !(weight >= FACTOR_RANGE[0] && weight <= FACTOR_RANGE[1])) {
        const remedy = `Use a number above 0 (from ${FACTOR_RANGE[0]} to ${FACTOR_RANGE[1].toExponential()}).`;
        throw refuse('invalid-weight', `The weight of ${name} is ${weight ?? 'empty'}.`, remedy);
      }
      let concept: number;
      try {
        concept = names.resolve(name);
      } catch (error) {
        throw error instanceof LatticematchError ? error.at(place) : error;
      }
      if (concept >= names.lattice.size) {
        throw refuse('invalid-weight', `${name} is a blow-up.`, 'Weigh its base concept; blow-ups share that weight.');
      }
      const earlier = found.get(concept);
      if (earlier && earlier.weight !== weight) {
        const reason = `${name} weighs ${weight} here, and ${earlier.weight} in line ${earlier.line}.`;
        throw refuse('conflicting-weights', reason, 'Keep one of the two rows.');
      }
      found.set(concept, { weight, line: row.line });
    }
  }
}
