/** Profiles from RDF individuals, whether they come from a file or from an endpoint. */
import { LIMITS, limitExceeded } from '../../io/limits.js';
import { tidy } from '../../io/text.js';
import type { Draft, DraftMember, DraftRecord, DraftValue, DraftVocabulary, Kind } from '../../model/drafts.js';
import { DCT, LM, OWL, RDF, RDFS, SKOS, THING } from '../../model/vocabulary.js';
import { isBlank } from '../../rdf/sparql/terms.js';
import {
  addRoleValue,
  checkNesting,
  conflict,
  importanceOf,
  invalid,
  kindOf,
  mustOf,
  type ReadOptions,
  rejected,
} from './fields.js';
import type { Graph, Node, Value } from './graph.js';

export const PROFILE_CLASSES: Record<Kind, string> = { given: `${LM}GivenProfile`, requested: `${LM}RequestedProfile` };

const TYPE = `${RDF}type`;
const [HAS, MUST, IMPORTANCE, ATTRIBUTE, EXCLUDE, ANY_OF] = [
  'has',
  'must',
  'importance',
  'attribute',
  'exclude',
  'anyOf',
].map((name) => LM + name);
const LABEL = `${RDFS}label`;
const PROFILE_FIELDS = new Set([TYPE, LABEL, HAS, ATTRIBUTE, EXCLUDE, ANY_OF]);
const EMPTY_TYPES = new Set([THING, `${OWL}NamedIndividual`, `${RDFS}Resource`, ...Object.values(PROFILE_CLASSES)]);
/** Their terms describe the record rather than the person, and are passed over without a warning. */
const BOOKKEEPING = [RDFS, DCT, SKOS, 'http://www.w3.org/ns/prov#'];

/** Whether reading a profile looks at what is said about the object of this predicate. */
export function leadsOn(predicate: string, vocabulary: DraftVocabulary): boolean {
  return [HAS, ATTRIBUTE, ANY_OF, `${RDF}rest`].includes(predicate) || vocabulary.isRole(predicate);
}

interface Reading extends ReadOptions {
  graph: Graph;
  file: string;
  /** The individuals from the member down to the present one. */
  path: Node[];
  count: number;
}

/** The subjects that are profiles, or that are used as such. */
export function profilesIn(graph: Graph): Node[] {
  return [...graph.subjects()].filter((node) => kindsOf(graph, node).length > 0 || graph.values(node, HAS).length > 0);
}

/** The result is the same in whatever order the triples came. */
export function draftFromGraph(graph: Graph, id: Node, file: string, options: ReadOptions): DraftRecord {
  const reading: Reading = { ...options, graph, file, path: [], count: 0 };
  try {
    if (isBlank(id)) throw invalid('missing-id', 'A profile is a blank node.', 'Give it an IRI, which is its id.');
    const kind = kindOf(only('the kind', kindsOf(graph, id)), options.kind);
    const members = inOrder(graph.values(id, HAS).map((value) => memberOf(reading, value)));
    const draft: Draft = { id, kind, members, file };
    const label = labelOf(graph.values(id, LABEL));
    const attributes = attributesOf(graph, id);
    const exclude = graph.values(id, EXCLUDE).map(textOf).sort();
    const anyOf = inOrder(graph.values(id, ANY_OF).map((list) => listOf(graph, list)));
    if (label) draft.label = label;
    if (attributes.size > 0) draft.attributes = Object.fromEntries(inOrder([...attributes]));
    if (exclude.length > 0) draft.exclude = exclude;
    if (anyOf.length > 0) draft.anyOf = anyOf;
    for (const predicate of graph.predicates(id)) {
      if (!PROFILE_FIELDS.has(predicate)) passOver(reading, predicate, 'a field of a profile');
    }
    return draft;
  } catch (error) {
    return rejected(error, isBlank(id) ? undefined : id, { file });
  }
}

function kindsOf(graph: Graph, node: Node): Kind[] {
  const types = graph.values(node, TYPE);
  return (['given', 'requested'] as const).filter((kind) => types.includes(PROFILE_CLASSES[kind]));
}

function memberOf(reading: Reading, value: Value): string | DraftMember {
  // `lm:has :Java` is short for `lm:has [ a :Java ]`.
  if (typeof value !== 'string' || isConcept(reading, value)) return textOf(value);
  const member = individualOf(reading, value);
  const must = only('lm:must', reading.graph.values(value, MUST).map(plain).map(mustOf));
  const importance = only('lm:importance', reading.graph.values(value, IMPORTANCE).map(plain).map(importanceOf));
  if (must) member.must = true;
  if (importance) member.importance = importance;
  if (member.types.length > 0 || member.roles || member.iri) {
    return member.types.length === 1 && Object.keys(member).length === 1 ? member.types[0] : member;
  }
  throw invalid('missing-concept', 'One of its members has no class.', 'Write it like lm:has [ a :Java ].');
}

