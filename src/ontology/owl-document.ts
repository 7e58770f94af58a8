/** What the readers of functional syntax and OWL/XML share: names, literals, and where finished axioms go. */
import { resolve } from 'relative-to-absolute-iri';
import { detached } from '../io/text.js';
import type { Literal } from '../model/axioms.js';
import type { LatticematchError } from '../model/errors.js';
import { type Iri, OWL, RDF, RDFS, XSD } from '../model/vocabulary.js';
import {
  badTerm,
  DEFAULT_BASE,
  hasIriCharacters,
  isAbsolute,
  isLanguageTag,
  quoted,
  syntaxError,
} from '../rdf/parsing.js';
import { skipCounter } from '../rdf/read.js';
import { literalOf } from './literal-table.js';
import { addAxiom } from './owl-axioms.js';
import type { Tree } from './owl-tree.js';
import { addPrefixes, blankScope, type DocumentOptions, type Header, type Reading } from './reading.js';

const STANDARD_PREFIXES = new Map(
  Object.entries({ owl: OWL, rdf: RDF, rdfs: RDFS, xsd: XSD, xml: 'http://www.w3.org/XML/1998/namespace' }),
);
const PROGRESS_STEP = 50_000;

/** Stands for an IRI that lenient mode has rejected, until its axiom is skipped. */
export const BAD_IRI = 'bad:';

export type OwlDocument = ReturnType<typeof owlDocument>;

export function owlDocument(reading: Reading, file: string, { lenient, onProgress }: DocumentOptions) {
  const header: Header = { names: [], imports: [] };
  const prefixes = new Map<string, string>();
  // Names not yet met as a class. Asking this small set first spares a look-up in the large one at each use.
  const fresh = new Set<Iri>();
  const entities = {
    ...reading.entities,
    classes: { add: (iri: Iri) => fresh.delete(iri) && reading.entities.classes.add(iri) },
  };
  const target = { ...reading, entities };
  const skipped = skipCounter();
  /** Set in lenient mode when the axiom being read has a bad term. */
  let fault: LatticematchError | undefined;
  let done = 0;

  function reject(error: LatticematchError): void {
    if (!lenient) throw error;
    fault ??= error;
  }

  function full(text: string, line: number, base = DEFAULT_BASE): Iri {
    const iri = hasIriCharacters(text) ? absolute(text, base) : undefined;
    if (iri === undefined) {
      reject(badTerm('IRI', text, { file, line }));
      return BAD_IRI;
    }
    fresh.add(iri);
    return iri;
  }

  /** The local part may have colons of its own. */
  function abbreviated(text: string, line: number): Iri {
    const colon = text.indexOf(':');
    const prefix = text.slice(0, Math.max(colon, 0));
    const namespace = prefixes.get(prefix) ?? STANDARD_PREFIXES.get(prefix);
    if (namespace === undefined) {
      throw syntaxError(
        `The prefix of ${quoted(text)} is not declared.`,
        { file, line },
        'Declare it at the top of the file.',
      );
    }
    const local = text.slice(colon + 1);
    // Joining makes one flat string; `+` would make a pair, to be followed at every later use.
    return full([namespace, local.includes('\\') ? local.replace(/\\(.)/g, '$1') : local].join(''), line);
  }

  return {
    header,
    full,
    abbreviated,
    anonymous: blankScope(reading),
    prefix(name: string, namespace: Iri): void {
      prefixes.set(detached(name), namespace);
    },
    literal(text: string, line: number, datatype?: Iri, language?: string): Literal {
      if (language !== undefined && !isLanguageTag(language)) reject(badTerm('language tag', language, { file, line }));
      return literalOf(text, datatype, language);
    },
    /** Takes a child of `Ontology`. */
    add(tree: Tree, line: number): void {
      if (fault) skipped.skip(fault);
      else if (tree.name !== 'Import') addAxiom(target, tree, { file, line });
      else if (typeof tree.args[0] === 'string' && tree.args.length === 1) header.imports.push(tree.args[0]);
      else throw syntaxError('Import takes one IRI.', { file, line });
      fault = undefined;
      if (++done % PROGRESS_STEP === 0) onProgress?.({ step: `reading ${file}`, done, unit: 'axioms' });
    },
    /** Ends the prefixes and the ontology's own name. A bad term among them cannot be skipped. */
    beginAxioms(): void {
      if (fault) throw fault;
    },
    end(): Header {
      addPrefixes(reading, prefixes);
      reading.warnings.push(...skipped.warnings());
      return header;
    },
  };
}

function absolute(reference: string, base: Iri): Iri | undefined {
  if (isAbsolute(reference)) return reference;
  try {
    return /^[^/?#]*:/.test(reference) ? undefined : resolve(reference, base);
  } catch {
    return undefined;
  }
}
