/** `weights diff`. */
import { describeNode } from '../../lattice/describe.js';
import type { Weights } from '../../matching/weights.js';
import { LatticematchError } from '../../model/errors.js';
import { compareText, quoted } from '../../model/text.js';
import { usageError, wholeNumber } from '../options.js';
import type { Session } from '../session.js';
import type { Snapshot } from '../snapshot.js';
import { loadWeights, type StoredWeights, weightsDocument } from '../weights/sets.js';
import type { MovedWeight, WeightsDiff } from './types.js';

/** With one name, it compares that set with the one that it was made from, or else with the active one. */
export function diffWeights(
  session: Session,
  first: string,
  second?: string,
  options: { limit?: number } = {},
): Promise<WeightsDiff> {
  return session.read(async (snapshot) => {
    if (typeof first !== 'string') throw usageError('No weight set is named.', 'Pass the names of one or two.');
    const source = second === undefined ? await sourceOf(snapshot, first) : first;
    const [from, to] = [await loadWeights(snapshot, source), await loadWeights(snapshot, second ?? first)];
    const ratios = to.values.map((weight, concept) => weight / from.values[concept]).sort();
    const middle = ratios[ratios.length >> 1];
    const scale = 2 * ratios.filter((ratio) => isOne(ratio / middle)).length > ratios.length ? middle : 1;
    const moved = movedWeights(from, to, scale);
    const limit = wholeNumber('limit', options.limit, Infinity);
    return { from: from.name, to: to.name, scale, total: moved.length, moved: moved.slice(0, limit) };
  });
}

/** The set that this one was made from, if it still is what it was then. */
async function sourceOf(snapshot: Snapshot, name: string): Promise<string | undefined> {
  const originOf = async (own: string) => (await snapshot.json<StoredWeights>(weightsDocument(own)))?.origin;
  const { from, savedAt } = (await originOf(name)) ?? {};
  if (typeof from !== 'string') return undefined;
  const source = await originOf(from);
  const replaced = from === name || (source && String(source.savedAt) > String(savedAt));
  if (!replaced) return from;
  const reason = `${quoted(name)} was made from an earlier ${quoted(from)}, which has been replaced since.`;
  throw new LatticematchError('source-replaced', reason, { remedy: 'Name both of the sets to compare.' });
}

const isOne = (factor: number) => Math.abs(factor - 1) < 1e-12;

/** The furthest first. */
export function movedWeights({ lattice, values }: Weights, to: Weights, scale = 1): MovedWeight[] {
  const distance = ({ factor }: MovedWeight) => Math.abs(Math.log(factor));
  return Array.from(values, (from, concept) => ({
    concept,
    from,
    to: to.values[concept],
    factor: to.values[concept] / from / scale,
  }))
    .filter(({ factor }) => !isOne(factor))
    .map(({ concept, ...change }) => ({ ...describeNode(lattice, concept), ...change }))
    .sort((a, b) => distance(b) - distance(a) || compareText(a.label, b.label));
}
