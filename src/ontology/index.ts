/** Ontologies from files and quads: OWL in every syntax, RDFS, SKOS, ESCO, and tables of extra edges. */
import type { Source } from '../io/sources.js';
import { LatticematchError, type Problem, withPlace } from '../model/errors.js';
import type { Ontology } from '../model/ontology.js';
import { isRdfSyntax, type OtherSyntax, sniffSyntax, wrongSyntax } from '../rdf/sniff.js';
import { assemble } from './assemble.js';
import { type QuadInput, readDocument, readQuadInput } from './documents.js';
import { isEscoTable, readEscoTables } from './esco-tables.js';
import { isEdgeTable, optionalClasses, readEdgeTable, withoutAbsent } from './extensions.js';
import { type Document, followImports } from './imports.js';
import { mergeOntologies } from './merge.js';
import { type DocumentOptions, emptyReading } from './reading.js';

export type { QuadInput };
export { mergeOntologies };

export type OntologyInput = Source | QuadInput;

export interface ReadOntologyOptions extends DocumentOptions {
  /** Accepts sources without any concept. */
  allowEmpty?: boolean;
  /** An ontology that the result will be merged into: its roles count as declared, and its classes as present. */
  addsTo?: Pick<Ontology, 'classes' | 'objectRoles' | 'dataRoles' | 'individuals'>;
}

export interface ReadOntologyResult {
  ontology: Ontology;
  warnings: Problem[];
  /** The paths or URLs of the further documents that `owl:imports` brought in. */
  imported: string[];
}

/** Files that nobody would expect to be read. */
const PAPERWORK =
  /^(read ?me|licen[cs]e|copying|notice|change(s|log)|authors|citation|makefile)|\.(md|rst|pdf|png|jpe?g|gif|svg|docx?)$/i;

export async function readOntology(
  inputs: OntologyInput[],
  options: ReadOntologyOptions = {},
): Promise<ReadOntologyResult> {
  const reading = emptyReading();
  const documents: Document[] = [];
  const tables: Source[] = [];
  for (const input of inputs) {
    if (!isSource(input)) {
      documents.push({ header: await readQuadInput(input, reading, options) });
      continue;
    }
    const syntax = await sniffSyntax(input);
    if (isRdfSyntax(syntax) || syntax === 'functional' || syntax === 'owlxml') {
      documents.push({ source: input, header: await readDocument(input, syntax, reading, options) });
    } else if (await isEscoTable(input)) tables.push(input);
    else if (await isEdgeTable(input)) reading.namedEdges = reading.namedEdges.concat(await readEdgeTable(input));
    else if (syntax !== 'empty' || !options.allowEmpty) passOver(input, syntax, inputs.length, reading.warnings);
  }
  const imported = await followImports(documents, inputs.filter(isSource), reading, options);

  const parts: Ontology[] = [];
  if (tables.length > 0) {
    const esco = await readEscoTables(tables, options);
    parts.push(esco.ontology);
    reading.warnings.push(...esco.warnings);
  }
  if (parts.length === 0 || documents.length > 0 || reading.namedEdges.length > 0) {
    try {
      parts.push(assemble(reading, options.addsTo));
    } catch (error) {
      throw error instanceof LatticematchError && documents.length === 1
        ? error.at({ file: documents[0].source?.name })
        : error;
    }
  }
  const optional = optionalClasses(reading);
  if (optional.size > 0) for (const iri of options.addsTo?.classes ?? []) optional.delete(iri);
  const ontology = withoutAbsent(mergeOntologies(parts), optional);
  // Without a class, individuals can still contradict each other, which is for the reasoner to say.
  const mayClash = () => ontology.axioms.some(({ type }) => /^(different|negative)/.test(type));
  if (ontology.classes.length === 0 && !options.allowEmpty && !mayClash()) throw noConcepts(inputs, reading.warnings);
  return { ontology, warnings: reading.warnings, imported };
}

function isSource(input: OntologyInput): input is Source {
  return typeof input === 'object' && input !== null && 'fileName' in input && 'open' in input;
}

function passOver(source: Source, syntax: OtherSyntax, inputCount: number, warnings: Problem[]): void {
  if (syntax === 'catalog' && inputCount > 1) return;
  const error = wrongSyntax(syntax, source.name);
  if (source.explicit) throw error;
  if (PAPERWORK.test(source.fileName)) return;
  warnings.push({ ...error.toProblem(), code: 'file-passed-over', message: `It was passed over. ${error.reason}` });
}

function noConcepts(inputs: OntologyInput[], warnings: Problem[]): LatticematchError {
  const [only] = inputs;
  const hints = warnings.slice(0, 3).map((warning) => ` ${withPlace(warning, warning.message)}`);
  return new LatticematchError('no-concepts', `No concepts were found.${hints.join('')}`, {
    remedy: "Pass an ontology with classes (owl:Class, rdfs:subClassOf), a SKOS scheme, or ESCO's tables.",
    file: inputs.length === 1 && isSource(only) ? only.name : undefined,
    details: { warnings },
  });
}
