import type { Support } from '../../matching/maxent/zeros.js';
import { loadInlineSolver } from '../../solver/inline.js';

const TIME_LIMIT = 2;

/** Weights can be scaled up at will, so in the best solution each point has `t` = 1 or no weight at all. */
export async function loadSupport(): Promise<Support> {
  const solveNow = await loadInlineSolver();
  return (vectors) => {
    const variables = vectors.flatMap(() => [{ cost: -1, upper: 1 }, {}]);
    const rows = vectors[0].map((_, edge) => ({
      variables: [...variables.keys()],
      coefficients: vectors.flatMap((vector) => [vector[edge], vector[edge]]),
      lower: 0,
      upper: 0,
    }));
    const { status, values } = solveNow({ variables, rows }, TIME_LIMIT);
    return status === 'optimal' && values ? vectors.map((_, at) => values[2 * at] > 0.5) : undefined;
  };
}
