/** A profile from its rows, whether they come from a file or from a SELECT. */
import { isDoubtful } from '../../io/numbers.js';
import { surplusCells, type Table } from '../../io/table.js';
import { detached } from '../../io/text.js';
import type { Draft, DraftMember, DraftRecord, Kind } from '../../model/drafts.js';
import type { LatticematchError } from '../../model/errors.js';
import {
  addRoleValue,
  conflict,
  importanceOf,
  invalid,
  kindOf,
  mustOf,
  onceEach,
  type ReadOptions,
  rejected,
  shown,
} from './fields.js';
import { splitConcepts } from './lists.js';

/** The first of each that a table has is the one. */
export const ID_COLUMNS = ['profile', 'id', 'profile id'];
export const CONCEPT_COLUMNS = ['concept', 'concepts', 'skill', 'skills'];

/** The solutions of a query have no lines. */
type Row = { line?: number; cells: string[] };

export interface Columns extends Pick<Table, 'file' | 'columns' | 'column'> {
  number(row: Row, column: number): number | undefined;
}

export interface RowReader {
  idColumn: number;
  /** From all the rows that have this id. One bad row rejects the whole profile. */
  draft(id: string, rows: Row[]): DraftRecord;
}

type Named = [name: string, column: number];

interface Layout {
  id: number;
  concept: number;
  kind: number;
  label: number;
  must: number;
  importance: number;
  attributes: Named[];
  roles: Named[];
  /** Without a header: harmless while they are empty. */
  nameless: number[];
}

interface Listed {
  names: string[];
  /** It is a concept's IRI, which cannot be refused, and so needs no line. That spares long tables much work. */
  sure: boolean;
}

