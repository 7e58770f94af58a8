/** Loads the sample data that comes with the package, and ranks it. */
import { fileURLToPath } from 'node:url';
import { LatticematchError } from '../model/errors.js';
import type { KnowledgeBase } from './knowledge-base.js';
import type { MatchResult } from './ranking/match.js';
import type { TopResult } from './ranking/top.js';

export const DEMO_STORE = './.latticematch-demo';
export const DEMO_JOB = 'backend-developer';

export const sample = (name: string) => fileURLToPath(new URL(`../../ontologies/${name}`, import.meta.url));

export interface DemoResult {
  store: string;
  top: TopResult;
  /** For the first few of the ranking. */
  matches: MatchResult[];
}

export async function runDemo(kb: KnowledgeBase): Promise<DemoResult> {
  const { store, versions } = await kb.status();
  const isSample = (source: string) => /ontologies[\\/]recruiting\.ttl$/.test(source);
  if (!versions.every(({ sources }) => sources.every(isSample))) {
    throw new LatticematchError(
      'store-in-use',
      `The store at ${store} holds another ontology, which the demo would replace.`,
      {
        remedy: 'Name an empty store with --store.',
      },
    );
  }
  await kb.import([sample('recruiting.ttl')]);
  await kb.ingest([sample('candidates.jsonl'), sample('jobs.jsonl')], { source: 'demo' });
  const top = await kb.top(DEMO_JOB, { k: 5 });
  return { store, top, matches: await Promise.all(top.results.slice(0, 3).map(({ id }) => kb.match(id, DEMO_JOB))) };
}
