/** Standard output for results; standard error for progress, warnings and errors. */
import { type Problem, withPlace } from '../model/errors.js';
import type { OnProgress, Progress } from '../model/progress.js';
import { printable } from './render.js';

export function write(text: string): Promise<void> {
  // A failure also reaches the stream's error handler, which ends the process.
  return new Promise((resolve) => (process.stdout.write(text) ? resolve() : process.stdout.once('drain', resolve)));
}

export function report(level: string, problem: Problem): void {
  const id = problem.id === undefined || problem.message.includes(problem.id) ? '' : `${problem.id}: `;
  const remedy = problem.remedy ? `\n  ${problem.remedy}` : '';
  process.stderr.write(printable(`${level} [${problem.code}] ${withPlace(problem, id + problem.message)}${remedy}\n`));
}

/** On a terminal one line is rewritten. In a log a run shows a line every few seconds, and a quick one none. */
export function progressReporter(): { onProgress: OnProgress; clear(): void } {
  const live = process.stderr.isTTY;
  let due = performance.now() + (live ? 100 : 300);
  let shown = false;
  return {
    onProgress(progress) {
      // A step without a count is announced once and may be long, so a terminal always shows it.
      if (performance.now() < due && !(shown && progress.done === undefined)) return;
      due = performance.now() + (live ? 100 : 3000);
      const line = printable(describe(progress));
      process.stderr.write(live ? `\r\x1b[K${line.slice(0, (process.stderr.columns || 80) - 1)}` : `${line}\n`);
      shown = live;
    },
    clear() {
      if (shown) process.stderr.write('\r\x1b[K');
      shown = false;
    },
  };
}

function describe({ step, done, total, unit = '' }: Progress): string {
  if (done === undefined) return `${step}…`;
  return `${step}: ${done.toLocaleString('en')}${total === undefined ? '' : ` of ${total.toLocaleString('en')}`} ${unit}`.trimEnd();
}
