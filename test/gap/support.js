import { afterAll } from 'vitest';
import { open } from '../../src/index.js';
import { scratch } from '../support/scratch.js';

/** `fresh()` opens an empty knowledge base, which is closed after the file's tests. */
export function bases() {
  const opened = [];
  const folder = scratch();
  afterAll(() => Promise.all(opened.map((kb) => kb.close())));
  return {
    folder,
    async fresh(turtle, profiles) {
      const store = folder.fresh();
      const kb = await open(store);
      opened.push(kb);
      if (turtle) await kb.import([folder.file('ontology.ttl', turtle)]);
      if (profiles) await kb.ingest(profiles);
      return Object.assign(kb, { location: store });
    },
  };
}

export const labels = (concepts) => concepts.map(({ label }) => label).sort();

export const csv = (heading, record) => [heading, ...Object.entries(record).map((row) => row.join(','))].join('\n');

export const edgesTurtle = (edges) =>
  edges
    .map(([from, to, degree]) => `[] a lm:Edge ; lm:from :${from} ; lm:to :${to} ; lm:degree ${degree} .`)
    .join('\n');

/** The node of a result as the naive theory spells it: `c1 years=2 area=north`. */
export function spelling({ iri }) {
  const [base, ...parts] = iri
    .replace('urn:latticematch:blow-up:', '')
    .replaceAll('http://example.org/', '')
    .split(';');
  const order = (part) => ['years', 'area', 'level'].indexOf(part.split('=')[0]);
  return [base, ...parts.sort((a, b) => order(a) - order(b))].join(' ');
}

export function memberOf(node) {
  const [concept, ...parts] = node.split(' ');
  return { concept, ...Object.fromEntries(parts.map((part) => part.split('=')).map(([k, v]) => [k, Number(v) || v])) };
}
