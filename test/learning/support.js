import { expect } from 'vitest';
import { open } from '../../src/index.js';
import { turtleOf } from '../support/kb.js';
import { ratio } from '../support/shared.js';

/** A knowledge base that is closed when `work` ends. */
export async function withKb(folder, work) {
  const kb = await open(folder.fresh());
  try {
    return await work(kb);
  } finally {
    await kb.close();
  }
}

export const idOf = (kind, concepts) => `${kind}-${concepts.join('-')}`;

/** Stores an order and the profiles of `{given, requested, value}` over lists of concepts, and returns their rows. */
export async function loadTable(kb, folder, order, judgments) {
  await kb.import([folder.file('order.ttl', turtleOf(order))], { force: true });
  const profiles = judgments.flatMap((judgment) =>
    ['given', 'requested'].map((kind) => [idOf(kind, judgment[kind]), { kind, concepts: judgment[kind] }]),
  );
  await kb.ingest([...new Map(profiles)].map(([id, profile]) => ({ id, ...profile })));
  return judgments.map(({ given, requested, value }) => ({
    given: idOf('given', given),
    requested: idOf('requested', requested),
    value: ratio(value),
  }));
}

export function upward(order, concepts) {
  const filter = new Set(concepts);
  for (const concept of filter) for (const parent of order[concept]) filter.add(parent);
  return filter;
}

/** Checks a certificate from its lines alone. `massOf(given, requested)` maps base concepts to whole amounts. */
export function expectProof(certificate, rows, massOf) {
  const sums = new Map();
  const add = (masses, times) => {
    for (const [concept, amount] of masses) sums.set(concept, (sums.get(concept) ?? 0n) + times * amount);
  };
  expect(certificate.length).toBeGreaterThan(0);
  for (const { times, lines } of certificate) {
    const [worse, better] = lines.map((line) => rows[line - 1]).sort((a, b) => a.value - b.value);
    expect(BigInt(times) > 0n && worse.value < better.value).toBe(true);
    if (worse.requested === better.requested) {
      add(massOf(better.given, better.requested), BigInt(times));
      add(massOf(worse.given, worse.requested), -BigInt(times));
      continue;
    }
    expect(worse.given).toBe(better.given);
    expect(massOf(worse.given, worse.requested)).toEqual(massOf(better.given, better.requested));
    add(massOf(undefined, worse.requested), BigInt(times));
    add(massOf(undefined, better.requested), -BigInt(times));
  }
  expect([...sums].filter(([, sum]) => sum > 0n)).toEqual([]);
}

/** `massOf` for the ids of `loadTable`. */
export function plainMasses(order) {
  const filter = (id) => upward(order, id.split('-').slice(1));
  return (given, requested) =>
    new Map([...filter(requested)].filter((concept) => !given || filter(given).has(concept)).map((c) => [c, 1n]));
}
