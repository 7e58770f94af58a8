/** `export`: the taxonomy, the types, the lattice or the profiles, as text in pieces. */
import type { Quad } from '@rdfjs/types';
import { nodeIri, nodeLabel } from '../lattice/describe.js';
import { nodeParents } from '../lattice/filter.js';
import type { Lattice } from '../lattice/lattice.js';
import { LatticematchError } from '../model/errors.js';
import type { Node } from '../model/profile.js';
import { type Iri, LM, NOTHING, OWL, RDF, RDFS, SKOS, XSD } from '../model/vocabulary.js';
import { blankNode, literal, namedNode, quad, turtlePieces } from '../rdf/write.js';
import { classify } from '../reasoner/index.js';
import type { Population } from '../search/population.js';
import { oneOf } from './options.js';
import { toInput } from './profiles/show.js';
import type { Session } from './session.js';
import type { Snapshot } from './snapshot.js';

export const EXPORTS = ['taxonomy', 'types', 'lattice', 'profiles'] as const;
export type Export = (typeof EXPORTS)[number];

export async function* exportPieces(session: Session, what: Export): AsyncGenerator<string> {
  const chosen = oneOf('export', what ?? '', EXPORTS);
  yield* await session.read<AsyncIterable<string> | Iterable<string>>(async (snapshot) => {
    if (chosen === 'profiles') return profileLines(snapshot, await snapshot.names(), await snapshot.codec());
    return chosen === 'lattice' ? latticeTurtle(snapshot) : entailments(snapshot, chosen === 'types');
  });
}

export async function exportText(session: Session, what: Export): Promise<string> {
  let text = '';
  for await (const piece of exportPieces(session, what)) text += piece;
  return text;
}

/** Pairs of IRIs, sorted by bytes. It starts from the axioms, because the lattice leaves deprecated classes out. */
async function entailments(snapshot: Snapshot, ofIndividuals: boolean): Promise<Iterable<string>> {
  const logic = await snapshot.logic();
  const { supers, types, unsatisfiable, topEquivalents } = classify(logic);
  const indexOf = new Map(logic.classes.map((iri, index) => [iri, index]));
  const empty = new Set(unsatisfiable);
  const above = (iris: Iri[]) => {
    const found = new Set([...iris, ...topEquivalents].flatMap((iri) => indexOf.get(iri) ?? []));
    for (const index of found) for (const sup of supers[index]) found.add(sup);
    return [...found].map((index) => logic.classes[index]);
  };
  const objects = (subject: Iri) => {
    if (ofIndividuals) return above(types.get(subject) ?? []);
    return empty.has(subject) ? [NOTHING] : above([subject]).filter((iri) => iri !== subject);
  };
  const subjects = ofIndividuals ? logic.individuals.filter((iri) => !iri.startsWith('_:')) : logic.classes;
  return (function* () {
    for (const subject of byBytes(subjects))
      yield byBytes(objects(subject))
        .map((object) => `${subject}\t${object}\n`)
        .join('');
  })();
}

function byBytes(texts: string[]): string[] {
  const astral = texts.some((text) => /[\u{10000}-\u{10ffff}]/u.test(text));
  return astral ? texts.toSorted((a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b))) : texts.toSorted();
}

/** The blow-ups that a version stores: all, or those that some profile's filter holds. */
export function storedBlowUps(lattice: Lattice, mode: 'used' | 'full', population: Population): Node[] {
  const nodes = new Set<Node>();
  if (!lattice.blowsUp) return [];
  for (let concept = 0; concept < lattice.size && mode === 'full'; concept++) {
    for (let cell = 1; cell < lattice.gridOf(concept).size; cell++) nodes.add(lattice.node(concept, cell));
  }
  if (mode === 'full') return [...nodes];
  for (const pool of Object.values(population))
    for (const profile of pool.profiles()) for (const node of profile.nodes) nodes.add(node);
  for (const node of nodes) for (const parent of nodeParents(lattice, node)) nodes.add(parent);
  return [...nodes].filter((node) => node >= lattice.size).sort((a, b) => a - b);
}

async function latticeTurtle(snapshot: Snapshot): Promise<Iterable<string>> {
  const { lattice, naming } = await snapshot.names();
  const blowUps = storedBlowUps(lattice, (await snapshot.version()).blowUp, await snapshot.population());
  const term = (node: Node) => namedNode(nodeIri(lattice, node));
  const [type, label, owlClass] = [`${RDF}type`, `${RDFS}label`, `${OWL}Class`].map((iri) => namedNode(iri));
  function* quads(): Generator<Quad> {
    for (const node of [...lattice.iris.keys(), ...blowUps]) {
      const subject = term(node);
      const { labels, synonyms = {}, code } = (node < lattice.size && naming.annotations[subject.value]) || {};
      yield quad(subject, type, owlClass);
      for (const [language, text] of Object.entries(labels ?? { '': nodeLabel(lattice, node) })) {
        yield quad(subject, label, literal(text, language || undefined));
      }
      for (const [language, texts] of Object.entries(synonyms)) {
        for (const text of texts)
          yield quad(subject, namedNode(`${SKOS}altLabel`), literal(text, language || undefined));
      }
      if (code !== undefined) yield quad(subject, namedNode(`${SKOS}notation`), literal(code));
      if (node >= lattice.size) yield quad(subject, namedNode(`${LM}base`), term(lattice.conceptOf(node)));
      for (const parent of nodeParents(lattice, node))
        yield quad(subject, namedNode(`${RDFS}subClassOf`), term(parent));
    }
    for (const [alias, concept] of Object.entries(lattice.compiled.aliases)) {
      yield quad(namedNode(alias), namedNode(`${OWL}equivalentClass`), term(concept));
    }
    for (const [at, [from, to, degree]] of lattice.compiled.edges.entries()) {
      const edge = blankNode(`edge${at}`);
      yield quad(edge, type, namedNode(`${LM}Edge`));
      yield quad(edge, namedNode(`${LM}from`), term(from));
      yield quad(edge, namedNode(`${LM}to`), term(to));
      yield quad(edge, namedNode(`${LM}degree`), literal(String(degree), namedNode(`${XSD}double`)));
    }
  }
  return turtlePieces(quads(), { ...naming.prefixes, owl: OWL, rdfs: RDFS, skos: SKOS, lm: LM });
}

async function* profileLines(
  { store, head }: Snapshot,
  names: Awaited<ReturnType<Snapshot['names']>>,
  codec: Awaited<ReturnType<Snapshot['codec']>>,
): AsyncGenerator<string> {
  for await (const batch of store.scan()) {
    if ((await store.head()).indexed !== head.indexed) {
      throw new LatticematchError(
        'store-contended',
        'An import or ingest was committed during the export, which is incomplete.',
        {
          remedy: 'Export again.',
          fault: 'unavailable',
        },
      );
    }
    yield batch.map(([id, record]) => `${JSON.stringify(toInput(names, codec.decode(id, record)))}\n`).join('');
  }
}
