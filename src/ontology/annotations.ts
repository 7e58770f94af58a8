/** Labels, synonyms, descriptions, codes and successors, from RDFS, SKOS, SKOS-XL, Dublin Core, OBO and ESCO. */

import { tidy } from '../io/text.js';
import type { Annotations } from '../model/ontology.js';
import { compareText } from '../model/text.js';
import { DCT, type Iri, OWL, RDF, RDFS, SKOS } from '../model/vocabulary.js';
import { isAbsolute, isLanguageTag } from '../rdf/parsing.js';
import { setOf } from './canonical.js';
import { type Graph, isTrue, type Node } from './graph.js';
import { Kind, type Kinds, link, ROLE, subProperties } from './kinds.js';
import { DC, ESCO, ISO_THES, OBO, OBO_IN_OWL, SKOSXL } from './vocabulary.js';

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

/** The best of several values: that of the lowest rank, and then the first in the alphabet. */
interface Best {
  text?: string;
  rank: number;
}

interface InLanguage {
  label: Best;
  description: Best;
  /** Labels and synonyms, with repeats. */
  names: string[];
}

/** What has been found about one subject. */
interface Found {
  languages: Map<string, InLanguage>;
  code: Best;
  successors: string[];
  deprecated: boolean;
}

const DEPRECATED_TYPES = [`${OWL}DeprecatedClass`, `${OWL}DeprecatedProperty`];
/** Anything but plain Latin, Greek, Cyrillic and Arabic letters, which need no normalising. */
const MAY_BE_UNTIDY = /[^ -~\u00a1-\u024f\u0390-\u03ce\u0400-\u045f\u0621-\u064a]/;
const none = (): Best => ({ text: undefined, rank: 99 });

/** Undeclared IRIs are included, since a file may add labels to concepts that another one declares. */
export function annotationsOf(graph: Graph, kinds: Kinds, prefixes: Map<string, string>): Map<Iri, Annotations> {
  const uses = usesOf(graph);
  const textsOf = textNodes(graph);
  const result = new Map<Iri, Annotations>();
  let found: Found | undefined;

  function visit(predicate: Node, value: Node): void {
    const use = uses.get(predicate);
    if (!use) return;
    found ??= { languages: new Map(), code: none(), successors: [], deprecated: false };
    const into = found;
    if (use.field === 'successor') into.successors.push(graph.text(value));
    else if (use.field === 'deprecated') into.deprecated ||= isTrue(graph.text(value));
    else if (use.field === 'status') into.deprecated ||= /(obsolete|deprecated)$/i.test(graph.text(value));
    else if (value < 0) addText(into, use, graph.text(value), graph.language(value));
    else textsOf(value, (text, language) => addText(into, use, text, language));
  }

  for (let node = 0; node < graph.nodeCount; node++) {
    const kind = kinds[node];
    if (kind & Kind.auxiliary || (kind & Kind.annotationRole && !(kind & (ROLE | Kind.class)))) continue;
    graph.about(node, visit);
    const annotations = found && graph.isIri(node) && assemble(found, prefixes);
    if (annotations && Object.keys(annotations).length > 0) result.set(graph.name(node), annotations);
    found = undefined;
  }

  const retire = (node: Node, successor?: Node) => {
    if (!graph.isIri(node)) return;
    const annotations = { ...result.get(graph.name(node)), deprecated: true };
    if (successor !== undefined)
      annotations.replacedBy = [...new Set(annotations.replacedBy).add(graph.name(successor))].sort();
    result.set(graph.name(node), annotations);
  };
  for (const node of DEPRECATED_TYPES.flatMap((type) => graph.instances(type))) retire(node);
  graph.pairs(`${DCT}replaces`, (successor, old) => {
    if (graph.isIri(successor) && !(kinds[successor] & Kind.auxiliary) && successor !== old) retire(old, successor);
  });
  return result;
}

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

/** Visits the texts of a node that stands for one, such as a SKOS-XL label. A dump has millions, each with one text. */
function textNodes(graph: Graph): (node: Node, visit: (text: string, language: string) => void) => void {
  const first = new Int32Array(graph.nodeCount);
  const further = new Map<Node, Node[]>();
  for (const predicate of TEXT_OF_NODE) {
    graph.pairs(predicate, (node, text) => {
      if (text < 0 && first[node] === 0) first[node] = text;
      else if (text < 0) link(further, node, text);
    });
  }
  const languages = new Int32Array(graph.nodeCount);
  const languageOf = (node: Node) => (languages[node] === 0 ? '' : graph.text(languages[node]).toLowerCase());
  graph.pairs(`${ESCO}language`, (node, value) => {
    if (value < 0 && (languages[node] === 0 || graph.text(value).toLowerCase() > languageOf(node)))
      languages[node] = value;
  });
  return (node, visit) => {
    const one = (text: Node) => {
      const own = graph.language(text);
      const language = own || languageOf(node);
      visit(graph.text(text), own || isLanguageTag(language) ? language : '');
    };
    if (first[node] !== 0) one(first[node]);
    further.get(node)?.forEach(one);
  };
}

function addText({ languages, code }: Found, { field, rank }: Use, raw: string, language: string): void {
  const text = field === 'description' ? withPlainBreaks(raw.trim()) : MAY_BE_UNTIDY.test(raw) ? tidy(raw) : raw.trim();
  if (text === '') return;
  let best = code;
  if (field !== 'code') {
    let entry = languages.get(language);
    if (!entry) {
      entry = { label: none(), description: none(), names: [] };
      languages.set(language, entry);
    }
    // SKOS-XL repeats each label. A short list is searched at once, and a long one when it is sorted.
    if (field !== 'description' && (entry.names.length > 16 || !entry.names.includes(text))) entry.names.push(text);
    if (field === 'synonym') return;
    best = field === 'label' ? entry.label : entry.description;
  }
  if (rank > best.rank || (rank === best.rank && text >= (best.text ?? ''))) return;
  best.text = text;
  best.rank = rank;
}

const withPlainBreaks = (text: string) => (text.includes('\r') ? text.replace(/\r\n?/g, '\n') : text);

function assemble({ languages, code, successors, deprecated }: Found, prefixes: Map<string, string>): Annotations {
  const annotations: Annotations = {};
  for (const [language, { label, description, names }] of [...languages].sort((a, b) => compareText(a[0], b[0]))) {
    if (label.text) {
      annotations.labels ??= {};
      annotations.labels[language] = label.text;
    }
    const synonyms = names.filter((name) => name !== label.text);
    if (synonyms.length > 0) {
      annotations.synonyms ??= {};
      annotations.synonyms[language] = setOf(synonyms);
    }
    if (description.text) {
      annotations.descriptions ??= {};
      annotations.descriptions[language] = description.text;
    }
  }
  if (code.text) annotations.code = code.text;
  const replacedBy = successors.flatMap((text) => successorIri(text.trim(), prefixes) ?? []);
  if (deprecated || replacedBy.length > 0) annotations.deprecated = true;
  if (replacedBy.length > 0) annotations.replacedBy = setOf(replacedBy);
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
