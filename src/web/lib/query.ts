import { useEffect, useState } from 'preact/hooks';
import { type ApiError, call, type Input, type Method } from './api.js';
import { useWorkbench } from './workbench.js';

export interface Query<T> {
  /** While the next answer loads, this is still the last one. */
  data?: T;
  error?: ApiError;
  loading: boolean;
  retry(): void;
}

/** Asks whenever the input changes, and after any write. Without input it asks nothing. */
export function useQuery<T>(method: Method, path: string, input: Input | undefined, delay = 0): Query<T> {
  const { epoch } = useWorkbench();
  const [attempt, setAttempt] = useState(0);
  const [answer, setAnswer] = useState<{ key?: string; data?: T; error?: ApiError }>({});
  const key = input && JSON.stringify([path, input, epoch, attempt]);
  useEffect(() => {
    if (!input) return setAnswer({});
    const abort = new AbortController();
    const settle = (outcome: typeof answer) => abort.signal.aborted || setAnswer({ key, ...outcome });
    const ask = () =>
      call<T>(method, path, input, abort.signal).then(
        (data) => settle({ data }),
        (error) => settle({ error }),
      );
    const timer = setTimeout(ask, delay);
    return () => {
      clearTimeout(timer);
      abort.abort();
    };
  }, [key]);
  const loading = key !== undefined && answer.key !== key;
  return {
    data: key ? answer.data : undefined,
    error: loading || !key ? undefined : answer.error,
    loading,
    retry: () => setAttempt(attempt + 1),
  };
}

export interface Action {
  busy: boolean;
  error?: ApiError;
  run(work: () => Promise<unknown>): Promise<void>;
}

/** The state of something that the user set off. */
export function useAction(): Action {
  const [state, setState] = useState<Omit<Action, 'run'>>({ busy: false });
  return {
    ...state,
    async run(work) {
      setState({ busy: true });
      await work().then(
        () => setState({ busy: false }),
        (error) => setState({ busy: false, error }),
      );
    },
  };
}
