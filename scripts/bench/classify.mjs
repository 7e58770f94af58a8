/**
 * Classifies one generated terminology with latticematch and with Konclude, as whole processes that read the same file
 * and write a taxonomy, and compares the answers. Needs `Konclude` and GNU `time`.
 *
 *   node scripts/bench/classify.mjs [--classes 300000] [--skip-import]
 */
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { listSources } from '../../dist/io/sources.js';
import { readOntology } from '../../dist/ontology/index.js';
import { classify, justify } from '../../dist/reasoner/index.js';
import { and, isA, not } from '../../test/reasoner/build.js';
import { write } from '../../test/reasoner/functional.js';
import { terminology } from './terminology.mjs';

const MOST_DISPUTES = 100;

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    classes: { type: 'string', default: '300000' },
    'skip-import': { type: 'boolean' },
    worker: { type: 'boolean' },
  },
});

async function readAndClassify(input, output) {
  const { ontology } = await readOntology(await listSources([input]), {});
  const read = performance.now();
  const { supers, complete } = classify(ontology);
  if (!complete) throw new Error('The terminology was not classified completely.');
  console.log(
    `  reading ${(read / 1000).toFixed(1)} s, classifying ${((performance.now() - read) / 1000).toFixed(1)} s`,
  );
  writeFileSync(output, JSON.stringify({ classes: ontology.classes, supers }));
}

function measure(name, folder, command, ...args) {
  const report = join(folder, 'time');
  const run = spawnSync('time', ['-o', report, '-f', '%e %U %S %M', command, ...args], { encoding: 'utf8' });
  if (run.status !== 0) throw new Error(`${name} failed: ${run.error?.message ?? run.stderr + run.stdout}`);
  if (args.includes('--worker')) process.stdout.write(run.stdout);
  const [wall, user, system, kilobytes] = readFileSync(report, 'utf8').split(' ').map(Number);
  return { process: name, seconds: wall, 'CPU seconds': +(user + system).toFixed(1), MB: Math.round(kilobytes / 1024) };
}

/** Konclude's taxonomy as superclass lists over our numbering. */
function koncludeSupers(path, classes) {
  const indexOf = new Map(classes.map((iri, index) => [iri, index]));
  const supers = classes.map(() => []);
  for (const [, kind, body] of readFileSync(path, 'utf8').matchAll(/<(SubClassOf|EquivalentClasses)>(.*?)<\/\1>/gs)) {
    const members = [...body.matchAll(/IRI="(.*?)"/g)].flatMap(([, iri]) => indexOf.get(iri) ?? []);
    for (let at = 1; at < members.length; at++) supers[members[at - 1]].push(members[at]);
    if (kind === 'EquivalentClasses') supers[members.at(-1)].push(members[0]);
  }
  return supers;
}

function compare(ours, theirs) {
  function closure(supers, start) {
    const reached = new Set([start]);
    for (const index of reached) for (const next of supers[index]) reached.add(next);
    return reached;
  }
  let subsumptions = 0;
  const disputed = [];
  for (let index = 0; index < ours.length; index++) {
    const [a, b] = [closure(ours, index), closure(theirs, index)];
    subsumptions += a.size - 1;
    for (const sup of a) if (!b.has(sup)) disputed.push({ sub: index, sup, ours: true });
    for (const sup of b) if (!a.has(sup)) disputed.push({ sub: index, sup, ours: false });
  }
  return { subsumptions, disputed };
}

/** Whether Konclude finds that these few axioms leave no room for a counterexample. */
function isConfirmed(axioms, { sub, sup }, folder) {
  const path = join(folder, 'dispute.ofn');
  const counterexample = isA('urn:x', and(sub, not(sup)));
  writeFileSync(path, `Ontology(\n${[...(axioms ?? []), counterexample].map(write).join('\n')}\n)\n`);
  const { stdout } = spawnSync('Konclude', ['consistency', '-w', '2', '-i', path], {
    encoding: 'utf8',
    timeout: 10_000,
  });
  return stdout.includes('is inconsistent');
}

async function benchmark(folder) {
  const [input, ours, theirs] = ['terminology.ofn', 'ours.json', 'konclude.owx'].map((name) => join(folder, name));
  const text = terminology(Number(flags.classes));
  writeFileSync(input, text);
  console.log(`${flags.classes} classes, ${text.match(/^Equivalent/gm).length} defined, ${text.length >> 20} MB`);
  const here = fileURLToPath(import.meta.url);
  const command = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));
  const workers = String(availableParallelism());
  const rows = [
    measure('read and classify', folder, process.execPath, here, '--worker', input, ours),
    measure(`Konclude -w ${workers}`, folder, 'Konclude', 'classification', '-w', workers, '-i', input, '-o', theirs),
  ];
  if (!flags['skip-import'])
    rows.push(measure('import', folder, process.execPath, command, 'import', input, '--store', join(folder, 'store')));
  console.table(rows);
  const { classes, supers } = JSON.parse(readFileSync(ours, 'utf8'));
  const { subsumptions, disputed } = compare(supers, koncludeSupers(theirs, classes));
  console.log(`${subsumptions} subsumptions; ${disputed.length} found by only one of the two.`);
  if (disputed.length === 0) return;
  const { ontology } = await readOntology(await listSources([input]), {});
  for (const { sub, sup, ours: isOurs } of disputed.slice(0, MOST_DISPUTES)) {
    const goal = { sub: classes[sub], sup: classes[sup] };
    const confirmed = isOurs && isConfirmed(justify(ontology, goal), goal, folder);
    const verdict = confirmed ? ', and Konclude confirms it from its justification alone' : ', NOT CONFIRMED';
    console.log(`  ${goal.sub} under ${goal.sup}: only ${isOurs ? 'ours' : "Konclude's"}${verdict}`);
    if (!confirmed) process.exitCode = 1;
  }
  if (disputed.length > MOST_DISPUTES) process.exitCode = 1;
}

if (flags.worker) await readAndClassify(...positionals);
else {
  const folder = mkdtempSync(join(tmpdir(), 'latticematch-classify-'));
  try {
    await benchmark(folder);
  } finally {
    if (process.exitCode) console.log(`The files are kept in ${folder}.`);
    else rmSync(folder, { recursive: true, force: true });
  }
}
