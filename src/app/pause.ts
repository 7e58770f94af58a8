import { setImmediate } from 'node:timers/promises';

const SLICE_MS = 15;

/** For a long computation to await often, so that a server can answer other requests meanwhile. */
export function pauser(): () => Promise<void> | undefined {
  let due = performance.now() + SLICE_MS;
  return () => {
    if (performance.now() < due) return undefined;
    return setImmediate().then(() => {
      due = performance.now() + SLICE_MS;
    });
  };
}
