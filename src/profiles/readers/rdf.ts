/** Profiles from RDF files in any syntax. */
import type { Source } from '../../io/sources.js';
import type { DraftRecord } from '../../model/drafts.js';
import { LatticematchError, type Problem } from '../../model/errors.js';
import { readQuads } from '../../rdf/read.js';
import { keyOf } from '../../rdf/sparql/terms.js';
import { onceEach, type ReadOptions } from './fields.js';
import { createGraph, type Graph, type Node } from './graph.js';
import { draftFromGraph, profilesIn } from './individuals.js';

const BATCH = 1000;

export async function* readRdfProfiles(source: Source, options: ReadOptions): AsyncGenerator<DraftRecord[]> {
  const once = { ...options, warn: onceEach(options.warn) };
  const graph = await graphOf([source], options.warn);
  for (const ids of profileBatches(graph, source.name))
    yield ids.map((id) => draftFromGraph(graph, id, source.name, once));
}

/** All the sources' triples, from whichever named graph. */
export async function graphOf(sources: Source[], warn: (problem: Problem) => void): Promise<Graph> {
  const graph = createGraph();
  for (const source of sources) {
    const { warnings } = await readQuads(source, ({ subject, predicate, object }) =>
      graph.add(keyOf(subject), keyOf(predicate), keyOf(object)),
    );
    for (const warning of warnings) warn(warning);
  }
  return graph;
}

/** A graph without any profile is the wrong file, or in another vocabulary. */
export function* profileBatches(graph: Graph, file: string): Generator<Node[]> {
  const ids = profilesIn(graph);
  if (ids.length === 0) {
    throw new LatticematchError(
      'no-profiles',
      'It is RDF, but nothing in it is an lm:GivenProfile or lm:RequestedProfile.',
      {
        remedy:
          'Declare @prefix lm: <urn:latticematch:>, or map your vocabulary with --query. An ontology goes to "import".',
        file,
      },
    );
  }
  for (let at = 0; at < ids.length; at += BATCH) yield ids.slice(at, at + BATCH);
}
