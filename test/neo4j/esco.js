import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { hasShared, shared } from '../support/shared.js';
import { QUERIES } from './queries.js';
import { emptied, opened } from './support.js';

export function escoTests(db, folder) {
  test.skipIf(!hasShared)(
    '1.1.0, 1.1.1 and a rollback give the same diffs and rankings on both stores',
    async () => {
      const stores = [await opened(folder.fresh()), await emptied(db)];
      const [, neo4j] = stores;
      const both = async (action) => {
        const [first, second] = await Promise.all(stores.map(action));
        expect(second).toEqual(first);
        return first;
      };
      const job = { id: 'job', kind: 'requested', concepts: ['SQL', 'manage budgets'] };
      const questions = [['software developer'], ['job'], ['first'], ['first', { among: 'all' }]];
      const rankings = () =>
        both((kb) => Promise.all(questions.map(async (question) => (await kb.top(...question)).results)));
      const summary = async (result) => {
        const [row] = await db.query(
          `MATCH (k:KnowledgeBase) RETURN k.version AS version, k.settled AS settled, COUNT { (:Concept) } AS concepts,
           COLLECT { MATCH (n:Concept|Profile) RETURN n._lmDigest + coalesce(n.weight, '') ORDER BY n._lmKey } AS digests,
           COUNT { ()-[:HAS]->() } AS has, COUNT { ()-[:SUBCONCEPT_OF]->() } AS edges, COUNT { ()-[:SUGGESTS]->() } AS suggests`,
        );
        expect(row).toMatchObject({ version: result.version, settled: true, concepts: result.conceptCount });
        return row;
      };

      const first = await both((kb) => kb.import([shared('data/esco-1.1.0')]));
      const made = execFileSync(process.execPath, [shared('tools/make-profiles.mjs'), '300'], { encoding: 'utf8' });
      const people = made.trim().split('\n').map(JSON.parse);
      const { stored } = await both((kb) =>
        kb.ingest([job, { id: 'first', kind: 'given', concepts: ['SQL'] }, ...people]),
      );
      expect(stored).toBeGreaterThan(100);
      const [before, graph] = [await rankings(), await summary(first)];
      expect(graph.suggests).toBeGreaterThan(1000);

      const upgrade = await both((kb) => kb.import([shared('data/esco-1.1.1')]));
      const { added, removed, succeeded } = upgrade.diff;
      expect([succeeded, added - removed]).toEqual([410, upgrade.conceptCount - first.conceptCount]);
      await summary(upgrade);
      expect(await rankings()).not.toEqual(before);
      for (const [id, options] of [...questions, ['first', { among: 'ontology', where: 'isco=2521' }]])
        expect(await neo4j.top(id, { ...options, engine: 'cypher' })).toEqual(await neo4j.top(id, options));
      const groups = await db.query(QUERIES.get('Supply against demand by ISCO group'));
      expect(groups.reduce((sum, { demand }) => sum + demand, 0)).toBe((await neo4j.status()).occupations);
      expect(groups.some(({ supply }) => supply > 0)).toBe(true);

      const back = await both((kb) => kb.rollback());
      expect(back).toMatchObject({ version: 1, diff: { added: removed, removed: added } });
      expect(await rankings()).toEqual(before);
      expect(await summary(back)).toEqual(graph);
    },
    400_000,
  );
}
