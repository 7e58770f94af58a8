/** ESCO as people download it: the official tables, in any number of languages. */
import type { Source } from '../io/sources.js';
import type { Row, Table } from '../io/table.js';
import { detached } from '../io/text.js';
import { LatticematchError, type Problem } from '../model/errors.js';
import type { Category, Ontology } from '../model/ontology.js';
import type { OnProgress } from '../model/progress.js';
import { type Concept, categoryOf, codeInIri, describer } from './esco-tables-concepts.js';
import { type EscoTable, hasEscoName, languageOf, openEscoTable, type TableKind } from './esco-tables-kinds.js';

/** How strongly a skill suggests one that ESCO calls essential or optional for it. ESCO itself gives no figure. */
export const RELATION_DEGREES = { essential: 0.9, optional: 0.3 } as const;

type Concepts = Map<string, Concept>;

const IRI = /^[a-z][a-z0-9+.-]*:[^\s<>"]+$/i;
/** Less than a whole UUID: the end of a broken download would otherwise become a new concept. */
const CUT_SHORT = /^http:\/\/data\.europa\.eu\/esco\/(skill|occupation)\/([0-9a-f]{8}-[0-9a-f-]{0,26})?$/;

/** Also true of the ESCO files that an import passes over, and of a damaged file that bears ESCO's name. */
export async function isEscoTable(source: Source): Promise<boolean> {
  return hasEscoName(source) || (await openEscoTable(source)) !== undefined;
}

/** The result does not depend on the order of the sources. */
export async function readEscoTables(
  sources: Source[],
  { onProgress }: { onProgress?: OnProgress } = {},
): Promise<{ ontology: Ontology; warnings: Problem[] }> {
  const concepts: Concepts = new Map();
  const kinds = new Set<TableKind>();
  const passedOver: Source[] = [];
  for (const source of sources.toSorted((a, b) => compare(a.fileName, b.fileName) || compare(a.name, b.name))) {
    const found = await openEscoTable(source);
    if (!found) throw notEsco(source);
    kinds.add(found.kind);
    if (found.kind === 'unneeded') {
      passedOver.push(source);
      continue;
    }
    const addRow = rowReader(found, concepts, languageOf(source));
    let done = 0;
    for await (const rows of found.table.rows()) {
      for (const row of rows) addRow(row);
      done += rows.length;
      onProgress?.({ step: `reading ${source.fileName}`, done, unit: 'rows' });
    }
  }
  const all = sorted(concepts.values());
  return { ontology: ontologyOf(all), warnings: warningsOf(all, kinds, passedOver) };
}

function rowReader({ kind, table }: EscoTable, concepts: Concepts, language: string): (row: Row) => void {
  const conceptIn = (name: string, otherwise?: Category, typeName?: string) => {
    const column = table.column(name);
    const type = typeName ? table.column(typeName) : -1;
    let concept: Concept | undefined;
    return (row: Row) => {
      // Rows come in runs of one concept, and comparing an IRI is cheaper than hashing it.
      if (concept?.iri === row.cells[column]) return concept;
      concept = concepts.get(row.cells[column]) ?? addConcept(concepts, table, row, column);
      const category = concept.annotations.category ?? categoryOf(row.cells[type]) ?? otherwise;
      if (category) concept.annotations.category = category;
      return concept;
    };
  };
  if (kind === 'concepts') {
    const [concept, describe] = [conceptIn('conceptUri'), describer(table, language)];
    return (row) => describe(concept(row), row);
  }
  if (kind === 'broader') {
    const narrower = conceptIn('conceptUri', undefined, 'conceptType');
    const broader = conceptIn('broaderUri', undefined, 'broaderType');
    return (row) => {
      const [child, parent] = [narrower(row), broader(row)];
      child.parents ??= new Set();
      if (child !== parent) child.parents.add(parent);
    };
  }
  const type = table.column('relationType');
  if (kind === 'occupationSkills') {
    const [occupationOf, skillOf] = [conceptIn('occupationUri', 'occupation'), conceptIn('skillUri', 'skill')];
    return (row) => {
      const [occupation, skill] = [occupationOf(row), skillOf(row)];
      if (relationOf(table, row, type) !== 'essential') return;
      occupation.essential ??= new Set();
      occupation.essential.add(skill);
    };
  }
  const [original, related] = [conceptIn('originalSkillUri', 'skill'), conceptIn('relatedSkillUri', 'skill')];
  return (row) => {
    const [from, to, degree] = [original(row), related(row), RELATION_DEGREES[relationOf(table, row, type)]];
    from.suggests ??= new Map();
    if (from !== to) from.suggests.set(to, Math.max(degree, from.suggests.get(to) ?? 0));
  };
}

function addConcept(concepts: Concepts, table: Table, row: Row, column: number): Concept {
  if (!IRI.test(row.cells[column]) || CUT_SHORT.test(row.cells[column]))
    throw badCell(table, row, column, 'a whole IRI');
  const iri = detached(row.cells[column]);
  // The IRI keeps the leading zeros that a spreadsheet drops from the column "code".
  const code = codeInIri(iri);
  const concept = { iri, annotations: code ? { code } : {} };
  concepts.set(iri, concept);
  return concept;
}

function relationOf(table: Table, row: Row, column: number): keyof typeof RELATION_DEGREES {
  const text = row.cells[column].toLowerCase();
  if (text === 'essential' || text === 'optional') return text;
  throw badCell(table, row, column, '"essential" or "optional"');
}

function ontologyOf(concepts: Concept[]): Ontology {
  return {
    classes: concepts.map(({ iri }) => iri),
    objectRoles: [],
    dataRoles: [],
    individuals: [],
    axioms: concepts.flatMap(({ iri, parents }) =>
      sorted(parents).map((parent) => ({ type: 'subClass' as const, sub: iri, sup: parent.iri })),
    ),
    annotations: Object.fromEntries(concepts.map(({ iri, annotations }) => [iri, annotations])),
    prefixes: {},
    orders: {},
    edges: concepts.flatMap(({ iri, suggests = [] }) =>
      [...suggests]
        .sort(([a], [b]) => compare(a.iri, b.iri))
        .map(([to, degree]) => ({ from: iri, to: to.iri, degree })),
    ),
    occupations: concepts
      .filter(({ essential }) => essential)
      .map((concept) => {
        const isco = iscoOf(concept);
        return { iri: concept.iri, ...(isco && { isco }), essential: sorted(concept.essential).map(({ iri }) => iri) };
      }),
  };
}

/** An occupation that only the relation files name has its code from the nearest group above it. */
function iscoOf(occupation: Concept): string | undefined {
  const reached = new Set([occupation]);
  for (const { isco, annotations, parents } of reached) {
    const code = annotations.category === 'iscoGroup' ? annotations.code : isco;
    if (code) return code;
    for (const parent of sorted(parents)) reached.add(parent);
  }
  return undefined;
}

function warningsOf(concepts: Concept[], kinds: Set<TableKind>, passedOver: Source[]): Problem[] {
  const warnings: Problem[] = [];
  const warn = (code: string, found: Concept[], what: string, remedy: string) => {
    const count = found.length === 1 ? '1 ESCO concept has' : `${found.length} ESCO concepts have`;
    if (found.length > 0) warnings.push({ code, message: `${count} ${what}, such as ${found[0].iri}.`, remedy });
  };
  warn(
    'esco-unlabelled',
    concepts.filter(({ annotations }) => !annotations.labels),
    'no label, being named only by relation files',
    'Official releases have a few. If there are many, add the tables of skills, occupations and groups.',
  );
  warn(
    'esco-two-labels',
    concepts.filter(({ relabelled }) => relabelled),
    'two preferred labels in one language',
    'Import one release at a time, and keep the language in the file names, as in skills_fr.csv.',
  );
  warn(
    'esco-shared-code',
    sharingCodes(concepts.filter(({ annotations }) => annotations.category === 'occupation')),
    "another occupation's code",
    'A spreadsheet turns 2654.10 into 2654.1. Import the original file, or name these occupations by label.',
  );
  if (concepts.length > 0 && !kinds.has('broader')) {
    warnings.push({
      code: 'esco-no-hierarchy',
      message: "ESCO's broader relations are not among the files, so no skill counts as a kind of another.",
      remedy: 'Add broaderRelationsSkillPillar and broaderRelationsOccPillar; some releases ship them separately.',
    });
  }
  for (const { name, explicit } of concepts.length === 0 ? passedOver : []) {
    if (!explicit) continue;
    const message = 'This ESCO file only repeats what the main tables say, and is passed over.';
    warnings.push({ code: 'esco-file-unused', message, remedy: 'Import the whole download.', file: name });
  }
  return warnings;
}

function sharingCodes(concepts: Concept[]): Concept[] {
  const seen = new Set<string>();
  return concepts.filter(({ annotations: { code } }) => code !== undefined && seen.size === seen.add(code).size);
}

function sorted(concepts: Iterable<Concept> = []): Concept[] {
  return [...concepts].sort((a, b) => compare(a.iri, b.iri));
}

function compare(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

function badCell({ file, columns }: Table, { line, cells }: Row, column: number, expected: string) {
  const found = cells[column] ? `holds "${cells[column].slice(0, 100)}"` : 'is empty';
  return new LatticematchError('invalid-esco-row', `The column "${columns[column]}" ${found}; it needs ${expected}.`, {
    remedy: 'Mend the row, or download the file again if it was cut short.',
    file,
    line,
  });
}

function notEsco({ name }: Source): LatticematchError {
  return new LatticematchError('not-esco', "It is not one of ESCO's tables.", {
    remedy: "Keep the header row of ESCO's file.",
    file: name,
  });
}
