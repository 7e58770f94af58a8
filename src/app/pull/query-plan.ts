/** Profiles through the user's SELECT, whose variables are a table's columns. */
import { parseNumber } from '../../io/numbers.js';
import { columnKey } from '../../io/table-header.js';
import { tidy } from '../../io/text.js';
import type { DraftRecord } from '../../model/drafts.js';
import { LatticematchError } from '../../model/errors.js';
import { CONCEPT_COLUMNS, type Columns, ID_COLUMNS, rowReader } from '../../profiles/readers/rows.js';
import type { Group, Relation } from '../../rdf/sparql/paging.js';
import { invalidQuery, type Select } from '../../rdf/sparql/select.js';
import { isBlank, lexicalForm, type Solution, type TermKey } from '../../rdf/sparql/terms.js';
import { type Plan, type PlanOptions, tooLarge } from './plan.js';

export interface SolutionReader {
  /** The variable that names the profile, and the one that says when it changed. */
  key: string;
  modified?: string;
  /** The profile, or nothing if `since` holds it back. */
  records(id: string, solutions: Solution[]): DraftRecord[];
}

/** Terms that read the same are one id, as in a table: 7, "7" and "7"@en. */
export function idOf(key: TermKey): string {
  return tidy(lexicalForm(key));
}

export function solutionReader({ variables, file }: Select, options: PlanOptions): SolutionReader {
  const { since, kind, name } = options;
  const modified = variables.find((variable) => columnKey(variable) === 'modified');
  const columns = variables.filter((variable) => variable !== modified);
  const table = tableOf(columns, name);
  for (const names of [ID_COLUMNS, CONCEPT_COLUMNS]) {
    if (names.every((each) => table.column(each) < 0)) throw invalidQuery(`The query selects no ?${names[0]}.`, file);
  }
  if (!kind && table.column('kind') < 0) {
    const remedy = 'Select ?kind, or pass --kind given or --kind requested.';
    throw new LatticematchError('missing-kind', 'It does not say whether it finds candidates or jobs.', {
      remedy,
      file,
    });
  }
  if (since && !modified) {
    const remedy = "Select the time of each profile's last change as ?modified.";
    throw new LatticematchError('invalid-query', '--since needs the variable ?modified.', { remedy, file });
  }
  const { idColumn, draft } = rowReader(table, options);
  const positions = columns.map((variable) => variables.indexOf(variable));
  const time = variables.indexOf(modified ?? '');
  // A blank node's label means nothing in the next answer, so it can name nothing.
  const cellOf = (term: TermKey) => (isBlank(term) ? '[blank node]' : idOf(term));
  return {
    key: columns[idColumn],
    modified,
    records(id, solutions) {
      if (since && !since.changed(solutions.map((row) => lexicalForm(row[time])).filter(Boolean))) return [];
      // Solutions have no order, and joins repeat them.
      const distinct = new Set(solutions.map((row) => JSON.stringify(positions.map((at) => cellOf(row[at])))));
      const rows = [...distinct].sort().map((row) => ({ cells: JSON.parse(row) as string[] }));
      return [draft(id, rows)];
    },
  };
}

export function queryPlan(select: Select, options: PlanOptions): Plan {
  const { key, modified, records } = solutionReader(select, options);
  const { prologue, dataset, variables } = select;
  const relation: Relation = { prologue, dataset, variables, key, where: `{ ${select.subquery} }` };
  const recent = options.since && modified ? `FILTER(${options.since.condition(modified)})` : '';
  return {
    profiles: { ...relation, where: `${relation.where} ${recent}` },
    async fetch(pager, keys) {
      relation.keyOptional ??= await pager.hasNameless(relation);
      const groups = await pager.groups(relation, keys);
      const byId = new Map<string, Group>();
      for (const each of keys) {
        const group = groups.get(each);
        if (group !== undefined) byId.set(idOf(each), joined(byId.get(idOf(each)) ?? [], group));
      }
      const recordsOf = ([id, group]: [string, Group]) =>
        typeof group === 'number' ? [tooLarge(id, group, options.name)] : records(id, group);
      return { records: [...byId].flatMap(recordsOf), found: groups.size };
    },
  };
}

function joined(a: Group, b: Group): Group {
  return typeof a === 'number' ? a : typeof b === 'number' ? b : a.concat(b);
}

function tableOf(columns: string[], file: string): Columns {
  return {
    file,
    columns,
    column: (name) => columns.findIndex((variable) => columnKey(variable) === columnKey(name)),
    number: ({ cells }, column) => parseNumber(cells[column]),
  };
}
