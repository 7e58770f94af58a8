/** Finds what a misspelt name may have meant. */

/** The values of the keys nearest to `wanted`: a few edits away, or holding it as words. All are `nameKey`s. */
export function nearMisses<T>(wanted: string, candidates: Iterable<readonly [string, T]>, limit = 5): T[] {
  if (wanted.length > 200) return [];
  const allowed = Math.min(3, Math.max(1, Math.floor(wanted.length / 3)));
  const found: { value: T; cost: number }[] = [];
  for (const [key, value] of candidates) {
    const edits = editDistance(wanted, key, allowed);
    if (edits <= allowed) found.push({ value, cost: edits });
    else if (wanted.length > 2 && key.includes(wanted)) {
      found.push({ value, cost: allowed + (key.startsWith(wanted) ? 1 : 2) - wanted.length / key.length });
    }
  }
  return [...new Set(found.sort((a, b) => a.cost - b.cost).map(({ value }) => value))].slice(0, limit);
}

/** Insertions, deletions, replacements and swaps of neighbours. Above `limit`, any larger number. */
export function editDistance(a: string, b: string, limit: number): number {
  if (Math.abs(a.length - b.length) > limit) return limit + 1;
  let older: number[] = [];
  let previous: number[] = [];
  for (let j = 0; j <= b.length; j++) previous.push(j);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    let least = i;
    for (let j = 1; j <= b.length; j++) {
      let cost = Math.min(previous[j] + 1, row[j - 1] + 1, previous[j - 1] + Number(a[i - 1] !== b[j - 1]));
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]) cost = Math.min(cost, older[j - 2] + 1);
      row.push(cost);
      least = Math.min(least, cost);
    }
    if (least > limit) return limit + 1;
    older = previous;
    previous = row;
  }
  return previous[b.length];
}
