import type { AskedBelow } from '../../app/workbench/asked-below.js';
import { useQuery } from '../lib/query.js';
import { useWorkbench } from '../lib/workbench.js';

const EXAMPLES = 3;

/** For a concept that is only a field to these jobs, words that name the skills that they ask for in it. */
export function useFields(concepts: string[], jobs: { id: string }[]): (iri?: string) => string | undefined {
  const { lang } = useWorkbench();
  const input = concepts.length > 0 ? { concepts, jobs: jobs.map(({ id }) => id), lang } : undefined;
  const { data, loading } = useQuery<AskedBelow>('POST', 'asked-below', input);
  return (iri) => {
    const field = loading ? undefined : data?.fields.find((other) => other.iri === iri);
    const labels = field?.asked.slice(0, EXAMPLES).map(({ label }) => label);
    return (
      labels &&
      `Any skill in this field, such as ${new Intl.ListFormat('en-GB', { type: 'disjunction' }).format(labels)}`
    );
  };
}
