// Keeps imports between the folders of src/ pointing one way, as docs/architecture.md draws them.
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { root } from './processes.mjs';

/** What each layer may import directly. It may also import whatever those may. */
const LAYERS = {
  model: [],
  io: ['model'],
  rdf: ['io'],
  ontology: ['rdf'],
  reasoner: ['model'],
  lattice: ['reasoner'],
  profiles: ['rdf', 'lattice'],
  matching: ['similarity'],
  similarity: ['lattice'],
  extract: ['lattice'],
  solver: ['model'],
  search: ['matching', 'profiles', 'similarity', 'solver'],
  learning: ['search'],
  store: ['model'],
  app: ['ontology', 'learning', 'extract', 'store'],
  server: ['app'],
  cli: ['server'],
  'index.ts': ['app'],
  web: [],
};
/** These compute on what they are handed. */
const WITHOUT_IO = ['model', 'reasoner', 'lattice', 'matching', 'similarity', 'extract', 'search', 'learning'];
const IO = /^node:(fs|net|https?|child_process)|\/(io|rdf)\//;
/** These read a part of the program itself, and no data. */
const LOADS_OWN_CODE = [join('search', 'index', 'kernel.ts')];

const reachable = (layer) => [layer, ...LAYERS[layer].flatMap(reachable)];
const source = join(root, 'src');
const faults = [];

for (const file of readdirSync(source, { recursive: true }).filter((name) => /\.tsx?$/.test(name))) {
  const [layer] = file.split(sep);
  if (!LAYERS[layer]) {
    faults.push(`src/${file} lies in no known layer`);
    continue;
  }
  const text = readFileSync(join(source, file), 'utf8');
  for (const [statement, dynamic, named] of text.matchAll(
    /import\('([^']+)'\)|^(?:import|export)\b[^;']*'([^']+)';/gm,
  )) {
    const specifier = dynamic ?? named;
    const [target] = specifier.startsWith('.')
      ? relative(source, join(source, dirname(file), specifier)).split(sep)
      : [layer];
    // The page speaks HTTP, but shares the types of the results.
    const typeOnly = /^(import|export) type /.test(statement);
    if (!reachable(layer).includes(target) && !(layer === 'web' && typeOnly))
      faults.push(`src/${file} imports ${specifier}`);
    else if (WITHOUT_IO.includes(layer) && IO.test(specifier) && !typeOnly && !LOADS_OWN_CODE.includes(file))
      faults.push(`src/${file} does I/O through ${specifier}`);
  }
}

for (const fault of faults) console.error(fault);
process.exit(faults.length > 0 ? 1 : 0);
