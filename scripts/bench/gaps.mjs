#!/usr/bin/env node
// With ESCO's occupations as requests and generated candidates: fuzzy top beside plain top, the fitting of
// maximum-entropy models, and (10, 3)-gaps.
//
//   node scripts/bench/gaps.mjs [--profiles 100000] [--gaps 50] [--requests 200] [--shared ../shared]
//                               [--only top|maxent|gap] [--weights rarity] [--store FOLDER]
//
// A folder given by --store is filled if it is empty, and kept.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, mkdtempSync, openSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { knowledgeBase, openSession } from '../../dist/app/knowledge-base.js';
import { fitModel } from '../../dist/matching/maxent/model.js';

const text = (fallback) => ({ type: 'string', default: fallback });
const { values } = parseArgs({
  options: {
    profiles: text('100000'),
    gaps: text('50'),
    requests: text('200'),
    weights: text('rarity'),
    shared: text(fileURLToPath(new URL('../../../shared', import.meta.url))),
    only: { type: 'string' },
    store: { type: 'string' },
  },
});
const { weights } = values;
const TIME_LIMIT = 10;

const quantile = (list, share) =>
  list.toSorted((a, b) => a - b)[Math.min(list.length - 1, Math.floor(share * list.length))];
const mean = (list) => list.reduce((a, b) => a + b) / list.length;
const ms = (value) => `${value.toFixed(value < 10 ? 2 : 0)} ms`;
const spread = (list) =>
  `median ${ms(quantile(list, 0.5))}, mean ${ms(mean(list))}, p90 ${ms(quantile(list, 0.9))}, most ${ms(quantile(list, 1))}`;
const print = (name, figures) => console.log(`${name.padEnd(34)}${figures}`);
const evenly = (list, count) =>
  Array.from(
    { length: Math.min(count, list.length) },
    (_, at) => list[Math.floor((at * list.length) / Math.min(count, list.length))],
  );

/** Wall and processor time of each call. The second counts all threads. */
async function timeEach(items, action) {
  const runs = { results: [], wall: [], cpu: [] };
  for (const item of items) {
    const [start, usage] = [performance.now(), process.cpuUsage()];
    runs.results.push(await action(item));
    runs.wall.push(performance.now() - start);
    const { user, system } = process.cpuUsage(usage);
    runs.cpu.push((user + system) / 1000);
  }
  return runs;
}

async function fill(kb, folder) {
  const people = join(folder, 'people.jsonl');
  const output = openSync(people, 'w');
  const generator = [join(values.shared, 'tools/make-profiles.mjs'), values.profiles];
  const [status] = await once(spawn(process.execPath, generator, { stdio: ['ignore', output, 'inherit'] }), 'close');
  closeSync(output);
  if (status !== 0) throw new Error('The generator of profiles failed. Is --shared right?');
  await kb.import([join(values.shared, 'data/esco-1.1.1')]);
  await kb.ingest([people]);
}

async function benchTop(kb, requests) {
  const times = {};
  for (const measure of ['fit', 'fuzzy', 'fuzzy-balanced']) {
    const top = ({ id }) => kb.top(id, { k: 10, measure, weights });
    for (let round = 0; round < 2; round++) await timeEach(requests, top);
    times[measure] = (await timeEach(requests, top)).wall;
    print(`top 10 by ${measure}`, spread(times[measure]));
  }
  const ratio = (of) => (of(times.fuzzy) / of(times.fit)).toFixed(1);
  print(
    'fuzzy over fit',
    `${ratio((list) => quantile(list, 0.5))} by median, ${ratio(mean)} by mean (target: at most 10)`,
  );
}

async function benchMaxent(kb, lattice, requests) {
  const { results, wall } = await timeEach(requests, (request) =>
    fitModel(lattice, request, { mode: 'lower', hops: 1 }),
  );
  print('fitting a maxent model', `${spread(wall)} (target: a median of at most 300 ms)`);
  const narrowed = results.filter((model) => model.narrowed).length;
  print(
    '',
    `median width ${quantile(
      results.map(({ tree }) => tree.width),
      0.5,
    )}; ${narrowed} of ${results.length} narrowed`,
  );
  const top = await timeEach(evenly(requests, 20), ({ id }) => kb.top(id, { k: 10, measure: 'maxent', weights }));
  print('top 10 by maxent, of 200', spread(top.wall));
}

async function benchGaps(kb, candidates) {
  const gap = (id, timeLimit) => kb.gap(id, { k: 10, l: 3, weights, timeLimit });
  const delay = monitorEventLoopDelay();
  print('first gap, with thresholds', ms((await timeEach([candidates[0]], (id) => gap(id, 600))).wall[0]));
  delay.enable();
  const { results, wall, cpu } = await timeEach(candidates, (id) => gap(id, TIME_LIMIT));
  delay.disable();
  print('(10, 3)-gap', `${spread(wall)} (target: a median of at most 1 s)`);
  print('  in processor time', spread(cpu));
  const proven = results.filter(({ gaps }, at) => gaps[0]?.proven && wall[at] <= TIME_LIMIT * 1000).length;
  print(`  proven within ${TIME_LIMIT} s`, `${proven} of ${results.length} (target: 90%)`);
  print(
    '  median cost',
    quantile(
      results.map(({ gaps }) => gaps[0]?.cost ?? Infinity),
      0.5,
    ),
  );
  print('  longest stall of the event loop', ms(delay.max / 1e6));
}

const folder = mkdtempSync(join(tmpdir(), 'latticematch-bench-'));
const session = await openSession(values.store ?? join(folder, 'store'));
try {
  const kb = knowledgeBase(session);
  if (!(await kb.status()).given) await fill(kb, folder);
  const { given, occupations } = await session.read((snapshot) => snapshot.population());
  console.log(
    `${given.size.toLocaleString('en')} candidates, ${occupations.size.toLocaleString('en')} occupations, ${weights} weights`,
  );
  const requests = evenly([...occupations.profiles()], Number(values.requests));
  const wanted = (part) => !values.only || values.only === part;
  if (wanted('top')) await benchTop(kb, requests);
  if (wanted('maxent')) await benchMaxent(kb, given.lattice, requests);
  if (wanted('gap'))
    await benchGaps(
      kb,
      evenly(
        Array.from(given.profiles(), ({ id }) => id),
        Number(values.gaps),
      ),
    );
} finally {
  await session.close();
  rmSync(folder, { recursive: true, force: true });
}
