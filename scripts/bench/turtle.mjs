#!/usr/bin/env node
// Imports a Turtle file shaped like ESCO's dump, beside n3 doing nothing but parse it. Both are whole processes.
// The file is generated from ESCO's tables: 28 languages, SKOS-XL labels, node literals, reified relations,
// and subjects in no order. The other languages are the English text in other letters.
//
//   node scripts/bench/turtle.mjs [--megabytes 700] [--esco FOLDER] [--keep FILE]
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { appendFileSync, existsSync, mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { listSources } from '../../dist/io/sources.js';
import { readTable } from '../../dist/io/table.js';
import { readOntology } from '../../dist/ontology/index.js';

const root = fileURLToPath(new URL('../..', import.meta.url));
const { values } = parseArgs({
  options: {
    megabytes: { type: 'string', default: '700' },
    esco: { type: 'string', default: join(root, '../shared/data/esco-1.1.1') },
    keep: { type: 'string' },
  },
});

const ESCO = 'http://data.europa.eu/esco/';
const LANGUAGES = 'en ar bg cs da de el es et fi fr ga hr hu is it lt lv mt nl no pl pt ro sk sl sv uk'.split(' ');
const FIRST_LETTERS = { ar: 0x627, bg: 0x430, el: 0x3b1, uk: 0x430 };
const ACCENTED = 'áčéěíłñöřšüž';
/** The share of the English synonyms that each other language gets. It brings all of ESCO to 700 MB. */
const SYNONYM_SHARE = 0.085;
const PREFIXES = `@prefix skos: <http://www.w3.org/2004/02/skos/core#> .
@prefix skosxl: <http://www.w3.org/2008/05/skos-xl#> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
@prefix iso-thes: <http://purl.org/iso25964/skos-thes#> .
@prefix dct: <http://purl.org/dc/terms/> .
@prefix esco: <${ESCO}model#> .
`;

let seed = 1;
function random() {
  seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0;
  return seed / 2 ** 32;
}

function nodeIri(kind, key) {
  const hex = createHash('md5').update(key).digest('hex');
  return `${ESCO}${kind}/${hex.replace(/(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-')}`;
}

function translated(text, language) {
  if (language === 'en') return JSON.stringify(text);
  const first = FIRST_LETTERS[language];
  if (first)
    return JSON.stringify(text.replace(/[a-z]/g, (letter) => String.fromCharCode(first + letter.charCodeAt(0) - 97)));
  const index = LANGUAGES.indexOf(language);
  return JSON.stringify(`${text.replaceAll('aiou'[index % 4], ACCENTED[index % ACCENTED.length])} ${language}`);
}

const iris = (list) => list.map((iri) => `<${iri}>`);

function subject(iri, properties) {
  const lines = Object.entries(properties)
    .filter(([, objects]) => objects.length > 0)
    .map(([predicate, objects]) => `        ${predicate.padEnd(24)}  ${[objects].flat().join(' , ')}`);
  return `\n<${iri}>\n${lines.join(' ;\n')} .\n`;
}

async function readRelations(sources) {
  const relations = [];
  for (const [name, holder, skill] of [
    ['occupationSkill', 'occupationUri', 'skillUri'],
    ['skillSkill', 'originalSkillUri', 'relatedSkillUri'],
  ]) {
    const table = await readTable(
      sources.find(({ fileName }) => fileName.startsWith(name)),
      { required: [holder] },
    );
    const columns = [holder, skill, 'relationType'].map(table.column);
    for await (const rows of table.rows()) for (const { cells } of rows) relations.push(columns.map((at) => cells[at]));
  }
  return relations;
}

/** One function for each subject, which writes it. */
function conceptWriters(iri, { labels, synonyms, descriptions, code, category }, links) {
  const inEach = (texts = [], share = 1) =>
    LANGUAGES.flatMap((language) =>
      texts.filter(() => language === 'en' || random() < share).map((text) => [text, language]),
    );
  const [preferred, described] = [labels, descriptions].map((texts) => inEach(texts && [texts.en]));
  const alternative = inEach(synonyms?.en, SYNONYM_SHARE);
  const tagged = ([text, language]) => `${translated(text, language)}@${language}`;
  const labelIri = (label) => nodeIri('label', iri + label);
  const textIri = ([, language]) => nodeIri('node-literal', iri + language);
  const type = { skill: 'esco:Skill', occupation: 'esco:Occupation' }[category];
  return [
    () =>
      subject(iri, {
        a: type ? ['esco:MemberConcept', type, 'skos:Concept'] : 'skos:Concept',
        ...Object.fromEntries(Object.entries(links).map(([predicate, objects]) => [predicate, iris(objects)])),
        'esco:referenceLanguage': '"en"^^xsd:language',
        'dct:description': iris(described.map(textIri)),
        'dct:modified': '"2016-12-20T20:40:12Z"^^xsd:dateTime',
        'iso-thes:status': '"released"',
        'skos:notation': code ? `"${code}"` : [],
        'skos:inScheme': `<${ESCO}concept-scheme/skills>`,
        'skos:altLabel': alternative.map(tagged),
        'skos:prefLabel': preferred.map(tagged),
        'skosxl:altLabel': iris(alternative.map(labelIri)),
        'skosxl:prefLabel': iris(preferred.map(labelIri)),
      }),
    ...[...preferred, ...alternative].map(
      (label) => () =>
        subject(labelIri(label), {
          a: 'skosxl:Label',
          'esco:hasLabelRole': category === 'occupation' ? `<${ESCO}label-role/neutral>` : [],
          'skosxl:literalForm': tagged(label),
        }),
    ),
    ...described.map(
      (text) => () =>
        subject(textIri(text), {
          a: 'esco:NodeLiteral',
          'esco:language': `"${text[1]}"`,
          'esco:nodeLiteral': translated(...text),
        }),
    ),
  ];
}

async function generate(path, share) {
  const sources = await listSources([values.esco]);
  const { ontology } = await readOntology(sources);
  const links = new Map(ontology.classes.filter(() => random() < share).map((iri) => [iri, {}]));
  const link = (from, predicate, to) => {
    const own = links.get(from) ?? {};
    own[predicate] ??= [];
    own[predicate].push(to);
  };
  const parents = new Map(ontology.classes.map((iri) => [iri, []]));
  for (const { sub, sup } of ontology.axioms) parents.get(sub).push(sup);
  for (const iri of links.keys()) {
    const above = new Set(parents.get(iri));
    for (const parent of above) link(iri, 'skos:broader', parent);
    for (const ancestor of above) {
      link(iri, 'skos:broaderTransitive', ancestor);
      for (const parent of parents.get(ancestor)) above.add(parent);
    }
  }
  const writers = [];
  for (const [holder, skill, type] of await readRelations(sources)) {
    const word = type === 'essential' ? 'Essential' : 'Optional';
    const relation = nodeIri('relation', holder + skill + type);
    link(holder, `esco:related${word}Skill`, skill);
    link(skill, `esco:is${word}SkillFor`, holder);
    link(holder, 'esco:hasAssociation', relation);
    if (!links.has(holder)) continue;
    writers.push(() =>
      subject(relation, {
        a: 'esco:AssociationObject',
        'esco:isAssociationFor': `<${holder}>`,
        'esco:target': `<${skill}>`,
        'esco:targetFramework': iris([`${ESCO}concept-scheme/member-skills`, `${ESCO}concept-scheme/skills`]),
        'dct:type': `<${ESCO}relationship-type/${type}-skill>`,
      }),
    );
  }
  for (const [iri, own] of links) writers.push(...conceptWriters(iri, ontology.annotations[iri], own));
  let text = PREFIXES;
  while (writers.length > 0) {
    const at = Math.floor(random() * writers.length);
    text += writers[at]();
    writers[at] = writers.at(-1);
    writers.pop();
    if (text.length < 2 ** 20 && writers.length > 0) continue;
    appendFileSync(path, text);
    text = '';
  }
}

const REPORT = `data:text/javascript,import{isMainThread}from'node:worker_threads';
  if(isMainThread)process.on('exit',()=>console.error('usage',JSON.stringify(process.resourceUsage())))`;
const BARE_PARSE = `let count = 0;
  new (require('n3').Parser)({ format: 'Turtle' }).parse(require('node:fs').createReadStream(process.argv[1]), (error, quad) => {
    if (error) throw error;
    if (quad) count++;
    else console.log(count, 'triples');
  });`;

function measure(name, args) {
  const start = performance.now();
  const run = spawnSync(process.execPath, ['--import', REPORT, ...args], {
    cwd: root,
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
  });
  const seconds = (performance.now() - start) / 1000;
  if (run.status !== 0) throw new Error(`${name} failed:\n${run.stderr}`);
  const { userCPUTime, systemCPUTime, maxRSS } = JSON.parse(/usage (\{.*\})/.exec(run.stderr)[1]);
  const cpu = (userCPUTime + systemCPUTime) / 1e6;
  console.log(`${name}: ${seconds.toFixed(1)} s, ${cpu.toFixed(1)} s of CPU, ${Math.round(maxRSS / 1024)} MB`);
  return { seconds, cpu, output: run.stdout.trim() };
}

const folder = mkdtempSync(join(tmpdir(), 'latticematch-bench-'));
try {
  const file = values.keep ?? join(folder, 'esco.ttl');
  if (!existsSync(file)) await generate(file, Number(values.megabytes) / 700);
  console.log(`${Math.round(statSync(file).size / 1e6)} MB of Turtle`);
  const bare = measure('n3, bare parse', ['-e', BARE_PARSE, file]);
  const ours = measure('latticematch import', [
    'dist/cli/main.js',
    'import',
    file,
    '--store',
    join(folder, 'store'),
    '--json',
  ]);
  console.log(`${bare.output}, ${JSON.parse(ours.output).conceptCount} concepts`);
  console.log(`Ratio: ${(ours.seconds / bare.seconds).toFixed(2)} in time, ${(ours.cpu / bare.cpu).toFixed(2)} in CPU`);
} finally {
  rmSync(folder, { recursive: true, force: true });
}
