import { describe } from 'vitest';
import { scratch } from '../support/scratch.js';
import { storeContract } from './contract.js';
import { nightsContract } from './nights.js';

const folder = scratch();

// The same suites run against Neo4j in test/neo4j.
describe('the embedded store', () => {
  describe('contract', () => storeContract(folder.fresh));
  describe('nights', () => nightsContract(folder.fresh, folder));
});
