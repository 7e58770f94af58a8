// Does one task through the library and prints its figures as JSON.
import { knowledgeBase, openSession } from '../../../dist/app/knowledge-base.js';
import { standingResults } from '../../../dist/app/standing/results.js';
import { K, requestsOf, someOccupations, sum } from './support.mjs';

const PASSES = 3;
const task = JSON.parse(process.argv[2]);
const session = await openSession(task.store);
const kb = knowledgeBase(session);
const population = () => session.read((snapshot) => snapshot.population());

async function timed(action) {
  const start = performance.now();
  const result = await action();
  return [performance.now() - start, result];
}

async function ingest() {
  const [ms] = await timed(() => kb.ingest(['-']));
  const { user, system } = process.cpuUsage();
  return { seconds: ms / 1000, cpuSeconds: (user + system) / 1e6 };
}

/** As for the peer, the best whole pass counts. No answer is cached. */
async function top() {
  const requests = requestsOf(await population(), task.requests, task.qualified);
  const series = [];
  for (const options of task.cases) {
    const passes = [];
    for (let pass = 0; pass <= PASSES; pass++) {
      const [times, kth] = [[], []];
      for (const request of requests) {
        const [ms, { results }] = await timed(() => kb.top(request, { k: K, ...options }));
        times.push(ms);
        kth.push(results[K - 1]?.score ?? 0);
      }
      if (pass > 0) passes.push({ times, kth });
    }
    series.push(passes.sort((a, b) => sum(a.times) - sum(b.times))[0]);
  }
  return { series, someRequest: someOccupations(await population(), 1)[0].id };
}

/** Turns one more candidate into the ideal one for each watched request in turn, and takes it out again. */
async function replace() {
  const before = await population();
  for (const { id } of someOccupations(before, 100)) await kb.watch(id, { k: 20 });
  const [written, current] = [[], []];
  for (const { concepts } of requestsOf(before, 100)) {
    const [ms] = await timed(() => kb.put({ id: 'newcomer', kind: 'given', concepts }));
    const [more, standing] = await timed(() => session.read(standingResults));
    if (!standing[written.length].results.some(({ id }) => id === 'newcomer')) throw new Error('A write did not show.');
    written.push(ms);
    current.push(ms + more);
  }
  await kb.delete('newcomer');
  await kb.unwatch(undefined, { all: true });
  await kb.compact();

  const { lattice, parts } = before.given;
  const held = Array.from(lattice.iris.keys(), (concept) => parts[0].index.holders(concept));
  const everyone = { kind: 'requested', concepts: [lattice.iris[held.indexOf(Math.max(...held))]] };
  await kb.top(everyone, { limit: K });
  const [ms, { total }] = await timed(() => kb.top(everyone, { offset: before.given.size >> 1, limit: K }));
  return { written, current, tie: { ms, total } };
}

const figures = await { ingest, top, replace }[task.task]();
const memory = { resident: process.memoryUsage.rss() / 1e6, peak: (process.resourceUsage().maxRSS * 1024) / 1e6 };
await kb.close();
console.log(JSON.stringify({ ...figures, ...memory }));
