/** A pull from local RDF files, which are read together as one graph. */
import { resolve } from 'node:path';
import { isUrl, parseUrl } from '../../io/http.js';
import { listSources, releaseSources, type Source } from '../../io/sources.js';
import type { DraftRecord } from '../../model/drafts.js';
import { LatticematchError, messageOf } from '../../model/errors.js';
import { graphOf, profileBatches } from '../../profiles/readers/rdf.js';
import { readQuads } from '../../rdf/read.js';
import { federated } from '../../rdf/sparql/endpoint.js';
import { solve } from '../../rdf/sparql/engine.js';
import { invalidQuery, type Select } from '../../rdf/sparql/select.js';
import { isBlank, type Solution } from '../../rdf/sparql/terms.js';
import type { Settings } from './from-endpoint.js';
import type { Pull } from './index.js';
import { idOf, type SolutionReader, solutionReader } from './query-plan.js';
import { recordsIn } from './vocabulary-plan.js';

const BATCH = 1000;

export function pullFromFiles(files: string[], select: Select | undefined, settings: Settings): Pull {
  const name = files
    .map((file) => (isUrl(file) ? parseUrl(file).shown : file === '-' ? 'standard input' : resolve(file)))
    .join(', ');
  const options = { ...settings, name };
  const reader = select && solutionReader(select, options);
  let complete = false;
  async function* batches(): AsyncGenerator<DraftRecord[]> {
    const sources = await listSources(files, { onProgress: settings.onProgress });
    try {
      if (select && reader) {
        const solutions = await solveLocally(sources, select, settings);
        const message = 'The query finds nothing.';
        const remedy = 'Check its prefixes. FROM and GRAPH find only the named graphs of TriG or N-Quads files.';
        if (solutions.length === 0) settings.warn({ code: 'no-profiles', message, remedy, file: name });
        yield* grouped(solutions, select.variables.indexOf(reader.key), reader);
      } else {
        const graph = await graphOf(sources, settings.warn);
        for (const ids of profileBatches(graph, name)) yield recordsIn(graph, ids, options);
      }
      complete = true;
    } catch (error) {
      if (!(error instanceof LatticematchError) || error.code !== 'unknown-syntax') throw error;
      throw new LatticematchError(error.code, 'It is not RDF, which --query and --since need.', {
        remedy: 'Ingest tables and JSON without them. Profiles that have not changed are not written again.',
        file: error.toProblem().file,
      });
    } finally {
      await releaseSources(sources);
    }
  }
  return { name, batches: batches(), complete: () => complete, done: async () => {} };
}

async function solveLocally(sources: Source[], select: Select, { warn }: Settings): Promise<Solution[]> {
  const { Store } = await import('n3');
  const store = new Store();
  for (const source of sources) {
    const { warnings } = await readQuads(source, (quad) => store.addQuad(quad));
    for (const warning of warnings) warn(warning);
  }
  const fetch = () => Promise.reject(federated());
  try {
    return await solve(select.text, select.variables, { sources: [store], unionDefaultGraph: !select.dataset, fetch });
  } catch (error) {
    throw error instanceof LatticematchError
      ? error
      : invalidQuery(`The query failed (${messageOf(error).split('\n')[0]}).`, select.file);
  }
}

function* grouped(solutions: Solution[], column: number, { records }: SolutionReader): Generator<DraftRecord[]> {
  const groups = new Map<string, Solution[]>();
  for (const solution of solutions) {
    const key = isBlank(solution[column]) ? '' : idOf(solution[column]);
    if (!groups.get(key)?.push(solution)) groups.set(key, [solution]);
  }
  const keys = [...groups.keys()].sort();
  for (let at = 0; at < keys.length; at += BATCH) {
    yield keys.slice(at, at + BATCH).flatMap((key) => records(key, groups.get(key) ?? []));
  }
}
