// Times relate, top-10 by `related`, and both ways to learn, on ESCO.
//
//   node scripts/bench/learning.mjs ESCO PROFILES.jsonl [--profiles N] [--judgments N] [--exact N]
//                                   [--model NAME|FOLDER] [--store FOLDER] [--only top|learn|exact]
//
// PROFILES holds given profiles, of which the first N are used. ESCO's occupations are the requests. The judgments are
// synthetic: `fit` under hidden weights, with noise and in five grades for `learn`, and as it is for `--exact`.
// --store names a store with ESCO to start from, so that a model need not embed it again. It is not changed.
import { cpSync, createReadStream, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { parseArgs } from 'node:util';
import { knowledgeBase, openSession } from '../../dist/app/knowledge-base.js';
import { loadMeasure } from '../../dist/app/ranking/measures.js';
import { randomNumbers } from '../../dist/learning/judgments.js';

const text = (fallback) => ({ type: 'string', default: fallback });
const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    profiles: text('100000'),
    judgments: text('20000'),
    exact: text('2000'),
    model: text(),
    store: text(),
    only: { type: 'string', multiple: true },
  },
});
if (positionals.length !== 2) {
  console.error(
    'usage: learning.mjs ESCO PROFILES.jsonl [--profiles N] [--judgments N] [--exact N] [--model M] [--store S]',
  );
  process.exit(2);
}
const wanted = (part) => flags.only?.includes(part) ?? true;
const scratch = mkdtempSync(join(tmpdir(), 'latticematch-learning-'));
if (flags.store) cpSync(flags.store, join(scratch, 'store'), { recursive: true });
const session = await openSession(join(scratch, 'store'));
const kb = knowledgeBase(session);
const random = randomNumbers(1);
const normal = () => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());

async function timed(name, work, describe = () => '') {
  const [start, cpu] = [performance.now(), process.cpuUsage()];
  const result = await work();
  const { user, system } = process.cpuUsage(cpu);
  const seconds = `${((performance.now() - start) / 1000).toFixed(1)} s (${((user + system) / 1e6).toFixed(1)} s of CPU)`;
  console.log(`${name}: ${seconds}; ${describe(result)}`);
  return result;
}

async function latencies(name, anchors, options) {
  const times = [];
  for (const { id } of anchors) {
    const start = performance.now();
    await kb.top(id, { k: 10, ...options });
    times.push(performance.now() - start);
  }
  const [first] = times;
  times.sort((a, b) => a - b);
  const at = (share) => times[Math.floor(share * (times.length - 1))].toFixed(1);
  console.log(`${name}: median ${at(0.5)} ms, p99 ${at(0.99)} ms, first ${first.toFixed(0)} ms`);
}

/** The peer: every profile scored in full. It also checks the answers. */
async function scan(requests, people) {
  const { measure } = await session.read((snapshot) => loadMeasure(snapshot, { measure: 'related' }));
  const start = performance.now();
  const best = requests.map((request) => {
    const scorer = measure.scorer(request);
    return Float64Array.from(people, (person) => scorer.score(person).value)
      .sort()
      .reverse()
      .slice(0, 10);
  });
  console.log(`scoring every profile: mean ${((performance.now() - start) / requests.length).toFixed(0)} ms`);
  for (const [at, { id }] of requests.entries()) {
    const { results } = await kb.top(id, { k: 10, measure: 'related', min: 0, limit: 10 });
    if (results.some(({ score }, place) => score !== best[at][place])) throw new Error(`top differs for ${id}`);
  }
}

/** For each request, a shortlist by the default measure. */
async function judgments(count, perRequest, requests, judge) {
  const rows = [];
  for (const { id } of requests) {
    if (rows.length >= count) break;
    const { results } = await kb.top(id, { k: 5 * perRequest, limit: 5 * perRequest });
    for (const { id: given } of results.filter((_, at) => at % 5 === 0)) {
      const { score } = await kb.match(given, id, { weights: 'hidden' });
      rows.push({ given, requested: id, value: judge(score) });
    }
  }
  return rows.slice(0, count);
}

try {
  await kb.import([positionals[0]]);
  const records = [];
  for await (const line of createInterface({ input: createReadStream(positionals[1]) }))
    if (records.push(JSON.parse(line)) >= Number(flags.profiles)) break;
  await kb.ingest(records.splice(0));
  const { given, occupations } = await session.read((snapshot) => snapshot.population());
  const requests = [...occupations.profiles()]
    .map((profile) => [random(), profile])
    .sort()
    .map(([, profile]) => profile);
  console.log(`${given.size.toLocaleString('en')} profiles`);

  const { weights } = await kb.weights.show('rarity');
  const hidden = weights.map(({ iri, weight }) => `${iri},${Number((weight * Math.exp(normal())).toPrecision(4))}`);
  writeFileSync(join(scratch, 'hidden.csv'), ['concept,weight', ...hidden].join('\n'));
  await kb.weights.set('hidden', join(scratch, 'hidden.csv'));

  await timed(
    'relate by words',
    () => kb.relate(),
    ({ pairs }) => `${pairs} pairs`,
  );
  if (flags.model)
    await timed(
      'relate by model',
      () => kb.relate({ model: flags.model }),
      ({ embedded }) => `${embedded} texts embedded`,
    );
  if (wanted('top')) {
    const people = [...given.profiles()];
    await latencies('related top-10 of candidates', requests.slice(0, 201), { measure: 'related' });
    await latencies('related top-10 of occupations', people.slice(0, 201), { measure: 'related' });
    await scan(requests.slice(0, 5), people);
  }
  if (wanted('learn')) {
    const grade = (score) => Math.max(0, Math.min(4, Math.round(5 * score + 0.5 * normal())));
    const rows = await judgments(Number(flags.judgments), 40, requests, grade);
    const quality = ({ heldOut }) =>
      `held-out nDCG@10 ${heldOut.before.ndcg10.toFixed(3)} before, ${heldOut.ndcg10.toFixed(3)} after`;
    for (const measure of ['related', 'balanced'])
      await timed(
        `learn ${measure} from ${rows.length} judgments, with 5 folds`,
        () => kb.learn(rows, { measure }),
        quality,
      );
  }
  if (wanted('exact')) {
    const rows = await judgments(Number(flags.exact), 20, requests, (score) => score);
    const graded = rows.map((row) => ({ ...row, value: Math.round(10 * row.value) }));
    const outcome = ({ feasible, unkept }) => `feasible ${feasible}, ${unkept.of} rankings`;
    await timed(`learn --exact from ${rows.length} judgments`, () => kb.learn(rows, { exact: true }), outcome);
    await timed('the same in grades', () => kb.learn(graded, { exact: true }), outcome);
    await timed('the same --from rarity', () => kb.learn(rows, { exact: true, from: 'rarity' }), outcome);
  }
} finally {
  await kb.close();
  rmSync(scratch, { recursive: true, force: true });
}
