/** SKOS as subsumption: concepts are classes, and a narrower one lies under a broader one. */
import type { Axiom } from '../model/axioms.js';
import { type Iri, SKOS } from '../model/vocabulary.js';
import type { Graph, Node } from './graph.js';
import { Kind, type Kinds, link, subProperties } from './kinds.js';
import { textWriter, unsupported } from './rdf-text.js';
import { ISO_THES } from './vocabulary.js';

const BROADER = [`${SKOS}broader`, `${ISO_THES}broaderGeneric`];
const NARROWER = [`${SKOS}narrower`, `${ISO_THES}narrowerGeneric`];
/** A concept with more ancestors keeps its transitive links, rather than have them searched for. */
const MOST_ANCESTORS = 200;

/** Also marks as a concept whatever the hierarchy names. */
export function hierarchyOf(graph: Graph, kinds: Kinds): Axiom[] {
  const axioms: Axiom[] = [];
  const text = textWriter(graph);
  const direct = new Map<Node, Node[]>();
  const transitive = new Map<Node, Node[]>();
  const mark = (node: Node) => {
    if (graph.isIri(node)) kinds[node] |= Kind.concept;
  };
  const add = (parents: Map<Node, Node[]>, sub: Node, sup: Node) => {
    if (sub >= 0 && sup >= 0 && kinds[sub] & kinds[sup] & Kind.auxiliary) return;
    mark(sub);
    mark(sup);
    if (!graph.isIri(sub) || !graph.isIri(sup))
      axioms.push(unsupported(`${text.term(sub)} skos:broader ${text.term(sup)}`));
    else if (sub !== sup) link(parents, sub, sup);
  };
  const below = subProperties(graph);
  for (const predicate of BROADER.flatMap(below)) graph.pairs(predicate, (sub, sup) => add(direct, sub, sup));
  for (const predicate of NARROWER.flatMap(below)) graph.pairs(predicate, (sup, sub) => add(direct, sub, sup));
  for (const predicate of below(`${SKOS}broaderTransitive`))
    graph.pairs(predicate, (sub, sup) => add(transitive, sub, sup));
  for (const predicate of below(`${SKOS}narrowerTransitive`))
    graph.pairs(predicate, (sup, sub) => add(transitive, sub, sup));
  graph.pairs(`${SKOS}topConceptOf`, mark);
  graph.pairs(`${SKOS}hasTopConcept`, (_, concept) => mark(concept));
  // ESCO writes out the whole closure. Only what the direct links do not imply is worth an axiom.
  for (const [sub, sups] of transitive) {
    const implied = ancestors(direct, sub);
    transitive.set(
      sub,
      sups.filter((sup) => !implied.has(sup)),
    );
  }
  for (const [sub, sups] of [...direct, ...transitive]) {
    for (const sup of new Set(sups)) axioms.push({ type: 'subClass', sub: graph.name(sub), sup: graph.name(sup) });
  }
  return axioms;
}

function ancestors(parents: Map<Node, Node[]>, start: Node): Set<Node> {
  const reached = new Set([start]);
  for (const node of reached) {
    for (const parent of parents.get(node) ?? []) if (reached.add(parent).size > MOST_ANCESTORS) return new Set();
  }
  return reached;
}

/** Instances of the ontology's own subclasses of `skos:Concept`, which are concepts too. */
export function indirectConcepts(axioms: Axiom[]): Iri[] {
  const below = new Map<Iri, Iri[]>();
  for (const axiom of axioms) {
    if (axiom.type === 'subClass' && typeof axiom.sub === 'string' && typeof axiom.sup === 'string')
      link(below, axiom.sup, axiom.sub);
  }
  const types = new Set([`${SKOS}Concept`]);
  for (const type of types) for (const sub of below.get(type) ?? []) types.add(sub);
  return axioms.flatMap((axiom) =>
    axiom.type === 'classAssertion' && typeof axiom.class === 'string' && types.has(axiom.class)
      ? [axiom.individual]
      : [],
  );
}
