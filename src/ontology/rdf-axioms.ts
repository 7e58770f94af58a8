/** Axioms from triples. What has OWL's or RDFS's words but makes no axiom becomes an `unsupported` one. */
import type { Axiom } from '../model/axioms.js';
import { LatticematchError } from '../model/errors.js';
import { type Iri, OWL } from '../model/vocabulary.js';
import type { Graph, Node } from './graph.js';
import { Kind, type Kinds } from './kinds.js';
import { Expressions, MALFORMED } from './rdf-expressions.js';
import { assertionRule, nodeRules, type Rule, tripleRules } from './rdf-rules.js';
import { textWriter, unsupported } from './rdf-text.js';
import { SWRL, words } from './vocabulary.js';

/** `faults` has the text of each `unsupported` axiom that is a mistake in the sources, rather than a rule. */
export function axiomsOf(graph: Graph, kinds: Kinds): { axioms: Axiom[]; faults: string[] } {
  const read = new Expressions(graph, kinds);
  const text = textWriter(graph);
  const axioms: Axiom[] = [];
  const faults: string[] = [];

  function attempt(subject: Node, make: () => Axiom | undefined, describe: () => string): void {
    try {
      const axiom = make();
      if (axiom) axioms.push(axiom);
    } catch (error) {
      if (error instanceof LatticematchError && graph.isIri(subject)) throw inAxiomAbout(graph.name(subject), error);
      if (error !== MALFORMED) throw error;
      faults.push(describe());
      axioms.push(unsupported(describe()));
    }
  }

  const table = tripleRules(graph, kinds, read);
  const byNode = new Map<Node, Rule | undefined>();
  function statement(subject: Node, predicate: Node, object: Node): void {
    if (kinds[subject] & Kind.auxiliary) return;
    if (!byNode.has(predicate))
      byNode.set(predicate, table.get(graph.name(predicate)) ?? assertionRule(graph, kinds, predicate));
    const rule = byNode.get(predicate);
    if (rule)
      attempt(
        subject,
        () => rule(subject, object),
        () => [subject, predicate, object].map(text.term).join(' '),
      );
  }
  for (let at = 0; at < graph.size; at++) statement(graph.subjects[at], graph.predicates[at], graph.objects[at]);

  // An annotated axiom is stated twice. Its `owl:Axiom` node matters only where the plain triple was left out.
  for (const node of graph.instances(`${OWL}Axiom`)) {
    const parts = words(OWL, 'annotatedSource annotatedProperty annotatedTarget').map((part) =>
      graph.values(node, part),
    );
    if (parts.some((values) => values.length !== 1 || graph.isBlank(values[0]))) continue;
    const [subject, predicate, object] = parts.flat();
    if (subject >= 0 && predicate >= 0) statement(subject, predicate, object);
  }
  for (const [type, make] of nodeRules(read)) {
    for (const node of graph.instances(type))
      attempt(
        node,
        () => make(node),
        () => text.described(node),
      );
  }
  for (const node of graph.instances(`${SWRL}Imp`)) axioms.push(unsupported(text.described(node)));
  return { axioms, faults };
}

function inAxiomAbout(iri: Iri, { code, reason, remedy }: LatticematchError): LatticematchError {
  return new LatticematchError(code, `${reason} It was met in an axiom about ${iri}.`, { remedy });
}
