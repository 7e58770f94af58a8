// Ranking quality on labelled tasks, through the library's own calls. The figures do not depend on the machine.
//
//   node scripts/bench/quality.mjs ESCO TASKS [--model NAME|FOLDER] [--store FOLDER] [--only TASK]
//
// TASKS has a folder for each task, with profiles.jsonl.gz and judgments.csv. Every pair that is not listed counts as 0.
// --store keeps ESCO and its embeddings between runs. It exits with 1 if a target is missed.
import { cpSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { open } from '../../dist/index.js';

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: { model: { type: 'string' }, store: { type: 'string' }, only: { type: 'string', multiple: true } },
});
if (positionals.length !== 2) {
  console.error('usage: quality.mjs ESCO TASKS [--model NAME|FOLDER] [--store FOLDER] [--only TASK]');
  process.exit(2);
}
const [esco, tasksFolder] = positionals;
const folders = readdirSync(tasksFolder, { withFileTypes: true }).filter((entry) => entry.isDirectory());
const tasks = flags.only ?? folders.map(({ name }) => name);
const scratch = mkdtempSync(join(tmpdir(), 'latticematch-quality-'));
const base = flags.store ?? join(scratch, 'esco');
const rows = new Map();
const record = (method, { ndcg10 }) => rows.set(method, [...(rows.get(method) ?? []), ndcg10]);

async function using(store, work) {
  const kb = await open(store);
  await work(kb).finally(() => kb.close());
}

async function eachTask(work) {
  for (const task of tasks) {
    const store = join(scratch, 'task');
    cpSync(base, store, { recursive: true });
    await using(store, async (kb) => {
      await kb.ingest([join(tasksFolder, task, 'profiles.jsonl.gz')]);
      const file = join(tasksFolder, task, 'judgments.csv');
      await work({
        evaluate: (options) => kb.evaluate(file, { unlisted: 'zero', ...options }),
        async learn(method) {
          const { heldOut, parameters } = await kb.learn(file, { unlisted: 'zero', folds: 5, measure: method.measure });
          record(`${method.measure}${method.by}`, heldOut.before);
          record(`learned ${method.measure}${method.by}`, heldOut);
          const own = Object.entries(parameters).filter(([name]) => !name.startsWith('branch'));
          console.error(`${task}, ${method.measure}${method.by}: ${own.map((entry) => entry.join(' ')).join(', ')}`);
        },
      });
    });
    rmSync(store, { recursive: true });
  }
}

try {
  await using(base, async (kb) => {
    await kb.import([esco]);
    await kb.relate();
  });
  await eachTask(async ({ evaluate, learn }) => {
    const fit = await evaluate({});
    for (const baseline of fit.baselines) record(baseline.name, baseline);
    record('fit', fit);
    await learn({ measure: 'balanced', by: '' });
    await learn({ measure: 'related', by: ', words' });
  });
  if (flags.model) {
    await using(base, (kb) => kb.relate({ model: flags.model }));
    await eachTask(({ learn }) => learn({ measure: 'related', by: ', model' }));
  }
} finally {
  rmSync(scratch, { recursive: true, force: true });
}

const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
const lead = (value, other) => `${(100 * (value / other - 1)).toFixed(1)}%`;
const line = (name, cells) => console.log(name.padEnd(26) + cells.map((cell) => cell.padStart(17)).join(''));
const tfidf = rows.get('tfidf');
console.log("nDCG@10 and the lead over TF-IDF; learned measures on held-out requests. No label is a recruiter's.");
line('', [...tasks, 'mean']);
for (const [method, own] of rows) {
  const baseline = [...tfidf, mean(tfidf)];
  line(
    method,
    [...own, mean(own)].map((value, at) => `${value.toFixed(3)} ${lead(value, baseline[at]).padStart(6)}`),
  );
}

const beats = (method, other, factor) => rows.get(method).every((value, at) => value > factor * rows.get(other)[at]);
const targets = {
  'fit beats flat overlap on each task': beats('fit', 'overlap', 1),
  'balanced beats TF-IDF on each task': beats('balanced', 'tfidf', 1),
  'related by words beats TF-IDF by 5% on each task': beats('related, words', 'tfidf', 1.05),
  'so does the measure learned from it': beats('learned related, words', 'tfidf', 1.05),
  ...(flags.model &&
    !flags.only && {
      'learned with a model beats TF-IDF by 15% in the mean':
        mean(rows.get('learned related, model')) >= 1.15 * mean(tfidf),
    }),
};
for (const [target, met] of Object.entries(targets)) console.log(`${met ? 'met   ' : 'MISSED'} ${target}`);
process.exitCode = Object.values(targets).every(Boolean) ? 0 : 1;
