/** L-BFGS with a backtracking line search. */
import type { Pause } from './judgments.js';

/** Returns the value at `point`, and writes the gradient. */
export type Objective = (point: Float64Array, gradient: Float64Array) => number;

const MEMORY = 8;
const MOST_STEPS = 40;
/** It stops when a step gains less than this share of the value, twice in a row. */
const TOLERANCE = 2e-4;

export async function minimise(objective: Objective, start: Float64Array, pause: Pause): Promise<Float64Array> {
  let [point, gradient] = [start, new Float64Array(start.length)];
  let value = objective(point, gradient);
  const history: { moved: Float64Array; turned: Float64Array; curvature: number }[] = [];
  for (let step = 0, slow = 0; step < MOST_STEPS && slow < 2; step++) {
    const direction = gradient.slice();
    const amounts = history.map(({ moved, turned, curvature }) => {
      const amount = dot(moved, direction) / curvature;
      addTo(direction, turned, -amount);
      return amount;
    });
    const [latest] = history;
    const scale = latest
      ? latest.curvature / dot(latest.turned, latest.turned)
      : 1 / (1 + Math.sqrt(dot(gradient, gradient)));
    addTo(direction, direction, scale - 1);
    for (let at = history.length - 1; at >= 0; at--) {
      const { moved, turned, curvature } = history[at];
      addTo(direction, moved, amounts[at] - dot(turned, direction) / curvature);
    }
    const slope = dot(direction, gradient);
    const [next, nextGradient] = [new Float64Array(point.length), new Float64Array(point.length)];
    let nextValue: number;
    for (let length = 1; ; length /= 3) {
      if (length < 1e-5 || !(slope > 0)) return point;
      await pause();
      next.set(point);
      addTo(next, direction, -length);
      nextValue = objective(next, nextGradient);
      if (nextValue <= value - 1e-4 * length * slope) break;
    }
    const [moved, turned] = [next.slice(), nextGradient.slice()];
    addTo(moved, point, -1);
    addTo(turned, gradient, -1);
    const curvature = dot(moved, turned);
    if (curvature > 1e-12) history.unshift({ moved, turned, curvature });
    history.length = Math.min(history.length, MEMORY);
    slow = value - nextValue <= TOLERANCE * Math.abs(value) ? slow + 1 : 0;
    [point, gradient, value] = [next, nextGradient, nextValue];
  }
  return point;
}

export function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let at = 0; at < a.length; at++) sum += a[at] * b[at];
  return sum;
}

export function addTo(sum: Float64Array, other: Float64Array, factor: number): void {
  for (let at = 0; at < sum.length; at++) sum[at] += factor * other[at];
}
