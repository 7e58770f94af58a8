import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';

export const K = 10;
export const here = (path) => fileURLToPath(new URL(path, import.meta.url));
export const CLI = here('../../../dist/cli/main.js');

/** What a program prints. With `source`, what Node prints for those arguments is its input. */
export async function output(program, args, { source, env } = {}) {
  const feeder = source && spawn(process.execPath, source, { stdio: ['ignore', 'pipe', 'inherit'] });
  const child = spawn(program, args, {
    stdio: [feeder?.stdout ?? 'ignore', 'pipe', 'inherit'],
    env: { ...process.env, ...env },
  });
  feeder?.stdout.destroy();
  let text = '';
  child.stdout.setEncoding('utf8').on('data', (chunk) => {
    text += chunk;
  });
  const [status] = await once(child, 'close');
  if (status !== 0) throw new Error(`${program} ${args.join(' ')} ended with status ${status}.`);
  return text;
}

/** Runs a task of measured.mjs in a process of its own, so that its memory is its own. */
export async function measured(task, source) {
  return JSON.parse(await output(process.execPath, [here('./measured.mjs'), JSON.stringify(task)], { source }));
}

export function summary(values) {
  const sorted = values.toSorted((a, b) => a - b);
  const quantile = (share) => sorted[Math.ceil(share * sorted.length) - 1];
  return { mean: sum(values) / values.length, median: quantile(0.5), p99: quantile(0.99) };
}

export const sum = (values) => values.reduce((total, value) => total + value, 0);

/** Occupations at even steps in the order of their IRIs. */
export function someOccupations(population, count) {
  const all = [...population.occupations.profiles()];
  const length = Math.min(count, all.length);
  return Array.from({ length }, (_, at) => all[Math.floor((at * all.length) / length)]);
}

/** The occupations as requests that are not stored. `qualified` gives half of the skills years and a level. */
export function requestsOf(population, count, qualified = false) {
  const { iris } = population.given.lattice;
  let state = 1;
  const below = (n) => {
    state = (state * 48271) % 2147483647;
    return state % n;
  };
  const member = (concept) =>
    qualified && below(2) ? { concept, years: 1 + below(10), level: 1 + below(5) } : concept;
  return someOccupations(population, count).map(({ nodes }) => ({
    kind: 'requested',
    concepts: nodes.map((node) => member(iris[node])),
  }));
}
