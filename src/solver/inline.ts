import { loadHighs, solveWithHighs } from './highs.js';
import { pack } from './packed.js';
import type { Program, Solution } from './program.js';

/** Solves on this thread, for tiny programs that arise where nothing can be awaited. The limit is in seconds. */
export async function loadInlineSolver(): Promise<(program: Program, timeLimit: number) => Solution> {
  const highs = await loadHighs();
  return (program, timeLimit) =>
    solveWithHighs(highs, { program: pack(program), options: {}, deadline: Date.now() + timeLimit * 1000 }, () => {});
}
