import { useState } from 'preact/hooks';
import type { OverlayResult } from '../../app/workbench/overlay.js';
import { useQuery } from '../lib/query.js';
import { link } from '../lib/route.js';
import { Empty, Loaded } from '../ui/states.js';
import { Preview } from './preview.js';

export function LocalEdits() {
  const query = useQuery<OverlayResult>('GET', 'overlay', {});
  const [removing, setRemoving] = useState<string>();
  return (
    <section class="card stack">
      <Loaded query={query}>
        {({ edits, turtle }) =>
          turtle.trim() === '' ? (
            <Empty title="No local edits yet">
              <p>Open a concept to add a synonym, or a narrower, broader or related skill.</p>
              <a class="button" href={link('ontology', { view: undefined })}>
                Browse the ontology
              </a>
            </Empty>
          ) : (
            <>
              <h2>Added here, and kept through every import</h2>
              <ul class="lines">
                {edits.map(({ id, summary }) => (
                  <li key={id} class="stack">
                    <div class="between">
                      <span>{summary}</span>
                      <button type="button" aria-label={`Take back: ${summary}`} onClick={() => setRemoving(id)}>
                        Take back
                      </button>
                    </div>
                    {removing === id && (
                      <Preview
                        method="DELETE"
                        path={`overlay/edits/${id}`}
                        input={{}}
                        onDone={() => setRemoving(undefined)}
                      />
                    )}
                  </li>
                ))}
              </ul>
              <details open={edits.length === 0}>
                <summary>As Turtle</summary>
                <pre>{turtle}</pre>
              </details>
            </>
          )
        }
      </Loaded>
    </section>
  );
}
