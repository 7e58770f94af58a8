import { useState } from 'preact/hooks';
import type { ProfileInput } from '../../app/profiles/find.js';
import type { ProfileResult } from '../../app/profiles/show.js';
import { call } from '../lib/api.js';
import { useAction } from '../lib/query.js';
import { chosen, KIND, NOUN, type Subject, update } from '../lib/route.js';
import { useWorkbench } from '../lib/workbench.js';
import { Failure } from '../ui/states.js';

/** A new id is random: it can overwrite nobody, and says nothing about the person. */
function freshId(prefix: string): string {
  return `${prefix}-${Array.from(crypto.getRandomValues(new Uint8Array(6)), (byte) => byte.toString(16).padStart(2, '0')).join('')}`;
}

export function SaveForm({
  subject: { side, id },
  draft,
  stored,
}: {
  subject: Subject;
  draft: ProfileInput;
  stored?: ProfileResult;
}) {
  const { refresh } = useWorkbench();
  const [name, setName] = useState<string>();
  const action = useAction();
  const save = (as: string, label?: string, attributes?: ProfileResult['attributes']) =>
    action.run(async () => {
      await call('PUT', `profiles/${encodeURIComponent(as)}`, {
        ...draft,
        id: as,
        kind: KIND[side],
        label,
        attributes,
      });
      update(chosen(side, as));
      refresh();
    });
  const submit = (event: Event) => {
    event.preventDefault();
    if (name !== undefined) save(freshId(NOUN[side]), name);
  };
  const replace = ({ id, label, attributes }: ProfileResult) =>
    confirm(`Change the stored ${NOUN[side]} for everybody?`) && save(id, label, attributes);
  return (
    <form class="stack unsaved" onSubmit={submit}>
      <p class="muted">Not saved. The link to this page holds your changes.</p>
      {name === undefined ? (
        <div class="actions" key="offer">
          {stored?.origin === 'ingested' && (
            <button type="button" disabled={action.busy} onClick={() => replace(stored)}>
              Save
            </button>
          )}
          <button type="button" onClick={() => setName(draft.label ?? '')}>
            Save as new…
          </button>
          {id !== undefined && (
            <button type="button" class="quiet" onClick={() => update(chosen(side, id))}>
              Undo changes
            </button>
          )}
        </div>
      ) : (
        <div class="actions" key="name">
          <label class="field grow">
            <span>Name of the {NOUN[side]}</span>
            <input
              type="text"
              required
              ref={focus}
              value={name}
              onInput={(event) => setName(event.currentTarget.value)}
            />
          </label>
          <button type="submit" class="primary" disabled={action.busy}>
            Save
          </button>
        </div>
      )}
      <Failure error={action.error} />
    </form>
  );
}

function focus(input: HTMLInputElement | null): void {
  input?.focus();
}
