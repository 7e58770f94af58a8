/** Comunica, which takes over a second to load and so is loaded on first use. */
import type { QueryEngine } from '@comunica/query-sparql';
import { keyOf, type Solution } from './terms.js';

export type QueryContext = NonNullable<Parameters<QueryEngine['queryBindings']>[1]>;

let engine: Promise<QueryEngine> | undefined;

export function queryEngine(): Promise<QueryEngine> {
  engine ??= import('@comunica/query-sparql').then(({ QueryEngine }) => new QueryEngine());
  return engine;
}

/** All solutions of a SELECT. `scope` marks their blank nodes. */
export async function solve(
  query: string,
  variables: string[],
  context: QueryContext,
  scope = '',
): Promise<Solution[]> {
  const stream = await (await queryEngine()).queryBindings(query, context);
  const solutions: Solution[] = [];
  await new Promise((resolve, reject) => {
    stream.on('error', reject).on('end', resolve);
    stream.on('data', (bindings) => solutions.push(variables.map((name) => keyOf(bindings.get(name), scope))));
  });
  return solutions;
}
