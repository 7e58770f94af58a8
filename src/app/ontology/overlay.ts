/** Local edits to the ontology: a Turtle text that is compiled together with every import. */
import { textSource } from '../../io/sources.js';
import type { Lattice } from '../../lattice/lattice.js';
import { retiredSince } from '../../lattice/retirement.js';
import type { Problem } from '../../model/errors.js';
import type { Ontology } from '../../model/ontology.js';
import { listed } from '../../model/text.js';
import type { Iri } from '../../model/vocabulary.js';
import { mergeOntologies, readOntology } from '../../ontology/index.js';
import type { Snapshot } from '../snapshot.js';

export async function overlayOf(snapshot: Snapshot): Promise<string> {
  return (await snapshot.json<string>('overlay')) ?? '';
}

/** Edits follow a concept to its successor. Those about a concept that is gone rest until it returns. */
export async function withOverlay(
  source: Ontology,
  turtle: string,
  previous: Lattice | undefined,
  warn: (problem: Problem) => void,
): Promise<Ontology> {
  if (turtle.trim() === '') return source;
  const read = await readOntology([textSource('overlay.ttl', turtle)], { allowEmpty: true, addsTo: source });
  read.warnings.forEach(warn);
  const retired = previous ? retiredSince(previous, source) : {};
  const successors = new Map<Iri, Iri>();
  const lost = new Set<Iri>();
  const { classes, annotations, edges } = read.ontology;
  for (const iri of [...classes, ...Object.keys(annotations), ...edges.flatMap(({ from, to }) => [from, to])]) {
    if (!Object.hasOwn(retired, iri)) continue;
    const chain = new Set([iri]);
    for (const link of chain) for (const next of retired[link]?.replacedBy ?? []) chain.add(next);
    const live = [...chain].filter((link) => !Object.hasOwn(retired, link) && source.classes.includes(link));
    if (live.length === 1) successors.set(iri, live[0]);
    // A concept that the overlay itself labels is its own, and was never in the sources.
    else if (!annotations[iri]?.labels) lost.add(iri);
  }
  if (lost.size > 0) {
    warn({
      code: 'overlay-concept-retired',
      message: `Local edits about ${listed([...lost].map((iri) => retired[iri].label))} have no effect: the ontology lacks it.`,
      remedy: 'Point them at another concept.',
    });
  }
  return mergeOntologies([source, renamed(without(read.ontology, lost), successors) as Ontology]);
}

function without(ontology: Ontology, lost: Set<Iri>): Ontology {
  const mentions = (value: unknown): boolean =>
    typeof value === 'object' && value !== null ? Object.values(value).some(mentions) : lost.has(value as Iri);
  const keep = <T>(items: T[]) => items.filter((item) => !mentions(item));
  return {
    ...ontology,
    classes: keep(ontology.classes),
    axioms: keep(ontology.axioms),
    edges: keep(ontology.edges),
    annotations: Object.fromEntries(Object.entries(ontology.annotations).filter(([iri]) => !lost.has(iri))),
  };
}

function renamed(value: unknown, names: Map<Iri, Iri>): unknown {
  if (typeof value === 'string') return names.get(value) ?? value;
  if (Array.isArray(value)) return value.map((item) => renamed(item, names));
  if (typeof value !== 'object' || value === null) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [names.get(key) ?? key, renamed(item, names)]));
}
