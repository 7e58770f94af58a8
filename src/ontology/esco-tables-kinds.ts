/** Tells ESCO's tables apart by their columns, since people rename the files. */
import type { Source } from '../io/sources.js';
import { readTable, type Table } from '../io/table.js';
import { missingColumns } from '../io/table-header.js';
import { LatticematchError } from '../model/errors.js';

export type TableKind = 'concepts' | 'broader' | 'occupationSkills' | 'skillSkills' | 'unneeded';

export interface EscoTable {
  kind: TableKind;
  table: Table;
}

interface Signature {
  kind: TableKind;
  columns: string[];
  /** ESCO's name for such a file. */
  name: RegExp;
}

/** The first that fits wins: a collection has the columns of a table of concepts, and more. */
const SIGNATURES: Signature[] = [
  { kind: 'unneeded', columns: ['conceptUri', 'broaderConceptUri'], name: /Collection_[a-z]{2}\b/i },
  { kind: 'unneeded', columns: ['conceptUri', 'greenShare'], name: /^greenShareOcc/i },
  { kind: 'unneeded', columns: ['conceptSchemeUri', 'conceptType'], name: /^conceptSchemes_/i },
  { kind: 'unneeded', columns: ['Level 0 URI', 'Level 1 URI'], name: /^skillsHierarchy/i },
  { kind: 'unneeded', columns: ['data header', 'filename', 'property'], name: /^dictionary_[a-z]{2}\b/i },
  { kind: 'broader', columns: ['conceptUri', 'broaderUri'], name: /^broaderRelations/i },
  {
    kind: 'occupationSkills',
    columns: ['occupationUri', 'relationType', 'skillUri'],
    name: /^occupationSkillRelations/i,
  },
  {
    kind: 'skillSkills',
    columns: ['originalSkillUri', 'relationType', 'relatedSkillUri'],
    name: /^skillSkillRelations/i,
  },
  {
    kind: 'concepts',
    columns: ['conceptUri', 'preferredLabel'],
    name: /^(skills|skillGroups|occupations|ISCOGroups)_[a-z]{2}\b/i,
  },
];

const FIRST_COLUMNS = [...new Set(SIGNATURES.map(({ columns }) => columns[0]))];
const TABLE_EXTENSION = /\.(csv|tsv|xlsx?)$/i;

/** Undefined for any other file. One that bears ESCO's name but cannot be read as such is an error. */
export async function openEscoTable(source: Source): Promise<EscoTable | undefined> {
  const named = signatureByName(source);
  try {
    const table = await readTable(source, { required: [FIRST_COLUMNS] });
    const kind = SIGNATURES.find(({ columns }) => missingColumns(table.columns, columns).length === 0)?.kind;
    if (kind) return { kind, table };
  } catch (error) {
    if (!(error instanceof LatticematchError)) throw error;
  }
  // Asking for the very columns gives the error that says which of them is missing.
  return named && { kind: named.kind, table: await readTable(source, { required: named.columns }) };
}

export function hasEscoName(source: Source): boolean {
  return signatureByName(source) !== undefined;
}

function signatureByName({ fileName }: Source): Signature | undefined {
  return TABLE_EXTENSION.test(fileName) ? SIGNATURES.find(({ name }) => name.test(fileName)) : undefined;
}

/** From `skills_fr.csv` or `skills_fr (1).xlsx`, or else from the name of ESCO's download. Empty if neither says. */
export function languageOf({ fileName, name }: Source): string {
  const match = /_([a-z]{2}(?:-[a-z]{2})?)(?![a-z])/i.exec(fileName) ?? / - ([a-z]{2}) - csv/i.exec(name);
  return match?.[1].toLowerCase() ?? '';
}
