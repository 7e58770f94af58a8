/** `weights diff`. */
import { describeNode } from '../../lattice/describe.js';
import type { Weights } from '../../matching/weights.js';
import { compareText } from '../../model/text.js';
import { usageError, wholeNumber } from '../options.js';
import type { Session } from '../session.js';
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
    const source = (await snapshot.json<StoredWeights>(weightsDocument(first)))?.origin.from as string | undefined;
    const [from, to] = [
      await loadWeights(snapshot, second === undefined ? source : first),
      await loadWeights(snapshot, second ?? first),
    ];
    const ratios = to.values.map((weight, concept) => weight / from.values[concept]).sort();
    const middle = ratios[ratios.length >> 1];
    const scale = 2 * ratios.filter((ratio) => isOne(ratio / middle)).length > ratios.length ? middle : 1;
    const moved = movedWeights(from, to, scale);
    const limit = wholeNumber('limit', options.limit, Infinity);
    return { from: from.name, to: to.name, scale, total: moved.length, moved: moved.slice(0, limit) };
  });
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
