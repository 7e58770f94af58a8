/** Unattended runs, through the real command, on every store. */
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { open } from '../../src/index.js';
import { openStore } from '../../src/store/open.js';
import { run, turtleOf } from '../support/kb.js';
import { seeded } from '../support/worlds.js';

const CONCEPTS = 120;
/** Too many for Neo4j to commit without staging them. */
export const PEOPLE = 1050;

/** Two ontologies and two sets of the same people, so that a mix of any two shows. */
export function nightFiles(folder) {
  const ontology = (fan) =>
    turtleOf(
      Object.fromEntries(
        Array.from({ length: CONCEPTS + fan }, (_, at) => [`c${at}`, at ? [`c${Math.floor((at - 1) / fan)}`] : []]),
      ),
    );
  const people = (shift) =>
    Array.from({ length: PEOPLE }, (_, at) => {
      const concepts = [at, 7 * at + 3].map((n) => `c${(n + shift) % CONCEPTS}`);
      return JSON.stringify({ id: `p${at}`, kind: 'given', concepts, attributes: { shift } });
    }).join('\n');
  return {
    import: [2, 3].map((fan) => folder.file(`fan-${fan}.ttl`, ontology(fan))),
    ingest: [0, 1].map((shift) => folder.file(`people-${shift}.jsonl`, people(shift))),
  };
}

/** Which of each pair of files the store holds. It fails on a mix. */
export async function nightState(kb) {
  const { conceptCount, given } = await kb.status();
  const fan = conceptCount - CONCEPTS;
  expect((await kb.concept('c6')).parents.map(({ label }) => label)).toEqual([{ 2: 'c2', 3: 'c1' }[fan]]);
  const records = (await kb.export('profiles')).trim().split('\n');
  const shifts = [...new Set(records.map((line) => JSON.parse(line).attributes.shift))];
  expect([given, records.length, shifts.length]).toEqual([PEOPLE, PEOPLE, 1]);
  const ranked = await kb.top({ kind: 'requested', concepts: ['c0'] }, { where: `shift=${shifts[0]}`, limit: 0 });
  expect(ranked.total).toBe(PEOPLE);
  return { import: fan - 2, ingest: Number(shifts[0]) };
}

/** Everything that can be read back from a store, as text. */
export async function everythingStored(location) {
  const store = await openStore(location);
  const { head, records } = await store.changes(0);
  const pieces = [JSON.stringify(records)];
  for (const [name, stamp] of Object.entries(head.documents))
    pieces.push(Buffer.concat(await store.document(name, stamp)).toString());
  for await (const batch of store.scan()) pieces.push(JSON.stringify(batch));
  await store.close();
  return pieces.join('\n');
}

/** `checkSettled` looks at whatever else the store must show once a run has succeeded. */
export function nightsContract(fresh, folder, checkSettled = () => {}) {
  test('killed at random moments, a run leaves a whole state, and the next succeeds', async () => {
    const files = nightFiles(folder);
    const location = await fresh();
    const kb = await open(location);
    await kb.import([files.import[0]]);
    await kb.ingest([files.ingest[0]]);
    const timed = async (args, onSpawn) => {
      const start = performance.now();
      return { ...(await run([...args, '--store', location], { onSpawn })), took: performance.now() - start };
    };
    const startUp = (await timed(['status'])).took;
    const took = {};
    for (const command of ['import', 'ingest']) took[command] = (await timed([command, files[command][1]])).took;
    let state = await nightState(kb);
    expect(state).toEqual({ import: 1, ingest: 1 });

    const random = seeded(11);
    let kills = 0;
    for (let night = 0; night < 6 || kills < 4; night++) {
      const command = ['import', 'ingest'][night % 2];
      const next = { ...state, [command]: 1 - state[command] };
      const file = files[command][next[command]];
      const least = Math.min(0.7 * startUp, took[command] / 2);
      const moment = least + random.next() * (took[command] - least);
      const outcome = await timed([command, file], (child) => sleep(moment).then(() => child.kill('SIGKILL')));
      if (outcome.signal) kills++;
      else took[command] = outcome.took;
      expect(outcome.signal ?? outcome.status).toBeOneOf(['SIGKILL', 0]);
      expect(await nightState(kb)).toBeOneOf([state, next]);
      await kb[command]([file]);
      state = await nightState(kb);
      expect(state).toEqual(next);
      await checkSettled(kb);
    }
    await kb.close();
  });

  test('an erased person is nowhere in the store, and does not come back', async () => {
    const location = await fresh();
    const kb = await open(location);
    await kb.import([folder.file('small.ttl', turtleOf({ a: [], b: ['a'] }))]);
    const person = (label) => ({ id: 'secret-id', kind: 'given', label, concepts: ['b'] });
    await kb.ingest([person('Secret One'), { id: 'stays', kind: 'given', concepts: ['a'] }]);
    await kb.compact();
    await kb.put(person('Secret Two'));
    expect(await everythingStored(location)).toMatch(/secret/i);
    expect(await kb.erase('secret-id')).toMatchObject({ erased: true, purged: true });
    expect(await kb.ingest([person('Secret Three')])).toMatchObject({ erased: 1, stored: 0 });
    expect(await everythingStored(location)).not.toMatch(/secret/i);
    expect((await kb.status()).given).toBe(1);
    await checkSettled(kb, /secret/i);
    await kb.close();
  });
}
