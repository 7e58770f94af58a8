/** What stands in for content that is loading, absent or refused. */
import type { ComponentChildren } from 'preact';
import type { Problem } from '../../model/errors.js';
import type { ApiError } from '../lib/api.js';
import type { Query } from '../lib/query.js';

export function Loaded<T>({
  query,
  waiting,
  children,
}: {
  query: Query<T>;
  waiting?: string;
  children(data: T): ComponentChildren;
}) {
  if (query.error) return <Failure error={query.error} retry={query.retry} />;
  if (query.data === undefined) return query.loading ? <Skeleton waiting={waiting} /> : null;
  return (
    <div class="loaded" aria-busy={query.loading}>
      {children(query.data)}
    </div>
  );
}

export function Skeleton({ waiting }: { waiting?: string }) {
  return (
    <div class="skeleton" role="status" aria-busy="true">
      <p class={waiting ? 'muted' : 'unseen'}>{waiting ?? 'Loading…'}</p>
      <i />
      <i />
      <i />
    </div>
  );
}

export function Failure({ error, retry }: { error?: ApiError; retry?(): void }) {
  if (!error) return null;
  return (
    <div class="notice bad" role="alert">
      <div>
        <strong>{error.message}</strong>
        {error.remedy && <p>{error.remedy}</p>}
      </div>
      {retry && (
        <button type="button" onClick={retry}>
          Try again
        </button>
      )}
    </div>
  );
}

export function Warnings({ warnings }: { warnings: Problem[] }) {
  if (warnings.length === 0) return null;
  const shown = warnings.slice(0, 4);
  return (
    <div class="notice caution">
      <div>
        {shown.map(({ message }) => (
          <p key={message}>{message}</p>
        ))}
        {warnings.length > shown.length && <p>There are {warnings.length - shown.length} more warnings.</p>}
      </div>
    </div>
  );
}

export function Empty({ title, children }: { title: string; children?: ComponentChildren }) {
  return (
    <div class="empty">
      <svg viewBox="0 0 64 64" aria-hidden="true">
        <path d="M32 8 10 32l22 24 22-24zM32 8v48" />
        {[
          [32, 8],
          [10, 32],
          [32, 32],
          [54, 32],
          [32, 56],
        ].map(([cx, cy]) => (
          <circle key={`${cx} ${cy}`} cx={cx} cy={cy} r="5" />
        ))}
      </svg>
      <h2>{title}</h2>
      {children}
    </div>
  );
}
