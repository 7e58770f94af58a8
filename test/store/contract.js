/** What the application relies on in every store. */
import { randomBytes } from 'node:crypto';
import fc from 'fast-check';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { openStore } from '../../src/store/open.js';
import { EMPTY_HEAD } from '../../src/store/store.js';

const text = (value) => [Buffer.from(value)];
const many = (count, record) => Array.from({ length: count }, (_, at) => [`p${at}`, record]);
/** More than one batch of either store. */
const MANY = 5100;

async function contents(store) {
  const all = [];
  for await (const batch of store.scan()) all.push(...batch);
  expect(new Set(all.map(([id]) => id)).size).toBe(all.length);
  return new Map(all);
}

/** `fresh` gives the location of an empty store. */
export function storeContract(fresh) {
  let store;
  let other;
  let location;
  const close = () => Promise.all([store?.close(), other?.close()]);
  const start = async () => {
    await close();
    location = await fresh();
    [store, other] = [await openStore(location), await openStore(location)];
  };
  const bulk = async (change, meanwhile) => {
    const lock = await store.lock();
    try {
      const { stamp } = await store.head();
      await meanwhile?.();
      return await lock.commit(change, stamp);
    } finally {
      await lock.release();
    }
  };
  const small = async (change) => other.commit(change, (await other.head()).stamp);
  beforeEach(start);
  afterEach(close);

  test('an empty store reads as empty', async () => {
    expect(await store.head()).toEqual(EMPTY_HEAD);
    expect(await store.changes(0)).toEqual({ head: EMPTY_HEAD, records: [] });
    expect(await store.records(['a'])).toEqual([undefined]);
    expect(await store.document('a', 1)).toBeUndefined();
    expect((await contents(store)).size).toBe(0);
  });

  test('documents come back byte for byte, each section aligned, until they are replaced', async () => {
    const sections = [
      randomBytes(3),
      Buffer.alloc(0),
      randomBytes(2 ** 20 - 3),
      Buffer.alloc(9 * 2 ** 20 + 1, 'ab'),
      randomBytes(8),
    ];
    const head = await bulk({ documents: { big: sections, none: [], 'weights/`$x` ü': text('one') }, version: 3 });
    expect(head).toMatchObject({ stamp: 1, version: 3, documents: { big: 1, none: 1 } });
    const read = await other.document('big', 1);
    expect(read.map((section, at) => Buffer.compare(section, sections[at]))).toEqual([0, 0, 0, 0, 0]);
    expect(read.map(({ byteOffset }) => byteOffset)).toEqual([0, 0, 0, 0, 0]);
    expect(await other.document('none', 1)).toEqual([]);
    await small({ documents: { big: undefined, 'weights/`$x` ü': text('two') } });
    expect(await store.document('big', 1)).toBeUndefined();
    expect(await store.document('weights/`$x` ü', 1)).toBeUndefined();
    expect(String(await store.document('weights/`$x` ü', 2))).toBe('two');
  });

  test('of small commits on one base exactly one wins, whole', async () => {
    const heads = await Promise.all(
      [0, 1, 2, 3, 4, 5].map((at) =>
        [store, other][at % 2].commit(
          { records: [[`p${at}`, 'x']], documents: { winner: text(`p${at}`) }, written: 1 },
          0,
        ),
      ),
    );
    expect(heads.filter(Boolean)).toHaveLength(1);
    const winner = `p${heads.findIndex(Boolean)}`;
    expect(await store.head()).toMatchObject({ stamp: 1, revision: 1 });
    expect([...(await contents(store)).keys()]).toEqual([winner]);
    expect(String(await store.document('winner', 1))).toBe(winner);
  });

  test('any id and any record stay text', async () => {
    const ids = [
      '__proto__',
      "x'}) DETACH DELETE n //",
      '$all',
      '007',
      '7',
      '😀',
      '\uffff',
      'é',
      'e\u0301',
      'x'.repeat(1000),
    ];
    const records = ids.map((id) => [id, `"${id}\\\n`]);
    await small({ records });
    expect(await store.records([...ids, '', 'y'.repeat(20_000), ids[0]])).toEqual([
      ...records.map(([, record]) => record),
      undefined,
      undefined,
      records[0][1],
    ]);
    expect(await contents(store)).toEqual(new Map(records));
  });

  test.each([true, false])('single writes during a large run win over it (indexed: %s)', async (indexed) => {
    await bulk({ records: many(MANY, 'old'), indexed: true });
    const later = [
      ['p1', 'single'],
      ['p2', undefined],
      ['p3', 'kept'],
      ['extra', 'single'],
    ];
    const records = many(MANY, 'new').map(([id, record], at) => [id, at % 3 === 0 ? undefined : record]);
    const head = await bulk({ records, indexed }, () => small({ records: later }));
    const expected = new Map([...records, ...later]);
    expect(await contents(other)).toEqual(new Map([...expected].filter(([, record]) => record)));
    expect(head.indexed).toBe(indexed ? 3 : 1);
    expect(new Map((await other.changes(0)).records)).toEqual(indexed ? new Map(later) : expected);
  });

  test('a reader sees all of a large commit or none of it', async () => {
    await bulk({ records: many(MANY, 'old'), indexed: true });
    let done = false;
    const run = bulk({ records: many(MANY, 'new'), indexed: true }).finally(() => {
      done = true;
    });
    for (let last = false; !last; ) {
      last = done;
      const before = await other.head();
      const seen = await other.records(['p0', `p${MANY - 1}`]);
      if ((await other.head()).stamp === before.stamp)
        expect(seen).toEqual(Array(2).fill(['old', 'new'][before.stamp - 1]));
    }
    await run;
  });

  test('a run that fails half way leaves nothing', async () => {
    await bulk({ records: many(10, 'old'), documents: { a: text('old') }, indexed: true });
    const failing = {
      *[Symbol.iterator]() {
        yield* many(MANY, 'new');
        throw new Error('broken');
      },
    };
    await expect(bulk({ records: failing, documents: { a: text('new') }, indexed: true })).rejects.toThrow('broken');
    expect(await contents(other)).toEqual(new Map(many(10, 'old')));
    expect(String(await other.document('a', 1))).toBe('old');
  });

  test('a second bulk run is refused until the first lets go', async () => {
    const lock = await store.lock();
    await expect(other.lock()).rejects.toMatchObject({ code: 'store-busy', exitCode: 3 });
    await lock.release();
    const next = await other.lock();
    await expect(lock.commit({ version: 1 }, 0)).rejects.toMatchObject({ code: 'lock-lost' });
    await next.release();
    expect((await store.head()).stamp).toBe(0);
  });

  test('a copy takes a new identity and goes on from the higher stamp, unless the target has moved', async () => {
    const { identity } = await small({ written: 1 });
    const head = await bulk({ copies: { stamp: 40, revision: 7, over: 1 }, indexed: true });
    expect(head).toMatchObject({ stamp: 41, revision: 7 });
    expect(head.identity).not.toBe(identity);
    const late = bulk({ copies: { stamp: 1, revision: 0, over: 41 }, indexed: true }, () => small({ written: 1 }));
    await expect(late).rejects.toMatchObject({ code: 'store-contended' });
    expect(await store.head()).toMatchObject({ stamp: 42, revision: 8 });
  });

  test('any sequence of commits equals a model in memory', async () => {
    const writes = fc.uniqueArray(
      fc.tuple(fc.constantFrom(...'abcde'), fc.option(fc.nat(99).map(String), { nil: undefined })),
      {
        selector: ([id]) => id,
        maxLength: 3,
      },
    );
    const step = fc.record({
      kind: fc.constantFrom('small', 'logged', 'indexed', 'purge'),
      records: writes,
      during: writes,
    });
    const model = new Map();
    let log = [];
    const apply = (records, stamp, logged) => {
      for (const [id, record] of records) {
        if (record === undefined) model.delete(id);
        else model.set(id, record);
        if (logged) log.push([stamp, id]);
      }
    };
    for (const { kind, records, during } of fc.sample(step, { numRuns: 20, seed: 5 })) {
      const { stamp } = await store.head();
      if (kind === 'small') apply(records, (await small({ records })).stamp, true);
      else if (kind === 'purge') {
        const lock = await store.lock();
        await lock.purge();
        await lock.release();
      } else {
        await bulk({ records, indexed: kind === 'indexed' }, () => small({ records: during }));
        if (kind === 'indexed') log = [];
        apply(during, stamp + 1, true);
        apply(
          records.filter(([id]) => !new Map(during).has(id)),
          stamp + 2,
          kind === 'logged',
        );
      }
      expect(await contents(other)).toEqual(model);
      for (const after of [0, stamp, stamp + 1]) {
        const expected = log.filter(([at]) => at > after).map(([, id]) => [id, model.get(id)]);
        expect(new Map((await other.changes(after)).records)).toEqual(new Map(expected));
      }
    }
  });
}
