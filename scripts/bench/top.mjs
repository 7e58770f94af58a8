#!/usr/bin/env node
// Times top-k over generated profiles beside Lucene and Cypher, and compares the answers. See docs/top-k.md.
//
//   npm run bench -- [--profiles 1000000] [--requests 600] [--parts top,lucene,serve,qualified,cypher]
//                    [--cypher-profiles 100000] [--scale 10] [--work FOLDER] [--plot FILE] [--shared ../shared]
//
// The part `scale` is not run by default: it repeats the ingest and `fit` with --scale times as many profiles.
// With --work the stores are kept, and used again by the next run. It exits 1 if any answer differs.
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { open } from '../../dist/index.js';
import { compareCypher } from './top/cypher.mjs';
import { runLucene } from './top/lucene.mjs';
import { plot } from './top/plot.mjs';
import { CLI, here, K, measured, output, summary } from './top/support.mjs';

const PARTS = ['top', 'lucene', 'serve', 'qualified', 'cypher', 'scale'];
const text = (fallback) => ({ type: 'string', default: fallback });
const { values } = parseArgs({
  options: {
    profiles: text('1000000'),
    requests: text('600'),
    parts: text(PARTS.slice(0, -1).join()),
    'cypher-profiles': text('100000'),
    scale: text('10'),
    work: text(),
    plot: text(),
    shared: text(here('../../../../shared')),
  },
});
const parts = new Set(values.parts.split(','));
const [count, requests] = [Number(values.profiles), Number(values.requests)];
const esco = join(values.shared, 'data/esco-1.1.1');
const generator = join(values.shared, 'tools/make-profiles.mjs');
if ([...parts].some((part) => !PARTS.includes(part)) || !(count >= 1 && requests >= 1) || !existsSync(generator)) {
  console.error(`It needs sizes above 0, parts among ${PARTS.join(', ')}, and --shared with ESCO and the tools.`);
  process.exit(2);
}

const work = values.work ? resolve(values.work) : mkdtempSync(join(tmpdir(), 'latticematch-bench-'));
const WEIGHTS = ['rarity', 'uniform'];
const figure = (value, unit) =>
  `${Number(value.toPrecision(3)).toLocaleString('en', { maximumFractionDigits: 4 })}${unit}`;
const line = (name, ...cells) => console.log(name.padEnd(46) + cells.map((cell) => cell.padStart(15)).join(''));
const bars = [];

/** A store of generated profiles, with what its ingest took. */
async function storeOf(profiles, qualified = false) {
  const store = join(work, `${qualified ? 'qualified' : 'plain'}-${profiles}`);
  const kept = existsSync(`${store}.json`);
  if (!kept) {
    rmSync(store, { recursive: true, force: true });
    const kb = await open(store);
    await kb.import([esco, ...(qualified ? [here('../../../ontologies/esco-qualifiers.ttl')] : [])]);
    await kb.close();
    const source = [generator, String(profiles), ...(qualified ? ['--qualified'] : [])];
    writeFileSync(`${store}.json`, JSON.stringify(await measured({ task: 'ingest', store }, source)));
  }
  const ingest = JSON.parse(readFileSync(`${store}.json`, 'utf8'));
  line(
    `ingest of ${profiles.toLocaleString('en')}${qualified ? ' qualified' : ''}${kept ? ' (earlier run)' : ''}`,
    figure(ingest.seconds, ' s'),
    figure(ingest.cpuSeconds, ' s CPU'),
    figure(ingest.peak, ' MB peak'),
  );
  return { store, ingest };
}

/** Prints one series, and its ratio to another. */
function report(engine, weights, times, ratio) {
  const own = summary(times);
  bars.push({ engine, weights, ...own });
  line(`${engine}, ${weights}`, figure(own.mean, ' ms mean'), figure(own.p99, ' ms p99'), ...(ratio?.(own) ?? []));
  return own;
}

async function rankings(store, measure, qualified = false) {
  return measured({ task: 'top', store, requests, qualified, cases: WEIGHTS.map((weights) => ({ measure, weights })) });
}

function check(name, same, of) {
  line(name, `${same} of ${of}`);
  if (same !== of) process.exitCode = 1;
}

