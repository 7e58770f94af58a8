/** The four local edits, as Turtle. */
import type { Names } from '../../lattice/names.js';
import { LatticematchError, type Problem } from '../../model/errors.js';
import { listed, nameKey, quoted } from '../../model/text.js';
import { LM, OWL, RDFS, SKOS } from '../../model/vocabulary.js';
import { usageError } from '../options.js';

export type OverlayEdit =
  | { type: 'concept'; label: string; parent?: string; lang?: string }
  | { type: 'synonym'; concept: string; synonym: string; lang?: string }
  | { type: 'parent'; concept: string; parent: string }
  | { type: 'related'; concept: string; related: string; degree: number };

export interface Statement {
  /** One line, with whole IRIs, so that it means the same whatever prefixes the overlay declares. */
  statement: string;
  summary: string;
  warnings: Problem[];
}

export function statementOf(names: Names, edit: OverlayEdit): Statement {
  const { lattice } = names;
  const find = (name: string) => {
    const concept = lattice.conceptOf(names.resolve(name));
    return { concept, term: `<${lattice.iris[concept]}>`, label: lattice.labels[concept] };
  };
  const made = (statement: string, summary: string, warnings: Problem[] = []) => ({ statement, summary, warnings });
  switch (edit.type) {
    case 'concept': {
      const label = textOf(edit.label);
      const iri = `${LM}local:${encodeURIComponent(nameKey(label))}`;
      const namesakes = names.candidates(label);
      if (
        lattice.find(iri) !== undefined ||
        namesakes.some((c) => nameKey(names.label(c, edit.lang)) === nameKey(label))
      ) {
        throw refusal(
          'concept-exists',
          `There is a concept ${quoted(label)} already.`,
          'Use that one, or choose another name.',
        );
      }
      const parent = edit.parent === undefined ? undefined : find(edit.parent);
      const under = parent ? ` ; <${RDFS}subClassOf> ${parent.term}` : '';
      return made(
        `<${iri}> a <${OWL}Class> ; <${RDFS}label> ${literal(label, edit.lang)}${under} .`,
        `New concept "${label}"${parent ? ` under ${parent.label}` : ''}`,
        clash(names, label, namesakes),
      );
    }
    case 'synonym': {
      const { concept, term, label } = find(edit.concept);
      const synonym = textOf(edit.synonym);
      const others = names.candidates(synonym).filter((other) => other !== concept);
      const statement = `${term} <${SKOS}altLabel> ${literal(synonym, edit.lang)} .`;
      return made(statement, `"${synonym}" is another name for ${label}`, clash(names, synonym, others));
    }
    case 'parent': {
      const [child, parent] = [find(edit.concept), find(edit.parent)];
      if (lattice.reach([parent.concept]).includes(child.concept)) {
        const reason = `${parent.label} lies at or under ${child.label}, so the two would become one concept.`;
        throw refusal('circular-edit', reason, 'Choose a broader concept, or add a synonym instead.');
      }
      return made(`${child.term} <${RDFS}subClassOf> ${parent.term} .`, `${child.label} counts as ${parent.label}`);
    }
    case 'related': {
      const [from, to] = [find(edit.concept), find(edit.related)];
      const degree = Number(Number(edit.degree).toFixed(4));
      if (!(degree > 0 && degree <= 1))
        throw usageError(`The degree cannot be ${edit.degree}.`, 'Use a number above 0, up to 1.');
      if (from.concept === to.concept)
        throw refusal('circular-edit', `${from.label} cannot suggest itself.`, 'Choose another concept.');
      return made(
        `[] a <${LM}Edge> ; <${LM}from> ${from.term} ; <${LM}to> ${to.term} ; <${LM}degree> ${degree} .`,
        `${from.label} suggests ${to.label} (${Math.round(degree * 100)}%)`,
      );
    }
    default:
      throw usageError('The edit has no known type.', 'Use concept, synonym, parent or related.');
  }
}

function textOf(text: string): string {
  const tidy = String(text ?? '')
    .replace(/[\s\p{Cc}\p{Cs}]+/gu, ' ')
    .trim();
  if (tidy === '') throw usageError('The name is empty.', 'Type a name.');
  return tidy;
}

/** JSON's escapes are all Turtle's too. */
function literal(text: string, lang = 'en'): string {
  if (!/^[a-z]{2,8}(-[a-z\d]{1,8})*$/i.test(lang))
    throw usageError(`${quoted(lang)} is no language tag.`, 'Use one such as en or de-AT.');
  return `${JSON.stringify(text)}@${lang}`;
}

function clash({ lattice }: Names, name: string, others: number[]): Problem[] {
  if (others.length === 0) return [];
  return [
    {
      code: 'name-in-use',
      message: `${quoted(name)} already names ${listed(others.map((node) => lattice.labels[lattice.conceptOf(node)]))}.`,
      remedy:
        'A label wins over a synonym, and a synonym of two concepts is refused as ambiguous when profiles are read.',
    },
  ];
}

function refusal(code: string, reason: string, remedy: string): LatticematchError {
  return new LatticematchError(code, reason, { remedy });
}
