import { existsSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { open } from '../../src/app/knowledge-base.js';
import { listSources } from '../../src/io/sources.js';
import { readOntology } from '../../src/ontology/index.js';
import { classify, realiserAxioms } from '../../src/reasoner/index.js';
import { run, sample } from '../support/kb.js';
import { scratch } from '../support/scratch.js';
import { shared } from '../support/shared.js';
import { corpus, expected, hasCorpus } from './corpus.js';

const files = scratch();
const text = (name) => (expected(name) ?? []).map((line) => `${line}\n`).join('');

describe.skipIf(!hasCorpus)('through the command', () => {
  test.each(['family-tsars.owl', 'pato-base.owl.gz', 'occo-alabama.owl.gz'])('%s exports its ceiling', async (file) => {
    const [name, store] = [file.split('.')[0], files.fresh()];
    const kb = await open(store);
    await kb.import([corpus(`ontologies/${file}`)]);
    expect(await kb.export('types')).toBe(text(`${name}.types`));
    await kb.close();
    expect((await run(['export', 'taxonomy', '--store', store])).stdout).toBe(text(`${name}.expected`));
  });

  test('an ontology whose classes all equal owl:Thing is kept, with a warning', async () => {
    const kb = await open(files.fresh());
    const { conceptCount, warnings } = await kb.import([corpus('elk/classification/TopEquivalence.owl')]);
    expect([conceptCount, warnings.map(({ code }) => code)]).toEqual([0, ['no-concepts']]);
    const [sub, sup] = (await kb.export('taxonomy')).split(/\s/);
    expect((await kb.why(sub, sup)).holds).toBe(true);
    await kb.close();
  });

  test.each([
    ['elk/classification/AssertionDisjoint.owl', 'inconsistent-ontology', 'DisjointClasses'],
    ['elk/classification/InconsistentDifferentSameIndividual.owl', 'inconsistent-ontology', 'DifferentFrom'],
    ['ontologies/pizza.owl', 'unsatisfiable-classes', 'Domain'],
  ])('%s is refused with its cause', async (file, code, cause) => {
    const { status, stderr } = await run(['import', corpus(file), '--store', files.fresh()]);
    expect(status).toBe(1);
    expect(stderr).toContain(`[${code}]`);
    expect(stderr).toContain(cause);
  });
});

test.skipIf(!existsSync(shared('data/esco-1.1.1')))(
  'ESCO with years and levels is complete, and needs no realiser',
  async () => {
    const { ontology } = await readOntology(
      await listSources([shared('data/esco-1.1.1'), sample('esco-qualifiers.ttl')]),
    );
    expect(classify(ontology).complete).toBe(true);
    expect(realiserAxioms(ontology)).toBeUndefined();
  },
);
