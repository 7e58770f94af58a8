/** A checked pipeline as a list of calls. */
import { resolve } from 'node:path';
import { isUrl, parseUrl } from '../../io/http.js';
import type { OnProgress } from '../../model/progress.js';
import { endpointName } from '../../rdf/sparql/endpoint.js';
import { importOntology } from '../ontology/import.js';
import type { ImportResult } from '../ontology/result.js';
import { type IngestResult, ingest } from '../profiles/ingest.js';
import type { Session } from '../session.js';
import type { Pipeline, PipelineFile, ProfilesEntry } from './file.js';

export interface RunOptions {
  /** Checks the file and shows what the import would change. Nothing is written, and no profile is read. */
  dryRun?: boolean;
  /** Lifts the guards for this run. A file cannot, or they would be off every night. */
  force?: boolean;
  onProgress?: OnProgress;
}

export interface Step {
  step: 'import' | 'ingest';
  /** Without credentials. */
  sources: string[];
  run(session: Session, options: RunOptions): Promise<ImportResult | IngestResult>;
}

/** Relative paths start from `folder`, the file's own, since cron starts elsewhere. */
export function stepsOf(
  { ontology, profiles, limits }: Pipeline,
  folder: string,
  fault: PipelineFile['fault'],
): Step[] {
  if (!ontology && profiles.length === 0)
    throw fault([], 'It has nothing to do.', 'Add "ontology", "profiles" or both.');
  const located = (location: string) =>
    isUrl(location) || location.startsWith('file:') ? location : resolve(folder, location);
  const { keep, ...pullLimits } = limits;
  const steps: Step[] = [];
  if (ontology) {
    const { sources, ...flags } = ontology;
    const locations = sources.map(located);
    const run: Step['run'] = (session, options) => importOntology(session, locations, { ...flags, keep, ...options });
    steps.push({ step: 'import', sources: locations.map(shown), run });
  }
  const endpoints = new Set(profiles.flatMap(({ sparql }) => sparql ?? []));
  const syncedByName = new Map<string, boolean>();
  for (const [at, entry] of profiles.entries()) {
    checkEntry(entry, (key, reason, remedy) => fault(['profiles', at, ...key], reason, remedy));
    const { files = [], query, username, password, token, ...flags } = entry;
    const locations = files.map(located);
    const sources = entry.sparql ? [endpointName(entry.sparql)] : locations.map(shown);
    for (const name of entry.source ? [entry.source] : new Set(sources)) {
      if (syncedByName.get(name) || (entry.sync && syncedByName.has(name))) {
        const reason = `An earlier entry has the same source (${name}), so a sync would delete the other's profiles.`;
        throw fault(['profiles', at], reason, 'Give each entry a "source" of its own.');
      }
      syncedByName.set(name, entry.sync === true);
    }
    // The environment's own credentials cannot be meant for each of several endpoints.
    const credentials = username || password || token || endpoints.size > 1 ? { username, password, token } : undefined;
    const settings = { ...pullLimits, ...flags, query: query && located(query), credentials };
    const run: Step['run'] = (session, { force, onProgress }) =>
      ingest(session, locations, { ...settings, force, onProgress });
    steps.push({ step: 'ingest', sources, run });
  }
  return steps;
}

function checkEntry(entry: ProfilesEntry, fault: (key: string[], reason: string, remedy: string) => Error): void {
  if (!entry.files === !entry.sparql)
    throw fault([], 'It needs either "files" or "sparql".', 'Give each an entry of its own.');
  if (entry.sparql && !(isUrl(entry.sparql) && URL.canParse(entry.sparql))) {
    throw fault(['sparql'], 'It is not an http or https URL.', 'Write it as https://host/sparql.');
  }
  const stray =
    entry.files &&
    (['username', 'password', 'token', 'pageSize', 'timeout', 'retries'] as const).find((key) => key in entry);
  if (stray) throw fault([stray], 'It applies only to an endpoint.', 'Remove it.');
}

function shown(location: string): string {
  return isUrl(location) ? parseUrl(location).shown : location;
}
