import type { DiffResult } from '../../app/ontology/diff.js';
import { counted } from '../lib/format.js';
import { useQuery } from '../lib/query.js';
import { link } from '../lib/route.js';
import { useWorkbench } from '../lib/workbench.js';
import { Empty, Loaded } from '../ui/states.js';
import { Changes } from './changes.js';

export function Versions() {
  const { overview, params, lang } = useWorkbench();
  const to = Number(params.get('version')) || overview.version;
  const from = overview.versions.findLast(({ version }) => version < to)?.version;
  const query = useQuery<DiffResult>('GET', 'diff', from ? { from, to, lang } : undefined);
  return (
    <div class="split">
      <nav class="card menu" aria-label="Versions">
        {overview.versions.toReversed().map(({ version, importedAt, conceptCount }) => (
          <a
            key={version}
            href={link('ontology', { version: String(version) })}
            aria-current={version === to || undefined}
          >
            <strong>Version {version}</strong> {version === overview.version && <em class="tag met">in use</em>}
            <small>
              {new Date(importedAt).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' })} ·{' '}
              {counted(conceptCount, 'concept')}
            </small>
          </a>
        ))}
      </nav>
      <section class="card stack">
        {!from && (
          <Empty title="Nothing to compare it with">
            <p>This is the oldest version that is kept. Each import or local edit makes a new one.</p>
          </Empty>
        )}
        <Loaded query={query} waiting="Comparing the two versions for every profile…">
          {(diff) => (
            <>
              <h2>
                What changed from version {diff.from} to {diff.to}
              </h2>
              {[diff.added, diff.removed, diff.moved, diff.relabelled].every(({ length }) => length === 0) && (
                <p class="muted">
                  No concept was added, removed, moved or renamed. Synonyms, descriptions or related skills may differ.
                </p>
              )}
              <Changes {...diff} />
            </>
          )}
        </Loaded>
      </section>
    </div>
  );
}
