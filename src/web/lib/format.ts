/** Never so rounded that what is short of all, or above nothing, looks like it. */
export function percent(value: number): string {
  if (value > 0 && value < 0.0005)
    return value < 0.00001 ? `${(value * 100).toExponential(0)}%` : `${(value * 100).toFixed(3)}%`;
  return value === 0 || value === 1 ? `${value * 100}%` : `${Math.min(99.9, value * 100).toFixed(1)}%`;
}

/** Percentage points to one decimal, rounded so that they add up to the total as `percent` shows it. */
export function points(parts: number[], total: number): string[] {
  const tenths = parts.map((part) => Math.floor(part * 1000 + 1e-9));
  const missing = Math.round(Number.parseFloat(percent(total)) * 10) - tenths.reduce((sum, part) => sum + part, 0);
  const byRemainder = [...parts.keys()]
    .filter((at) => parts[at] > 0)
    .sort((a, b) => parts[b] * 1000 - tenths[b] - (parts[a] * 1000 - tenths[a]));
  for (const at of byRemainder.slice(0, Math.max(0, missing))) tenths[at]++;
  return tenths.map((part) => (part / 10).toFixed(1));
}

export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${count.toLocaleString('en')} ${count === 1 ? noun : plural}`;
}

export function listed(items: string[], limit = 3): string {
  if (items.length <= limit + 1) return items.join(', ');
  return `${items.slice(0, limit).join(', ')} and ${items.length - limit} more`;
}

export function nameOf({ id, label }: { id: string; label?: string }, unsaved = 'your draft'): string {
  return label ?? (id === '(not stored)' ? unsaved : id);
}

export const capital = (text: string) => text.charAt(0).toUpperCase() + text.slice(1);

const MEASURES = new Map([
  ['fit', ['Requirements met', "The share of the job's requirements that the candidate meets, by weight."]],
  ['balanced', ['Balanced', 'Meets the requirements, without being far over-qualified.']],
  ['inverse', ['Skills put to use', "How much of the candidate's skills the job would use."]],
  ['related', ['Similar skills count', 'Gives part of the credit for a skill that is close to the one asked for.']],
  ['fuzzy', ['Suggested skills count', 'Also counts what a skill suggests, as far as the ontology says so.']],
  [
    'fuzzy-balanced',
    ['Suggested skills, balanced', 'Counts what a skill suggests, and weighs over-qualification too.'],
  ],
  [
    'maxent',
    ['Likelihood of a full match', 'A model value for comparing candidates on one job. It is no real-world chance.'],
  ],
]);

export function measureWords(measure: string): { name: string; hint: string } {
  const [name, hint] = MEASURES.get(measure) ?? [measure, 'A measure that was saved or learned here.'];
  return { name, hint };
}

export function weightsName(weights: string): string {
  return weights === 'rarity' ? 'Rare skills count more' : weights === 'uniform' ? 'All count the same' : weights;
}
