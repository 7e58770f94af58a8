/** Triples as short text for `unsupported` axioms. Blank nodes are written out, so their labels never show. */
import type { Axiom } from '../model/axioms.js';
import { OWL, RDF, RDFS, XSD } from '../model/vocabulary.js';
import { digest } from './anonymous.js';
import type { Graph, Node } from './graph.js';
import { SWRL } from './vocabulary.js';

const DEPTH = 6;
const LENGTH = 600;
const PREFIXES = Object.entries({ rdf: RDF, rdfs: RDFS, owl: OWL, xsd: XSD, swrl: SWRL });

/** A long text ends in its digest, so that different ones stay different. */
export function shortened(text: string): string {
  return text.length <= LENGTH ? text : `${text.slice(0, LENGTH)}… ${digest(text).slice(0, 12)}`;
}

export const unsupported = (text: string): Axiom => ({ type: 'unsupported', text: shortened(text) });

export function iriText(iri: string): string {
  const found = PREFIXES.find(([, namespace]) => iri.startsWith(namespace));
  return found ? `${found[0]}:${iri.slice(found[1].length)}` : `<${iri}>`;
}

/** `term` writes a node as it would stand in a triple; `described` adds what is said about it. */
export function textWriter(graph: Graph) {
  const written = new Map<number, string>();

  function term(node: Node, depth = 0): string {
    if (node < 0) return JSON.stringify(graph.text(node));
    if (!graph.isBlank(node)) return iriText(graph.name(node));
    if (depth === DEPTH) return '[…]';
    const key = node * DEPTH + depth;
    let text = written.get(key);
    if (text === undefined) {
      const items = graph.list(node)?.map((item) => term(item, depth + 1));
      text = shortened(items ? `( ${items.join(' ')} )` : described(node, depth));
      written.set(key, text);
    }
    return text;
  }

  function described(node: Node, depth = 0): string {
    const parts = new Set<string>();
    graph.about(node, (predicate, object) => parts.add(`${term(predicate)} ${term(object, depth + 1)}`));
    const text = [...parts].sort().join(' ; ');
    return graph.isBlank(node) ? `[ ${text} ]` : `${term(node)} ${text}`;
  }

  return { term: (node: Node) => term(node), described: (node: Node) => described(node) };
}
