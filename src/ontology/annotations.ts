/** Labels, synonyms, descriptions, codes and successors, from RDFS, SKOS, SKOS-XL, Dublin Core, OBO and ESCO. */
import { tidy } from '../io/text.js';
import type { Annotations } from '../model/ontology.js';
import { DCT, type Iri, OWL, RDF, RDFS, SKOS } from '../model/vocabulary.js';
import { isAbsolute, isLanguageTag } from '../rdf/parsing.js';
import { compareText } from './canonical.js';
import { type Graph, isTrue, type Node } from './graph.js';
import { Kind, type Kinds, ROLE, subProperties } from './kinds.js';
import { DC, ESCO, ISO_THES, OBO, OBO_IN_OWL, SKOSXL, TYPE } from './vocabulary.js';

/** Within a field, an earlier property wins over a later one. */
const FIELDS = {
  label: [`${SKOS}prefLabel`, `${SKOSXL}prefLabel`, `${RDFS}label`],
  synonym: [
    ...['altLabel', 'hiddenLabel'].flatMap((name) => [SKOS + name, SKOSXL + name]),
    // A broad synonym is left out: whoever states the broader name would be credited with the narrower concept.
    ...['hasExactSynonym', 'hasNarrowSynonym', 'hasRelatedSynonym'].map((name) => OBO_IN_OWL + name),
    `${OBO}IAO_0000118`,
  ],
  description: [
    `${DCT}description`,
    `${SKOS}definition`,
    `${OBO}IAO_0000115`,
    `${DC}description`,
    `${SKOS}scopeNote`,
    `${RDFS}comment`,
  ],
  code: [`${SKOS}notation`, `${OBO_IN_OWL}id`],
  successor: [
    `${DCT}isReplacedBy`,
    `${OBO}IAO_0100001`,
    'https://schema.org/supersededBy',
    'http://schema.org/supersededBy',
  ],
  deprecated: [`${OWL}deprecated`],
  status: [`${ISO_THES}status`],
};
const TEXT_OF_NODE = [`${SKOSXL}literalForm`, `${ESCO}nodeLiteral`, `${RDF}value`];

interface Use {
  field: keyof typeof FIELDS;
  rank: number;
}

interface Text extends Use {
  language: string;
  text: string;
}

/** Undeclared IRIs are included, since a file may add labels to concepts that another one declares. */
export function annotationsOf(graph: Graph, kinds: Kinds, prefixes: Map<string, string>): Map<Iri, Annotations> {
  const uses = usesOf(graph);
  const result = new Map<Iri, Annotations>();
  const textParts = TEXT_OF_NODE.map((iri) => graph.find(iri));
  const languagePart = graph.find(`${ESCO}language`);
  let texts: Text[] = [];

  function addText({ field, rank }: Use, node: Node, otherwise: string): void {
    const raw = graph.text(node);
    const text = field === 'description' ? raw.trim().replaceAll('\r\n', '\n') : tidy(raw);
    if (text !== '') texts.push({ field, rank, language: graph.language(node) || otherwise, text });
  }

  function addValue(predicate: Node, value: Node): void {
    const use = uses.get(predicate);
    if (!use) return;
    if (value < 0) addText(use, value, '');
    else if (use.field === 'successor' || use.field === 'status')
      texts.push({ ...use, language: '', text: graph.names[value] });
    else {
      let language = '';
      graph.about(value, (part, object) => {
        const tag = part === languagePart ? graph.text(object).toLowerCase() : '';
        if (tag > language && isLanguageTag(tag)) language = tag;
      });
      graph.about(value, (part, object) => object < 0 && textParts.includes(part) && addText(use, object, language));
    }
  }

  for (let node = 0; node < graph.names.length; node++) {
    const kind = kinds[node];
    if (kind & Kind.auxiliary || (kind & Kind.annotationRole && !(kind & (ROLE | Kind.class)))) continue;
    graph.about(node, addValue);
    if (texts.length === 0) continue;
    const annotations = graph.isIri(node) ? assemble(texts, prefixes) : {};
    if (Object.keys(annotations).length > 0) result.set(graph.names[node], annotations);
    texts = [];
  }

  const retire = (node: Node, successor?: Node) => {
    if (!graph.isIri(node)) return;
    const annotations = { ...result.get(graph.names[node]), deprecated: true };
    if (successor !== undefined)
      annotations.replacedBy = [...new Set(annotations.replacedBy).add(graph.names[successor])].sort();
    result.set(graph.names[node], annotations);
  };
  graph.pairs(TYPE, (node, type) => type >= 0 && DEPRECATED_TYPES.has(graph.names[type]) && retire(node));
  graph.pairs(`${DCT}replaces`, (successor, old) => {
    if (graph.isIri(successor) && !(kinds[successor] & Kind.auxiliary) && successor !== old) retire(old, successor);
  });
  return result;
}

