/** Looks for two to four rankings that contradict each other. A solver's proof is often far longer than need be. */
import { proves } from './certificate.js';
import type { Chain, Inequality } from './chains.js';
import { difference } from './forms.js';
import { mixed, type Pause } from './judgments.js';

/** How many inequalities are looked at, and how many of the shortest are combined. */
const LOOKED_AT = 50_000;
const COMBINED = 1000;

export async function shortProof(chains: readonly Chain[], pause: Pause): Promise<Inequality[] | undefined> {
  const distinct = new Map<number, ReturnType<typeof rowOf>>();
  let count = 0;
  for (const inequality of nearestFirst(chains)) {
    if (++count > LOOKED_AT) break;
    await pause();
    const row = rowOf(inequality);
    if (!distinct.has(row.hash)) distinct.set(row.hash, row);
  }
  const all = [...distinct.values()].sort((a, b) => a.terms.size - b.terms.size);
  const proof = (...rows: ((typeof all)[0] | undefined)[]) => {
    const found = rows.filter((row) => row !== undefined);
    if (new Set(found).size < rows.length) return undefined;
    const once = new Map(found.map((_, at) => [at, 1n]));
    return proves(
      found.map(({ terms }) => terms),
      once,
    )
      ? found.map(({ inequality }) => inequality)
      : undefined;
  };
  for (const row of all) {
    const found = proof(row, distinct.get(-row.hash | 0));
    if (found) return found;
  }
  const shortest = all.slice(0, COMBINED);
  const sums = new Map<number, number>();
  let best: Inequality[] | undefined;
  for (const [i, a] of shortest.entries()) {
    await pause();
    for (let j = 0; j < i; j++) {
      const b = shortest[j];
      const two = (a.heavy & ~b.light) === 0 && (b.heavy & ~a.light) === 0 ? proof(a, b) : undefined;
      if (two) return two;
      const opposite = -(a.hash + b.hash) | 0;
      const pair = sums.get(opposite >> 2);
      if (best?.length !== 3 && distinct.has(opposite)) best = proof(a, b, distinct.get(opposite)) ?? best;
      if (!best && pair !== undefined)
        best = proof(a, b, shortest[Math.floor(pair / COMBINED)], shortest[pair % COMBINED]);
      if (!best) sums.set((a.hash + b.hash) >> 2, i * COMBINED + j);
    }
  }
  return best;
}

/** The hash is linear, so rows that cancel have hashes that cancel. The masks have a bit for each concept of a side. */
function rowOf(inequality: Inequality) {
  const terms = difference(inequality.heavy.form, inequality.light.form);
  let [hash, heavy, light] = [0, 0, 0];
  for (const [concept, amount] of terms) {
    hash = (hash + Math.imul(Number(BigInt.asIntN(32, amount)), mixed(concept + 1))) | 0;
    if (amount > 0n) heavy |= 1 << (concept % 31);
    else light |= 1 << (concept % 31);
  }
  return { inequality, terms, hash, heavy, light };
}

/** The inequalities between neighbouring levels, then those one level further apart, and so on. */
function* nearestFirst(chains: readonly Chain[]): Generator<Inequality> {
  for (
    let apart = 1, left = chains;
    left.length > 0;
    apart++, left = left.filter(({ levels }) => levels.length > apart)
  ) {
    for (const chain of left)
      for (let at = apart; at < chain.levels.length; at++)
        for (const light of chain.levels[at - apart])
          for (const heavy of chain.levels[at]) yield { chain, light, heavy };
  }
}
