/** A pull from an endpoint: count the profiles, page through them, count again. */
import type { DraftRecord, Rejected } from '../../model/drafts.js';
import { LatticematchError } from '../../model/errors.js';
import { type Credentials, openEndpoint } from '../../rdf/sparql/endpoint.js';
import { createPager } from '../../rdf/sparql/paging.js';
import type { Select } from '../../rdf/sparql/select.js';
import { NO_SPOOL, openSpool, type Spool } from '../../rdf/sparql/spool.js';
import type { Pull, PullOptions } from './index.js';
import { queryPlan } from './query-plan.js';
import type { Since } from './since.js';
import { vocabularyPlan } from './vocabulary-plan.js';

export type Settings = Omit<PullOptions, 'since'> & { since?: Since };

export function pullFromEndpoint(url: string, select: Select | undefined, settings: Settings): Pull {
  const { warn, onProgress, pageSize = 10_000, timeout = 60, retries = 4 } = settings;
  checkOption('--page-size', Number.isInteger(pageSize) && pageSize > 0, 'a whole number above 0');
  checkOption('--timeout', timeout > 0 && timeout <= 86_400, 'a number of seconds above 0, up to a day');
  checkOption('--retries', Number.isInteger(retries) && retries >= 0, 'a whole number');
  const endpoint = openEndpoint(url, {
    credentials: settings.credentials ?? credentialsFromEnvironment(),
    timeoutMs: timeout * 1000,
    retries,
    onRetry: (reason, waitMs) => onProgress?.({ step: `trying again in ${Math.ceil(waitMs / 1000)} s: ${reason}` }),
  });
  const { name } = endpoint;
  const plan = select ? queryPlan(select, { ...settings, name }) : vocabularyPlan({ ...settings, name });
  let spool = NO_SPOOL;
  let complete = false;

  async function* batches(): AsyncGenerator<DraftRecord[]> {
    spool = await spoolFor(url, select, settings);
    try {
      const pager = createPager(endpoint, pageSize, spool);
      const total = await pager.countKeys(plan.profiles);
      let done = 0;
      for await (const keys of pager.keys(plan.profiles)) {
        const { records, found } = await plan.fetch(pager, keys);
        done += found;
        onProgress?.({ step: `pulling from ${name}`, done, total, unit: 'profiles' });
        if (records.length > 0) yield records;
      }
      if (await pager.hasNameless(plan.profiles)) yield [nameless(name)];
      const atEnd = await pager.countKeys(plan.profiles);
      // From here on, a second run should see the endpoint anew, even if this one's profiles are never stored.
      await spool.discard();
      complete = done === total && done === atEnd;
      const problem = incomplete(name, total, atEnd, done);
      // Profiles that were there throughout and did not come must show in the exit status.
      if (done < Math.min(total, atEnd)) yield [{ problem }];
      else if (!complete) warn(problem);
      else if (done === 0 && !settings.since) warn(noProfiles(name, select));
    } finally {
      await spool.close();
    }
  }
  return { name, batches: batches(), complete: () => complete, done: () => spool.discard() };
}

function credentialsFromEnvironment(): Credentials {
  const { LATTICEMATCH_SPARQL_USERNAME, LATTICEMATCH_SPARQL_PASSWORD, LATTICEMATCH_SPARQL_TOKEN } = process.env;
  return {
    username: LATTICEMATCH_SPARQL_USERNAME,
    password: LATTICEMATCH_SPARQL_PASSWORD,
    token: LATTICEMATCH_SPARQL_TOKEN,
  };
}

async function spoolFor(url: string, select: Select | undefined, { stateFolder, warn }: Settings): Promise<Spool> {
  if (!stateFolder) return NO_SPOOL;
  const { origin, pathname, search } = new URL(url);
  const spool = await openSpool(stateFolder, JSON.stringify([origin, pathname, search, select?.text]), (reason) =>
    warn({ code: 'pull-not-resumable', message: `This pull cannot be resumed if it breaks: ${reason}.` }),
  );
  if (spool.resumes) {
    const message = `Resuming the pull of ${spool.resumes.toISOString()}: what it fetched is used as it was then.`;
    warn({ code: 'pull-resumed', message, remedy: 'For changes made since to those profiles, pull once more.' });
  }
  return spool;
}

function checkOption(flag: string, valid: boolean, expected: string): void {
  if (valid) return;
  throw new LatticematchError('invalid-option', `${flag} must be ${expected}.`, {
    remedy: 'Change it, or leave it out.',
    fault: 'usage',
  });
}

function incomplete(file: string, atStart: number, atEnd: number, pulled: number) {
  return {
    code: 'pull-incomplete',
    message: `The endpoint counted ${atStart} profiles at the start and ${atEnd} at the end, but gave ${pulled}. Nobody is deleted.`,
    remedy: 'Pull again while nobody writes to it.',
    file,
  };
}

function nameless(file: string): Rejected {
  const message = 'Some profiles are blank nodes or have no id, and cannot be pulled.';
  return { problem: { code: 'missing-id', message, remedy: 'Give each an IRI.', file } };
}

function noProfiles(file: string, select?: Select) {
  const remedy = select
    ? 'Check the query and the graph that it reads.'
    : 'Profiles must be of the class lm:GivenProfile or lm:RequestedProfile. For another vocabulary, pass --query.';
  return { code: 'no-profiles', message: 'The endpoint has no profiles.', remedy, file };
}
