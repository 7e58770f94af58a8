import { spawn } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { textSource } from '../../src/io/sources.js';
import { compileLattice } from '../../src/lattice/compile.js';
import { Lattice } from '../../src/lattice/lattice.js';
import { readOntology } from '../../src/ontology/index.js';
import { classify } from '../../src/reasoner/index.js';

export const EX = 'http://example.org/';
export const CLI = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));

export const PREFIXES = `@prefix : <${EX}> .
@prefix lm: <urn:latticematch:> .
@prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix skos: <http://www.w3.org/2004/02/skos/core#> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
`;

/** A file of the package's sample data. */
export const sample = (name) => fileURLToPath(new URL(`../../ontologies/${name}`, import.meta.url));

/** Turtle for an order that is given as `{child: [parents]}`, followed by any further statements. */
export function turtleOf(order, more = '') {
  const lines = Object.entries(order).map(
    ([name, parents]) => `:${name} a owl:Class ${parents.map((parent) => `; rdfs:subClassOf :${parent}`).join(' ')} .`,
  );
  return `${PREFIXES}${lines.join('\n')}\n${more}\n`;
}

/** Turtle that blows a concept up by a role over some numbers, or over individuals given by name. */
export function graded(concept, role, values) {
  const range =
    typeof values[0] === 'number'
      ? `[ a rdfs:Datatype ; owl:oneOf ( ${values.join(' ')} ) ]`
      : `[ a owl:Class ; owl:oneOf ( ${values.map((value) => `:${value}`).join(' ')} ) ]`;
  return `:${role} a owl:${typeof values[0] === 'number' ? 'Datatype' : 'Object'}Property .
:${concept} rdfs:subClassOf [ a owl:Restriction ; owl:onProperty :${role} ; owl:someValuesFrom ${range} ] .\n`;
}

export async function latticeOf(turtle) {
  const { ontology } = await readOntology([textSource('test.ttl', turtle)]);
  return new Lattice(compileLattice(ontology, classify(ontology)));
}

/** Runs the built command. With `--json` among the arguments, `json` is what it printed. */
export function run(args, { input, env, cwd, onSpawn } = {}) {
  return new Promise((resolve, reject) => {
    const child = spawn(process.execPath, [CLI, ...args], {
      cwd,
      env: { ...process.env, LATTICEMATCH_STORE: '', ...env },
    });
    const output = { stdout: '', stderr: '' };
    for (const name of ['stdout', 'stderr'])
      child[name].setEncoding('utf8').on('data', (text) => (output[name] += text));
    child.stdin.on('error', () => {});
    if (input !== null) child.stdin.end(input);
    onSpawn?.(child);
    child.on('error', reject).on('close', (status, signal) => {
      const json = args.includes('--json') && output.stdout.trim() && !signal ? JSON.parse(output.stdout) : undefined;
      resolve({ ...output, status, signal, json });
    });
  });
}
