/**
 * Holds the reasoner against Konclude on seeded random ontologies. Where it says that it is complete, which it must on
 * EL, the answers must be equal; elsewhere it must say nothing that Konclude does not. Needs `Konclude` on the path.
 *
 *   node scripts/compare-konclude.mjs [--count 100] [--seed 1]
 */
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { isDeepStrictEqual, parseArgs } from 'node:util';
import fc from 'fast-check';
import { classify } from '../dist/reasoner/index.js';
import { and, isA, linesOf, NOTHING, not, THING } from '../test/reasoner/build.js';
import { write } from '../test/reasoner/functional.js';
import { naiveLines } from '../test/reasoner/naive.js';
import { axiomsWith, CLASSES, INDIVIDUALS } from '../test/reasoner/random.js';

const FAMILIES = {
  EL: {},
  'EL with nominals': { nominals: true },
  'EL with data': { nominals: true, data: true, keys: false },
  'beyond EL': { beyond: true },
  'beyond EL, with nominals and data': { nominals: true, data: true, keys: false, beyond: true },
};
const BASE = 'http://example.org/';

function documentOf({ classes, individuals, axioms }) {
  const declared = {
    Class: classes,
    NamedIndividual: individuals,
    ObjectProperty: [...'rstu'],
    DataProperty: [...'pq'],
  };
  const declarations = Object.entries(declared).flatMap(([kind, names]) =>
    names.map((n) => `Declaration(${kind}(:${n}))`),
  );
  return [`Prefix(:=<${BASE}>)`, 'Ontology(', ...declarations, ...axioms.map(write), ')\n'].join('\n');
}

/** Konclude's answer in the form of `linesOf`, or 'inconsistent', or undefined if it gives none in time. */
function konclude(logic, folder) {
  const [input, output] = [join(folder, 'in.ofn'), join(folder, 'out.owx')];
  writeFileSync(input, documentOf(logic));
  const edges = [];
  for (const task of logic.individuals.length > 0 ? ['classification', 'realization'] : ['classification']) {
    const run = spawnSync('Konclude', [task, '-w', '2', '-i', input, '-o', output], {
      encoding: 'utf8',
      timeout: 3000,
    });
    if (run.error?.code === 'ENOENT') throw new Error("Konclude is not on the path. Debian's package is `konclude`.");
    if (/inconsistent/i.test(run.stdout + run.stderr)) return 'inconsistent';
    if (run.status !== 0) return undefined;
    const axioms = readFileSync(output, 'utf8').matchAll(
      /<(SubClassOf|EquivalentClasses|ClassAssertion)>(.*?)<\/\1>/gs,
    );
    for (const [, kind, body] of axioms) {
      const names = [...body.matchAll(/IRI="(.*?)"/g)].map(([, iri]) => iri.replace(BASE, ''));
      if (kind === 'EquivalentClasses') edges.push(...names.flatMap((a) => names.map((b) => [a, b])));
      else edges.push(kind === 'SubClassOf' ? names : names.reverse());
    }
  }
  function above(start) {
    const reached = new Set([start, THING]);
    for (const from of reached) for (const [sub, sup] of edges) if (sub === from) reached.add(sup);
    return reached.has(NOTHING) ? [NOTHING] : logic.classes.filter((sup) => sup !== start && reached.has(sup));
  }
  return [...logic.classes, ...logic.individuals].flatMap((name) => above(name).map((sup) => `${name}\t${sup}`));
}

/** The lines on which the two differ, each with whether we hold it to be entailed. */
function differences(logic, result, theirs) {
  const inconsistent = `${THING}\t${NOTHING}`;
  if (!result.consistent) return theirs === 'inconsistent' ? [] : [[inconsistent, true]];
  if (theirs === 'inconsistent') return result.complete ? [[inconsistent, false]] : [];
  const ours = Object.values(linesOf(logic, result)).flat();
  const isIn = (lines, line) => lines.includes(line) || lines.includes(line.replace(/\t.*/, `\t${NOTHING}`));
  return [
    ...ours.filter((line) => !isIn(theirs, line)).map((line) => [line, true]),
    ...theirs.filter((line) => result.complete && !isIn(ours, line)).map((line) => [line, false]),
  ];
}

/** Konclude's classifier now and then disagrees with its own consistency test, so a difference is put to that too. */
function isRefuted(logic, [line, entailed], folder) {
  const [sub, sup] = line.split('\t');
  const counterexample = logic.individuals.includes(sub) ? isA(sub, not(sup)) : isA('x', and(sub, not(sup)));
  const input = join(folder, 'in.ofn');
  writeFileSync(input, documentOf({ ...logic, axioms: [...logic.axioms, counterexample] }));
  const { stdout } = spawnSync('Konclude', ['consistency', '-w', '2', '-i', input], {
    encoding: 'utf8',
    timeout: 3000,
  });
  return !stdout.includes(entailed ? 'is inconsistent' : 'is consistent');
}

const { values: flags } = parseArgs({
  options: { count: { type: 'string', default: '100' }, seed: { type: 'string', default: '1' } },
});
const folder = mkdtempSync(join(tmpdir(), 'latticematch-konclude-'));
try {
  const rows = Object.entries(FAMILIES).map(([family, features]) => {
    const row = { family, compared: 0, complete: 0, unanswered: 0, 'Konclude retracted': 0, outvoted: 0, differing: 0 };
    for (const axioms of fc.sample(axiomsWith(features), { seed: Number(flags.seed), numRuns: Number(flags.count) })) {
      const logic = { classes: CLASSES, individuals: features.nominals ? INDIVIDUALS : [], axioms };
      const [result, theirs] = [classify(logic), konclude(logic, folder)];
      row[theirs ? 'compared' : 'unanswered']++;
      if (!theirs) continue;
      if (result.complete) row.complete++;
      const disputed = differences(logic, result, theirs);
      const faults = disputed
        .filter((difference) => isRefuted(logic, difference, folder))
        .map(([line, entailed]) => `${entailed ? 'only ours' : 'only theirs'}: ${line}`);
      if (disputed.length > 0 && faults.length === 0) row['Konclude retracted']++;
      if (!features.beyond && !result.complete) faults.push('not reported as complete');
      if (faults.length === 0) continue;
      // Konclude is not free of faults either. On EL the tests' naive saturation is a third opinion.
      const outvoted =
        !features.beyond &&
        result.complete &&
        isDeepStrictEqual(naiveLines(logic), result.consistent ? linesOf(logic, result) : undefined);
      row[outvoted ? 'outvoted' : 'differing']++;
      if (outvoted) console.log('Naive saturation sides with latticematch against Konclude:');
      console.log(`${faults.join('\n')}\n${axioms.map(write).join('\n')}\n`);
    }
    return row;
  });
  console.table(rows);
  if (rows.some(({ differing, compared }) => differing > 0 || compared === 0)) process.exitCode = 1;
} finally {
  rmSync(folder, { recursive: true, force: true });
}
