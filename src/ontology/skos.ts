/** SKOS as subsumption: concepts are classes, and a narrower one lies under a broader one. */
import type { Axiom } from '../model/axioms.js';
import { type Iri, SKOS } from '../model/vocabulary.js';
import type { Graph, Node } from './graph.js';
import { Kind, type Kinds, link, subProperties } from './kinds.js';
import { textWriter, unsupported } from './rdf-text.js';
import { ISO_THES } from './vocabulary.js';

const BROADER = [`${SKOS}broader`, `${SKOS}broaderTransitive`, `${ISO_THES}broaderGeneric`];
const NARROWER = [`${SKOS}narrower`, `${SKOS}narrowerTransitive`, `${ISO_THES}narrowerGeneric`];

/** Also marks as a concept whatever the hierarchy names. */
export function hierarchyOf(graph: Graph, kinds: Kinds): Axiom[] {
  const axioms: Axiom[] = [];
  const text = textWriter(graph);
  const parents = new Map<Node, Node[]>();
  const mark = (node: Node) => {
    if (graph.isIri(node)) kinds[node] |= Kind.concept;
  };
  const add = (sub: Node, sup: Node) => {
    mark(sub);
    mark(sup);
    if (!graph.isIri(sub) || !graph.isIri(sup))
      axioms.push(unsupported(`${text.term(sub)} skos:broader ${text.term(sup)}`));
    else if (sub !== sup) link(parents, sub, sup);
  };
  const below = subProperties(graph);
  for (const predicate of BROADER.flatMap(below)) graph.pairs(predicate, add);
  for (const predicate of NARROWER.flatMap(below)) graph.pairs(predicate, (sup, sub) => add(sub, sup));
  graph.pairs(`${SKOS}topConceptOf`, mark);
  graph.pairs(`${SKOS}hasTopConcept`, (_, concept) => mark(concept));
  for (const [sub, sups] of parents) {
    for (const sup of new Set(sups)) axioms.push({ type: 'subClass', sub: graph.name(sub), sup: graph.name(sup) });
  }
  return axioms;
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