const NONE: Listed = { names: [], sure: false };
const REMEMBERED_CELLS = 100_000;
/** What a spreadsheet leaves of a long number, and of a formula that failed. Many people would share such an id. */
const LOST_ID = /^(?:\d(?:[.,]\d+)?E\+\d{2,3}|#(?:N\/[ABD]|NV|[¡¿]?[A-Z/0]{3,}[!?]|#{3,}))$/;

/** Warns of the columns that it will ignore. */
export function rowReader(table: Columns, options: ReadOptions): RowReader {
  const { file } = table;
  const warn = onceEach(options.warn);
  const layout = layoutOf(table, { ...options, warn });
  const isConcept = (name: string) => options.vocabulary.isConcept(name);
  const remembered = new Map<string, Listed>();
  function listedIn(cell: string): Listed {
    let listed = remembered.get(cell);
    if (listed) return listed;
    const kept = detached(cell);
    const names = splitConcepts(kept, isConcept);
    listed = { names, sure: names.length === 1 && names[0].includes('://') && isConcept(names[0]) };
    if (names.length === 1 && remembered.size < REMEMBERED_CELLS) remembered.set(kept, listed);
    return listed;
  }
  const valueColumns = [layout.must, layout.importance, ...layout.roles.map(([, column]) => column)].filter(
    (column) => column >= 0,
  );

  function draft(id: string, rows: Row[]): DraftRecord {
    const members: Draft['members'] = [];
    const attributes = new Map<string, string>();
    let kind: Kind | undefined;
    let label: string | undefined;
    let line = rows[0].line;
    const lost = lostId(id, rows, table.columns.length);
    // Nobody knows whose rows these are, and a problem without an id keeps a sync from deleting that person.
    if (lost) return rejected(lost, undefined, { file, line });
    try {
      for (const row of rows) {
        const { cells } = row;
        line = row.line;
        if (cells.length > table.columns.length) throw surplusCells(table, row);
        if (id === '') throw invalid('missing-id', 'The row names no profile.', 'Repeat the id in each of its rows.');
        if (layout.kind >= 0 && cells[layout.kind]) kind = agreed('the kind', kind, kindOf(cells[layout.kind]));
        if (layout.label >= 0 && cells[layout.label]) label = agreed('the label', label, cells[layout.label]);
        for (const [key, column] of layout.attributes) {
          if (cells[column]) attributes.set(key, agreed(key, attributes.get(key), cells[column]));
        }
        for (const column of layout.nameless) if (cells[column]) warn(ignored(`number ${column + 1}`, file));
        const stated = valueColumns.some((column) => cells[column]) ? statedIn(table, layout, row) : undefined;
        const { names, sure } = cells[layout.concept] ? listedIn(cells[layout.concept]) : NONE;
        if (stated && names.length === 0) {
          throw invalid('missing-concept', 'The row has values, but no concept.', 'Name it, or remove the row.');
        }
        const plain = !stated && (sure || line === rows[0].line);
        for (const name of names) members.push(plain ? name : { types: [name], ...stated, line });
      }
      line = rows[0].line;
      const result: Draft = { id, kind: kindOf(kind, options.kind), members, file, line };
      if (label) result.label = label;
      if (attributes.size > 0) result.attributes = Object.fromEntries(attributes);
      return result;
    } catch (error) {
      return rejected(error, id || undefined, { file, line });
    }
  }
  return { idColumn: layout.id, draft };
}

function lostId(id: string, rows: Row[], width: number): LatticematchError | undefined {
  if (LOST_ID.test(id)) {
    const remedy = 'Export it again, with the column of ids as text and without failed formulas.';
    return invalid('invalid-id', `${shown(id)} is not an id, but what a spreadsheet has made of one.`, remedy);
  }
  const isAlone = ({ cells }: Row) => cells.length === width && cells.filter(Boolean).length === 1;
  if (!/[,;|\t]/.test(id) || !rows.every(isAlone)) return undefined;
  const remedy = "Separate its cells as the header's are, without quotes around the whole row.";
  return invalid('unsplit-row', `The whole row is one cell: ${shown(id)}.`, remedy);
}

function layoutOf(table: Columns, { vocabulary, warn }: ReadOptions): Layout {
  const firstOf = (names: string[]) => names.map(table.column).find((column) => column >= 0) ?? -1;
  const [kind, label, must, importance] = ['kind', 'label', 'must', 'importance'].map(table.column);
  const fixed = { id: firstOf(ID_COLUMNS), concept: firstOf(CONCEPT_COLUMNS), kind, label, must, importance };
  const layout: Layout = { ...fixed, attributes: [], roles: [], nameless: [] };
  for (const [column, name] of table.columns.entries()) {
    if (Object.values(fixed).includes(column)) continue;
    // A variable of SPARQL cannot hold a full stop.
    const [, prefix, key] = /^(attr) ?[._] ?(.+)$/is.exec(name) ?? [];
    // Where "attr" is not in lower case, a style has changed the whole header.
    if (key) layout.attributes.push([prefix === 'attr' ? key : key.toLowerCase(), column]);
    else if (name === '') layout.nameless.push(column);
    else if (vocabulary.isRole(name)) layout.roles.push([name, table.column(name)]);
    else warn(ignored(shown(name), table.file));
  }
  return layout;
}

/** What the row says about its concept, if anything. */
function statedIn(table: Columns, layout: Layout, row: Row): Omit<DraftMember, 'types'> | undefined {
  const { cells } = row;
  const stated: DraftMember = { types: [] };
  if (cells[layout.must] && mustOf(cells[layout.must])) stated.must = true;
  if (cells[layout.importance])
    stated.importance = importanceOf(table.number(row, layout.importance) ?? cells[layout.importance]);
  for (const [role, column] of layout.roles) {
    if (cells[column]) addRoleValue(stated, role, roleValue(table, row, column));
  }
  if (!stated.must && !stated.importance && !stated.roles) return undefined;
  const { types: _, ...values } = stated;
  return values;
}

/** The role decides what the text means, but only the table knows its decimal mark. */
function roleValue(table: Columns, row: Row, column: number): string | number {
  const cell = row.cells[column];
  if (isDoubtful(cell)) return table.number(row, column) ?? cell;
  return /^-?\d+,\d+$/.test(cell) ? cell.replace(',', '.') : detached(cell);
}

function agreed<T extends string>(what: string, held: T | undefined, found: T): T {
  if (held === undefined) return detached(found) as T;
  if (held !== found) throw conflict(what, held, found);
  return held;
}

function ignored(column: string, file: string) {
  return {
    code: 'unknown-column',
    message: `The column ${column} is ignored: it is neither a field of a profile nor a role of the ontology.`,
    remedy: 'To keep it as an attribute, call it attr.NAME. If it is a role, import an ontology that has it.',
    file,
  };
}
