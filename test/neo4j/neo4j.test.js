/** All tests that need a server share this one, and so run from one file. */
import { describe } from 'vitest';
import { storeContract } from '../store/contract.js';
import { nightsContract } from '../store/nights.js';
import { describeWithNeo4j } from '../support/neo4j.js';
import { scratch } from '../support/scratch.js';
import { copyTests } from './copy.js';
import { engineTests } from './engine.js';
import { escoTests } from './esco.js';
import { failureTests } from './failures.js';
import { formatTests } from './format.js';
import { graphTests } from './graph.js';
import { queryTests } from './queries.js';
import { checkSettled } from './support.js';

const folder = scratch();

describeWithNeo4j('the Neo4j store', (db) => {
  const fresh = async () => {
    await db.wipe();
    return db.url;
  };
  describe('contract', () => storeContract(fresh));
  describe('graph', () => graphTests(db, folder));
  describe('engine', () => engineTests(db, folder));
  describe('queries', () => queryTests(db));
  describe('copy', () => copyTests(db, folder));
  describe('format', () => formatTests(db));
  describe('nights', () => nightsContract(fresh, folder, (kb, gone) => checkSettled(db, kb, gone)));
  describe('ESCO', () => escoTests(db, folder));
  describe('failures', () => failureTests(db, folder));
});