function individualOf(reading: Reading, node: Node): DraftMember {
  const { graph, path, vocabulary } = reading;
  checkNesting(path.length + 1);
  if (++reading.count > LIMITS.individuals) {
    throw limitExceeded(`It reaches more than ${LIMITS.individuals} individuals.`, 'Link it to fewer.');
  }
  const types = graph.values(node, TYPE).map(textOf);
  if (types.some(isBlank)) {
    throw invalid('invalid-profile', 'A member has a class without a name.', 'Define that class in the ontology.');
  }
  const individual: DraftMember = { types: types.filter((type) => !EMPTY_TYPES.has(type)).sort() };
  if (!isBlank(node)) individual.iri = node;
  // A circle ends at the individual that closes it, which keeps its name and classes.
  if (path.includes(node)) return individual;
  path.push(node);
  for (const role of graph.predicates(node).sort()) {
    if (role === TYPE || role === MUST || role === IMPORTANCE) continue;
    const values = vocabulary.isRole(role) ? graph.values(node, role) : [];
    if (values.length === 0 && !PROFILE_FIELDS.has(role)) passOver(reading, role, 'a role of the ontology');
    for (const value of inOrder(values.map((each) => roleValue(reading, each)))) addRoleValue(individual, role, value);
  }
  path.pop();
  return individual;
}

function roleValue(reading: Reading, value: Value): DraftValue {
  if (typeof value !== 'string') return value.value;
  if (isConcept(reading, value)) return value;
  const individual = individualOf(reading, value);
  return individual.types.length > 0 || individual.roles ? individual : (individual.iri ?? individual);
}

function isConcept({ vocabulary }: Reading, node: Node): boolean {
  return !isBlank(node) && vocabulary.isConcept(node);
}

function passOver({ warn, file }: Reading, predicate: string, what: string): void {
  if (BOOKKEEPING.some((namespace) => predicate.startsWith(namespace))) return;
  const remedy = 'Check its spelling and namespace. Other facts about a profile go under lm:attribute.';
  warn({ code: 'unknown-property', message: `<${predicate}> is ignored: it is not ${what}.`, remedy, file });
}

function attributesOf(graph: Graph, profile: Node): Map<string, string> {
  const attributes = new Map<string, string>();
  for (const node of graph.values(profile, ATTRIBUTE)) {
    const [key, value] = ['key', 'value'].map((name) =>
      typeof node === 'string' ? only(`lm:${name}`, graph.values(node, LM + name).map(textOf)) : undefined,
    );
    if (key === undefined || value === undefined) {
      const remedy = 'Write it like lm:attribute [ lm:key "region" ; lm:value "AT31" ].';
      throw invalid('invalid-profile', 'An attribute lacks its key or its value.', remedy);
    }
    if ((attributes.get(key) ?? value) !== value) throw conflict(key, attributes.get(key), value);
    attributes.set(key, value);
  }
  return attributes;
}

function listOf(graph: Graph, head: Value): string[] {
  const names: string[] = [];
  const seen = new Set<Value>();
  for (let cell: Value | undefined = head; cell !== `${RDF}nil` || names.length === 0; ) {
    const [first] = typeof cell === 'string' && !seen.has(cell) ? graph.values(cell, `${RDF}first`) : [];
    if (typeof cell !== 'string' || first === undefined) {
      throw invalid(
        'invalid-profile',
        'lm:anyOf is not a list of concepts.',
        'Write it like lm:anyOf ( :React :Vue ).',
      );
    }
    names.push(textOf(first));
    seen.add(cell);
    cell = only('rdf:rest', graph.values(cell, `${RDF}rest`));
  }
  return names;
}

/** Of several, the one without a language, or else an English one. */
function labelOf(values: Value[]): string | undefined {
  const rank = (value: Value) =>
    typeof value === 'string' || !value.language ? 0 : /^en\b/.test(value.language) ? 1 : 2;
  return values
    .map((value) => rank(value) + textOf(value))
    .sort()[0]
    ?.slice(1);
}

function only<T>(what: string, values: T[]): T | undefined {
  const other = values.find((value) => value !== values[0]);
  if (other !== undefined) throw conflict(what, values[0], other);
  return values[0];
}

function plain(value: Value): string | number | boolean {
  return typeof value === 'string' ? value : value.value;
}

function textOf(value: Value): string {
  return typeof value === 'string' ? value : tidy(value.text);
}

function inOrder<T>(values: T[]): T[] {
  if (values.length < 2) return values;
  return values
    .map((value) => ({ value, key: typeof value === 'string' ? value : JSON.stringify(value) }))
    .sort((a, b) => (a.key < b.key ? -1 : a.key > b.key ? 1 : 0))
    .map(({ value }) => value);
}
