#!/usr/bin/env node
// Times the command against a Neo4j of its own with a 1 GB heap: ESCO into the empty database, an unchanged night,
// and an ingest, beside a bare batched UNWIND of the same nodes and edges.
//
//   node scripts/bench/neo4j.mjs [--profiles 100000] [--qualified] [--shared ../shared]
//
// With --qualified the profiles have years and levels, and there is no peer: the question is whether the heap holds.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, existsSync, mkdtempSync, openSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import neo4j from 'neo4j-driver';
import { open } from '../../dist/index.js';
import { startNeo4j } from '../neo4j.mjs';

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const { values } = parseArgs({
  options: {
    profiles: { type: 'string', default: '100000' },
    qualified: { type: 'boolean', default: false },
    shared: { type: 'string', default: here('../../../shared') },
  },
});
const PEER_BATCH = 2000;

async function node(args, options) {
  const [status] = await once(spawn(process.execPath, args, options), 'close');
  if (status !== 0) throw new Error(`${args.join(' ')} ended with status ${status}.`);
}

/** Seconds of processor time that a process and its finished children have used. Only Linux says. */
function cpu(pid) {
  if (!existsSync(`/proc/${pid}/stat`)) return 0;
  const fields = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1].split(' ');
  return fields.slice(11, 15).reduce((sum, ticks) => sum + ticks / 100, 0);
}

async function timed(name, action) {
  const pids = [process.pid, server.pid];
  const [start, before] = [performance.now(), pids.map(cpu)];
  await action();
  const seconds = (performance.now() - start) / 1000;
  const [client, database] = pids.map((pid, at) => (cpu(pid) - before[at]).toFixed(1));
  console.log(`${name.padEnd(54)}${seconds.toFixed(2).padStart(8)} s   (CPU: client ${client} s, Neo4j ${database} s)`);
  return seconds;
}

const folder = mkdtempSync(join(tmpdir(), 'latticematch-bench-'));
const people = join(folder, 'people.jsonl');
const output = openSync(people, 'w');
const generator = [join(values.shared, 'tools/make-profiles.mjs'), values.profiles];
await node(values.qualified ? [...generator, '--qualified'] : generator, { stdio: ['ignore', output, 'inherit'] });
closeSync(output);

const server = await startNeo4j({ heap: '1g', pageCache: '1g' });
const driver = neo4j.driver(server.url, neo4j.auth.basic(server.username, server.password), {
  disableLosslessIntegers: true,
});
const cypher = async (text, parameters) =>
  (await driver.executeQuery(text, parameters)).records.map((record) => record.toObject());
const command = (...args) =>
  node([here('../../dist/cli/main.js'), '--quiet', ...args], {
    env: { ...process.env, NEO4J_DATABASE: '', ...server.env },
    stdio: ['ignore', 'ignore', 'inherit'],
  });

/** Writes the same profiles again under other labels, from rows that are ready in memory, on the warm server. */
async function peer(rows, name, find) {
  await cypher(`MATCH (c:Concept) CREATE (:${name}Concept {iri: c.iri})`);
  await cypher(`CREATE CONSTRAINT FOR (c:${name}Concept) REQUIRE c.iri IS UNIQUE`);
  await cypher(`CREATE CONSTRAINT FOR (p:${name}Profile) REQUIRE p.id IS UNIQUE`);
  const concepts = await cypher(`MATCH (c:${name}Concept) RETURN c.iri AS iri, elementId(c) AS id`);
  const ids = new Map(concepts.map(({ iri, id }) => [iri, id]));
  const byIri = find === 'IRI';
  const ready = byIri ? rows : rows.map((row) => ({ ...row, has: row.has.map((iri) => ids.get(iri)) }));
  const statement = `UNWIND $rows AS row CREATE (p:${name}Profile:${name}Given) SET p = row.properties
    WITH p, row UNWIND row.has AS key
    MATCH ${byIri ? `(c:${name}Concept {iri: key})` : '(c) WHERE elementId(c) = key'} CREATE (p)-[:HAS]->(c)`;
  return timed(`bare UNWIND, concepts found by ${find}`, async () => {
    for (let at = 0; at < ready.length; at += PEER_BATCH)
      await cypher(statement, { rows: ready.slice(at, at + PEER_BATCH) });
  });
}

async function publicRows() {
  const rows = [];
  for (let page = [{ properties: { id: '' } }]; page.length > 0; rows.push(...page)) {
    page = await cypher(
      `MATCH (p:Given) WHERE p.id > $after WITH p ORDER BY p.id LIMIT 5000
       RETURN properties(p) AS properties, [(p)-[:HAS]->(c) | c.iri] AS has ORDER BY p.id`,
      { after: page.at(-1).properties.id },
    );
  }
  const shown = (properties) => Object.entries(properties).filter(([key]) => !key.startsWith('_lm'));
  return rows.map(({ properties, has }) => ({ properties: Object.fromEntries(shown(properties)), has }));
}

async function singleWrites(count) {
  Object.assign(process.env, { NEO4J_DATABASE: '' }, server.env);
  const kb = await open(server.url);
  const put = (at) => kb.put({ id: `single-${at}`, kind: 'given', concepts: ['SQL', 'PHP'] });
  for (let at = 0; at < count; at++) await put(-1 - at);
  await timed(`${count} single writes, each until the graph shows it`, async () => {
    for (let at = 0; at < count; at++) await put(at);
  });
  await kb.close();
}

try {
  const sources = [join(values.shared, 'data/esco-1.1.1')];
  if (values.qualified) sources.push(here('../../ontologies/esco-qualifiers.ttl'));
  await timed('ESCO into an empty Neo4j that has just started', () => command('import', ...sources));
  const what = `${Number(values.profiles).toLocaleString('en')}${values.qualified ? ' qualified' : ''} profiles`;
  const ours = await timed(`ingest of ${what}`, () => command('ingest', people));
  await timed('the same import again', () => command('import', ...sources));
  await timed('the same ingest again', () => command('ingest', people));
  const [counts] = await cypher(
    `RETURN COUNT { (:Concept) } AS concepts, COUNT { (:BlowUp) } AS blowUps, COUNT { (:Profile) } AS profiles,
       COUNT { ()-[:HAS]->() } AS has, COUNT { ()-[]->() } AS edges, COLLECT { MATCH (k:KnowledgeBase) RETURN k.settled }[0] AS settled`,
  );
  console.log(
    Object.entries(counts)
      .map(([name, value]) => `${name} ${value.toLocaleString('en')}`)
      .join(', '),
  );
  const rows = values.qualified ? [] : await publicRows();
  await singleWrites(100);
  for (const [name, find] of values.qualified
    ? []
    : [
        ['First', 'IRI'],
        ['Second', 'element id'],
      ]) {
    console.log(`  the ingest took ${(ours / (await peer(rows, name, find))).toFixed(2)} times as long`);
  }
} finally {
  await driver.close();
  await server.stop();
  rmSync(folder, { recursive: true, force: true });
}
