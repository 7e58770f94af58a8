/** Similarity from embeddings. */
import { highest, type NeighbourBuilder } from './neighbours.js';

const NEAREST = 100;
/** A cosine counts from this share of the way from that of unrelated texts up to 1. */
const MARGIN = 0.2;
/** How many products one call of `Multiply` gives at most. */
const BLOCK = 2 ** 21;

/** Skills that have nothing to do with each other. Their mean cosine shows where a model's scale begins. */
export const UNRELATED = [
  'weld steel pipes. Join sections of pipe with an electric arc.',
  'teach piano. Give lessons to children and adults who learn the instrument.',
  'tax law. The rules that govern what people and firms owe to the state.',
  'milk cows. Attach and remove the milking machine, and watch the health of the udder.',
  'write database queries. Retrieve and combine records with a query language.',
  'dress wounds. Clean an injury and cover it with sterile material.',
  'bake bread. Knead, prove and shape dough, and judge when the loaf is done.',
  'navigate a ship. Plot a course at sea with charts and instruments.',
  'negotiate prices. Agree on the terms of a sale with a customer.',
  'medieval history. The events and societies of the Middle Ages.',
  'cut hair. Shorten and style it with scissors and clippers.',
  'forecast the weather. Predict wind and rain from measurements of the atmosphere.',
];

/** The dot product of each of the rows with each of some fixed vectors, row by row. */
export type Multiply = (rows: Float32Array) => Promise<Float32Array>;

/** One byte a dimension. Products of such vectors are whole numbers that a float holds exactly. */
export function quantised(vector: ArrayLike<number>): Int8Array {
  const values = Array.from(vector);
  const largest = values.reduce((most, value) => Math.max(most, Math.abs(value)), Number.MIN_VALUE);
  return Int8Array.from(values, (value) => Math.round((127 * value) / largest));
}

function dot(a: Int8Array, b: Int8Array): number {
  let sum = 0;
  for (let at = 0; at < a.length; at++) sum += a[at] * b[at];
  return sum;
}

/** The cosine that counts as no similarity, from the vectors of `UNRELATED`. */
export function floorOf(unrelated: readonly Int8Array[]): number {
  const cosines = unrelated.flatMap((a, at) =>
    unrelated.slice(0, at).map((b) => dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b))),
  );
  const mean = cosines.reduce((sum, cosine) => sum + cosine, 0) / cosines.length;
  return Math.round(1000 * (mean + MARGIN * (1 - mean))) / 1000;
}

/** Adds each vector's nearest to the builder, and yields how many are done. */
export async function* relateByVectors(
  items: readonly { concept: number; vector: Int8Array }[],
  floor: number,
  multiplierFor: (vectors: Float32Array, width: number) => Multiply,
  builder: NeighbourBuilder,
): AsyncGenerator<number> {
  if (items.length < 2) return;
  const [count, width] = [items.length, items[0].vector.length];
  const matrix = new Float32Array(count * width);
  for (const [at, { vector }] of items.entries()) matrix.set(vector, at * width);
  const scales = Float64Array.from(items, ({ vector }) => 1 / Math.sqrt(dot(vector, vector) || 1));
  const multiply = multiplierFor(matrix, width);
  const cosines = new Float64Array(count);
  for (let first = 0, step = Math.ceil(BLOCK / count); first < count; first += step) {
    const end = Math.min(count, first + step);
    const products = await multiply(matrix.slice(first * width, end * width));
    for (let own = first; own < end; own++) {
      rescale(cosines, products.subarray((own - first) * count), scales, scales[own]);
      cosines[own] = -1;
      for (const other of highest(cosines, NEAREST, floor))
        builder.add(items[own].concept, items[other].concept, (cosines[other] - floor) / (1 - floor));
    }
    yield end;
  }
}

function rescale(cosines: Float64Array, products: Float32Array, scales: Float64Array, own: number): void {
  for (let at = 0; at < cosines.length; at++) cosines[at] = products[at] * (scales[at] * own);
}