async function main() {
  console.log(`${cpus()[0].model}, Node ${process.versions.node}; ${requests} requests, k = ${K}, one thread, warm\n`);
  if (parts.has('cypher') && parts.size === 1) return cypher();
  const { store, ingest } = await storeOf(count);
  const fit = await rankings(store, 'fit');
  const plain = WEIGHTS.map((weights, at) => report('fit', weights, fit.series[at].times));
  const overFit = (at) => (own) => [figure(own.mean / plain[at].mean, '× fit')];
  line('resident memory while serving', figure(fit.resident, ' MB'), figure(fit.peak, ' MB peak'));

  for (const measure of parts.has('top') ? ['balanced', 'inverse'] : []) {
    const { series } = await rankings(store, measure);
    for (const [at, weights] of WEIGHTS.entries()) report(measure, weights, series[at].times, overFit(at));
  }
  if (parts.has('lucene')) {
    const peer = await runLucene({ store, work, requests, weights: WEIGHTS, shared: values.shared });
    for (const [at, { ms, kth }] of peer.requests.entries()) {
      const ratios = (own) => [figure(own.mean / plain[at].mean, '× mean'), figure(own.p99 / plain[at].p99, '× p99')];
      report(`Lucene ${peer.lucene}`, WEIGHTS[at], ms, ratios);
      // Lucene sums in single precision.
      const same = kth.filter((score, request) => Math.abs(score - fit.series[at].kth[request]) < 1e-5);
      check('  the same k-th score', same.length, kth.length);
    }
    line("Lucene's index", figure(peer.indexSeconds, ' s'), figure(peer.indexBytes / 1e6, ' MB'));
  }
  if (parts.has('serve')) await serve(store, fit.someRequest);
  if (parts.has('qualified')) {
    const { series, resident, peak } = await rankings((await storeOf(count, true)).store, 'fit', true);
    for (const [at, weights] of WEIGHTS.entries())
      report('fit, years and levels', weights, series[at].times, overFit(at));
    line('resident memory, years and levels', figure(resident, ' MB'), figure(peak, ' MB peak'));
  }
  if (values.plot) {
    mkdirSync(dirname(values.plot), { recursive: true });
    writeFileSync(values.plot, plot(`Top ${K} of ${count.toLocaleString('en')} profiles, one thread`, bars));
  }
  if (parts.has('cypher')) await cypher();
  if (parts.has('scale')) await scale(ingest, fit, plain);
}

async function serve(store, request) {
  const cold = [];
  for (let round = 0; round < 5; round++) {
    const start = performance.now();
    await output(process.execPath, [CLI, 'top', request, '--store', store, '--json']);
    cold.push((performance.now() - start) / 1000);
  }
  line('a cold "latticematch top"', figure(summary(cold).median, ' s median'), figure(Math.max(...cold), ' s worst'));
  const { written, current, tie } = await measured({ task: 'replace', store });
  for (const [name, times] of [
    ['replacing a profile, 100 watched', written],
    ['  and reading all standing results', current],
  ]) {
    const { mean, p99 } = summary(times);
    line(name, figure(mean, ' ms mean'), figure(p99, ' ms p99'));
  }
  line(`a page of a tie of ${tie.total.toLocaleString('en')}`, figure(tie.ms, ' ms'));
}

async function cypher() {
  const profiles = Math.min(count, Number(values['cypher-profiles']));
  const found = await compareCypher({ esco, source: [generator, String(profiles)] });
  if (found.skipped) return console.log(`Cypher was left out: ${found.skipped}.`);
  for (const { weights, index, graph, same } of found.series) {
    const [own, peer] = [summary(index).mean, summary(graph).mean];
    line(
      `index and Cypher at ${profiles.toLocaleString('en')}, ${weights}`,
      figure(own, ' ms mean'),
      figure(peer, ' ms mean'),
      figure(peer / own, '×'),
    );
    check('  the same answer', same, index.length);
  }
}

async function scale(ingest, fit, plain) {
  const large = await storeOf(count * Number(values.scale));
  const ranked = await rankings(large.store, 'fit');
  const grown = (after, before) => figure(after / before, '×');
  line(
    '  growth of time and memory',
    grown(large.ingest.seconds, ingest.seconds),
    grown(large.ingest.peak, ingest.peak),
  );
  for (const [at, weights] of WEIGHTS.entries())
    report(`fit at ${values.scale}× the size`, weights, ranked.series[at].times, (own) => [
      grown(own.mean, plain[at].mean),
    ]);
  line('peak memory while serving', figure(ranked.peak, ' MB'), grown(ranked.peak, fit.peak));
}

try {
  await main();
} finally {
  if (!values.work) rmSync(work, { recursive: true, force: true });
}
