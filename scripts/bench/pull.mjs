#!/usr/bin/env node
// Pulls generated profiles from a real Virtuoso with a row cap of 1,000, and watches the memory that stays in use.
// The peer is the least that any client must do: fetch the same answers again, unparsed.
//
//   node --expose-gc scripts/bench/pull.mjs [--profiles 100000] [--query]
import { appendFileSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { pullProfiles } from '../../dist/app/pull/index.js';
import { hasVirtuoso, startVirtuoso } from '../../test/support/virtuoso.js';

const { values } = parseArgs({
  options: { profiles: { type: 'string', default: '100000' }, query: { type: 'boolean' } },
});
if (!hasVirtuoso || !globalThis.gc) {
  console.error('It needs virtuoso-t and isql-vt (Debian: virtuoso-opensource-7-bin), and node --expose-gc.');
  process.exit(2);
}
const count = Number(values.profiles);
const [SKILLS, EACH] = [14_000, 25];
const SKILL = 'http://example.org/skill/';
const GRAPH = 'urn:bench';
const REPLAYED = 10;
const QUERY =
  'PREFIX lm: <urn:latticematch:> SELECT ?profile ?concept { ?profile a lm:GivenProfile ; lm:has [ a ?concept ] }';

const skillsOf = (n) => Array.from({ length: EACH }, (_, at) => `${SKILL}${(n * 7919 + at * 541) % SKILLS}`);
const megabytes = (bytes) => Math.round(bytes / 2 ** 20);

function writeProfiles(path) {
  let text = '@prefix lm: <urn:latticematch:> .\n';
  for (let n = 0; n < count; n++) {
    const members = skillsOf(n).map((skill) => `[ a <${skill}> ]`);
    text += `<http://example.org/person/${n}> a lm:GivenProfile ; lm:has ${members.join(', ')} .\n`;
    if (text.length < 2 ** 20 && n < count - 1) continue;
    appendFileSync(path, text);
    text = '';
  }
}

/** Counts the pull's requests, and makes every tenth again, bare, to time it. */
function watchRequests() {
  const bare = globalThis.fetch;
  const seen = { requests: 0, replayed: 0, replayMs: 0 };
  globalThis.fetch = async (url, init) => {
    if (++seen.requests % REPLAYED === 0) {
      const start = performance.now();
      await (await bare(url, init)).text();
      seen.replayed++;
      seen.replayMs += performance.now() - start;
    }
    return bare(url, init);
  };
  return seen;
}

const folder = mkdtempSync(join(tmpdir(), 'latticematch-bench-'));
const virtuoso = await startVirtuoso({ maxRows: 1000, buffers: 60_000 });
try {
  writeProfiles(join(folder, 'profiles.ttl'));
  writeFileSync(join(folder, 'query.rq'), QUERY);
  virtuoso.load(join(folder, 'profiles.ttl'), GRAPH);
  const seen = watchRequests();
  const start = performance.now();
  const pull = await pullProfiles({
    sparql: virtuoso.url(GRAPH),
    query: values.query ? join(folder, 'query.rq') : undefined,
    kind: values.query ? 'given' : undefined,
    stateFolder: join(folder, 'state'),
    vocabulary: { isConcept: (name) => name.startsWith(SKILL), isRole: () => false },
    warn: (problem) => console.error(problem.message),
  });
  const memory = [];
  let [pulled, right] = [0, 0];
  for await (const batch of pull.batches) {
    for (const { id, members } of batch) {
      if (
        members &&
        members.toSorted().join() ===
          skillsOf(Number(id.split('/').pop()))
            .sort()
            .join()
      )
        right++;
    }
    pulled += batch.length;
    if (pulled < ((memory.length + 1) * count) / 10) continue;
    globalThis.gc();
    const { heapUsed, rss } = process.memoryUsage();
    memory.push({ profiles: pulled, 'heap MB': megabytes(heapUsed), 'resident MB': megabytes(rss) });
  }
  const seconds = (performance.now() - start - seen.replayMs) / 1000;
  const bareSeconds = (seen.replayMs / seen.replayed / 1000) * seen.requests;
  console.table(memory);
  console.log(`${right} of ${count} profiles right; complete: ${pull.complete()}; ${seen.requests} requests`);
  console.log(`pull ${seconds.toFixed(1)} s; bare fetches, scaled from a tenth: ${bareSeconds.toFixed(1)} s`);
  if (right !== count || pulled !== count || !pull.complete()) process.exitCode = 1;
} finally {
  await virtuoso.stop();
  rmSync(folder, { recursive: true, force: true });
}
