/** What ESCO's tables of skills, occupations and groups say about each concept. */
import type { Row, Table } from '../io/table.js';
import type { Annotations, Category } from '../model/ontology.js';
import type { Iri } from '../model/vocabulary.js';

export interface Concept {
  iri: Iri;
  annotations: Annotations;
  isco?: string;
  parents?: Set<Concept>;
  essential?: Set<Concept>;
  /** The degree by concept. */
  suggests?: Map<Concept, number>;
  /** It has a second preferred label in one language. */
  relabelled?: boolean;
}

const CATEGORIES = new Map<string, Category>([
  ['knowledgeskillcompetence', 'skill'],
  ['skill', 'skill'],
  ['skillgroup', 'skillGroup'],
  ['occupation', 'occupation'],
  ['iscogroup', 'iscoGroup'],
]);

export function categoryOf(conceptType = ''): Category | undefined {
  return CATEGORIES.get(conceptType.toLowerCase());
}

/** The code that ends the IRI of an ISCO group or an ISCED field. */
export function codeInIri(iri: Iri): string | undefined {
  return /\/(?:isco\/C|isced-f\/)(\d+)$/.exec(iri)?.[1];
}

/** A function that adds a row of the table to its concept. */
export function describer(table: Table, language: string): (concept: Concept, row: Row) => void {
  const [type, preferred, code, isco, status] = ['conceptType', 'preferredLabel', 'code', 'iscoGroup', 'status'].map(
    table.column,
  );
  const synonymColumns = ['altLabels', 'hiddenLabels'].map(table.column);
  const textColumns = ['description', 'definition', 'scopeNote'].map(table.column);
  return (concept, { cells }) => {
    const { annotations } = concept;
    const category = categoryOf(cells[type]) ?? annotations.category;
    if (category) annotations.category = category;
    if (cells[preferred]) {
      annotations.labels ??= {};
      annotations.labels[language] ??= cells[preferred];
      if (annotations.labels[language] !== cells[preferred]) concept.relabelled = true;
    }
    const names = [cells[preferred], ...synonymColumns.flatMap((column) => cells[column]?.split(/\n| \| /) ?? [])];
    addSynonyms(annotations, language, names);
    const description = textColumns.map((column) => cells[column]).find(Boolean);
    if (description) {
      annotations.descriptions ??= {};
      annotations.descriptions[language] ??= description;
    }
    if (/^(obsolete|deprecated)$/i.test(cells[status] ?? '')) annotations.deprecated = true;
    if (cells[isco]) concept.isco ??= occupationCode(cells[isco]);
    if (cells[code]) annotations.code ??= category === 'occupation' ? occupationCode(cells[code]) : cells[code];
  };
}

function addSynonyms(annotations: Annotations, language: string, names: string[]): void {
  const synonyms = new Set(annotations.synonyms?.[language]);
  for (const name of names) synonyms.add(name.trim());
  synonyms.delete('');
  synonyms.delete(annotations.labels?.[language] ?? '');
  if (synonyms.size === 0) return;
  annotations.synonyms ??= {};
  annotations.synonyms[language] = [...synonyms];
}

/** A spreadsheet saves "0110.1" as 110.1 or 110,1. The first part is an ISCO unit group, so it has four digits. */
function occupationCode(text: string): string {
  const match = /^(\d{3,4})((?:[.,]\d+)*)$/.exec(text);
  return match ? match[1].padStart(4, '0') + match[2].replaceAll(',', '.') : text;
}