const DEPRECATED_TYPES = new Set([`${OWL}DeprecatedClass`, `${OWL}DeprecatedProperty`]);

function usesOf(graph: Graph): Map<Node | undefined, Use> {
  const uses = new Map<Node | undefined, Use>();
  const below = subProperties(graph);
  const listed = Object.entries(FIELDS) as [Use['field'], Iri[]][];
  for (const [field, properties] of listed) {
    for (const [rank, property] of properties.entries()) uses.set(graph.find(property), { field, rank });
  }
  // The ontology's own kinds of label, synonym and description come after all the standard ones.
  for (const [field, properties] of listed.slice(0, 3)) {
    for (const node of properties.flatMap(below).map((property) => graph.find(property))) {
      if (!uses.has(node)) uses.set(node, { field, rank: properties.length });
    }
  }
  return uses;
}

function assemble(texts: Text[], prefixes: Map<string, string>): Annotations {
  texts.sort((a, b) => compareText(a.language, b.language) || a.rank - b.rank || compareText(a.text, b.text));
  const annotations: Annotations = {};
  const of = (field: Use['field']) => texts.filter((text) => text.field === field);
  const firstByLanguage = (found: Text[]) => {
    const first: Record<string, string> = {};
    for (const [at, { language, text }] of found.entries())
      if (language !== found[at - 1]?.language) first[language] = text;
    return first;
  };

  const labels = of('label');
  if (labels.length > 0) annotations.labels = firstByLanguage(labels);
  if (texts.length === 1 && labels.length === 1) return annotations;
  const synonyms = new Map<string, Set<string>>();
  for (const { field, language, text } of texts) {
    if ((field !== 'label' && field !== 'synonym') || text === annotations.labels?.[language]) continue;
    synonyms.set(language, (synonyms.get(language) ?? new Set<string>()).add(text));
  }
  if (synonyms.size > 0)
    annotations.synonyms = Object.fromEntries([...synonyms].map(([language, set]) => [language, [...set].sort()]));
  const descriptions = of('description');
  if (descriptions.length > 0) annotations.descriptions = firstByLanguage(descriptions);
  const [code] = of('code');
  if (code) annotations.code = code.text;
  const successors = of('successor').flatMap(({ text }) => successorIri(text, prefixes) ?? []);
  const retired =
    of('deprecated').some(({ text }) => isTrue(text)) ||
    of('status').some(({ text }) => /(obsolete|deprecated)$/i.test(text));
  if (retired || successors.length > 0) annotations.deprecated = true;
  if (successors.length > 0) annotations.replacedBy = [...new Set(successors)].sort();
  return annotations;
}

/** OBO files often name a successor in a string, as "GO:0005575" or "GO_0005575". */
function successorIri(text: string, prefixes: Map<string, string>): Iri | undefined {
  const [, prefix, local] = /^([a-z][\w.-]*):([^\s/:]+)$/i.exec(text) ?? [];
  const namespace = prefixes.get(prefix);
  if (namespace) return namespace + local;
  if (/^[a-z]+[:_]\d+$/i.test(text)) return OBO + text.replace(':', '_');
  return isAbsolute(text) && !/\s/.test(text) ? text : undefined;
}
