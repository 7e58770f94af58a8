/** How far judges agree. They are compared by how they order the candidates of one request, not by their scales. */
import { grouped, type JudgedList } from './judgments.js';
import { pairCounts, tiesOf, unequalPairs } from './metrics.js';

export function agreementOf(lists: readonly JudgedList[]) {
  const empty = { shared: 0, alike: 0, compared: 0, first: 0, second: 0 };
  const totals = new Map<string, typeof empty>();
  for (const own of grouped(lists, ({ requested }) => requested.id).values()) {
    for (const [at, second] of own.entries()) {
      const values = new Map(second.judgments.map(({ given, value }) => [given.id, value]));
      for (const first of own.slice(0, at)) {
        const both = first.judgments.filter(({ given }) => values.has(given.id));
        if (both.length === 0) continue;
        const theirs = both.map(({ given }) => values.get(given.id) as number);
        const { kept, tied, all } = pairCounts(tiesOf(theirs).map((tie) => tie.map((place) => both[place].value)));
        const key = JSON.stringify([first.judge ?? '', second.judge ?? '']);
        const sum = totals.get(key) ?? empty;
        totals.set(key, {
          shared: sum.shared + both.length,
          alike: sum.alike + kept,
          compared: sum.compared + all - tied,
          first: sum.first + all,
          second: sum.second + unequalPairs(theirs),
        });
      }
    }
  }
  return Array.from(totals, ([key, { shared, alike, compared, first, second }]) => ({
    judges: JSON.parse(key) as [string, string],
    shared,
    compared,
    agreement: compared > 0 ? alike / compared : null,
    tau: first * second > 0 ? (2 * alike - compared) / Math.sqrt(first * second) : null,
  }));
}
