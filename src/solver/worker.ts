import { parentPort } from 'node:worker_threads';
import type { Report, Task } from './packed.js';
import type { Solution } from './program.js';

const report = (solution: Solution, final: boolean) => parentPort?.postMessage({ final, solution } satisfies Report);

// An error is left to end the worker: after an abort, a WebAssembly module's memory cannot be trusted.
parentPort?.on('message', async (task: Task) => {
  if (task.options.solver === 'js') {
    const { solveWithJs } = await import('./js.js');
    report(solveWithJs(task), true);
  } else {
    const { loadHighs, solveWithHighs } = await import('./highs.js');
    report(
      solveWithHighs(await loadHighs(), task, (better) => report(better, false)),
      true,
    );
  }
});
