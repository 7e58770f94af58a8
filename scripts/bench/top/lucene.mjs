// Hands the same filters, requests and weights to the Lucene peer.
import { appendFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { openSession } from '../../../dist/app/knowledge-base.js';
import { loadWeights } from '../../../dist/app/weights/sets.js';
import { K, output, someOccupations, sum } from './support.mjs';

export async function runLucene({ store, work, requests, weights, shared }) {
  const session = await openSession(store);
  const snapshot = await session.snapshot();
  const population = await snapshot.population();
  const { lattice } = population.given;
  const tokens = lattice.iris.map((_, concept) => concept.toString(36));
  const filters = join(work, 'filters.txt');
  writeFileSync(filters, '');
  let text = '';
  for (const { nodes } of population.given.profiles()) {
    for (const concept of lattice.reach(nodes)) text += `${tokens[concept]} `;
    text += '\n';
    if (text.length < 2 ** 20) continue;
    appendFileSync(filters, text);
    text = '';
  }
  appendFileSync(filters, text);

  const files = [];
  for (const name of weights) {
    const { values } = await loadWeights(snapshot, name);
    // Boosts that add up to 1 make Lucene's score the fit.
    const lines = someOccupations(population, requests).map(({ nodes }) => {
      const concepts = [...lattice.above(nodes)];
      const total = sum(concepts.map((concept) => values[concept]));
      return concepts.map((concept) => `${tokens[concept]}:${values[concept] / total}`).join(' ');
    });
    files.push(join(work, `${name}.txt`));
    writeFileSync(files.at(-1), `${lines.join('\n')}\n`);
  }
  await session.close();
  try {
    return JSON.parse(await output('sh', [join(shared, 'tools/lucene-peer/run'), String(K), filters, ...files]));
  } finally {
    for (const file of [filters, ...files]) rmSync(file);
  }
}
