/** ESCO's own vocabulary in RDF. It gives the same categories, occupations and edges as the tables. */
import type { Annotations, Category, ExtraEdge, Occupation } from '../model/ontology.js';
import { DCT, type Iri, SKOS } from '../model/vocabulary.js';
import { RELATION_DEGREES } from './esco-tables.js';
import { codeInIri } from './esco-tables-concepts.js';
import type { Graph, Node } from './graph.js';
import { Kind, type Kinds, link } from './kinds.js';
import { ESCO } from './vocabulary.js';

type Relation = keyof typeof RELATION_DEGREES;

const BASE = 'http://data.europa.eu/esco/';

/** Marks the concepts that it finds in `kinds`, and adds their categories to `annotations`. */
export function readEsco(graph: Graph, kinds: Kinds, annotations: Map<Iri, Annotations>) {
  const categories = new Map<Node, Category>();
  for (const node of graph.instances(`${ESCO}Skill`)) categories.set(node, 'skill');
  for (const node of graph.instances(`${ESCO}Occupation`)) categories.set(node, 'occupation');

  const essential = new Map<Node, Node[]>();
  const edges: ExtraEdge[] = [];
  const targets = new Set<Node>();
  forEachRelation(graph, (holder, skill, relation) => {
    if (!graph.isIri(holder) || !graph.isIri(skill)) return;
    kinds[holder] |= Kind.concept;
    kinds[skill] |= Kind.concept;
    targets.add(skill);
    if (!categories.has(holder))
      categories.set(holder, graph.name(holder).includes('/skill/') ? 'skill' : 'occupation');
    if (categories.get(holder) === 'occupation') {
      if (relation === 'essential') link(essential, holder, skill);
    } else if (holder !== skill) {
      edges.push({ from: graph.name(holder), to: graph.name(skill), degree: RELATION_DEGREES[relation] });
    }
  });
  for (const skill of targets) if (!categories.has(skill)) categories.set(skill, 'skill');

  for (let node = 0; node < kinds.length; node++) {
    if (!(kinds[node] & Kind.concept) || !graph.isIri(node)) continue;
    const iri = graph.name(node);
    const category = categories.get(node) ?? categoryByIri(iri, annotations.get(iri));
    if (!category) continue;
    const code = codeInIri(iri) ?? annotations.get(iri)?.code;
    annotations.set(iri, { ...annotations.get(iri), ...(code && { code }), category });
  }

  const occupations = [...essential].map(([node, skills]): Occupation => {
    const isco = iscoOf(graph, annotations, node);
    const iris = [...new Set(skills)].map((skill) => graph.name(skill)).sort();
    return { iri: graph.name(node), ...(isco && { isco }), essential: iris };
  });
  return { edges, occupations };
}

/** The dump states each link from both ends, and again as a node. Extracts often have only one of the three. */
function forEachRelation(graph: Graph, visit: (holder: Node, skill: Node, relation: Relation) => void): void {
  for (const [relation, word] of [
    ['essential', 'Essential'],
    ['optional', 'Optional'],
  ] as const) {
    graph.pairs(`${ESCO}related${word}Skill`, (holder, skill) => visit(holder, skill, relation));
    graph.pairs(`${ESCO}is${word}SkillFor`, (skill, holder) => visit(holder, skill, relation));
  }
  const relations = new Map<Node, Relation>();
  const [essential, optional] = ['essential', 'optional'].map((word) =>
    graph.find(`${BASE}relationship-type/${word}-skill`),
  );
  graph.pairs(`${DCT}type`, (node, type) => {
    if (type === essential) relations.set(node, 'essential');
    else if (type === optional && !relations.has(node)) relations.set(node, 'optional');
  });
  const holders = new Map<Node, Node[]>();
  graph.pairs(`${ESCO}isAssociationFor`, (node, holder) => link(holders, node, holder));
  const stated = new Set(holders.keys());
  // The skill has the association too, so `hasAssociation` counts only where nothing better is said.
  graph.pairs(`${ESCO}hasAssociation`, (holder, node) => stated.has(node) || link(holders, node, holder));
  graph.pairs(`${ESCO}target`, (node, skill) => {
    const relation = relations.get(node);
    if (relation) for (const holder of holders.get(node) ?? []) if (holder !== skill) visit(holder, skill, relation);
  });
}

/** Groups have no type of their own. A skill that an extract only mentions has no label either. */
function categoryByIri(iri: Iri, annotations?: Annotations): Category | undefined {
  if (iri.startsWith(`${BASE}isco/`)) return 'iscoGroup';
  if (iri.startsWith(`${BASE}occupation/`)) return 'occupation';
  return iri.startsWith(`${BASE}isced-f/`) || (iri.startsWith(`${BASE}skill/`) && annotations?.labels)
    ? 'skillGroup'
    : undefined;
}

/** The code of the nearest ISCO group above, or else the start of the occupation's own. */
function iscoOf(graph: Graph, annotations: Map<Iri, Annotations>, occupation: Node): string | undefined {
  for (const predicate of [`${SKOS}broader`, `${SKOS}broaderTransitive`]) {
    const seen = new Set([occupation]);
    // The bound keeps a very deep hierarchy from being climbed once for each of its members.
    for (let level = [occupation]; level.length > 0 && seen.size < 100; ) {
      level = level
        .flatMap((node) => graph.values(node, predicate))
        .filter((node) => node >= 0 && seen.size < seen.add(node).size);
      const groups = level
        .map((node) => annotations.get(graph.name(node)))
        .filter((found) => found?.category === 'iscoGroup');
      const [code] = groups
        .flatMap((group) => group?.code ?? [])
        .sort()
        .sort((a, b) => b.length - a.length);
      if (code) return code;
    }
  }
  return /^(\d{4})(\.|$)/.exec(annotations.get(graph.name(occupation))?.code ?? '')?.[1];
}
