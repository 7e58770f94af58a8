import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { QueryEngine } from '@comunica/query-sparql';
import { Parser, Store } from 'n3';

const engine = new QueryEngine();
/** By Turtle and query. Many tests ask the same of the same data, and the engine is most of their time. */
const answers = new Map();

/**
 * A SPARQL endpoint on loopback over some Turtle, which names its blank nodes anew in each answer.
 * `intercept({ query, number, body, request, response })` may answer in its place, and then returns true.
 */
export async function startEndpoint(turtle, { maxRows = Number.POSITIVE_INFINITY, intercept } = {}) {
  const quads = new Parser().parse(turtle);
  const store = new Store(quads);
  const { size } = store;
  const endpoint = { store, queries: [], intercept };
  async function solve(query) {
    const key = store.size === size && quads.every((quad) => store.has(quad)) && `${turtle}\0${query}`;
    const rows = answers.get(key) ?? (await (await engine.queryBindings(query, { sources: [store] })).toArray());
    if (key) answers.set(key, rows);
    return rows;
  }
  const server = createServer(async (request, response) => {
    const query = new URLSearchParams(await text(request)).get('query');
    const number = endpoint.queries.push(query);
    const body = resultsOf((await solve(query)).slice(0, maxRows));
    response.setHeader('content-type', 'application/sparql-results+json');
    if (!endpoint.intercept?.({ query, number, body, request, response })) response.end(body);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  endpoint.url = `http://127.0.0.1:${server.address().port}/sparql`;
  endpoint.stop = () => {
    server.closeAllConnections();
    return new Promise((resolve) => server.close(resolve));
  };
  return endpoint;
}

function resultsOf(rows) {
  const labels = new Map();
  function json({ termType, value, language, datatype }) {
    if (termType === 'NamedNode') return { type: 'uri', value };
    if (termType === 'Literal')
      return { type: 'literal', value, ...(language ? { 'xml:lang': language } : { datatype: datatype.value }) };
    if (!labels.has(value)) labels.set(value, `b${labels.size}`);
    return { type: 'bnode', value: labels.get(value) };
  }
  const bindings = rows.map((row) => Object.fromEntries([...row].map(([name, term]) => [name.value, json(term)])));
  return JSON.stringify({ head: { vars: [...new Set(bindings.flatMap(Object.keys))] }, results: { bindings } });
}
