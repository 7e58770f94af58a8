/** What has been read so far. All documents share it, since one may declare what another uses. */
import type { Quad, Term } from '@rdfjs/types';
import type { Axiom } from '../model/axioms.js';
import type { Place, Problem } from '../model/errors.js';
import type { NamedEdge } from '../model/ontology.js';
import type { OnProgress } from '../model/progress.js';
import { type Iri, LM, OWL, RDF, SKOS } from '../model/vocabulary.js';
import { Graph, type Node } from './graph.js';
import { literalOf } from './literal-table.js';
import { emptySignature, type Signature } from './signature.js';
import { ESCO, TYPE } from './vocabulary.js';

export interface Reading {
  /** The RDF sources, and the annotations and plain assertions of the others. */
  graph: Graph;
  axioms: Axiom[];
  entities: Signature;
  annotationRoles: Set<Iri>;
  datatypes: Set<Iri>;
  /** The first document to use a prefix keeps it. */
  prefixes: Map<string, string>;
  namedEdges: NamedEdge[];
  /** Where a node is first described in our own vocabulary. */
  places: Map<Node, Place>;
  warnings: Problem[];
  documentCount: number;
}

/** What a document says about itself. */
export interface Header {
  /** Its ontology and version IRIs. */
  names: Iri[];
  imports: Iri[];
}

export interface DocumentOptions {
  lenient?: boolean;
  fetchImports?: boolean;
  onProgress?: OnProgress;
}

/** Millions of ESCO's triples have these predicates, and nothing reads them. */
const UNREAD = new Set([
  `${SKOS}inScheme`,
  ...['hasLabelRole', 'targetFramework', 'referenceLanguage'].map((name) => ESCO + name),
]);
const PLAIN_LITERAL = `${RDF}PlainLiteral`;
const PROGRESS_STEP = 50_000;

export function emptyReading(): Reading {
  return {
    graph: new Graph(),
    axioms: [],
    entities: emptySignature(),
    annotationRoles: new Set(),
    datatypes: new Set(),
    prefixes: new Map(),
    namedEdges: [],
    places: new Map(),
    warnings: [],
    documentCount: 0,
  };
}

export function addPrefixes({ prefixes }: Reading, more: Iterable<[string, string]>): void {
  for (const [prefix, namespace] of more) if (!prefixes.has(prefix)) prefixes.set(prefix, namespace);
}

/** A function that turns a blank node's label into a name that no other document has. */
export function blankScope(reading: Reading): (label: string) => string {
  const scope = `_:${reading.documentCount++}.`;
  return (label) => scope + label;
}

/** `own` is a predicate of our vocabulary, whose place is kept for errors. */
export type PredicateUse = 'read' | 'unread' | 'own';

export function predicateUses(graph: Graph): (predicate: Node) => PredicateUse {
  const uses = new Map<Node, PredicateUse>();
  return (predicate) => {
    let use = uses.get(predicate);
    if (!use) {
      const iri = graph.name(predicate);
      use = UNREAD.has(iri) ? 'unread' : iri.startsWith(LM) ? 'own' : 'read';
      uses.set(predicate, use);
    }
    return use;
  };
}

/** Takes the quads of one document. Graph names are ignored: an ontology is the union of its graphs. */
export function quadSink(reading: Reading, file: string, onProgress?: OnProgress) {
  const { graph, places } = reading;
  const blank = blankScope(reading);
  const start = graph.size;
  const useOf = predicateUses(graph);
  let done = 0;
  let lastSubject: Term | undefined;
  let subjectNode = 0;

  function nodeOf(term: Term): Node {
    if (term.termType === 'NamedNode') return graph.node(term.value);
    if (term.termType === 'BlankNode') return graph.node(blank(term.value));
    // A quoted triple is not asserted, and so says nothing about concepts.
    if (term.termType !== 'Literal') return graph.node(blank(`quoted ${done}`));
    if (term.language || term.datatype.value !== PLAIN_LITERAL) {
      return graph.literalNode(term.value, term.datatype.value, term.language);
    }
    const { value, datatype, language } = literalOf(term.value, PLAIN_LITERAL);
    return graph.literalNode(value, datatype, language);
  }

  function add({ subject, predicate, object }: Quad, line?: number): void {
    if (++done % PROGRESS_STEP === 0) onProgress?.({ step: `reading ${file}`, done, unit: 'triples' });
    const node = graph.node(predicate.value);
    const use = useOf(node);
    if (use === 'unread') return;
    if (subject !== lastSubject) {
      lastSubject = subject;
      subjectNode = nodeOf(subject);
    }
    if (subjectNode < 0) return;
    if (use === 'own' && !places.has(subjectNode)) places.set(subjectNode, { file, line });
    graph.add(subjectNode, node, nodeOf(object));
  }

  return { add, header: () => headerSince(graph, start) };
}

function headerSince(graph: Graph, start: number): Header {
  const [type, ontology, version, imports] = [TYPE, `${OWL}Ontology`, `${OWL}versionIRI`, `${OWL}imports`].map((iri) =>
    graph.find(iri),
  );
  const header: Header = { names: [], imports: [] };
  if (ontology === undefined && imports === undefined) return header;
  for (let triple = start; triple < graph.size; triple++) {
    const [predicate, object] = [graph.predicates[triple], graph.objects[triple]];
    if (predicate === type && object === ontology) header.names.push(graph.text(graph.subjects[triple]));
    else if (predicate === version) header.names.push(graph.text(object));
    else if (predicate === imports && !graph.isBlank(object)) header.imports.push(graph.text(object));
  }
  return header;
}
