// Asks one knowledge base in a Neo4j of its own through both engines.
import { isDeepStrictEqual } from 'node:util';
import { knowledgeBase, openSession } from '../../../dist/app/knowledge-base.js';
import { neo4jMissing, startNeo4j } from '../../neo4j.mjs';
import { CLI, K, output, requestsOf } from './support.mjs';

const REQUESTS = 10;

export async function compareCypher({ esco, source }) {
  const skipped = neo4jMissing();
  if (skipped) return { skipped };
  const server = await startNeo4j({ heap: '2g', pageCache: '1g' });
  try {
    Object.assign(process.env, { NEO4J_DATABASE: '' }, server.env);
    await output(process.execPath, [CLI, '--quiet', 'import', esco]);
    await output(process.execPath, [CLI, '--quiet', 'ingest', '-'], { source });
    const session = await openSession(server.url);
    try {
      const requests = requestsOf(await session.read((snapshot) => snapshot.population()), REQUESTS);
      const series = [];
      for (const weights of ['rarity', 'uniform'])
        series.push(await compare(knowledgeBase(session), requests, weights));
      return { series };
    } finally {
      await session.close();
    }
  } finally {
    await server.stop();
  }
}

async function compare(kb, requests, weights) {
  async function pass(engine) {
    await kb.top(requests[0], { k: K, weights, engine });
    const [times, answers] = [[], []];
    for (const request of requests) {
      const start = performance.now();
      const { results, total } = await kb.top(request, { k: K, weights, engine });
      times.push(performance.now() - start);
      answers.push({ results, total });
    }
    return { times, answers };
  }
  const [index, graph] = [await pass('index'), await pass('cypher')];
  const same = index.answers.filter((answer, at) => isDeepStrictEqual(answer, graph.answers[at])).length;
  return { weights, index: index.times, graph: graph.times, same };
}
