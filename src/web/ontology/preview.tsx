import type { ImportResult } from '../../app/ontology/result.js';
import { call, type Input, type Method } from '../lib/api.js';
import { useAction, useQuery } from '../lib/query.js';
import { useWorkbench } from '../lib/workbench.js';
import { Failure, Loaded, Warnings } from '../ui/states.js';
import { Changes } from './changes.js';

interface Props {
  method: Method;
  path: string;
  input: Input;
  note?: string;
  /** With the new version, or with none if the user backed out. */
  onDone(version?: number): void;
}

/** These come from the imported files, whatever the edit. */
const OWN_WARNING = /^(name-in-use|overlay|profiles|.*unsatisfiable|.*cycle)/;

/** Tries a change to the overlay, shows whom it would affect, and makes it once the user agrees. */
export function Preview({ method, path, input, note, onDone }: Props) {
  const { refresh } = useWorkbench();
  const query = useQuery<ImportResult>(method, path, { ...input, dryRun: true });
  const action = useAction();
  const apply = () =>
    action.run(async () => {
      onDone((await call<ImportResult>(method, path, input)).version);
      refresh();
    });
  return (
    <section class="stack preview" aria-label="Preview">
      <h3>Before you apply it</h3>
      <Loaded query={query} waiting="Working out whom it affects…">
        {({ changes, diff, warnings }) => (
          <>
            {changes ? (
              <Changes {...changes} profilesAffected={diff.profilesAffected} />
            ) : (
              <p>That is in the ontology already.</p>
            )}
            {note && <p class="muted small">{note}</p>}
            {changes && (
              <Warnings
                warnings={warnings.filter(
                  ({ code, message }) => OWN_WARNING.test(code) || message.startsWith('It would be refused'),
                )}
              />
            )}
          </>
        )}
      </Loaded>
      <Failure error={action.error} />
      <div class="actions">
        <button
          type="button"
          class="primary"
          disabled={!query.data?.changed || query.loading || action.busy}
          onClick={apply}
        >
          {action.busy ? 'Applying…' : 'Apply'}
        </button>
        <button type="button" disabled={action.busy} onClick={() => onDone()}>
          Cancel
        </button>
      </div>
    </section>
  );
}
